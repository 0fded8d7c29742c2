import { describe, expect, test } from 'vitest';
import manifest from '../../package.json';
import { writeProject } from '../support/project.ts';
import { ONE_UNUSED } from './samples.ts';

const project = writeProject(ONE_UNUSED);

test('--version prints the version of the package', async () => {
  expect(await project.run(['--version'])).toMatchObject({ status: 0, stdout: `${manifest.version}\n` });
});

test.for(['check', 'fix', 'why', 'graph', 'dashboard', 'serve', 'doctor'])('%s --help has examples', async (name) => {
  const { status, stdout } = await project.run([name, '--help']);
  expect(status).toBe(0);
  expect(stdout).toContain(`Examples:\n  inclean ${name} `);
});

describe('a run that cannot start exits 2, says why, and shows no stack', () => {
  test.for([
    ['', 'Usage: inclean'],
    ['chek', 'Did you mean check?'],
    ['check --mising', 'Did you mean --missing?'],
    ['check --format xml', 'Allowed choices are text, json, sarif, github'],
    ['check --jobs 0', 'whole number'],
    ['check absent.cpp', 'absent.cpp: no such file or folder'],
    ['check -p absent', 'absent: no such file or folder'],
    ['check --mapping-file absent.imp', 'absent.imp'],
    ['check --ignore-header (', 'regular expression'],
    ['check --write-baseline', '--write-baseline needs --baseline FILE'],
    ['fix --diff --verify', 'cannot be used with'],
    ['fix --diff --verify-code', 'cannot be used with'],
    ['fix --top 0', 'whole number above 0'],
    ['why .', 'is a folder'],
    ['dashboard absent', 'absent: no such file or folder'],
  ])('inclean %s', async ([line, message]) => {
    const { status, stdout, stderr } = await project.run(line.split(' ').filter(Boolean));
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  });

  test('a broken database', async () => {
    const broken = writeProject({ ...ONE_UNUSED, 'compile_commands.json': '[\n{"file": }]' });
    expect(await broken.run(['check'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('compile_commands.json:2'),
    });
  });

  test('a folder with no code', async () => {
    const { status, stderr } = await writeProject({}, { database: false }).run(['check']);
    expect(stderr).toContain('no C or C++ source files');
    expect(status).toBe(2);
  });
});
