import { fill, h, type Child } from './dom.ts';
import { declareIcon, icon } from './icons.ts';
import type { GraphIndex } from './model/graph-index.ts';
import { lookOf, standingOf } from './model/standing.ts';

/** Says what the marks of the drawing mean, other than the statuses. It lists only those that the graph can show. */
export class Key {
  readonly element = h('ul.key', { 'aria-label': 'Key' });

  update(view: 'project' | 'file', { files, graph }: GraphIndex): void {
    const looks = new Set(files.map((file) => lookOf(standingOf(file))));
    const isRing = view === 'project';
    const entry = (isShown: boolean, mark: Child, text: string): Child => isShown && h('li', {}, mark, text);
    this.element.dataset.view = view;
    fill(
      this.element,
      entry(isRing, h('i.source'), 'source file'),
      entry(isRing, h('i.header'), 'header'),
      entry(looks.has('public'), h('i.public'), 'public header'),
      entry(looks.has('foreign'), h('i.foreign'), 'foreign: never edited'),
      entry(!isRing && graph.edges.some((edge) => edge.forwardDeclaration), declareIcon(), 'a declaration would do'),
      entry(isRing, h('i.count', {}, '2'), 'unused includes'),
      entry(isRing, icon('cycle'), 'in a cycle'),
    );
  }
}
