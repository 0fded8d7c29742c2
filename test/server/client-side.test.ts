// What the server keeps of its client, without a connection.
import { spawnSync } from 'node:child_process';
import { expect, onTestFinished, test, vi } from 'vitest';
import { takeClientArguments } from '../../engine/server/client-arguments.ts';
import { watchClientProcess } from '../../engine/server/client-process.ts';
import { RisingPercentage } from '../../engine/server/percentage.ts';

test('the percentage rises through phases, rounds and a growing total', () => {
  const rising = new RisingPercentage();
  const steps = [
    ['reading', 0, 0],
    ['reading', 5, 10],
    ['reading', 6, 20],
    ['reading', 20, 20],
    ['checking', 20, 40],
    ['checking', 1, 2],
    ['checking', 3, 2],
  ] as const;
  expect(steps.map(([phase, done, total]) => rising.after({ phase, done, total }))).toEqual([
    0, 40, 40, 80, 88, 92, 97,
  ]);
});

test("a client's arguments do not reach the compiler", () => {
  const given = { cwd: '/', paths: [], compilerFlags: ['-DSHOP', '--stdio', '--clientProcessId=12'] };
  expect(takeClientArguments(given, {})).toEqual({ options: { ...given, compilerFlags: ['-DSHOP'] }, processId: 12 });
});

test('a process that is alive, or was never visible, does not end the server', () => {
  const ended = spawnSync(process.execPath, ['--version']).pid;
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const onGone = vi.fn();
  for (const id of [process.pid, ended, 0, undefined]) watchClientProcess(id, onGone);
  expect(vi.getTimerCount()).toBe(1);
  vi.advanceTimersToNextTimer();
  expect(onGone).not.toHaveBeenCalled();
});
