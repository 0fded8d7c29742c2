import { isAbsolute, relative, sep } from 'node:path';
import type { EdgeStatus, GraphEdge, GraphFile, ProjectGraph } from '../../protocol/graph.ts';
import { STATUS_COLOURS } from '../../protocol/palette.ts';

export type GraphFormat = 'dot' | 'json' | 'mermaid';

/** What sets a file apart from the project's own private ones. */
type Mark = Exclude<GraphFile['owner'], 'own'> | 'public';

interface Drawing {
  nodes: { id: string; label: string; isSource: boolean; mark?: Mark }[];
  arrows: { from: string; to: string; status: EdgeStatus; label: string }[];
}

/** The graph as text that ends in a newline. */
export function formatGraph(graph: ProjectGraph, format: GraphFormat): string {
  switch (format) {
    case 'json':
      return `${JSON.stringify(graph)}\n`;
    case 'dot':
      return formatDot(toDrawing(graph));
    case 'mermaid':
      return formatMermaid(toDrawing(graph));
  }
}

/** A drawing stops at the system headers that the project names: their insides would outnumber the project. */
function toDrawing({ root, files, edges }: ProjectGraph): Drawing {
  const nodes = new Map<string, Drawing['nodes'][number]>();
  files.forEach(({ path, kind, owner, public: isPublic }, index) => {
    if (kind === 'system') return;
    const inside = relative(root, path);
    const name = inside.startsWith(`..${sep}`) || isAbsolute(inside) ? path : inside.replaceAll(sep, '/');
    const mark = owner !== 'own' ? owner : isPublic && 'public';
    const label = mark ? `${name} (${mark})` : name;
    nodes.set(`file ${index}`, { id: `n${nodes.size}`, label, isSource: kind === 'source', mark });
  });
  const nodeId = (file: number | null, spelling: string): string => {
    const key = file === null ? `absent ${spelling}` : `file ${file}`;
    const node = nodes.get(key) ?? { id: `n${nodes.size}`, label: spelling, isSource: false };
    nodes.set(key, node);
    return node.id;
  };
  const arrows = edges
    .filter((edge) => files[edge.from].kind !== 'system')
    .map((edge) => ({
      from: nodeId(edge.from, ''),
      to: nodeId(edge.to, edge.spelling),
      status: edge.status,
      label: arrowLabel(edge),
    }));
  return { nodes: [...nodes.values()], arrows };
}

/** A word on every arrow but the ordinary ones, so that colour is not the only cue. */
function arrowLabel({ status, reason, forwardDeclaration }: GraphEdge): string {
  if (forwardDeclaration) return `forward-declare: saves ${forwardDeclaration.savedLines} lines`;
  if (status === 'used' || status === 'unchecked') return '';
  return reason ? `${status}: ${reason}` : status;
}

function withoutControls(text: string): string {
  return text.replace(/\p{Cc}/gu, '\uFFFD');
}

function formatDot({ nodes, arrows }: Drawing): string {
  // Graphviz reads both backslash escapes and HTML entities in a label.
  const quote = (text: string): string =>
    `"${withoutControls(text).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')}"`;
  const lines = [
    'digraph includes {',
    '  rankdir=LR;',
    '  node [shape=box, style=rounded, fontname="Helvetica"];',
    '  edge [fontname="Helvetica", fontsize=10];',
    ...nodes.map(({ id, label, isSource, mark }) => {
      const attributes = [`label=${quote(label)}`];
      if (isSource) attributes.push('style=bold');
      if (mark) attributes.push(mark === 'public' ? 'peripheries=2' : 'color=gray50, fontcolor=gray40');
      return `  ${id} [${attributes.join(', ')}];`;
    }),
    ...arrows.map(({ from, to, status, label }) => {
      const attributes = [`class=${status}`, `color="${STATUS_COLOURS[status].light}"`];
      if (label) attributes.push(`label=${quote(label)}`);
      if (status === 'missing') attributes.push('style=dashed');
      return `  ${from} -> ${to} [${attributes.join(', ')}];`;
    }),
    '}',
  ];
  return `${lines.join('\n')}\n`;
}

function formatMermaid({ nodes, arrows }: Drawing): string {
  // Mermaid reads HTML and Markdown in a label, so all but plain characters become entity codes. An underscore
  // between letters is no emphasis.
  const quote = (text: string): string =>
    `"${withoutControls(text).replace(/[^\p{L}\p{N} ./_-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, (it) => `#${it.codePointAt(0)};`)}"`;
  const lines = [
    'flowchart LR',
    ...nodes.map(({ id, label, isSource }) => (isSource ? `  ${id}[${quote(label)}]` : `  ${id}(${quote(label)})`)),
    ...arrows.map(
      ({ from, to, status, label }) =>
        `  ${from} ${status === 'missing' ? '-.->' : '-->'}${label && `|"${label}"|`} ${to}`,
    ),
  ];
  for (const [status, { light }] of Object.entries(STATUS_COLOURS)) {
    const indexes = arrows.flatMap((arrow, index) => (arrow.status === status ? [index] : []));
    if (indexes.length > 0) lines.push(`  linkStyle ${indexes.join(',')} stroke:${light},stroke-width:2px`);
  }
  return `${lines.join('\n')}\n`;
}
