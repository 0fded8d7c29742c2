// Shows a fix as a diff, and writes it only when asked.
import { parsePatch, type StructuredPatch } from 'diff';
import type { FixRequest } from '../../protocol/fix.ts';
import type { ApplyFixResult, PlanFixResult } from '../../protocol/methods.ts';
import type { Client } from './client.ts';
import { openDialog } from './dialog.ts';
import { fill, h, type Child } from './dom.ts';
import type { GraphIndex } from './model/graph-index.ts';
import { pagedList, section } from './panel/parts.ts';
import { counted, errorText } from './words.ts';

export async function previewFix(
  client: Client,
  index: GraphIndex,
  title: string,
  request: FixRequest,
  onApplied: (message: string) => void,
): Promise<void> {
  const body = h('div.dialog-body', { 'aria-busy': 'true' }, h('p.quiet', {}, 'Working out the edits…'));
  const summary = h('span.quiet');
  const cancel = h('button.secondary', { autofocus: true, onclick: () => dialog.close() }, 'Cancel');
  const apply = h('button.primary', { disabled: true }, 'Apply');
  const dialog = openDialog('fix', title, body, h('footer', {}, summary, cancel, apply));
  const fail = (...content: Child[]): void => {
    fill(body, ...content);
    fill(summary);
    apply.hidden = true;
    cancel.textContent = 'Close';
  };

  try {
    const plan = await client.request('inclean/planFix', request);
    fill(body, ...planContent(index, plan));
    body.ariaBusy = 'false';
    if (plan.files.length === 0) return;
    const total = (kind: 'removed' | 'inserted'): number =>
      plan.files.reduce((sum, file) => sum + file[kind].length, 0);
    fill(
      summary,
      `Removes ${counted(total('removed'), 'include')} and inserts ${total('inserted')}, in ${counted(plan.files.length, 'file')}.`,
    );
    apply.disabled = false;
    await new Promise((resolve) => apply.addEventListener('click', resolve));

    apply.disabled = true;
    const result = await client.request('inclean/applyFix', { id: plan.id });
    if (result.failed.length > 0) return fail(...failureContent(index, result));
    dialog.close();
    onApplied(`Changed ${counted(result.written.length, 'file')}.`);
  } catch (error) {
    body.ariaBusy = 'false';
    fail(h('p.failure', { role: 'alert' }, errorText(error)));
  }
}

function planContent(index: GraphIndex, { files, declined, diff }: PlanFixResult): Child[] {
  return [
    files.length === 0 && h('p', {}, 'There is nothing to change.'),
    files.length > 0 && pagedList(parsePatch(diff), 40, fileDiff),
    declined.length > 0 &&
      section(
        'Left alone, for want of a safe edit',
        declined.length,
        pagedList(declined, 10, ({ path, spelling, detail }) =>
          h('div.problem', {}, h('span.path', {}, `${index.show(path)}: ${spelling}`), h('div', {}, detail)),
        ),
      ),
  ];
}

function failureContent(index: GraphIndex, { written, failed }: ApplyFixResult): Child[] {
  return [
    h('p.failure', { role: 'alert' }, `${counted(failed.length, 'file')} could not be changed.`),
    pagedList(failed, 20, ({ path, message }) =>
      h('div.problem', {}, h('span.path', {}, index.show(path)), h('div', {}, message)),
    ),
    written.length > 0 &&
      section(
        'Changed',
        written.length,
        pagedList(written, 20, (path) => h('div.path', {}, index.show(path))),
      ),
  ];
}

function fileDiff({ newFileName = '', hunks }: StructuredPatch): HTMLElement {
  const blocks = hunks.map(({ oldStart, lines }) => {
    let number = oldStart;
    const rows = lines
      .filter((line) => !line.startsWith('\\'))
      .map((line) => {
        const tag = line.startsWith('+') ? 'ins' : line.startsWith('-') ? 'del' : 'div';
        return h(
          tag,
          {},
          h('span.line-number', {}, tag === 'ins' ? '' : String(number++)),
          `${line.slice(0, 1)} ${line.slice(1).replace(/\r$/, '')}`,
        );
      });
    return h('div.hunk', {}, ...rows);
  });
  return h('div.diff', {}, h('h3', {}, newFileName.replace(/^b\//, '')), ...blocks);
}
