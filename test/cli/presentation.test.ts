// How reports and plans that are made by hand are put into words.
import { expect, test } from 'vitest';
import { entryOf, newFindings } from '../../engine/cli/baseline.ts';
import { reportLines } from '../../engine/cli/commands/why.ts';
import { findingsOf } from '../../engine/cli/findings.ts';
import { editLines } from '../../engine/cli/fix-report.ts';
import { FORMATS } from '../../engine/cli/formats/index.ts';
import { gainLines } from '../../engine/cli/gain.ts';
import { ProgressBar, timeLeft } from '../../engine/cli/progress.ts';
import { chooseColor } from '../../engine/cli/terminal.ts';
import type { FileReport, IncludeReport } from '../../protocol/report.ts';

chooseColor(false);

const include = (line: number, name: string, rest: Partial<IncludeReport>): IncludeReport => ({
  line,
  spelling: `"${name}"`,
  resolved: `/p/${name}`,
  status: 'kept',
  symbols: [],
  ...rest,
});
const advice = { declarations: ['struct Engine;'], replacements: ['"fwd.h"'], savedLines: 1200, savedRebuilds: 3 };
const report: FileReport = {
  path: '/p/car.h',
  includes: [
    include(1, 'engine.h', { status: 'used', forwardDeclaration: advice }),
    include(2, 'a.h', { reason: 'public' }),
    include(3, 'b.h', { reason: 'public' }),
    include(4, 'c.h', { reason: 'relied-on', detail: 'removing it takes 9 insertions' }),
    include(5, 'config.h', { reason: 'convention' }),
  ],
  missing: [],
  problems: [],
};
const findings = findingsOf([report]);
const formatted = async (name: keyof typeof FORMATS, allowsAllRepairs = false) =>
  (await FORMATS[name]()).format(
    { root: '/p', reports: [report], findings, baselined: 0, problems: [], allowsAllRepairs },
    undefined,
    new ProgressBar(),
  );

test('the summary says what was held back, and by which option', async () => {
  expect((await formatted('text')).split('\n').slice(1)).toEqual([
    '1 replaceable include in 1 of 1 file.',
    'Held back 2 includes in public headers; --public releases them.',
    'Held back 1 include that other files rely on; --max-repairs all releases those whose users may be edited.',
    '',
  ]);
  expect(await formatted('text', true)).toContain('rely on; those files may not be edited.');
});

test('every format has the advice to declare ahead, with its saving', async () => {
  expect(await formatted('text')).toMatch(/^\/p\/car\.h:1:1: .* 1,200 lines and 3 rebuilds \[forward-declarations\]$/m);
  expect(await formatted('github')).toMatch(/^::warning file=car\.h,line=1,title=forward-declarations::.*1,200 lines/);
  const saving = { savedLines: 1200, savedRebuilds: 3 };
  expect(JSON.parse(await formatted('json')).findings).toMatchObject([{ rule: 'forward-declarations', ...saving }]);
  const [{ results, tool }] = JSON.parse(await formatted('sarif')).runs;
  expect(results).toMatchObject([{ ruleId: 'forward-declarations', properties: saving }]);
  expect(tool.driver.rules[results[0].ruleIndex].id).toBe('forward-declarations');
});

test('a baseline accepts that advice by its own rule', () => {
  const entry = entryOf(findings[0], '/p');
  expect(newFindings(findings, [entry], '/p')).toEqual([]);
  expect(newFindings(findings, [{ ...entry, rule: 'unused-includes' }], '/p')).toEqual(findings);
});

test('why shows the advice, and the option that overrides each reason', () => {
  const text = reportLines(report, () => true, 5).join('\n');
  expect(text).toMatch(/1,200 lines and 3 rebuilds.*\n +#include "fwd.h"\n +struct Engine;/);
  expect(text).toMatch(/"a.h" is kept \(public\).*\n.*--public/);
  expect(text).toMatch(/"c.h" is kept \(relied-on\): removing it takes 9 insertions\n.*--max-repairs/);
  expect(text).toMatch(/"config.h" is kept \(convention\).*\n.*No option/);
});

test('fix lists its declarations, and what it gained', () => {
  expect(
    editLines([{ path: '/p/car.h', removed: ['"engine.h"'], inserted: [], declared: ['struct Engine;'] }]),
  ).toEqual([
    '/p/car.h',
    '  - #include "engine.h"',
    '  + struct Engine;',
    'Removed 1 include, inserted 0 and wrote 1 forward declaration in 1 file.',
  ]);
  expect(gainLines({ before: { lines: 1200, rebuilds: 7 }, after: { lines: 900, rebuilds: 7 } })).toEqual([
    'Lines that the compiler reads: 1,200 -> 900 (-25.0%)',
    'Rebuilds if each header changes once: 7, as before',
  ]);
});

test('the time left is told once there is enough to go by', () => {
  expect([timeLeft(500, 1, 99), timeLeft(4000, 0, 99), timeLeft(4000, 10, 100), timeLeft(60_000, 100, 1200)]).toEqual([
    undefined,
    undefined,
    '40 s left',
    '12 min left',
  ]);
});
