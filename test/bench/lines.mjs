// Gives the lines of a fixed copy their old numbers, so that `__LINE__` and `std::source_location` change no code.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { outputOf } from './tools.mjs';

const HUNK = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/gm;
/** A `#line` in an inactive branch has no effect, so each later branch, and what follows the last, gets its own. */
const ENDS_BRANCH = /^\s*#\s*(el|endif)/;

/** The first line past one side of a hunk. An empty side names the line before the gap. */
const lineAfter = (start, count = '1') => Number(start) + Math.max(Number(count), 1);

function renumbered(text, diff) {
  const oldNumbers = new Map();
  for (const [, oldStart, oldCount, newStart, newCount] of diff.matchAll(HUNK))
    oldNumbers.set(lineAfter(newStart, newCount), lineAfter(oldStart, oldCount));

  const output = [];
  let [number, isDue, isInComment, isContinued] = [0, false, false, false];
  for (const [index, line] of text.split('\n').entries()) {
    number = oldNumbers.get(index + 1) ?? number + 1;
    isDue ||= oldNumbers.has(index + 1);
    if (isDue && !isInComment && !isContinued) {
      output.push(`#line ${number}`);
      isDue = false;
    }
    output.push(line);
    isDue ||= ENDS_BRANCH.test(line);
    // Only a directive's own comment is followed: elsewhere `/*` may stand in a string.
    const [opens, closes] = [line.lastIndexOf('/*'), line.lastIndexOf('*/')];
    if (isDue && opens !== closes) isInComment = opens > closes;
    isContinued = /\\\r?$/.test(line);
  }
  return output.join('\n');
}

export async function restoreLineNumbers(copy, edited) {
  for (const name of edited) {
    const diff = await outputOf(['git', 'diff', '--no-color', '--no-ext-diff', '--unified=0', '--', name], copy);
    const path = join(copy, name);
    writeFileSync(path, renumbered(readFileSync(path, 'latin1'), diff), 'latin1');
  }
}
