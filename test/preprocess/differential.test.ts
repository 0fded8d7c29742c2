// The preprocessor must give the tokens that `g++ -E` gives.
import { expect, test } from 'vitest';
import { lexFragment } from '../../engine/analysis/1-preprocess/lexer.ts';
import { Preprocessor } from '../../engine/analysis/1-preprocess/preprocessor.ts';
import { spellings } from '../../engine/analysis/1-preprocess/spellings.ts';
import { Flag } from '../../engine/analysis/1-preprocess/tokens.ts';
import { loadProject } from '../../engine/project/load.ts';
import { Analyser } from '../../engine/workspace/analyser.ts';
import { FileStore } from '../../engine/workspace/file-store.ts';
import { execute } from '../support/engine.ts';
import { describeWith } from '../support/programs.ts';
import { writeProject, type Files } from '../support/project.ts';
import { seededRandom, type Random } from '../support/random.ts';

const textOf = (token: number) => spellings.textOf(token >> Flag.Bits);

/** Every source file goes through one preprocessor, so that reused segments are checked too. Returns how many g++ took. */
async function compare(files: Files, { flags = [] as string[], skipsInvalid = false } = {}) {
  const { root } = writeProject(files, { flags });
  const { commands } = await loadProject({ cwd: root, paths: [], buildDirectory: root, cache: false });
  const preprocessor = new Preprocessor(
    new Analyser(new FileStore(), { projectFolders: () => [root], standingOf: () => ({ isLibrary: false }) }),
  );
  let compared = 0;
  const outputs = await Promise.all(
    commands.map(({ file, arguments: words }) => {
      const options = words.slice(1).filter((word) => /^-(std|I|D|isystem|iquote|include)/.test(word));
      const run = execute(words[0], [...options, '-w', '-E', '-P', file], { cwd: root, maxBuffer: 1 << 26 });
      return skipsInvalid ? run.catch(() => undefined) : run;
    }),
  );
  for (const [index, { file, environment }] of commands.entries()) {
    const expected = outputs[index];
    if (!expected) continue;
    const parts = preprocessor
      .run(file, environment)
      .inclusions.flatMap(({ segments, times }) => segments.map(({ output }, i) => ({ output, time: times[i] })));
    const ours = parts
      .sort((a, b) => a.time - b.time)
      .flatMap(({ output }) => [...output].filter((_, i) => i % 2 === 0).map(textOf));
    const theirs = [...lexFragment(expected.stdout.replace(/^\s*#pragma.*$/gm, ''))].map(textOf);
    const at = theirs.findIndex((text, i) => text !== ours[i]);
    const around = (tokens: string[]) => tokens.slice(Math.max(0, at - 15), at < 0 ? 0 : at + 15).join(' ');
    expect(around(ours), `${file}\n${files[file.slice(root.length + 1)]}`).toBe(around(theirs));
    expect(ours.length).toBe(theirs.length);
    compared++;
  }
  return compared;
}

const SNIPPETS = {
  rescanning: `#define x 3\n#define f(a) f(x * (a))\n#undef x\n#define x 2\n#define g f\n#define z z[0]\n#define h g(~\n#define m(a) a(w)\n#define w 0,1\n#define t(a) a\nf(y+1) + f(f(z)) % t(t(g)(0) + t)(1);\ng(x+(3,4)-w) | h 5) & m\n(f)^m(m);`,
  'painted names': `#define a b a\n#define b a b\n#define id(x) x\n#define call(x) x(1)\na b id(id)(2) call(id) id(id(a))`,
  'deferred calls': `#define E()\n#define D(m) m E()\n#define R() 1 D(RI)()\n#define RI() R\n#define X(...) __VA_ARGS__\nR() X(R()) X(X(R()))`,
  stringifying: String.raw`#define s(x) #x
#define xs(x) s(x)
#define V(...) #__VA_ARGS__
#define N 4
s( a  +  "b\n" '\\' ) xs(N) s() V(a,b , c) xs(__LINE__) s(a/**/b)`,
  pasting: `#define c(a,b) a##b\n#define t(a,b,d) a##b##d\n#define ab done\n#define L(x) L##x\nc(a,b) c(,) c(1,e) c(+,=) c(<<,=) t(,,) t(1,,3) t(,2,) L("w") c(0x,1F) c(a,1)`,
  variadics: `#define p(f, ...) g(f, ## __VA_ARGS__)\n#define n(args...) h(args)\n#define o(a, ...) a __VA_OPT__(: __VA_ARGS__ !)\n#define q(a, ...) a##__VA_OPT__(x) #__VA_OPT__(a b)\n#define NONE\np(1) p(1,) p(1,2,3) n() n(1,2) o(1) o(1,) o(1,NONE) o(1,2,3) q(y) q(y,1)`,
  'directives among arguments': `#define f(a,b) a-b\nf(1,\n#ifdef f\n2\n#else\n3\n#endif\n) f\n#define late\n(4,5)`,
  conditions: [
    '-1 < 0u',
    '(1 << 63) < 0',
    "'\\377' < 0",
    "'a' == 97",
    '0x10 + 010 + 0b11 == 27',
    "1'000 == 1000",
    '1 ? 2 : 1 / 0',
    '0 && 1 / 0',
    '-7 / 2 == -3 && -7 % 2 == -1',
    '~0u == 18446744073709551615',
    '(1 ? -1 : 0u) > 0',
    'true and not false',
    'defined X || !defined(Y) && UNKNOWN == 0',
    '2 - 1 - 1 == 0 == 1',
    '-1 >> 1 == -1',
  ]
    .map((condition, i) => `#if ${condition}\nyes${i}\n#elif 1\nno${i}\n#else\nnever\n#endif`)
    .join('\n'),
  'skipped text': `#if 0\nit's "odd\n#if garbage (\n#error no\n#else\n#endif\n#elifdef __cplusplus\n#else\nkept\n#endif`,
  'pushed macros': `#define A 1\n#pragma push_macro("A")\n#undef A\nA\n#pragma push_macro("A")\n#define A 2\nA\n#pragma pop_macro("A")\nA\n_Pragma("pop_macro(\\"A\\")")\nA`,
  literals: `#define R no\n#define N 1\nR"x(N )" \n#define N 2\n)x" u8"N" L'N' 1e+N 0x1p-N 1'2'N .5.N "a"_b N a<:N:> <%N%>\n%:define D N\nD`,
  splices: `#de\\\nfine LO\\\nNG(a) a \\\r\n + 1\nLONG(2) // comment \\\n still comment\n/\\\n* c *\\\n/ "str\\\ning" __LINE__ +\\\n+`,
  counters: `#define U __COUNTER__\n#define AT(x) x __LINE__\nU U\nAT(\n__LINE__\n)`,
};

function generateMacros({ below, chance, pick, times }: Random) {
  const names = ['A', 'B', 'C', 'D', 'E', 'F'];
  const arity = new Map(names.map((name) => [name, below(4) - 1]));
  const variadic = new Set(names.filter((name) => arity.get(name)! > 0 && chance(0.4)));
  const text = (atoms: string[], depth: number): string =>
    times(below(4), () => {
      const name = pick(names);
      if (depth === 0 || chance(0.5)) return pick([...atoms, ...atoms, name, 'w', '1', '+']);
      const count = Math.max(arity.get(name)!, 0) + (variadic.has(name) ? below(3) : 0);
      return `${name}(${times(count, () => text(atoms, depth - 1)).join(',')})`;
    }).join(' ');
  const definitions = names.map((name) => {
    const parameters = ['x', 'y'].slice(0, Math.max(arity.get(name)!, 0));
    const atoms = parameters.flatMap((parameter) => [
      parameter,
      parameter,
      `#${parameter}`,
      `${pick(['w', ...names])}##${parameter}`,
    ]);
    if (variadic.has(name)) atoms.push('(__VA_ARGS__)', '__VA_OPT__(x -)');
    const head = arity.get(name)! < 0 ? '' : `(${[...parameters, ...(variadic.has(name) ? ['...'] : [])].join(',')})`;
    return `#define ${name}${head} ${text(atoms, 2)}`;
  });
  const condition = (depth: number): string =>
    depth === 0
      ? pick(['0', '1', '2', '7u', '-3', 'defined(A)', 'defined Z', 'Z'])
      : pick([
          `!${condition(depth - 1)}`,
          `(${condition(depth - 1)} ? ${condition(depth - 1)} : ${condition(depth - 1)})`,
          `${condition(depth - 1)} ${pick('+ - * < >= == != & | ^ && ||'.split(' '))} ${condition(depth - 1)}`,
        ]);
  return [
    ...definitions,
    ...times(6, () => `#if ${condition(3)}\n${text([], 3)} ;\n#else\n${text([], 3)} ;\n#endif`),
  ].join('\n');
}

describeWith(['g++', 'gcc'], 'beside g++ -E', () => {
  test.each(Object.entries(SNIPPETS))('%s', async (_, source) => {
    expect(await compare({ 'main.cpp': `${source}\n` }, { flags: ['-std=gnu++23'] })).toBe(1);
  });

  test('includes: guards, once, computed, next and probes', async () => {
    const main = `#define H(n) <n.h>\n#define Q "once.h"\n#include H(wrap)\n#include Q\n#include "sub/../once.h"\n#include "guard.h"\n#include "guard.h"\n#undef GUARD\n#include "guard.h"\n#if __has_include(<wrap.h>) && !__has_include("absent.h") && __has_include(Q)\nprobed\n#endif\n#import "plain.h"\n#include "plain.h"\n`;
    const files = {
      'first/wrap.h': 'outer\n#if __has_include_next(<wrap.h>)\n#include_next <wrap.h>\n#endif\n',
      'second/wrap.h': 'inner\n#include "beside.h"\n',
      'second/beside.h': 'beside',
      'sub/empty.h': '',
      'once.h': '#pragma once\nonce\n',
      'guard.h': '#if !defined(GUARD)\n#define GUARD\nguarded\n#endif\n',
      'plain.h': 'plain\n',
      'main.cpp': main,
    };
    expect(await compare(files, { flags: ['-Ifirst', '-Isecond'] })).toBe(1);
  });

  test('a header is read again under other macros, and only reused under the same', async () => {
    const files = {
      'table.h': '#ifdef WIDE\nwide\n#endif\n#include "row.h"\nROW(end) SIZE\n#define DONE\n',
      'row.h': '#ifndef ROW\n#define ROW(x) [x]\n#endif\nROW(SIZE)\n',
      'a.cpp': '#include "table.h"\nDONE\n',
      'b.cpp': '#define SIZE 2\n#include "table.h"\n',
      'c.cpp': '#define ROW(x) <x>\n#define WIDE\n#include "table.h"\n#undef WIDE\n#include "table.h"\n',
      'd.cpp': '#include "table.h"\nDONE ROW(1)\n',
    };
    expect(await compare(files)).toBe(4);
  });

  test('the installed C and C++ libraries', async () => {
    const includes = (names: string) =>
      names
        .split(' ')
        .map((name) => `#include <${name}>\n`)
        .join('');
    const files = {
      'a.c': includes('stdio.h stdlib.h string.h signal.h pthread.h sys/socket.h math.h'),
      'b.c': `#define _GNU_SOURCE\n${includes('unistd.h stdio.h sys/stat.h inttypes.h')}`,
      'c.cpp': includes('vector string map memory algorithm iostream functional chrono'),
    };
    expect(await compare(files)).toBe(3);
  });

  test('generated macros and conditions', async () => {
    const files = Object.fromEntries(
      Array.from({ length: 100 }, (_, seed) => [`seed${seed}.cpp`, `${generateMacros(seededRandom(seed + 1))}\n`]),
    );
    expect(await compare(files, { flags: ['-std=gnu++20'], skipsInvalid: true })).toBeGreaterThan(40);
  });
});
