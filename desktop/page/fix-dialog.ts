// Shows a fix as a diff, and writes it only when asked.
import { parsePatch, type StructuredPatch } from 'diff';
import { CancellationTokenSource } from 'vscode-jsonrpc/browser';
import type { BuildCost, FixRequest } from '../../protocol/fix.ts';
import type { ApplyFixResult, PlanFixResult } from '../../protocol/methods.ts';
import type { Client } from './client.ts';
import { openDialog } from './dialog.ts';
import { fill, h, type Child } from './dom.ts';
import type { GraphIndex } from './model/graph-index.ts';
import { pagedList, section } from './panel/parts.ts';
import { counted, describeProgress, errorText, formatNumber } from './words.ts';

export async function previewFix(
  client: Client,
  index: GraphIndex,
  title: string,
  request: FixRequest,
  onApplied: (message: string) => void,
): Promise<void> {
  const status = h('p.quiet', {}, 'Working out the edits…');
  const bar = h('progress', { max: '100', 'aria-label': 'Planning' });
  const body = h('div.dialog-body', { 'aria-busy': 'true' }, status, bar);
  const summary = h('div.quiet');
  const cancel = h('button.secondary', { autofocus: true, onclick: () => dialog.close() }, 'Cancel');
  const apply = h('button.primary', { disabled: true }, 'Apply');
  const dialog = openDialog('fix', title, body, h('footer', {}, summary, cancel, apply));
  const fail = (...content: Child[]): void => {
    fill(body, ...content);
    fill(summary);
    apply.hidden = true;
    cancel.textContent = 'Close';
  };

  // A large plan that nobody waits for would hold up every other request.
  const planning = new CancellationTokenSource();
  const listening = client.on('dashboard/planning', (progress) => {
    bar.value = progress.percentage;
    fill(status, describeProgress(progress));
  });
  dialog.addEventListener('close', () => {
    planning.cancel();
    listening.dispose();
  });

  try {
    const plan = await client.request('inclean/planFix', request, planning.token);
    fill(body, ...planContent(index, plan));
    body.ariaBusy = 'false';
    if (plan.files.length === 0) return;
    fill(summary, ...summaryOf(plan).map((sentence) => h('div', {}, sentence)));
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

function summaryOf({ files, gain }: PlanFixResult): string[] {
  const total = (kind: 'removed' | 'inserted' | 'declared'): number =>
    files.reduce((sum, file) => sum + (file[kind]?.length ?? 0), 0);
  const declared = total('declared') > 0 ? `, with ${counted(total('declared'), 'forward declaration')}` : '';
  const edits = `Removes ${counted(total('removed'), 'include')} and inserts ${formatNumber(total('inserted'))}`;
  const sentences = [`${edits}${declared}, in ${counted(files.length, 'file')}.`];
  if (gain) {
    const change = (cost: keyof BuildCost): string =>
      `${formatNumber(gain.before[cost])} → ${formatNumber(gain.after[cost])}`;
    sentences.push(`Lines read: ${change('lines')}. Rebuilds: ${change('rebuilds')}.`);
  }
  return sentences;
}

function planContent(index: GraphIndex, { files, declined, diff, isUnfinished }: PlanFixResult): Child[] {
  return [
    isUnfinished && h('p.problem', {}, 'Planning stopped at a limit, so another fix may find more.'),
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
