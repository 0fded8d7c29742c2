// The pieces that the panel's pages are made of.
import type { EdgeStatus, Excerpt, GraphEdge } from '../../../protocol/graph.ts';
import type { PageContext } from '../context.ts';
import { h, type Child } from '../dom.ts';
import { edgeIcon, icon, statusIcon } from '../icons.ts';
import { lookOf, standingOf } from '../model/standing.ts';
import { formatNumber, formatShort, STANDING_MEANINGS, summarize } from '../words.ts';

/** A longer source line is cut down to the part around its use. */
const MAX_EXCERPT = 150;

export function heading(
  page: PageContext,
  kicker: Child,
  title: string,
  subtitle: Child,
  closable: boolean,
): HTMLElement {
  const close = (): void => page.select(undefined);
  return h(
    'header.panel-heading',
    {},
    h('div.kicker', {}, kicker),
    closable && h('button.icon-button', { 'aria-label': 'Close', title: 'Close (Esc)', onclick: close }, icon('close')),
    h('h2', {}, title),
    subtitle && h('p.subtitle', {}, subtitle),
  );
}

export function section(title: string, count: number | undefined, ...content: Child[]): HTMLElement {
  const tally = count !== undefined && h('span.tally', {}, formatNumber(count));
  return h('section', { 'aria-label': title }, h('h3', {}, title, tally), ...content);
}

export function figure(value: number | string, label: string, status?: EdgeStatus): HTMLElement {
  const text = typeof value === 'number' ? formatShort(value) : value;
  return h(
    'div.figure',
    { 'data-status': value === 0 ? undefined : status },
    h('strong', {}, text),
    h('span', {}, label),
  );
}

export function statusPill(status: EdgeStatus, reason?: string): HTMLElement {
  return h('span.pill', { 'data-status': status }, statusIcon(status), reason ? `${status} · ${reason}` : status);
}

/** Sets what stands between backquotes as code. For the page's own sentences only. */
export function prose(text: string): HTMLElement {
  return h('p', {}, ...text.split('`').map((part, order) => (order % 2 === 1 ? h('code', {}, part) : part)));
}

/** Says that a file is foreign or public, by which sign, and what follows from that. */
export function standingNote({ index }: PageContext, file: number): Child {
  const standing = standingOf(index.files[file]);
  const { why } = index.files[file];
  return (
    standing &&
    h(
      'div.standing',
      { 'data-look': lookOf(standing) },
      h('p', {}, h('code', {}, index.nameOf(file)), ' is ', h('strong', {}, standing), why ? `: ${why}.` : '.'),
      prose(STANDING_MEANINGS[standing]),
    )
  );
}

export function twoLines(first: string, second: string): HTMLElement {
  return h('div', { title: `${first}\n${second}` }, h('div.path', {}, first), h('div.place', {}, second));
}

/** A file's name as a link to its view, or as plain text when the graph lacks it. */
export function pathLink(page: PageContext, path: string, line?: number): HTMLElement {
  const file = page.index.fileAt(path);
  const text = page.index.show(path) + (line === undefined ? '' : `:${line}`);
  if (file === undefined) return h('span.path', {}, text);
  return h('button.path', { onclick: () => page.openFile(file) }, text);
}

export function excerpt(
  page: PageContext,
  label: string,
  place: Excerpt & { column?: number; length?: number },
): HTMLElement {
  const { path, line, text, column = 1 } = place;
  // A mark never ends inside a word.
  const length = place.length ? place.length + (text?.slice(column - 1 + place.length).search(/\W|$/) ?? 0) : 0;
  let code: HTMLElement | undefined;
  if (text !== undefined) {
    const start = text.length > MAX_EXCERPT ? Math.max(0, column - 1 - MAX_EXCERPT / 3) : 0;
    const end = Math.max(start + MAX_EXCERPT, column - 1 + length);
    code = h(
      'code',
      {},
      start > 0 && '…',
      text.slice(start, column - 1).trimStart(),
      length > 0 && h('mark', {}, text.slice(column - 1, column - 1 + length)),
      length > 0 ? text.slice(column - 1 + length, end) : text.slice(0, end).trimStart(),
      end < text.length && '…',
    );
  }
  return h('div.excerpt', {}, h('div.place', {}, label, ' ', pathLink(page, path, line)), code);
}

export function chain(page: PageContext, paths: string[]): HTMLElement {
  return h('ol.chain', {}, ...paths.map((path) => h('li', {}, pathLink(page, path))));
}

export function chainOfFiles(page: PageContext, files: number[]): HTMLElement {
  return chain(
    page,
    files.map((file) => page.index.files[file].path),
  );
}

/** Shows the first items, and more on request: a list can have thousands. */
export function pagedList<Item>(items: Item[], first: number, render: (item: Item) => HTMLElement): HTMLElement {
  const list = h('ul.list');
  const more = h('button.more', { onclick: () => show(200) });
  const show = (count: number): void => {
    const start = list.children.length;
    list.append(...items.slice(start, start + count).map((item) => h('li', {}, render(item))));
    more.hidden = list.children.length === items.length;
    more.textContent = `Show more (${formatNumber(items.length - list.children.length)} left)`;
  };
  show(first);
  return h('div', {}, list, more);
}

/** Includes, each leading to its file's view with it selected. */
export function edgeList(
  page: PageContext,
  edges: GraphEdge[],
  label: (edge: GraphEdge) => string,
  first = 8,
): HTMLElement {
  return pagedList(edges, first, (edge) =>
    h(
      'button.row',
      {
        title: `${page.index.shownPaths[edge.from]}:${edge.line} ${edge.spelling}`,
        onclick: () => page.openFile(edge.from, edge),
      },
      edgeIcon(edge),
      h('span.path', {}, label(edge)),
      h('span.gist', {}, summarize(edge)),
    ),
  );
}

export function includerList(page: PageContext, edges: GraphEdge[]): HTMLElement {
  return edgeList(page, edges, (edge) => `${page.index.briefPath(edge.from)}:${edge.line}`);
}
