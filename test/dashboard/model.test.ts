import { describe, expect, test } from 'vitest';
import { formatRoute, parseRoute, type Route } from '../../desktop/bridge/route.ts';
import { TimeLeft } from '../../desktop/host/time-left.ts';
import {
  allEntries,
  buildFolderTree,
  bundleEdges,
  firstOpenFolders,
  shownLeaves,
  unfold,
} from '../../desktop/page/model/folders.ts';
import { GraphIndex } from '../../desktop/page/model/graph-index.ts';
import { buildIncludeTree, statusOf, type Card } from '../../desktop/page/model/include-tree.ts';
import { fileSearcher } from '../../desktop/page/model/search.ts';
import { carrySelection } from '../../desktop/page/model/selection.ts';
import { graphOf, layeredSketch, pathOf, type Sketch } from '../graph/sketch.ts';

const sketch: Sketch = {
  'app/main.c': [1, 'src/lib/a.h', '/usr/stdio.h', '!/usr/math.h', '!src/lib/b.h'],
  'src/lib/a.h': [1, 'src/lib/b.h'],
  'src/lib/b.h': [1, 'src/lib/a.h'],
  '/usr/stdio.h': [1],
  '/usr/math.h': [1],
};
const index = new GraphIndex(graphOf(sketch));
const at = (name: string, within = index) => within.fileAt(pathOf(name))!;
const none = new Set<never>();

describe('the file view', () => {
  const names = (cards: Card[]) => cards.map((card) => (card.kind === 'include' ? card.edge.spelling : card.kind));

  test('puts unused includes first, and folds the system headers that are no finding', () => {
    const { root } = buildIncludeTree(index, at('app/main.c'), { open: none, filtered: none });
    expect(names(root.children)).toEqual(['<math.h>', '"src/lib/b.h"', '"src/lib/a.h"', 'fold']);
    const unfolded = buildIncludeTree(index, at('app/main.c'), {
      open: new Set([root.children[3].id]),
      filtered: new Set(['unused'] as const),
    });
    expect(names(unfolded.root.children)).toEqual(['"src/lib/a.h"', 'fold', '<stdio.h>']);
  });

  test('shortens a long list without hiding an unused include', () => {
    const headers = Array.from({ length: 60 }, (_, order) => `${order}.h`);
    const long = new GraphIndex(
      graphOf({
        ...Object.fromEntries(headers.map((name) => [name, [1]])),
        'main.c': [1, ...headers.map((name, order) => (order % 10 ? name : `!${name}`))],
      }),
    );
    const cards = (open: string[]) =>
      buildIncludeTree(long, at('main.c', long), { open: new Set(open), filtered: none }).root.children;
    expect(cards([]).map(statusOf)).toEqual([...Array(6).fill('unused'), ...Array(12).fill('used')]);
    expect(cards([]).at(-1)).toMatchObject({ kind: 'fold', edges: { length: 43 } });
    expect(cards([cards([]).at(-1)!.id]).filter((card) => card.kind === 'include')).toHaveLength(60);
  });

  test('unfolds thousands of includers a hundred at a time, and loses none', () => {
    const sources = Array.from({ length: 250 }, (_, order) => [`${order}.c`, [1, 'all.h']]);
    const busy = new GraphIndex(graphOf({ ...Object.fromEntries(sources), 'all.h': [1] }));
    const open = new Set<string>();
    const shown = [0, 1, 2, 3].map(() => {
      const { includers } = buildIncludeTree(busy, at('all.h', busy), { open, filtered: none });
      open.add(includers.at(-1)!.id);
      return includers.filter((card) => card.kind === 'includer').length;
    });
    expect(shown).toEqual([17, 117, 217, 250]);
  });

  test('stops where a cycle closes', () => {
    const everything = { has: () => true } as unknown as Set<string>;
    const { root, includers } = buildIncludeTree(index, at('src/lib/a.h'), { open: everything, filtered: none });
    expect(root.children[0].children).toMatchObject([{ repeatsAncestor: true, children: [] }]);
    expect(includers).toHaveLength(2);
  });
});

test('a chain is the shortest way, and can avoid one include', () => {
  const [main, a, b] = ['app/main.c', 'src/lib/a.h', 'src/lib/b.h'].map((name) => at(name));
  expect(index.chain(main, b)).toEqual([main, b]);
  expect(index.chain(main, b, index.outgoing[main][3])).toEqual([main, a, b]);
  expect(index.chain(a, a)).toEqual([a, b, a]);
  expect(index.chain(a, main)).toBeUndefined();
});

describe('the project view', () => {
  test('joins the includes between folded folders, and drops those within one', () => {
    const root = buildFolderTree(index);
    expect(root.children).toMatchObject([
      { name: 'app/', files: 1, unused: 2, hasCycle: false },
      { name: 'src/lib/', files: 2, unused: 0, hasCycle: true },
    ]);
    const bundles = (open: string[]) =>
      bundleEdges(index, shownLeaves(root, new Set(open)), none).map(
        ({ from, to, status, inCycle }) => `${from.name} ${to.name} ${status}${inCycle ? ' cycle' : ''}`,
      );
    expect(bundles([])).toEqual(['app/ src/lib/ used', 'app/ src/lib/ unused']);
    expect(bundles(['src/lib/'])).toEqual([
      'app/ a.h used',
      'app/ b.h unused',
      'a.h b.h used cycle',
      'b.h a.h used cycle',
    ]);
  });

  test.each([1, 50, 1250])('keeps the ring readable with 5,000 files in %i folders, and loses no file', (folders) => {
    const root = buildFolderTree(new GraphIndex(graphOf(layeredSketch(2500, folders), { reaches: [] })));
    const entries = allEntries(root);
    expect(new Set(entries.map((entry) => entry.id)).size).toBe(entries.length);
    const open = firstOpenFolders(root);
    expect(shownLeaves(root, open).length).toBeLessThanOrEqual(72);
    for (const folder of entries.filter((entry) => entry.parent && entry.file === undefined)) {
      unfold(root, open, folder);
      const leaves = shownLeaves(root, open);
      expect(leaves.length).toBeLessThanOrEqual(130);
      expect(leaves.reduce((sum, leaf) => sum + leaf.files, 0)).toBe(5000);
      expect(leaves).not.toContain(folder);
    }
  });
});

test('search ranks names above folders, and takes several words or scattered letters', () => {
  const project = new GraphIndex(graphOf({ 'log/sink.c': [1], 'catalog.c': [1], 'logger.c': [1], 'util/log.c': [1] }));
  const search = (query: string) => fileSearcher(project)(query, 10).map((file) => project.shownPaths[file]);
  expect(search('LOG')).toEqual(['util/log.c', 'logger.c', 'catalog.c', 'log/sink.c']);
  expect(search('util log')).toEqual(['util/log.c']);
  expect(search('ctlg')).toEqual(['catalog.c']);
  expect(search('(')).toEqual([]);
});

test('a selected include is found again after its line has moved, and dropped when it is gone', () => {
  const selected = { kind: 'include' as const, edge: index.outgoing[at('app/main.c')][3], trail: [at('app/main.c')] };
  const moved = new GraphIndex(graphOf({ ...sketch, 'a.c': [1], 'app/main.c': [1, 'src/lib/b.h'] }));
  const main = at('app/main.c', moved);
  expect(carrySelection(selected, index, moved)).toMatchObject({ edge: { from: main, line: 1 }, trail: [main] });
  expect(carrySelection(selected, index, new GraphIndex(graphOf({ ...sketch, 'app/main.c': [1] })))).toBeUndefined();
});

test('a route survives the address bar, whatever the path holds', () => {
  const route: Route = { view: 'file', path: '/a b/%2F#&=+é.c', include: { line: 3, spelling: '<x&y.h>' } };
  expect(parseRoute(new URL(formatRoute(route), 'http://127.0.0.1/').hash)).toEqual(route);
});

test('the time left goes by the recent pace of the present step', () => {
  const timeLeft = new TimeLeft();
  const after = (seconds: number, done: number, phase = 'checking') =>
    timeLeft.after({ phase, done, total: 1000 }, 1000 * seconds);
  expect(after(0, 0)).toBeUndefined();
  // Half comes from the cache at once, and then two files a second.
  expect(after(1, 500)).toBeUndefined();
  for (let second = 2; second < 31; second++) after(second, 498 + 2 * second);
  expect(after(31, 560)).toBe(220);
  expect(after(32, 600, 'reading')).toBeUndefined();
  expect(after(36, 800, 'reading')).toBe(4);
});
