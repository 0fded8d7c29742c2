import type { PageContext } from '../context.ts';
import { h, type Child } from '../dom.ts';
import { canGo, requestFor } from '../model/findings.ts';
import {
  chainOfFiles,
  edgeList,
  figure,
  heading,
  includerList,
  pagedList,
  prose,
  section,
  standingNote,
} from './parts.ts';

const KIND_NAMES = { source: 'Source file', header: 'Header', system: 'System header' };

/** `isShown` says that the file view already shows this file. */
export function fileDetails(page: PageContext, file: number, isShown: boolean): Child[] {
  const { index } = page;
  const { path, kind, lines, rebuilds, checked, owner } = index.files[file];
  const includes = index.outgoing[file].filter((edge) => edge.status !== 'missing');
  const unused = includes.filter((edge) => edge.status === 'unused');
  const missing = index.outgoing[file].filter((edge) => edge.status === 'missing');
  const replaceable = includes.filter((edge) => edge.forwardDeclaration);
  const others = includes.filter((edge) => !canGo(edge));
  const includers = index.incoming[file].filter((edge) => edge.status !== 'missing');
  const problems = index.graph.problems.filter((problem) => problem.path === path);
  const loop = index.isInCycle(file) && index.chain(file, file);
  const findings = [...unused, ...replaceable, ...missing];
  const fix = (): void => page.previewFix(`Fix ${index.shownPaths[file]}`, requestFor(index, findings));
  const spelled = (title: string, edges: typeof includes): Child =>
    edges.length > 0 &&
    section(
      title,
      edges.length,
      edgeList(page, edges, (edge) => edge.spelling),
    );

  return [
    heading(page, KIND_NAMES[kind], index.nameOf(file), index.shownPaths[file], !isShown),
    h(
      'div.figures',
      {},
      figure(unused.length, 'unused', 'unused'),
      figure(lines, lines === 1 ? 'line' : 'lines'),
      kind === 'source'
        ? figure(includes.length, 'includes')
        : figure(rebuilds, rebuilds === 1 ? 'file rebuilds' : 'files rebuild'),
    ),
    h(
      'div.actions',
      {},
      findings.length > 0 && h('button.primary', { onclick: fix }, 'Fix this file…'),
      !isShown && h('button.secondary', { onclick: () => page.openFile(file) }, 'Open its graph'),
    ),
    standingNote(page, file) ??
      (!checked &&
        prose(`This file is not checked: it is ${owner === 'own' ? 'textual or excluded' : 'outside the project'}.`)),
    problems.length > 0 &&
      section(
        'Problems',
        problems.length,
        pagedList(problems, 5, ({ line, message }) =>
          h('div.problem', {}, line ? `Line ${line}: ${message}` : message),
        ),
      ),
    loop && section('In an include cycle', undefined, chainOfFiles(page, loop)),
    spelled('Unused', unused),
    spelled('A declaration would do', replaceable),
    spelled('Missing', missing),
    spelled(others.length < includes.length ? 'Other includes' : 'Includes', others),
    includers.length > 0 && section('Included by', includers.length, includerList(page, includers)),
  ];
}
