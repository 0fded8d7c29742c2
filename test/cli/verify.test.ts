import { existsSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { syntaxOnlyArguments } from '../../engine/apply/syntax-check.ts';
import { describeWith } from '../support/programs.ts';
import { finished, writeProject } from '../support/project.ts';
import { header, HEADERS, LEANING, ONE_UNUSED, snapshot, writeScript } from './samples.ts';

/** The compiler defines a macro that no flag shows, so an include that looks unused is needed. */
const SECRET_COMPILER = 'exec g++ -DSECRET=Coin "$@"';
const SECRET_USE = '#ifndef SECRET\n#define SECRET int\n#endif\nSECRET secret;\n';

function projectWithCompiler(files, script: string) {
  const project = writeProject(files, { compiler: './compile' });
  writeScript(project, 'compile', script);
  return project;
}

describeWith(['g++'], 'fix --verify', () => {
  test('keeps good edits, and the compiler writes nothing', async () => {
    const flags = [
      '-o',
      'main.o',
      '-MD',
      '-MF',
      'main.d',
      '-Wp,-MMD,other.d',
      '-save-temps',
      '--coverage',
      '-DA=$(x);',
    ];
    const project = writeProject(LEANING, { flags });
    const before = snapshot(project);
    const { status, stdout } = await project.run(['fix', '--verify'], { env: { DEPENDENCIES_OUTPUT: 'env.d' } });
    expect(stdout).toContain('Removed 1 include and inserted 1 in 2 files.\nVerified 1 compile command.\n');
    expect(status).toBe(0);
    expect(Object.keys(snapshot(project))).toEqual(Object.keys(before));
  });

  test('undoes only the edit to blame, among the many that a file reads', async () => {
    const innocent = (name: string) => header(`#include "spare.h"\nstruct ${name} {};`);
    const project = projectWithCompiler(
      {
        ...HEADERS,
        'a.h': innocent('A'),
        'b.h': innocent('B'),
        'c.h': innocent('C'),
        'shelf.h': LEANING['shelf.h'],
        'main.cpp': `#include "a.h"\n#include "b.h"\n#include "shelf.h"\n#include "c.h"\nA a; B b; C c; Shelf s;\n${SECRET_USE}`,
      },
      SECRET_COMPILER,
    );
    const { status, stderr } = await project.run(['fix', '--verify']);
    expect(stderr).toMatch(
      /undid the edits to shelf\.h \(-"coin\.h"\), as main\.cpp did not compile:\n.*error: .*Coin/,
    );
    expect(status).toBe(0);
    expect(project.read('shelf.h')).toBe(LEANING['shelf.h']);
    for (const name of ['a.h', 'b.h', 'c.h']) expect(project.read(name)).not.toContain('spare.h');
  });

  test('an undo leaves the repair that the same file has for another edit', async () => {
    const project = projectWithCompiler(
      {
        ...HEADERS,
        'base.h': header('#include "used.h"\nstruct Base {};'),
        'middle.h': header('#include "base.h"\n#include "coin.h"\nstruct Middle : Base { int n = used(); };'),
        'first.cpp': `#include "middle.h"\nMiddle middle;\n${SECRET_USE}`,
        'second.cpp': '#include "middle.h"\nMiddle middle;\n',
        'third.cpp': '#include "spare.h"\nint third;\n',
      },
      SECRET_COMPILER,
    );
    const before = snapshot(project);
    const { stdout } = await project.run(['fix', '--verify']);
    expect(stdout).toContain('Verified 3 compile commands; undid the edits to 1 file.');
    expect(snapshot(project)).toEqual({
      ...before,
      'base.h': header('struct Base {};'),
      'middle.h': before['middle.h'].replace('"coin.h"\n', '"coin.h"\n#include "used.h"\n'),
      'third.cpp': 'int third;\n',
    });
  });

  test('a file that failed before is not blamed on the fix', async () => {
    const project = writeProject({ ...HEADERS, 'main.cpp': '#include "spare.h"\nstatic_assert(false);\n' });
    const { status, stderr } = await project.run(['fix', '--verify']);
    expect(stderr).toContain('main.cpp is not verified, as it did not compile before the fix');
    expect(status).toBe(0);
    expect(project.read('main.cpp')).toBe('static_assert(false);\n');
  });

  test('a compiler that cannot be run leaves every file as it was', async () => {
    const project = writeProject(LEANING, { compiler: './absent' });
    const before = snapshot(project);
    const { status, stderr } = await project.run(['fix', '--verify']);
    expect(stderr).toMatch(/cannot run \S*absent.*no file was changed/);
    expect(status).toBe(2);
    expect(snapshot(project)).toEqual(before);
  });

  test('an interrupt puts every file back', async () => {
    const project = projectWithCompiler(LEANING, 'touch ../compiling; exec sleep 60');
    const before = snapshot(project);
    const child = project.start(['fix', '--verify']);
    const result = finished(child);
    await vi.waitUntil(() => existsSync(project.path('../compiling')), { timeout: 50_000 });
    expect(snapshot(project)).not.toEqual(before);
    child.kill('SIGINT');
    expect(await result).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('interrupted; no file was changed'),
    });
    expect(snapshot(project)).toEqual(before);
  });

  test("an undo never overwrites someone's newer edit", async () => {
    const project = projectWithCompiler(ONE_UNUSED, 'echo "// newer" >> main.cpp; exit 1');
    const { status, stderr } = await project.run(['fix', '--verify']);
    expect(stderr).toMatch(/main\.cpp: changed since it was read[^]*could not be put back: main\.cpp/);
    expect(status).toBe(2);
    expect(project.read('main.cpp')).toContain('// newer');
  });
});

test.for([
  ['c', 'cc -c a.c -oa.o -MMD -MT a.o -O2', 'cc -fsyntax-only -Werror=implicit-function-declaration a.c -O2'],
  [
    'c++',
    'clang++ -Xclang -include-pch -Xclang p.pch -Xclang -include -Xclang p.h -MJ a.json -ftime-trace -c a.cc',
    'clang++ -fsyntax-only -Xclang -include -Xclang p.h a.cc',
  ],
  ['c++', 'cl.exe /c /Foa.obj /Fda.pdb /Yup.h /FIp.h /showIncludes a.cc', 'cl.exe /Zs /FIp.h a.cc'],
])('the %s command %s loses its outputs', ([language, line, expected]) => {
  const dialect = line.startsWith('cl.exe') ? 'msvc' : 'gcc';
  expect(syntaxOnlyArguments({ arguments: line.split(' '), dialect, environment: { language } }).join(' ')).toBe(
    expected,
  );
});
