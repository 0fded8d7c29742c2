import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith } from '../support/programs.ts';
import { EXECUTABLE, REPOSITORY, writeProject } from '../support/project.ts';
import { ONE_UNUSED, writeScript } from './samples.ts';

describeWith(['cmake', 'make', 'g++'], 'CMake', () => {
  test('the targets in the docs check and fix a project', () => {
    const [, snippet] = /```cmake\n([^]*?)```/.exec(readFileSync(join(REPOSITORY, 'docs', 'ci.md'), 'utf8'))!;
    const lists = `cmake_minimum_required(VERSION 3.16)\nproject(sample CXX)\n${snippet}add_library(sample main.cpp)\n`;
    const project = writeProject({ ...ONE_UNUSED, 'CMakeLists.txt': lists }, { database: false });
    writeScript(project, '../bin/inclean', `exec "${process.execPath}" "${EXECUTABLE}" "$@"`);
    const env = { ...project.env, PATH: `${project.path('../bin')}${delimiter}${process.env.PATH}` };
    const cmake = (...args: string[]) => spawnSync('cmake', args, { cwd: project.root, env, encoding: 'utf8' });
    const build = (target: string) => cmake('--build', '../build', '--target', target);

    expect(cmake('-S', '.', '-B', '../build').status).toBe(0);
    expect(build('check-includes')).toMatchObject({
      status: 2,
      stdout: expect.stringContaining('main.cpp:1:1: warning: "spare.h" is not used'),
    });
    expect(build('fix-includes').status).toBe(0);
    expect(build('check-includes').status).toBe(0);
  });
});
