// What an edit to an open file costs, counted in the steps that are run.
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, test, vi } from 'vitest';
import { linkByNames } from '../../engine/analysis/7-decide/name-links.ts';
import { readUnit } from '../../engine/workspace/read-unit.ts';
import { spellingsWith, withWorkspace } from '../support/engine.ts';
import { writeProject } from '../support/project.ts';

vi.mock('../../engine/analysis/7-decide/name-links.ts', { spy: true });
vi.mock('../../engine/workspace/read-unit.ts', { spy: true });
beforeEach(() => void vi.clearAllMocks());

const HEADERS = {
  'bell.h': '#pragma once\nint ring();\n',
  'clock.h': '#pragma once\nint tick();\n',
  'trace.h': '#pragma once\n#ifdef TRACING\n#define turns traced_turns()\n#endif\n',
};
const sourceWith = (body: string) =>
  `#include "bell.h"\n#include "clock.h"\n#include "trace.h"\nvoid wake() {\n${body}\n}\n`;

test('the includes are decided again only after an edit that can change a verdict', async () => {
  const project = writeProject({ ...HEADERS, 'main.cpp': sourceWith('ring();') });
  const path = project.path('main.cpp');
  await withWorkspace(project, {}, async (editor) => {
    const after = async (body: string) => {
      vi.mocked(linkByNames).mockClear();
      editor.setBuffer(path, sourceWith(body));
      const report = await editor.checkOpenFile(path);
      const isDecided = vi.mocked(linkByNames).mock.calls.length > 0;
      return [isDecided, spellingsWith(report, 'unused').join(' '), report.includes[0].symbols[0].line];
    };
    expect(await after('ring();')).toEqual([true, '"clock.h" "trace.h"', 5]);
    expect(await after('int count = 2;\nwhile (count--) ring();')).toEqual([false, '"clock.h" "trace.h"', 6]);
    expect(await after('int turns = 2;\nwhile (turns--) ring();')).toEqual([true, '"clock.h"', 6]);
    expect(await after('ring(); tick();')).toEqual([true, '"trace.h"', 5]);
    editor.setBuffer(project.path('bell.h'), '#pragma once\nint ring();\n#define tick() 0\n');
    expect(await after('ring(); tick();')).toEqual([true, '"clock.h" "trace.h"', 5]);
  });
});

test('a file that the cache answers for is read while the editor is idle, unless it is closed', async () => {
  const text = sourceWith('ring();');
  const project = writeProject({ ...HEADERS, 'main.cpp': text, 'other.cpp': text });
  const [main, other] = ['main.cpp', 'other.cpp'].map(project.path);
  await withWorkspace(project, {}, async (editor) => {
    await editor.check([]);
    vi.mocked(readUnit).mockClear();
    editor.setBuffer(other, text);
    await editor.checkOpenFile(other);
    editor.setBuffer(other, undefined);
    await sleep(600);
    editor.setBuffer(main, text);
    const recalled = await editor.checkOpenFile(main);
    expect(readUnit).not.toHaveBeenCalled();
    await vi.waitFor(() => expect(readUnit).toHaveBeenCalledOnce(), 10_000);
    expect(await editor.checkOpenFile(main)).toEqual(recalled);
  });
});
