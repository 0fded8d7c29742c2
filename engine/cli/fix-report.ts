// What `fix` says that it did.
import type { DeclinedEdit } from '../../protocol/fix.ts';
import type { Verification } from '../apply/verify.ts';
import { append } from '../collections.ts';
import { listOf, overrideOf } from '../server/wording.ts';
import type { PlannedFile } from '../workspace/types.ts';
import { count, displayPath, paint } from './terminal.ts';

export function declinedNote({ path, spelling, reason, detail }: DeclinedEdit): string {
  const override = overrideOf(reason, detail);
  return `${displayPath(path)}: left ${spelling} alone (${reason}): ${detail}${override ? `. ${override}` : ''}`;
}

export function editLines(files: PlannedFile[]): string[] {
  if (files.length === 0) return ['No file was changed.'];
  const removed = count(files.flatMap((file) => file.removed).length, 'include');
  const inserted = files.flatMap((file) => file.inserted).length;
  const declared = files.flatMap((file) => file.declared ?? []).length;
  const added =
    declared > 0
      ? `, inserted ${inserted} and wrote ${count(declared, 'forward declaration')}`
      : ` and inserted ${inserted}`;
  return [
    ...files.flatMap((file) => [
      paint('bold', displayPath(file.path)),
      ...file.removed.map((spelling) => paint('red', `  - #include ${spelling}`)),
      ...file.inserted.map((spelling) => paint('green', `  + #include ${spelling}`)),
      ...(file.declared ?? []).map((declaration) => paint('green', `  + ${declaration}`)),
    ]),
    `Removed ${removed}${added} in ${count(files.length, 'file')}.`,
  ];
}

export function verificationWarnings({ alreadyBroken, notCompared, undone }: Verification): string[] {
  const byCause = new Map<string, string[]>();
  for (const { source, error } of notCompared) append(byCause, error, displayPath(source));
  return [
    ...alreadyBroken.map(({ source, error, isDifference }) => {
      const cause = isDifference
        ? 'its code differs from one compilation to the next'
        : 'it did not compile before the fix';
      return `${displayPath(source)} is not verified, as ${cause}:\n  ${error}`;
    }),
    ...[...byCause].map(([cause, sources]) => `the code of ${listOf(sources)} is not compared: ${cause}`),
    ...undone.map(({ file: { path, removed, inserted, declared = [] }, failure }) => {
      const edits = [...removed.map((name) => `-${name}`), ...[...inserted, ...declared].map((name) => `+${name}`)];
      const cause = `${displayPath(failure.source)} ${failure.isDifference ? 'compiled to other code' : 'did not compile'}`;
      return `undid the edits to ${displayPath(path)} (${edits.join(' ')}), as ${cause}:\n  ${failure.error}`;
    }),
  ];
}

export function verificationLine({ confirmed, compared, undone }: Verification): string {
  const files = new Set(undone.map(({ file }) => file.path)).size;
  const code = compared > 0 ? `, and that ${compared} ${compared === 1 ? 'gives' : 'give'} the same code` : '';
  return `Verified ${count(confirmed, 'compile command')}${code}${files > 0 ? `; undid the edits to ${count(files, 'file')}` : ''}.`;
}
