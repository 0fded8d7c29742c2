// Verification of plans made by hand, so that they can be wrong in ways that the engine's never are.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test, type TestContext } from 'vitest';
import { applyVerified } from '../../engine/apply/verify.ts';
import { describeWith, requireProgram } from '../support/programs.ts';
import { writeProject, type TestProject } from '../support/project.ts';
import { header, HEADERS, ONE_UNUSED, planRemoving, snapshot } from './samples.ts';

/** Removes every include that is marked `// go`. */
async function verified(project: TestProject, line: string, { comparesCode = true, ...overrides } = {}) {
  const args = line.split(' ');
  const paths = Object.keys(snapshot(project)).map(project.path);
  const file = project.path(args.at(-1)!);
  const environment = { language: file.endsWith('.c') ? 'c' : 'c++' };
  const command = { file, directory: project.root, arguments: args, dialect: 'gcc', environment, ...overrides };
  const files = paths.flatMap((path) => planRemoving(path, readFileSync(path)) ?? []);
  const result = await applyVerified(files, [{ command, files: paths.map((path) => ({ path })) }], {
    jobs: 1,
    comparesCode,
  });
  return { ...result, blamed: result.undone.flatMap(({ file }) => file.removed) };
}

/** Debian's clang-22 package installs no `clang++` without the version. */
const requireCompiler = (context: TestContext, name: string) =>
  requireProgram(context, ...(name === 'clang++' ? [name, 'clang++-22'] : [name]));

const go = (name: string) => `#include "${name}" // go\n`;

describeWith(['g++'], 'fix --verify-code', () => {
  const HARMLESS = {
    'noise.h': header(`enum { first = __COUNTER__ };
      static int helper(int n) { switch (n) { case 1: return 7; case 2: return 9; } return "noise"[n]; }
      static const double table[] = {1.5, 2.5};
      #include "sub/../check.h"`),
    'sub/empty.h': '',
    'check.h': header(
      `${go('sub/empty.h')}void fail(const char*, int);\ninline void check(int n) { if (n) fail(__FILE__, __LINE__); }`,
    ),
    'main.cpp': `${go('noise.h')}#include "check.h"
      #if 0
      ${go('sub/empty.h')}#endif
      #define JOIN2(a, b) a##b
      #define JOIN(a, b) JOIN2(a, b)
      int enrol(const char*);
      static int JOIN(line, __LINE__) = enrol("a" __TIME__);
      static int JOIN(line, __LINE__) = enrol("b");
      static int JOIN(counted, __COUNTER__) = enrol("c");
      struct Guard { ~Guard(); };
      static int odd(int n); static int even(int n) { return n ? odd(n - 1) : __builtin_LINE(); }
      static int odd(int n) { return even(n - 1); }
      double run(int n) {
        Guard guard; static int calls; check(n);
        switch (n) { case 0: return 1.25; case 1: return even(n); case 2: return ++calls; case 3: return 4; case 4: return 2.5; }
        return [&] { return n; }();
      }\n`,
  };

  test.for([
    'g++ -g -O2',
    'clang++ -g',
    'clang++ --target=aarch64-linux-gnu',
    'clang++ --target=arm64-apple-macos',
    'clang++ --target=x86_64-w64-mingw32',
  ])('sees past lines, labels and counters, and sees a changed constant: %s', async (line, context) => {
    const [name, ...flags] = line.split(' ');
    const compiler = [requireCompiler(context, name), ...flags].join(' ');
    const project = writeProject({
      ...HARMLESS,
      'size.h': '#define SIZE "large"\n',
      'main.cpp': `${go('size.h')}${HARMLESS['main.cpp']}#ifndef SIZE\n#define SIZE "small"\n#endif\nstatic const char* inner() { return SIZE; }\nconst char* size() { return inner(); }\n`,
    });
    const names = Object.keys(snapshot(project));
    const result = await verified(project, `${compiler} -c main.cpp`);
    expect(result).toMatchObject({ blamed: ['"size.h"'], compared: 1, alreadyBroken: [] });
    expect(result.undone[0].failure).toMatchObject({
      isDifference: true,
      error: expect.stringMatching(/size.* changed/),
    });
    expect(project.read('main.cpp').match(/#(include|line).*/g)).toEqual([
      '#include "size.h" // go',
      '#include "check.h"',
    ]);
    expect(Object.keys(snapshot(project))).toEqual(names);
  });

  test.for([
    ['an overload', 'int pick(int);', 'int pick(long); int f() { return pick(1); }', /_Z1fv changed/],
    [
      'an inline definition',
      'inline int g() { return 1; }',
      'int g(); int f() { return g(); }',
      /_Z1gv is no longer defined/,
    ],
    ['an exported definition', 'int total = 1;', '', /total is no longer defined/],
    [
      'a specialisation',
      'template <class> int g(); template <> int g<int>();',
      'template <class> int g() { return 0; } int f() { return g<int>(); }',
      /newly defined/,
    ],
    ['a registration', 'int enrol(); static int token = enrol();', '', /static objects/],
    ['a constructor function', '__attribute__((constructor)) static void start() {}', '', /constructor function/],
    [
      'a section',
      'extern const int table[] __attribute__((section(".flash")));',
      'extern const int table[] = {1};',
      /table changed/,
    ],
    ['visibility', '__attribute__((visibility("hidden"))) int f();', 'int f() { return 0; }', /_Z1fv changed/],
  ])('undoes the loss of %s', async ([, lost, code, difference]) => {
    const project = writeProject({ 'lost.h': `${lost}\n`, 'main.cpp': `${go('lost.h')}${code}\n` });
    const before = snapshot(project);
    expect((await verified(project, 'g++ -c main.cpp')).undone[0].failure.error).toMatch(difference);
    expect(snapshot(project)).toEqual(before);
  });

  test('lets the initialiser of the standard streams go', async () => {
    const project = writeProject({
      'streams.h':
        'namespace std { struct ios_base { struct Init { Init(); ~Init(); }; }; static ios_base::Init __ioinit; }\n',
      'main.cpp': `${go('streams.h')}int enrol(); int token = enrol();\n`,
    });
    expect(await verified(project, 'g++ -c main.cpp')).toMatchObject({ blamed: [], compared: 1 });
  });

  test('compares optimised code where no other compiles', async () => {
    const project = writeProject({
      'two.h': '#define N 2\n',
      'main.c': `${go('two.h')}#ifndef __OPTIMIZE__\n#error\n#endif\n#ifndef N\n#define N 1\n#endif\nint f(void) { return N; }\n`,
    });
    expect((await verified(project, 'gcc -O2 -c main.c')).blamed).toEqual(['"two.h"']);
  });

  test('says what it compared, from the command line', async () => {
    const { status, stdout } = await writeProject(ONE_UNUSED).run(['fix', '--verify-code']);
    expect(stdout).toContain('Verified 1 compile command, and that 1 gives the same code.');
    expect(status).toBe(0);
  });
});

describeWith(['g++'], 'either verification', () => {
  const NEEDS_COIN = { ...HEADERS, 'main.cpp': `${go('spare.h')}${go('coin.h')}${go('used.h')}Coin coin;\n` };

  test("undoes one of a file's removals, and uses the build's flags", async () => {
    const project = writeProject(NEEDS_COIN);
    const settings = { comparesCode: false, buildArguments: ['g++', '-c', 'main.cpp'] };
    const { applied, blamed } = await verified(project, 'g++ -DCoin=int -c main.cpp', settings);
    expect(blamed).toEqual(['"coin.h"']);
    expect(applied).toMatchObject([{ removed: ['"spare.h"', '"used.h"'] }]);
    expect(project.read('main.cpp')).toBe(`${go('coin.h')}Coin coin;\n`);
  });

  test.for([
    ['g++', '-include all.h', ''],
    ['g++', '-I.', '#include "all.h"\n'],
    ['clang++', '-Werror -include all.h', ''],
  ])('reads no stale precompiled header: %s %s', async ([name, flags, include], context) => {
    const compiler = requireCompiler(context, name);
    const project = writeProject({
      ...HEADERS,
      'all.h': go('coin.h') + go('spare.h'),
      'main.cpp': `${include}Coin coin;\n`,
    });
    execFileSync(compiler, ['-x', 'c++-header', 'all.h', '-o', 'all.h.gch'], { cwd: project.root });
    const result = await verified(project, `${compiler} ${flags} -c main.cpp`, { comparesCode: false });
    expect(result).toMatchObject({ blamed: ['"coin.h"'], alreadyBroken: [] });
  });
});
