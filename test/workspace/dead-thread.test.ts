import { expect, test, vi } from 'vitest';
import { spellingsWith, withWorkspace } from '../support/engine.ts';
import { writeProject } from '../support/project.ts';

// A real thread, which is killed when it is given one file.
vi.mock('node:worker_threads', async (original) => {
  const threads = await original<typeof import('node:worker_threads')>();
  class Worker extends threads.Worker {
    postMessage(request) {
      if (request.task.file?.endsWith('fatal.cpp')) void this.terminate();
      else super.postMessage(request);
    }
  }
  return { ...threads, Worker };
});

test.each([1, 2])("a thread that dies costs one file's answer, with %i of them", async (jobs) => {
  const project = writeProject({
    'clock.h': '#pragma once\nint tick();\n',
    'bell.h': '#pragma once\n#include "clock.h"\nint ring();\n',
    'early.cpp': '#include "bell.h"\n',
    'fatal.cpp': '#include "bell.h"\nint now = tick();\n',
    'late.cpp': '#include "bell.h"\n',
  });
  const [bell, , early, fatal, late] = await withWorkspace(project, { jobs }, (workspace) => workspace.check([]));
  expect([early, late].map((report) => spellingsWith(report, 'unused'))).toEqual([['"bell.h"'], ['"bell.h"']]);
  expect(fatal.problems).toMatchObject([{ message: expect.stringContaining('its thread died') }]);
  expect(spellingsWith(fatal, 'unused')).toEqual([]);
  // The file that was not analysed still counts by its names.
  expect(bell.includes).toMatchObject([{ status: 'kept', detail: expect.stringContaining('fatal.cpp may need tick') }]);
});

test('a fix names the file that it could not analyse', async () => {
  const project = writeProject({ 'bell.h': '#pragma once\nint ring();\n', 'fatal.cpp': '#include "bell.h"\n' });
  expect(await withWorkspace(project, {}, (workspace) => workspace.planFix({ paths: [] }))).toMatchObject({
    files: [],
    failures: [{ path: project.path('fatal.cpp'), message: expect.stringContaining('its thread died') }],
  });
});

test('a thread that is woken before its answer is there goes on waiting', async () => {
  const project = writeProject({ 'bell.h': '#pragma once\nint ring();\n', 'main.cpp': '#include "bell.h"\n' });
  const { notify } = Atomics;
  // Each wake-up is repeated once the thread has had time to ask its next question.
  const spy = vi.spyOn(Atomics, 'notify').mockImplementation((flag: Int32Array, index: number) => {
    notify(flag, index);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    return notify(flag, index);
  });
  const reports = await withWorkspace(project, {}, (workspace) => workspace.check([]));
  spy.mockRestore();
  expect(reports.flatMap((report) => [...report.problems, ...spellingsWith(report, 'unused')])).toEqual(['"bell.h"']);
});
