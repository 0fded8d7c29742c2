// The evidence for one include. What the graph knows is shown at once, and the engine's explanation when it comes.
import type { ExplainedSymbol, Explanation, GraphEdge } from '../../../protocol/graph.ts';
import type { ForwardDeclarationAdvice } from '../../../protocol/report.ts';
import type { PageContext } from '../context.ts';
import { fill, h, type Child } from '../dom.ts';
import { requestFor } from '../model/findings.ts';
import { counted, errorText, fixTitle, REASON_MEANINGS, STATUS_MEANINGS, USE_MEANINGS } from '../words.ts';
import {
  chain,
  chainOfFiles,
  edgeList,
  excerpt,
  heading,
  includerList,
  pagedList,
  pathLink,
  prose,
  section,
  standingNote,
  statusPill,
} from './parts.ts';

export function includeDetails(page: PageContext, edge: GraphEdge, trail: number[]): Child[] {
  const { index } = page;
  const { from, to, line, spelling, status, reason, savedLines, forwardDeclaration } = edge;
  const { path } = index.files[from];
  const evidence = h('div.evidence');
  if (status !== 'unchecked') {
    evidence.ariaBusy = 'true';
    void page
      .explain(edge)
      .then(
        (explanation) => fill(evidence, ...explained(page, edge, explanation)),
        (error: unknown) => fill(evidence, h('p.failure', {}, errorText(error))),
      )
      .finally(() => (evidence.ariaBusy = 'false'));
  }

  const fix = (): void => page.previewFix(fixTitle(edge), requestFor(index, [edge]));
  // Where the including file's standing decides the status, that is the one to tell.
  const noted = reason === 'public' || status === 'unchecked' ? from : to;
  const note = noted !== null && standingNote(page, noted);
  const others = to === null ? [] : index.incoming[to].filter((it) => it !== edge && it.status !== 'missing');
  const otherWay = status === 'unused' && to !== null && index.chain(from, to, edge);
  const where = h('span', {}, status === 'missing' ? 'needed by ' : 'included by ', pathLink(page, path, line));

  return [
    heading(page, statusPill(status, reason), spelling, where, true),
    ...(forwardDeclaration
      ? advice(forwardDeclaration)
      : [prose(reason ? REASON_MEANINGS[reason] : STATUS_MEANINGS[status])]),
    savedLines !== undefined && h('p', {}, ...savingSentence(savedLines)),
    h(
      'div.actions',
      {},
      status === 'unused' && h('button.primary', { onclick: fix }, 'Remove it…'),
      status === 'missing' && h('button.primary', { onclick: fix }, 'Add it…'),
      forwardDeclaration && h('button.primary', { onclick: fix }, 'Declare instead…'),
      to !== null && h('button.secondary', { onclick: () => page.openFile(to) }, `Open ${index.nameOf(to)}`),
    ),
    note,
    evidence,
    status !== 'missing' &&
      to !== null &&
      section('How it arrives', undefined, chainOfFiles(page, [...(trail.length > 0 ? trail : [from]), to])),
    otherWay && section('Without it, it still arrives', undefined, chainOfFiles(page, otherWay)),
    others.length > 0 && section('Also included by', others.length, includerList(page, others)),
  ];
}

export function bundleDetails(page: PageContext, title: string, edges: GraphEdge[]): Child[] {
  const label = (edge: GraphEdge): string => `${page.index.nameOf(edge.from)} → ${edge.spelling}`;
  return [
    heading(page, statusPill(edges[0].status), title, counted(edges.length, 'include'), true),
    edgeList(page, edges, label, 50),
  ];
}

function savingSentence(lines: number): Child[] {
  if (lines === 0) return ['Removing it alone saves no lines: they are still needed, or arrive by another way.'];
  return ['Removing it saves the compiler ', h('strong', {}, counted(lines, 'line')), ' across all source files.'];
}

function advice({ declarations, replacements, savedLines, savedRebuilds }: ForwardDeclarationAdvice): Child[] {
  const lines = [...replacements.map((spelling) => `#include ${spelling}`), ...declarations];
  return [
    h('p', {}, 'The file takes only the names of classes from it, so this would do in its place:'),
    h('div.excerpt', {}, h('code', {}, lines.join('\n'))),
    h(
      'p',
      {},
      'That saves the compiler ',
      h('strong', {}, counted(savedLines, 'line')),
      ' and ',
      h('strong', {}, counted(savedRebuilds, 'rebuild')),
      ' across all source files.',
    ),
  ];
}

function explained(page: PageContext, edge: GraphEdge, explanation: Explanation): Child[] {
  const { status, reason, detail, directive, pragma, replacements, symbols } = explanation;
  // To ask about a public header is to name it, which has it judged as the project's graph does not.
  if (status !== edge.status || reason !== edge.reason) return [directive && excerpt(page, 'Directive at', directive)];
  const pragmaIsOnDirective = pragma && pragma.path === directive?.path && pragma.line === directive.line;
  return [
    detail && h('p.detail', {}, detail),
    directive && !pragmaIsOnDirective && excerpt(page, 'Directive at', directive),
    pragma && excerpt(page, 'Pragma at', pragma),
    replacements.length > 0 &&
      section(
        'Its removal inserts',
        replacements.length,
        ...replacements.map((it) => h('div.excerpt', {}, h('code', {}, `#include ${it}`))),
      ),
    symbols.length > 0 &&
      section(
        'Symbols',
        symbols.length,
        pagedList(symbols, 12, (symbol) => symbolEntry(page, symbol)),
      ),
    status === 'missing' &&
      explanation.chain.length > 0 &&
      section('How it arrives', undefined, chain(page, [explanation.path, ...explanation.chain])),
  ];
}

function symbolEntry(page: PageContext, { name, use, usedAt, declaration }: ExplainedSymbol): HTMLElement {
  return h(
    'div.symbol-entry',
    {},
    h('div.symbol-title', {}, h('span.symbol-name', {}, name), h('span.use', { title: USE_MEANINGS[use] }, use)),
    excerpt(page, 'Used at', usedAt),
    declaration && excerpt(page, 'Declared at', declaration),
  );
}
