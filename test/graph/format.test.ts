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
