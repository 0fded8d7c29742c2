// What a draft writes for given edits. A line that starts with `-` is a directive to remove.
import { describe, expect, test } from 'vitest';
import { SourceFile } from '../../engine/analysis/1-preprocess/source-file.ts';
import type { ForwardDeclaration, Insertion } from '../../engine/analysis/1-preprocess/translation-unit.ts';
import { Draft } from '../../engine/analysis/9-edits/draft.ts';
import { declarationText } from '../../engine/analysis/7-decide/forward-declaration.ts';

/** `a::~v1::Foo` is a class in an inline namespace. */
function classNamed(qualified: string): ForwardDeclaration {
  const names = qualified.split('::');
  const namespaces = names.slice(0, -1).map((name) => ({ name: name.replace('~', ''), isInline: name[0] === '~' }));
  return { namespaces, classKey: 'class', name: names.at(-1)! };
}

function drafted(
  marked: string,
  { inserted = [] as Insertion[], declare = [] as string[], path = '/p/main.cpp' } = {},
) {
  const bytes = Buffer.from(marked.replace(/^-/gm, ''));
  const file = new SourceFile(path, bytes);
  const lines = marked.split(/\r\n|\n/);
  const removed = [...file.directives.keys()].filter((index) => lines[file.lineOf(index) - 1].startsWith('-'));
  const draft = new Draft(path, bytes);
  const declared = declare.map((name) => ({ directive: removed[0], declaration: classNamed(name) }));
  draft.apply({ removed, inserted, declared });
  return draft;
}
const edited = (...given: Parameters<typeof drafted>) => Buffer.from(drafted(...given).bytes).toString();

const KEPT = '#include "a.h"\n';
const GONE = '-#include "x.h"\n';
const PUSH = '#pragma GCC diagnostic push\n#pragma GCC diagnostic ignored "-Wshadow"\n';
const POP = '#pragma GCC diagnostic pop\n';
const ifCxx = (line: string) => `#ifdef __cplusplus\n${line}\n#endif\n`;

describe('debris', () => {
  test.each([
    ['an #if', `#ifdef A\n${GONE}#endif // A\n`],
    ['nested conditionals, with their comments', `// Only here.\n#if A\n\n#if B\n// why\n${GONE}#endif\n#endif\n`],
    ['every branch', `#if A\n${GONE}#elif B\n${GONE}#else\n${GONE}#endif\n`],
    ['extern "C"', `extern "C" {\n${GONE}${GONE}}\n`],
    ['extern "C" with its brace below', `extern "C"\n{\n${GONE}} // extern "C"\n`],
    ['extern "C" for C++ only', `${ifCxx('extern "C" {')}${GONE}#if defined(__cplusplus)\n}\n#endif\n`],
    ['a push and pop', `${PUSH}${GONE}${POP}`],
    [
      'a push and pop for each compiler',
      `#ifdef _MSC_VER\n#pragma warning(push, 0)\n#else\n${PUSH}#endif\n${GONE}#ifdef _MSC_VER\n#pragma warning(pop)\n#else\n${POP}#endif\n`,
    ],
    ['one inside another', `#if A\n${PUSH}extern "C" {\n${GONE}}\n${POP}#endif\n`],
    ['markers', `// clang-format off\n// NOLINTBEGIN(x)\n${GONE}// NOLINTEND(x)\n// clang-format on\n`],
    ['the heading of an emptied group', `// Sound\n${GONE}${GONE}`],
    ['a long comment', `/*\n * The mixer\n * calls back.\n */\n${GONE}`],
    ['a trailing comment on two lines', '-#include "x.h" // one,\n               // two\n'],
  ])('%s goes', (_, middle) => {
    expect(edited(`${KEPT}\n${middle}\nint a;\n`)).toBe(`${KEPT}\nint a;\n`);
  });

  test.each([
    ['a branch before another', `#if A\n${GONE}#else\n${KEPT}#endif\n`],
    ['an #elif before another', `#if A\n${KEPT}#elif B\n${GONE}#else\n${KEPT}#endif\n`],
    ['a conditional that defines', `#if A\n${GONE}#define B\n#endif\n`],
    ['a block with members', `extern "C" {\n${GONE}${KEPT}}\n`],
    ['the braces of a function', `void f()\n{\n${GONE}}\n`],
    [
      'a setting that outlasts the pop',
      `#if A\n#pragma GCC diagnostic push\n#endif\n#pragma GCC diagnostic ignored "-Wall"\n${GONE}#if A\n${POP}#endif\n`,
    ],
    ['a pop under another condition', `#if A\n${PUSH}#endif\n${GONE}#if B\n${POP}#endif\n`],
    ['a licence', `${KEPT}// Copyright the authors.\n${GONE}`],
    ['an opening comment', `// Mixes the channels.\n${GONE}`],
    [
      'an opening comment inside the guard',
      `#ifndef G\n#define G\n// Mixes all of the channels.\n${GONE}int b;\n#endif\n`,
    ],
    ['the heading of a group with members', `${KEPT}\n// Sound\n${GONE}${KEPT}`],
    ['the heading of several groups', `${KEPT}\n// Project headers\n${GONE}${GONE}\n${KEPT}`],
    ['a block pragma with members', `${KEPT}// IWYU pragma: begin_keep\n${GONE}${KEPT}// IWYU pragma: end_keep\n`],
    ['a disabled include', `${KEPT}// #include "old.h"\n${GONE}`],
    ['the end of a comment that code began', `int b; /* one\n// for two */\n${GONE}`],
    ['the end of a raw string', `auto s = R"(\n// for )"\n${GONE};\n`],
  ])('%s stays', (_, text) => {
    expect(edited(`${text}int a;\n`)).toBe(`${text.replaceAll(GONE, '')}int a;\n`);
  });

  test.each([
    ['a last branch', `#if A\n${KEPT}#else\n${GONE}#endif\n`, `#if A\n${KEPT}#endif\n`],
    ['an explanation', `// Needed for the mixer.\n${GONE}${KEPT}`, KEPT],
    ['a comment that names the header', `${KEPT}// Old compilers lack x.h.\n${GONE}${KEPT}`, KEPT + KEPT],
    ['NOLINTNEXTLINE', `// Copyright\n// NOLINTNEXTLINE(x)\n${GONE}${KEPT}`, `// Copyright\n${KEPT}`],
  ])('%s goes alone', (_, before, after) => {
    expect(edited(before)).toBe(after);
  });

  test('a block stays for what is inserted in it', () => {
    const inserted: Insertion[] = [
      { spelling: '"b.h"', directive: 1, side: 'before' },
      { spelling: '"c.h"', directive: 1, side: 'after' },
    ];
    expect(edited(`#if A\n// NOLINTNEXTLINE\n${GONE}#endif\n`, { inserted })).toBe(
      '#if A\n#include "b.h"\n#include "c.h"\n#endif\n',
    );
  });
});

describe('an insertion', () => {
  const withCLinkage = (...names: string[]): Insertion[] =>
    names.map((name) => ({ spelling: `"${name}"`, directive: 0, side: 'after', hasCLinkage: true }));

  test('does not come between NOLINTNEXTLINE and its line', () => {
    const inserted: Insertion[] = [{ spelling: '"b.h"', directive: 0, side: 'before' }];
    expect(edited(`// NOLINTNEXTLINE\n${KEPT}`, { inserted })).toBe(`#include "b.h"\n// NOLINTNEXTLINE\n${KEPT}`);
  });

  test('with C linkage shares a block with its like', () => {
    expect(edited(KEPT, { inserted: withCLinkage('b.h', 'c.h') })).toBe(
      `${KEPT}extern "C" {\n#include "b.h"\n#include "c.h"\n}\n`,
    );
  });

  test('with C linkage hides the block from C', () => {
    expect(edited(KEPT, { inserted: withCLinkage('b.h'), path: '/p/both.h' })).toBe(
      `${KEPT}${ifCxx('extern "C" {')}#include "b.h"\n${ifCxx('}')}`,
    );
  });

  test('with C linkage needs no block inside one', () => {
    expect(edited(`extern "C" {\n${GONE}}\n`, { inserted: withCLinkage('b.h') })).toBe(
      'extern "C" {\n#include "b.h"\n}\n',
    );
  });
});

describe('forward declarations', () => {
  test.each<[string, string, string[], string]>([
    [
      'go below the includes, grouped and sorted',
      `${GONE}\n#if A\n${KEPT}#endif\n// Runs.\nvoid run();\n`,
      ['a::b::Z', 'Y', 'a::b::X', 'a::~v1::W'],
      `#if A\n${KEPT}#endif\n\nclass Y;\n\nnamespace a { namespace b {\nclass X;\nclass Z;\n} }\n\nnamespace a { inline namespace v1 {\nclass W;\n} }\n\n// Runs.\nvoid run();\n`,
    ],
    [
      'take the place of the only include',
      `#pragma once\n\n${GONE}\nint a;\n`,
      ['X'],
      '#pragma once\n\nclass X;\n\nint a;\n',
    ],
    ['stay under their condition', `#if A\n${GONE}#endif\n${KEPT}`, ['X'], `#if A\nclass X;\n#endif\n${KEPT}`],
    [
      'stay above a conditional with code',
      `${GONE}#if A\n${KEPT}X* x;\n#endif\n`,
      ['X'],
      `class X;\n\n#if A\n${KEPT}X* x;\n#endif\n`,
    ],
    ['leave the brackets of the include', `${PUSH}${GONE}${POP}int a;\n`, ['X'], 'class X;\n\nint a;\n'],
    [
      'go into the namespace that opens there',
      `${GONE}\nnamespace a {\nnamespace b {\n\n  int f();\n}\n}\n`,
      ['a::b::X', 'a::b::c::Y'],
      'namespace a {\nnamespace b {\n\n  class X;\n\n  namespace c {\n  class Y;\n  }\n\n  int f();\n}\n}\n',
    ],
    [
      'copy how the file writes namespaces',
      `${GONE}\nnamespace a::b {\nint f();\n}  // namespace a::b\n`,
      ['c::d::X'],
      'namespace c::d {\nclass X;\n}  // namespace c::d\n\nnamespace a::b {\nint f();\n}  // namespace a::b\n',
    ],
    [
      'join those that are there, and repeat none',
      `${GONE}\nnamespace a\n{\nclass B;\nclass E;\nint f();\n}\n`,
      ['a::A', 'a::C', 'a::D', 'a::E', 'a::F'],
      'namespace a\n{\nclass A;\nclass B;\nclass C;\nclass D;\nclass E;\nclass F;\nint f();\n}\n',
    ],
    [
      'repeat none from above',
      `namespace a { class X; }\n${GONE}int a;\n`,
      ['a::X'],
      'namespace a { class X; }\nint a;\n',
    ],
    [
      'do not count one in a class, another namespace or another branch',
      `struct S { class X; };\nnamespace n { class X; }\n#if A\nclass X;\n#endif\n${GONE}`,
      ['X'],
      'struct S { class X; };\nnamespace n { class X; }\n#if A\nclass X;\n#endif\n\nclass X;\n',
    ],
    ['do not count one that comes too late', `${GONE}X* x;\nclass X;\n`, ['X'], 'class X;\n\nX* x;\nclass X;\n'],
    ['end their lines as the file does', '-#include "x.h"\r\nint a;', ['X'], 'class X;\r\n\r\nint a;'],
  ])('%s', (_, before, declare, after) => {
    expect(edited(before, { declare })).toBe(after);
  });

  test('are listed in the plan, each on one line', () => {
    expect(drafted(`class Y;\n${GONE}`, { declare: ['a::~v1::X', 'Y'] }).finish()).toMatchObject({
      removed: ['"x.h"'],
      declared: ['namespace a { inline namespace v1 { class X; } }'],
    });
    expect(declarationText({ ...classNamed('Ring'), templateHead: 'template <class T>' })).toBe(
      'template <class T> class Ring;',
    );
  });
});
