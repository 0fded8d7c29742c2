// Feature tests and the search for headers, with the compilers themselves as judges.
import { relative } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { Preprocessor } from '../../engine/analysis/1-preprocess/preprocessor.ts';
import type { HeaderSearch } from '../../engine/analysis/1-preprocess/header-search.ts';
import { spellings } from '../../engine/analysis/1-preprocess/spellings.ts';
import { Flag } from '../../engine/analysis/1-preprocess/tokens.ts';
import type { TranslationUnit } from '../../engine/analysis/1-preprocess/translation-unit.ts';
import { SourceFile } from '../../engine/analysis/1-preprocess/source-file.ts';
import { obtain } from '../../engine/collections.ts';
import { FEATURE_OPERATORS, operandsOf } from '../../engine/project/compiler/feature-tests.ts';
import type { CompileCommand } from '../../engine/project/types.ts';
import { FileStore } from '../../engine/workspace/file-store.ts';
import { database, loadCommand, tree } from '../project/helpers.ts';
import { execute } from '../support/engine.ts';
import { requireProgram } from '../support/programs.ts';

function newPreprocessor() {
  const files = new FileStore();
  const sources = new Map<string, SourceFile>();
  const open = (path: string) => obtain(sources, path, () => new SourceFile(path, files.readSource(path)));
  return new Preprocessor({
    open,
    tryOpen: open,
    isLibrary: () => false,
    searchFor: (environment): HeaderSearch => files.searchFor(environment),
  });
}

const preprocess = ({ file, environment }: CompileCommand, preprocessor = newPreprocessor()) =>
  preprocessor.run(file, environment);

function wordsOf({ inclusions }: TranslationUnit) {
  return inclusions
    .flatMap(({ segments, times }) => segments.map(({ output }, i) => ({ output, time: times[i] })))
    .sort((a, b) => a.time - b.time)
    .flatMap(({ output }) => [...output].filter((_, i) => i % 2 === 0))
    .map((token) => spellings.textOf(token >> Flag.Bits));
}

async function wordsByCompiler({ arguments: [compiler, ...rest], directory }: CompileCommand) {
  const { stdout } = await execute(compiler, [...rest, '-w', '-E', '-P'], { cwd: directory });
  return stdout.split(/\s+/).filter(Boolean);
}

const CLANGS = ['clang-22', 'clang'];
const when = (condition: string, text: string) => `#if ${condition}\n${text}\n#endif\n`;

describe('feature tests', () => {
  const OTHER_SPELLINGS: Record<string, string[]> = {
    __has_attribute: ['__cold__'],
    __has_cpp_attribute: ['__gnu__ :: __cold__', '_Clang::__lifetimebound__', '__nodiscard__'],
    __has_feature: ['__c_atomic__'],
    __is_target_os: ['Darwin'],
  };

  test.for([
    [['g++'], '-std=c++20 m.cc'],
    [['gcc'], '-std=c99 m.c'],
    [['gcc'], '-std=gnu17 m.c'],
    [CLANGS, '-std=c++17 -fno-rtti -fsanitize=address m.cc'],
    [CLANGS, '-std=c11 --target=arm64-apple-ios m.c'],
  ] as const)('every answer is that of %s %s', async ([names, flags], context) => {
    const file = flags.split(' ').at(-1)!;
    const text = FEATURE_OPERATORS.map((operator) => {
      const operands = [...operandsOf(operator), ...(OTHER_SPELLINGS[operator] ?? [])];
      const tests = operands
        .filter((operand) => file === 'm.cc' || !operand.includes('::'))
        .map((operand, i) => [`${operator}(${operand})`, `${operator}_${operand.replace(/\W/g, '_')}_${i}`])
        .map(([call, name]) => when(call, name) + when(`${call} >= 201900`, `recent${name}`));
      return when(`defined ${operator}`, `has${operator}\n${tests.join('')}`);
    }).join('');
    const { command } = await loadCommand(`${requireProgram(context, ...names)} ${flags}`, { [file]: text });
    const expected = await wordsByCompiler(command);
    expect(expected.length).toBeGreaterThan(500);
    expect(wordsOf(preprocess(command))).toEqual(expected);
    expect(command.environment.builtinMacros).not.toContain('inclean');
  });

  const CHOICE = (test: string) => `#if ${test}\nyes\n#else\nno\n#endif\n`;

  test('an unknown name is a no, and its branch is recorded', async (context) => {
    requireProgram(context, 'gcc');
    const { command } = await loadCommand('gcc m.c', { 'm.c': CHOICE('__has_builtin(__builtin_ia32_lfence)') });
    const unit = preprocess(command);
    expect([wordsOf(unit), unit.main.segments[0].skipped]).toEqual([['no'], [0, 1]]);
  });

  test('so is any name where no compiler can be asked', async () => {
    vi.stubEnv('PATH', tree({}).top);
    const text = when('defined __has_builtin', CHOICE('__has_builtin(__builtin_expect)'));
    const unit = preprocess((await loadCommand('gcc m.c', { 'm.c': text })).command);
    expect([wordsOf(unit), unit.main.segments[0].skipped]).toEqual([['no'], [1, 2]]);
  });

  test('a compiler that chokes on them still gives its macros', async () => {
    const script = `#!/bin/sh\nif read line; then echo '<stdin>:1:1: error' >&2; exit 1; fi\necho '#define OLD 1'\n`;
    vi.stubEnv('PATH', tree({ gcc: script }).top);
    const { environment, project } = await loadCommand('gcc -O2 m.c');
    expect([environment.builtinMacros, project.notes]).toEqual(['#define OLD 1\n', []]);
  });

  test('a segment is not reused under other answers', async (context) => {
    requireProgram(context, 'gcc');
    const { command } = await loadCommand('gcc m.c', { 'm.c': CHOICE('__has_builtin(__builtin_expect)') });
    const other = { ...command, environment: { ...command.environment, featureAnswers: '__has_builtin=' } };
    const preprocessor = newPreprocessor();
    const units = [command, other, command].map((each) => preprocess(each, preprocessor));
    expect(units.flatMap(wordsOf)).toEqual(['yes', 'no', 'yes']);
    expect(units[2].main.segments[0]).toBe(units[0].main.segments[0]);
  });
});

describe('the search for headers', () => {
  test('after -I-, nothing is looked for beside the includer', async (context) => {
    requireProgram(context, 'gcc');
    const { commands } = await tree({
      'src/m.c': '#include "c.h"\n#include <c.h>\n',
      'src/c.h': 'beside',
      'quote/c.h': 'quote',
      'before/c.h': 'before',
      'after/c.h': 'after',
      'compile_commands.json': database([
        'gcc -iquote quote -Ibefore -I- -Iafter src/m.c',
        'gcc -iquote before -iquote quote -Iafter src/m.c',
      ]),
    }).load();
    const preprocessor = newPreprocessor();
    const ours = commands.map((command) => wordsOf(preprocess(command, preprocessor)));
    expect(ours).toEqual(await Promise.all(commands.map(wordsByCompiler)));
    expect(ours.flat()).toEqual(['before', 'after', 'beside', 'after']);
  });

  const NESTED = {
    'src/m.c': '#include "sub/w.h"\n',
    'src/sub/w.h': '#include <d.h>\n',
    'inc/d.h': '#include "near.h"\n#include "far.h"\n#include <far.h>\n',
    'src/sub/near.h': 'inner',
    'src/near.h': 'outer',
    'src/far.h': 'main',
    'path/near.h': 'path',
    'path/far.h': 'path',
  };

  test.for(['cl', 'clang-cl'])('%s looks beside every open includer, the innermost first', async (compiler) => {
    const { command, top } = await loadCommand(`${compiler} /Iinc /Ipath src/m.c`, NESTED);
    const unit = preprocess(command);
    expect(wordsOf(unit)).toEqual(['inner', 'main', 'path']);
    const { search, inclusions } = unit;
    const { found } = inclusions.find(({ source }) => source.path.endsWith('/d.h'))!;
    const tried = search.pathsTried(
      'far.h',
      search.firstDirectory({ name: 'far.h', angled: false, next: false }, found),
      0,
    );
    expect(tried.map((path) => relative(top, path))).toEqual(['inc/far.h', 'src/sub/far.h', 'src/far.h']);
  });

  test.for(['', '-fms-compatibility', '--target=x86_64-pc-windows-msvc'])('as clang %s does', async (flag, context) => {
    const { command } = await loadCommand(`${requireProgram(context, ...CLANGS)} ${flag} -Iinc -Ipath src/m.c`, NESTED);
    expect(wordsOf(preprocess(command))).toEqual(await wordsByCompiler(command));
  });

  test('frameworks', async (context) => {
    const { command, top } = await loadCommand(
      `${requireProgram(context, ...CLANGS)} -Ifirst -Ff -Ilast -iframework sys m.c`,
      {
        'm.c': `#include <Kit/a.h>\n#include <Kit/b.h>\n#include "Kit/p.h"\n#include <Sys/s.h>\n${when('__has_include(<Sub/s.h>) || __has_include(<bare.h>)', 'leak')}`,
        'first/Kit/a.h': 'first',
        'f/bare.h': '',
        'f/Kit.framework/Headers/a.h': 'hidden',
        'f/Kit.framework/Headers/b.h': 'public\n#include <Sub/s.h>\n',
        'f/Kit.framework/PrivateHeaders/p.h': 'private',
        'f/Kit.framework/Frameworks/Sub.framework/Headers/s.h': 'sub\n#include <Sub/t.h>\n',
        'f/Kit.framework/Frameworks/Sub.framework/Headers/t.h': 'sibling',
        'last/Kit/b.h': 'hidden',
        'sys/Sys.framework/Headers/s.h': 'system',
      },
    );
    const unit = preprocess(command);
    expect(wordsOf(unit)).toEqual(['first', 'public', 'sub', 'sibling', 'private', 'system']);
    expect(wordsOf(unit)).toEqual(await wordsByCompiler(command));
    const short = (path: string) => relative(top, path);
    expect(unit.inclusions.filter(({ system }) => system).map(({ source }) => short(source.path))).toEqual([
      'sys/Sys.framework/Headers/s.h',
    ]);
    expect(unit.search.pathsTried('Kit/p.h', '', 0).map(short)).toEqual([
      'first/Kit/p.h',
      'f/Kit.framework/Headers/p.h',
      'f/Kit.framework/PrivateHeaders/p.h',
    ]);
  });

  test("the compiler's own frameworks", async () => {
    const tools = tree({
      clang: `#!/bin/sh\necho '#define A 1'\nprintf '#include <...> search starts here:\\n $TOP/f (framework directory)\\nEnd of search list.\\n' >&2\n`,
      'f/Kit.framework/Headers/a.h': 'found',
    });
    vi.stubEnv('PATH', tools.top);
    const { command } = await loadCommand('clang m.c', { 'm.c': '#include <Kit/a.h>\n' });
    expect(wordsOf(preprocess(command))).toEqual(['found']);
  });
});
