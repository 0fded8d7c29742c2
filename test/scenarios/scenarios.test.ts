import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { describeWith, requireProgram, skipOrFail } from '../support/programs.ts';
import { EXECUTABLE, finished, writeProject } from '../support/project.ts';

const FOLDER = import.meta.dirname;

describeWith(['bash', 'git', 'gcc', 'g++', 'make'], 'scenarios', () => {
  const names = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' }).filter((name) => /\/.*\.sh$/.test(name));
  for (const name of names) {
    test.concurrent(name, async (context) => {
      const script = join(FOLDER, name);
      for (const [, needed] of readFileSync(script, 'utf8').matchAll(/^# needs: (.*)/gm)) {
        if (!needed.startsWith('/')) requireProgram(context, needed);
        else if (!existsSync(needed)) skipOrFail(context, `${needed} is not installed`);
      }
      const { root, env } = writeProject({}, { database: false });
      const { status, stdout, stderr } = await finished(
        spawn('bash', [join(FOLDER, 'commands.sh'), script], {
          cwd: root,
          env: { ...env, NODE: process.execPath, INCLEAN: EXECUTABLE, GIT_CONFIG_GLOBAL: '/dev/null' },
        }),
      );
      context.expect(status, stdout + stderr).toBe(0);
    });
  }
});
