import { describe, expect, test } from 'vitest';
import { findLooseEnds } from '../../engine/server/half-typed.ts';
import { writeProject } from '../support/project.ts';
import { connect, messagesOf, type Json } from './client.ts';

const HEADERS = {
  'widget.h': '#pragma once\nnamespace ui { struct Widget { int size; }; }\n',
  'gadget.h': '#pragma once\nnamespace ui { struct Gadget { int size; }; }\n',
  'limit.h': '#pragma once\n#define LIMIT 3\n',
  'part.h': '#pragma once\nstruct Part { int weight(); };\n',
  'maker.h': '#pragma once\nstruct Part;\nPart* makePart();\n',
  'spare.h': '#pragma once\nstruct Spare {};\n',
};

const SOURCE = `#include "gadget.h"
#include "limit.h"
#include "maker.h"
#include "part.h"
#include "spare.h"
#include "widget.h"

ui::Gadget gadget;

int main() {
  int count = 0;
  ui::Widget widget;
  count += LIMIT;
  count += makePart()->weight(); /* grams */
  return count;
}
`;

const unusedOf = (diagnostics: Json[]) => messagesOf(diagnostics.filter(({ code }) => code === 'unused-includes'));
const ONLY_SPARE = ['"spare.h" is not used'];
const WITH_WIDGET = [...ONLY_SPARE, '"widget.h" is not used'];

async function opened() {
  const client = await connect(writeProject({ ...HEADERS, 'main.cpp': SOURCE }));
  expect(unusedOf(await client.open('main.cpp'))).toEqual(ONLY_SPARE);
  return client;
}

/** The texts on the way as a word is erased from its end and typed again. */
function retyping(text: string, word: string) {
  const at = text.lastIndexOf(word);
  const erasing = [...word].map((_, gone) => text.slice(0, at + word.length - gone - 1) + text.slice(at + word.length));
  return [...erasing, ...erasing.toReversed().slice(1), text];
}

/** The texts on the way as something is typed before an anchor, and then taken back. */
function typing(anchor: string, typed: string) {
  const at = SOURCE.indexOf(anchor);
  return [...[...typed].map((_, index) => SOURCE.slice(0, at) + typed.slice(0, index + 1) + SOURCE.slice(at)), SOURCE];
}

describe('a used include never flashes as unused', () => {
  const SESSIONS: [string, string[]][] = [
    ['a type', retyping(SOURCE, 'Widget')],
    ['a namespace', retyping(SOURCE, 'ui')],
    ['a qualified name', retyping(SOURCE, 'ui::Widget')],
    ['a macro', retyping(SOURCE, 'LIMIT')],
    ['a call that brings in a type', retyping(SOURCE, 'makePart')],
    ['a member access', retyping(SOURCE, '->weight()')],
    ['a slip inside a name', typing('get widget', 'qq')],
    ['a word run into a name', typing('LIMIT;', 'count + ')],
    ['a comment that a later one closes', typing('  int count', '/* a note */')],
    ['a comment that nothing closes', [SOURCE.replace(' /* grams */', '').replace('int main', '/* int main')]],
    ['a string', typing('count += LIMIT', 'const char* name = "it\'s \\" so"; ')],
    ['a raw string', typing('  int count', 'auto text = R"x(a)b)x";')],
    ['a character', typing('count += LIMIT', "char c = '{'; ")],
    ['brackets', typing('  ui::Widget', 'if (count > (1)) { int a[2] = {}; }')],
    ['a statement on the line above', typing('\n  ui::Widget', '\n  while (count) return sizeof count;')],
    ['a template', typing('int main', 'template <class T> struct Box { T item; };\n')],
    ['a conditional', typing('int main', '#if 0\n#endif\n')],
  ];

  test('while its use is being typed', async () => {
    const client = await opened();
    for (const [what, texts] of SESSIONS) {
      for (const text of texts) {
        const flashing = unusedOf(await client.change('main.cpp', text)).filter((it) => !ONLY_SPARE.includes(it));
        expect.soft(flashing, `${what}:\n${text}`).toEqual([]);
      }
      expect(unusedOf(await client.change('main.cpp', SOURCE)), what).toEqual(ONLY_SPARE);
    }
  });

  test('while its header is being typed in', async () => {
    const client = await opened();
    const header = HEADERS['widget.h'];
    await client.open('widget.h');
    for (const text of [...retyping(header, 'Widget'), header.replace('namespace', '/* namespace'), header]) {
      await client.change('widget.h', text);
      // The answer waits for the file's own check.
      expect(await client.actions('main.cpp', 5), text).toEqual([]);
    }
  });

  test('nor does "fix all" remove it', async () => {
    const client = await opened();
    await client.change('main.cpp', SOURCE.replace('Widget widget', 'Widg widget'));
    const [action] = await client.actions('main.cpp', 0, ['source.fixAll']);
    const { edit } = await client.request('codeAction/resolve', action);
    expect(client.edited('main.cpp', edit)).toBe(client.textOf('main.cpp').replace('#include "spare.h"\n', ''));
  });
});

describe('a finished edit shows at once', () => {
  test('each way of dropping a use', async () => {
    const client = await opened();
    for (const [before, after] of [
      ['  ui::Widget widget;\n', ''],
      ['ui::Widget widget;', ''],
      ['ui::Widget widget;', '// ui::Widget widget;'],
      ['ui::Widget widget;', '/* ui::Widget widget; */'],
      ['ui::Widget widget', 'ui::Gadget widget'],
      ['ui::Widget widget', 'long widget'],
    ]) {
      expect(unusedOf(await client.change('main.cpp', SOURCE.replace(before, after))), after).toEqual(WITH_WIDGET);
      expect(unusedOf(await client.change('main.cpp', SOURCE))).toEqual(ONLY_SPARE);
    }
  });

  test('saving finishes a doubtful one', async () => {
    const client = await opened();
    const text = SOURCE.replace('int main', 'int LIMIT_HERE;\nint main').replace('+= LIMIT', '+= LIMIT_HERE');
    expect(unusedOf(await client.change('main.cpp', text))).toEqual(ONLY_SPARE);
    client.notify('textDocument/didSave', { textDocument: client.id('main.cpp') });
    expect(unusedOf(await client.diagnostics('main.cpp'))).toEqual(['"limit.h" is not used', ...ONLY_SPARE]);
  });

  test('so does reloading it from disk', async () => {
    const client = await opened();
    const text = SOURCE.replace('int main', 'int LIMIT_HERE;\nint main').replace('+= LIMIT', '+= LIMIT_HERE');
    client.project.write({ 'main.cpp': text });
    expect(unusedOf(await client.change('main.cpp', text))).toEqual(['"limit.h" is not used', ...ONLY_SPARE]);
  });
});

test.for<[string, number, boolean]>([
  ['f(a[1], "(", \')\'); // (\n/* { */', 0, false],
  ['int n = 1\'000; auto s = R"x(")" )x";', 0, false],
  ['#if A\nif (a) {\n#else\nif (b) {\n#endif\n}', 0, false],
  ['f(a[1;', 2, false],
  ['s = "a\\";\nt = "b";', 1, false],
  ['/* one\n/* two */', 1, false],
  ['#ifdef A\n', 1, false],
  ['/*/', 0, true],
  ['s = R"(a";', 0, true],
])('loose ends of %j', ([text, count, swallowsRest]) => {
  expect(findLooseEnds(text)).toEqual({ count, swallowsRest });
});
