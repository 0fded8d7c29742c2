import { describe, expect, test } from 'vitest';
import type { ProjectGraph } from '../../protocol/graph.ts';
import { seededRandom } from '../support/random.ts';
import { graphOf, layeredSketch, pathOf, reachOf, reportOf, ROOT, type Sketch } from './sketch.ts';

const nameIn = (graph: ProjectGraph, file: number) => graph.files[file].path.replace(`${ROOT}/`, '');

function savings(graph: ProjectGraph) {
  const unused = graph.edges.filter((edge) => edge.status === 'unused');
  return Object.fromEntries(unused.map((edge) => [`${nameIn(graph, edge.from)}:${edge.line}`, edge.savedLines]));
}

const cycles = (graph: ProjectGraph) => graph.cycles.map((cycle) => cycle.map((file) => nameIn(graph, file)));

describe('lines saved', () => {
  test('leave out what still arrives by another way, in each source file', () => {
    const graph = graphOf({
      'one.c': [1, 'api.h'],
      'two.c': [1, 'api.h', 'shared.h'],
      'api.h': [1, '!heavy.h'],
      'heavy.h': [100, 'shared.h'],
      'shared.h': [10],
    });
    expect(savings(graph)).toEqual({ 'api.h:1': 210 });
    expect(graph).toMatchObject({ compiledLines: 224, savedLines: 210 });
  });

  test('are none for either of two unused ways to a header, though both together save it', () => {
    const graph = graphOf({ 'main.c': [1, '!big.h', '!big.h'], 'big.h': [500] });
    expect(savings(graph)).toEqual({ 'main.c:1': 0, 'main.c:2': 0 });
    expect(graph.savedLines).toBe(500);
  });

  const leaning: Sketch = {
    'main.c': [1, 'api.h'],
    'api.h': [1, '!wrap.h'],
    'wrap.h': [5, '/usr/include/time.h', 'sys/time.h'],
    '/usr/include/time.h': [70],
    'sys/time.h': [300],
  };

  test('leave out the header that replaces the include, and not its namesake', () => {
    const reports = [reportOf(leaning, 'api.h')];
    reports[0].includes[0].replacements = ['<time.h>'];
    expect(savings(graphOf(leaning, { reports }))).toEqual({ 'api.h:1': 305 });
  });

  test('leave out the header that repairs another file', () => {
    const graph = graphOf(leaning, { fixes: [{ path: pathOf('main.c'), inserted: ['"../sys/time.h"'] }] });
    expect(savings(graph)).toEqual({ 'api.h:1': 75 });
    expect(graph.savedLines).toBe(75);
  });

  test('are none for a header that the command forces in', () => {
    const sketch: Sketch = { 'main.c': [1, '!prefix.h'], 'prefix.h': [40] };
    expect(savings(graphOf(sketch, { reaches: [reachOf(sketch, 'main.c', ['prefix.h'])] }))).toEqual({ 'main.c:1': 0 });
  });
});

test('a source file with two commands is rebuilt once and compiled twice', () => {
  const sketch: Sketch = { 'a.c': [1, 'x.h'], 'b.c': [1, 'x.h'], 'x.h': [10] };
  const graph = graphOf(sketch, { reaches: ['a.c', 'a.c', 'b.c'].map((name) => reachOf(sketch, name)) });
  expect(graph.files.map((file) => file.rebuilds)).toEqual([1, 1, 2]);
  expect(graph.compiledLines).toBe(33);
});

test('a directive that finds another header under each command has an edge to both, and saves both', () => {
  const sketch = (header: string): Sketch => ({
    'a.c': [1, 'x.h'],
    'b.c': [1, 'x.h'],
    'x.h': [1, `!${header}`],
    'one/arch.h': [10],
    'two/arch.h': [200],
  });
  const reaches = [reachOf(sketch('one/arch.h'), 'a.c'), reachOf(sketch('two/arch.h'), 'b.c')];
  const graph = graphOf(sketch('one/arch.h'), { reaches });
  expect(graph.edges.slice(2).map(({ to, status, savedLines }) => [nameIn(graph, to!), status, savedLines])).toEqual([
    ['one/arch.h', 'unused', 210],
    ['two/arch.h', 'unchecked', undefined],
  ]);
});

test('every kind of edge is told apart, and only followed ones make cycles', () => {
  const sketch: Sketch = {
    'main.c': [1, 'a.h'],
    'a.h': [1, 'b.h', '/usr/x.h'],
    'b.h': [1, '?a.h'],
    '/usr/x.h': [1, '/usr/x.h'],
  };
  const reports = ['main.c', 'a.h', 'b.h'].map((name) => reportOf(sketch, name));
  reports[2].includes.push(
    { line: 1, spelling: '"a.h"', resolved: pathOf('a.h'), status: 'kept', reason: 'other-config', symbols: [] },
    { line: 2, spelling: '"gone.h"', resolved: null, status: 'unresolved', symbols: [] },
  );
  const graph = graphOf(sketch, { reports });
  expect(graph.files.map(({ kind, checked }) => [kind, checked])).toEqual([
    ['header', true],
    ['header', true],
    ['source', true],
    ['system', false],
  ]);
  expect(graph.edges.map(({ from, to, status, inactive }) => [from, to, status, inactive])).toEqual([
    [0, 1, 'used', undefined],
    [0, 3, 'used', undefined],
    [1, 0, 'kept', true],
    [1, null, 'unresolved', undefined],
    [1, 0, 'missing', undefined],
    [2, 0, 'used', undefined],
    [3, 3, 'unchecked', undefined],
  ]);
  expect(graph.cycles).toEqual([]);
});

test('the graph of one header holds what it leads to, and counts the savings of its includers', () => {
  const sketch: Sketch = { 'main.c': [1, 'a.h', 'other.h'], 'a.h': [1, '!b.h'], 'b.h': [7], 'other.h': [1] };
  const graph = graphOf(sketch, { reports: [reportOf(sketch, 'a.h')], onlyFromReports: true });
  expect(graph.files.map((file) => file.path)).toEqual([pathOf('a.h'), pathOf('b.h')]);
  expect(savings(graph)).toEqual({ 'a.h:1': 7 });
});

test('savings, rebuilds and cycles equal those found by trying everything, on random graphs', () => {
  const { below } = seededRandom(5);
  for (let round = 0; round < 300; round++) {
    const headers = Array.from({ length: 2 + below(9) }, (_, order) => `h${order}.h`.padStart(5, '0'));
    const sources = ['a.c', 'b.c'];
    const sketch: Sketch = {};
    for (const name of [...headers, ...sources]) {
      const includes = Array.from(
        { length: below(4) },
        () => (below(3) === 0 ? '!' : '') + headers[below(headers.length)],
      );
      sketch[name] = [1 + below(1000), ...includes];
    }
    const reached = (name: string, from = sketch) => reachOf(from, name).files;
    const compiled = (from: Sketch) =>
      sources.flatMap((name) => reached(name, from)).reduce((sum, file) => sum + file.lines, 0);
    const expected: Record<string, number> = {};
    for (const [name, entry] of Object.entries(sketch)) {
      entry.forEach((include, line) => {
        if (!String(include).startsWith('!')) return;
        expected[`${name}:${line}`] =
          compiled(sketch) - compiled({ ...sketch, [name]: entry.toSpliced(line, 1) } as Sketch);
      });
    }
    const leadsTo = (a: string, b: string) =>
      reached(a).some((file) => file.includes.some((it) => it.spelling === `"${b}"`));
    const tangles = headers.map((a) => headers.filter((b) => leadsTo(a, b) && leadsTo(b, a)).join(' '));

    const graph = graphOf(sketch);
    expect(savings(graph)).toEqual(expected);
    expect(new Set(cycles(graph).map((cycle) => cycle.join(' ')))).toEqual(new Set(tangles.filter(Boolean)));
    for (const { path, rebuilds } of graph.files) {
      expect(rebuilds).toBe(sources.filter((name) => reached(name).some((file) => file.path === path)).length);
    }
  }
});

test('a loop of 20,000 headers does not overflow the stack', () => {
  const sketch: Sketch = { 'main.c': [1, '!0.h'] };
  for (let order = 0; order < 20_000; order++) sketch[`${order}.h`] = [1, `${(order + 1) % 20_000}.h`];
  const graph = graphOf(sketch);
  expect(savings(graph)).toEqual({ 'main.c:1': 20_000 });
  expect(graph.cycles.map((cycle) => cycle.length)).toEqual([20_000]);
});

test('on 5,000 files the total saving is what the cleaned project no longer reads', () => {
  const sketch = layeredSketch(2500, 50);
  const cleaned = Object.entries(sketch).map(([name, entry]) => [
    name,
    entry.filter((it) => !String(it).startsWith('!')),
  ]);
  const graph = graphOf(sketch);
  expect(graph.files).toHaveLength(5000);
  expect(graph.savedLines).toBeGreaterThan(0);
  expect(graph.savedLines).toBe(graph.compiledLines - graphOf(Object.fromEntries(cleaned)).compiledLines);
});
