import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { requireProgram } from '../support/programs.ts';
import { database, loadCommand, macro, tree } from './helpers.ts';

/** A compiler that records its arguments in `calls`, beside its folder. */
const recorder = (version = 1) => `#!/bin/sh
echo "$*" >> "$TOP/calls"
echo '#define RECORDER ${version}'
printf 'ignoring nonexistent directory "$TOP/later"\\n#include <...> search starts here:\\n $TOP/bin\\nEnd of search list.\\n' >&2
`;

function installRecorder(name = 'gcc', onPath = true) {
  const tools = tree({ [`bin/${name}`]: recorder() });
  if (onPath) vi.stubEnv('PATH', tools.at('bin') + delimiter + process.env.PATH);
  const calls = () => (existsSync(tools.at('calls')) ? readFileSync(tools.at('calls'), 'utf8').trim().split('\n') : []);
  return { ...tools, calls };
}

describe('asking a real compiler', () => {
  test('flags change the predefined macros', async (context) => {
    const gxx = requireProgram(context, 'g++');
    const { command, project } = await loadCommand('g++ -std=c++14 -O2 -fno-rtti -pthread -funsigned-char m.cc');
    const names = ['__cplusplus', '__OPTIMIZE__', '__GXX_RTTI', '_REENTRANT', '__CHAR_UNSIGNED__'];
    expect(names.map((name) => macro(command, name))).toEqual(['201402L', '1', undefined, '1', '1']);
    expect(command.environment.searchPath.some(({ path }) => existsSync(join(path, 'vector')))).toBe(true);
    expect(readFileSync(command.compiler.asked!)).toHaveLength(readFileSync(gxx).length);
    expect(project.notes).toEqual([]);
  });

  test('a flag that it refuses is dropped, and the others stay', async (context) => {
    requireProgram(context, 'g++');
    const { command, project } = await loadCommand('g++ -std=c++20 -O2 -mno-such-feature m.cc');
    expect([macro(command, '__cplusplus'), macro(command, '__OPTIMIZE__')]).toEqual(['202002L', '1']);
    expect(project.notes).toEqual([expect.stringContaining('does not take -mno-such-feature,')]);
  });

  test('another stands in for one that is not installed', async (context) => {
    requireProgram(context, 'gcc');
    const { command, project } = await loadCommand('/opt/absent/bin/g++ -std=c++11 m.cc');
    expect(command.compiler).toMatchObject({ asked: expect.stringMatching(/gcc$/), whyNot: 'it is not installed' });
    expect(macro(command, '__cplusplus')).toBe('201103L');
    expect(project.notes).toEqual([expect.stringContaining('/opt/absent/bin/g++ was not asked')]);
  });

  test("gcc takes no specs file from a project's sysroot", async (context) => {
    requireProgram(context, 'gcc');
    const specs = ['', 'lib/', 'usr/lib/', 'usr/lib/x86_64-linux-gnu/'].map((at) => [
      `sys/${at}specs`,
      '*cpp:\n-DFROM_SPECS\n\n',
    ]);
    const { command } = await loadCommand('gcc --sysroot=sys -B sys -specs=sys/specs m.c', Object.fromEntries(specs));
    expect([macro(command, '__STDC__'), macro(command, 'FROM_SPECS')]).toEqual(['1', undefined]);
  });
});

test('with no compiler installed, defaults are in force', async () => {
  vi.stubEnv('PATH', tree({}).top);
  const { command, project } = await loadCommand('g++ -std=c++20 m.cc');
  expect(command.compiler).toEqual({ named: 'g++', whyNot: 'it is not installed' });
  expect([macro(command, '__cplusplus'), macro(command, '__CHAR_BIT__')]).toEqual(['202002L', '8']);
  expect(project.notes.join()).toContain("inclean's defaults");
});

describe('what is run', () => {
  test('only harmless flags reach the compiler', async () => {
    const tools = installRecorder();
    const others =
      '-fplugin=p.so -B. -specs=s -wrapper w -Xclang -load -Xclang p.so -mllvm -x=1 --config=c -o o -MF d -MD';
    await loadCommand(`gcc ${others} --target=../t -march=a/b -DX -std=c11 -m64 -fPIC -c m.c`);
    expect(tools.calls()).toEqual(['-std=c11 -m64 -fPIC -x c -E -dM -v -']);
  });

  test.for(['./bin/gcc', '$TOP/bin/gcc', 'gcc'])("never the project's own %s, even on PATH", async (compiler) => {
    const folder = tree({ 'bin/gcc': recorder(), 'm.c': '', 'compile_commands.json': database([`${compiler} m.c`]) });
    vi.stubEnv('PATH', [folder.at('bin'), 'bin', '.'].join(delimiter));
    const [command] = (await folder.load()).commands;
    expect(command.compiler.whyNot).toMatch(/inside the project/);
    expect(existsSync(folder.at('calls'))).toBe(false);
  });

  test('nor one that a narrowed root leaves outside', async () => {
    const folder = tree({
      'bin/gcc': recorder(),
      'src/m.c': '',
      '.inclean.yaml': 'root: src',
      'compile_commands.json': database(['gcc src/m.c']),
    });
    vi.stubEnv('PATH', folder.at('bin'));
    await folder.load({ cwd: 'src' });
    expect(existsSync(folder.at('calls'))).toBe(false);
  });

  test.for([
    ['mystery', true, /not a well-known compiler/],
    ['arm-none-eabi-gcc', false, /not on PATH/],
  ] as const)('%s only with --query-driver', async ([name, onPath, reason]) => {
    const tools = installRecorder(name, onPath);
    const refused = await loadCommand(`${tools.at(`bin/${name}`)} m.c`);
    expect(refused.command.compiler.whyNot).toMatch(reason);
    expect(tools.calls()).toEqual([]);
    const [command] = (await refused.load({ queryDrivers: [`${tools.top}/**`] })).commands;
    expect(macro(command, 'RECORDER')).toBe('1');
  });

  test('a glob for allowed compilers cannot be left by ..', async () => {
    const tools = installRecorder('mystery', false);
    tools.write({ 'allowed/.keep': '' });
    await loadCommand(`${tools.top}/allowed/../bin/mystery m.c`, {}, { queryDrivers: [`${tools.top}/allowed/**`] });
    expect(tools.calls()).toEqual([]);
  });

  test("the user's configuration can allow a compiler, and a project's cannot", async () => {
    const tools = installRecorder('mystery');
    const allow = `queryDrivers: ${tools.top}/bin/*`;
    await expect(loadCommand('mystery m.c', { '.inclean.yaml': allow })).rejects.toThrow(
      /\.inclean\.yaml:1: a project cannot/,
    );
    expect(tools.calls()).toEqual([]);
    tree({ 'inclean/config.yaml': allow }, process.env.XDG_CONFIG_HOME);
    expect(macro((await loadCommand('mystery m.c')).command, 'RECORDER')).toBe('1');
  });

  test('a compiler that fails is passed over', async () => {
    installRecorder().write({ 'bin/gcc': '#!/bin/sh\nexit 3\n' });
    const { command } = await loadCommand('gcc -std=c11 m.c');
    expect([command.compiler.whyNot, macro(command, '__STDC_VERSION__')]).toEqual(['it gave no answer', '201112L']);
  });
});

describe('the cache of answers', () => {
  test('asks once for many files and runs', async () => {
    const tools = installRecorder();
    const folder = tree({ 'a.c': '', 'b.c': '', 'compile_commands.json': database(['gcc -DA a.c', 'gcc -Ib b.c']) });
    const [cold, warm] = [await folder.load(), await folder.load()];
    expect(warm.commands).toEqual(cold.commands);
    expect(tools.calls()).toHaveLength(1);
  });

  type Change = (tools: ReturnType<typeof installRecorder>, cache: string) => void;
  const changes: Record<string, Change> = {
    'a new compiler': (tools) => tools.write({ 'bin/gcc': recorder(22) }),
    'a new system folder': (tools) => tools.write({ 'later/a.h': '' }),
    'another SDK': () => vi.stubEnv('SDKROOT', '/another'),
    'a cut entry': (_, cache) => writeFileSync(cache, '{"version":1,'),
    'an altered entry': (_, cache) => writeFileSync(cache, readFileSync(cache, 'utf8').replace('RECORDER', 'X')),
  };
  test.for(Object.keys(changes))('asks again after %s', async (name) => {
    const tools = installRecorder();
    const { load, project } = await loadCommand('gcc m.c');
    const folder = join(project.cacheDirectory!, 'compilers');
    changes[name](tools, join(folder, readdirSync(folder)[0]));
    await load();
    expect(tools.calls()).toHaveLength(2);
  });

  test('is not written when the cache is off', async () => {
    installRecorder();
    const { project } = await loadCommand('gcc m.c', {}, { cache: false });
    expect([project.cacheDirectory, existsSync(process.env.XDG_CACHE_HOME!)]).toEqual([undefined, false]);
  });
});
