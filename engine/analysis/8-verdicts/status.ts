// The one place that gives an include its status.
import { basename } from 'node:path';
import type { IncludeReport } from '../../../protocol/report.ts';
import type { FileOptions } from '../../project/types.ts';
import { matchesAny } from '../5-providers/spelling.ts';
import type { Directive, IncludeFacts, Keep } from '../6-facts/model.ts';
import type { FileNode, Refusal } from '../7-decide/model.ts';

export type Status = Pick<IncludeReport, 'status' | 'reason' | 'detail' | 'pragma'>;

/** One include, as each variant of its file has it. */
export interface IncludeVersions {
  file: FileNode;
  target: FileNode | undefined;
  versions: { directive: Directive; facts: IncludeFacts | undefined; isPasted: boolean }[];
}

const kept = (keep: Keep): Status => ({ status: 'kept', ...keep });

/** What the user has asked to keep. This holds even for a repeated include. */
function keptOnRequest({ versions, target }: IncludeVersions, options: FileOptions): Keep | undefined {
  const pragma = versions.find(({ facts }) => facts?.keptByPragma)?.facts?.keptByPragma;
  if (pragma) return pragma;
  if (versions.some(({ directive }) => directive.standard)) {
    if (!options.stdlib) return { reason: 'stdlib', detail: 'standard headers are judged only with --stdlib' };
  } else if (versions.some(({ facts }) => facts?.isSystem) && !options.system)
    return { reason: 'system', detail: 'the headers of libraries are judged only with --system' };
  if (options.keepIncludes) return { reason: 'ignored', detail: 'the configuration keeps the includes of this file' };
  if (!options.unused) return { reason: 'ignored', detail: 'the configuration turns off unused includes' };
  const isIgnored = target !== undefined && matchesAny(options.ignoreHeaders, target.path);
  return isIgnored ? { reason: 'ignored', detail: 'the configuration ignores this header' } : undefined;
}

/** What keeps an include of which the file uses nothing, or only what it could declare itself. */
export function keptByRule(include: IncludeVersions, options: FileOptions): Keep | undefined {
  const { file, target, versions } = include;
  const keeps = versions.flatMap(({ facts }) => facts?.keep ?? []);
  const isDoubt = ({ reason }: Keep): boolean => reason === 'other-config' || reason === 'uncertain';
  const rule = keptOnRequest(include, options) ?? keeps.find((keep) => !isDoubt(keep));
  if (rule) return rule;
  if (target?.convention) return { reason: 'convention', detail: `it is ${target.convention}` };
  if (file.convention) return { reason: 'convention', detail: `${basename(file.path)} is ${file.convention}` };
  if (target?.sideEffect) return { reason: 'side-effect', detail: `it ${target.sideEffect}` };
  if (versions.some(({ isPasted }) => isPasted))
    return { reason: 'textual', detail: 'the file is pasted into its includer, which may lean on it' };
  const isPartlyInactive = versions.some(({ directive }) => directive.isInactive);
  return isPartlyInactive ? { reason: 'other-config', detail: 'it is in an inactive branch' } : keeps.at(0);
}

/** Undefined when nothing speaks for the include, so that the decision on the graph settles it. */
export function presumedStatusOf(include: IncludeVersions, options: FileOptions): Status | undefined {
  const { versions } = include;
  const active = versions.filter(({ directive }) => !directive.isInactive);
  if (active.length === 0) return kept({ reason: 'other-config', detail: 'it is in an inactive branch' });
  const exported = active.find(({ facts }) => facts?.exported)?.facts?.exported;
  if (exported) return { status: 'exported', ...exported };
  const isRepeat = versions.every(({ facts }) => facts?.repeats);
  if (!isRepeat && active.some(({ facts }) => facts?.isUsed)) return { status: 'used' };
  const unresolved = active.find(({ directive }) => !directive.target);
  if (unresolved) return { status: 'unresolved', detail: unresolved.directive.failure };
  const keep = isRepeat ? keptOnRequest(include, options) : keptByRule(include, options);
  if (keep) return kept(keep);
  return active.every(({ facts }) => facts)
    ? undefined
    : kept({ reason: 'uncertain', detail: 'the file was not read in full' });
}

/** For an include that was tried. */
export function decidedStatusOf(
  { file, target, versions }: IncludeVersions,
  refusal: Refusal | undefined,
  isPublic: boolean,
): Status {
  const { need } = refusal ?? {};
  // `using namespace x;` uses a header only where no other declares `x`.
  if (need?.certainty === 'shared' && need.owner === file && target && need.providers.includes(target))
    return { status: 'used' };
  if (refusal) return kept({ reason: refusal.reason, detail: refusal.detail });
  if (isPublic)
    return kept({
      reason: 'public',
      detail: `${basename(file.path)} is public, and its users may lean on this; --public judges it`,
    });
  const repeats = versions.every(({ facts }) => facts?.repeats) ? versions[0].facts?.repeats : undefined;
  return { status: 'unused', detail: repeats ? `it is already included on line ${repeats}` : undefined };
}
