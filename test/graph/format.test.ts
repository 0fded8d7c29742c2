import { expect, test } from 'vitest';
import { formatGraph } from '../../engine/graph/format.ts';
import { graphOf } from './sketch.ts';

const graph = graphOf({
  'main.c': [1, '!my_lib.h', '?inner.h'],
  'my_lib.h': [1, 'inner.h', '/usr/stdio.h'],
  'inner.h': [1],
  '/usr/stdio.h': [1, '/usr/bits.h'],
  '/usr/bits.h': [1],
});

test('json is the whole graph', () => {
  expect(JSON.parse(formatGraph(graph, 'json'))).toEqual(graph);
});

test('dot stops at the system headers that the project names', () => {
  expect(formatGraph(graph, 'dot').split('\n').slice(4)).toEqual([
    '  n0 [label="inner.h"];',
    '  n1 [label="main.c", style=bold];',
    '  n2 [label="my_lib.h"];',
    '  n3 [label="<stdio.h>"];',
    '  n1 -> n2 [class=unused, color="#d14900", label="unused"];',
    '  n1 -> n0 [class=missing, color="#b8569a", label="missing", style=dashed];',
    '  n2 -> n0 [class=used, color="#0072b2"];',
    '  n2 -> n3 [class=used, color="#0072b2"];',
    '}',
    '',
  ]);
});

test('mermaid draws the same', () => {
  expect(formatGraph(graph, 'mermaid').split('\n')).toEqual([
    'flowchart LR',
    '  n0("inner.h")',
    '  n1["main.c"]',
    '  n2("my_lib.h")',
    '  n3("#60;stdio.h#62;")',
    '  n1 -->|"unused"| n2',
    '  n1 -.->|"missing"| n0',
    '  n2 --> n0',
    '  n2 --> n3',
    '  linkStyle 2,3 stroke:#0072b2,stroke-width:2px',
    '  linkStyle 0 stroke:#d14900,stroke-width:2px',
    '  linkStyle 1 stroke:#b8569a,stroke-width:2px',
    '',
  ]);
});

test('a file name stays text', () => {
  const odd = graphOf({ '__a__"];\n\\N&lt;<b>`é.c': [1] });
  expect(formatGraph(odd, 'dot')).toContain('n0 [label="__a__\\"];\uFFFD\\\\N&amp;lt;<b>`é.c", style=bold];');
  expect(formatGraph(odd, 'mermaid')).toContain(
    'n0["#95;#95;a#95;#95;#34;#93;#59;#65533;#92;N#38;lt#59;#60;b#62;#96;é.c"]',
  );
});

test('every format tells foreign and public files, and the includes that a declaration can replace', () => {
  const marked = graphOf({
    'main.c': [1, 'api/car.h', 'vendor/zip.h'],
    'api/car.h': [1, '~engine.h'],
    'engine.h': [40],
    'vendor/zip.h': [1],
  });
  const { files, edges } = JSON.parse(formatGraph(marked, 'json'));
  expect(files).toMatchObject([
    { owner: 'own', public: true, why: 'the build installs it' },
    { owner: 'own' },
    { owner: 'own' },
    { owner: 'vendored', why: 'it is under vendor/' },
  ]);
  expect(edges[0]).toMatchObject({
    status: 'used',
    forwardDeclaration: { declarations: ['struct Part;'], savedLines: 40 },
  });
  for (const text of [
    '"api/car.h (public)", peripheries=2',
    '"vendor/zip.h (vendored)", color=gray50',
    '"forward-declare: saves 40 lines"',
  ])
    expect(formatGraph(marked, 'dot')).toContain(text);
  for (const text of ['"api/car.h #40;public#41;"', '|"forward-declare: saves 40 lines"|'])
    expect(formatGraph(marked, 'mermaid')).toContain(text);
});
