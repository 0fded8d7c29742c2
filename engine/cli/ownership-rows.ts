// What `doctor` says about whose the files are.
import { readdirSync, type Dirent } from 'node:fs';
import { dirname, join } from 'node:path';
import { append, compareText } from '../collections.ts';
import { isHeaderName } from '../project/languages.ts';
import { commonAncestor, isInside } from '../project/paths.ts';
import type { Ownership, Project } from '../project/types.ts';
import { portablePath } from './paths.ts';

/** A label and its lines. One with no lines is left out. */
export type Row = [label: string, lines: string[]];

export function ownershipRows(project: Project, path: string): Row[] {
  const { owner, isPublic, isConfigurationHeader, why } = project.ownershipOf(path);
  const kinds = [owner, ...(isPublic ? ['public'] : []), ...(isConfigurationHeader ? ['configuration header'] : [])];
  return [
    ['Whose', [kinds.join(', ')]],
    ['Because', [why || 'nothing marks it as generated, vendored or public']],
  ];
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** The tree's list leaves out the build folders, where most configuration headers are. */
function headersBelow(folder: string): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === 'CMakeFiles' ? [] : headersBelow(path);
    return entry.isFile() && isHeaderName(path) ? path : [];
  });
}

const countOf = (paths: string[]): string => `${paths.length} file${paths.length === 1 ? '' : 's'}`;

/** One line for the files that have the same reason, under each folder at the top of `base`. */
function summaryLines(project: Project, base: string, paths: string[]): string[] {
  const groups = new Map<string, string[]>();
  for (const path of paths) {
    const [top, ...below] = portablePath(base, path).split('/');
    append(groups, `${below.length > 0 ? top : ''}/${project.ownershipOf(path).why}`, path);
  }
  const shown = (path: string): string =>
    isInside(path, project.root) ? portablePath(project.root, path) || '.' : path;
  const lines = [...groups.values()].map((group) => {
    const [first] = group;
    const place =
      group.length === 1 ? shown(first) : `${shown(commonAncestor(dirname(first), group))}/ (${countOf(group)})`;
    return `${place}: ${project.ownershipOf(first).why}`;
  });
  return lines.sort(compareText);
}

export function ownershipSummaryRows(project: Project, folder: string): Row[] {
  const inTree = project.filesInTree().filter((path) => isInside(path, folder));
  const built = project.generatedDirectories
    .flatMap(headersBelow)
    .filter((path) => folder === project.root || isInside(path, folder));
  const where = (paths: string[], wanted: (ownership: Ownership) => boolean): string[] =>
    paths.filter((path) => wanted(project.ownershipOf(path)));
  const lines = (paths: string[], wanted: (ownership: Ownership) => boolean): string[] =>
    summaryLines(project, folder, where(paths, wanted));
  return [
    ['Own', [countOf(where(inTree, ({ owner }) => owner === 'own'))]],
    ['Public', lines(inTree, ({ isPublic }) => isPublic)],
    ['Generated', lines(inTree, ({ owner }) => owner === 'generated')],
    ['Vendored', lines(inTree, ({ owner }) => owner === 'vendored')],
    ['Config headers', lines([...inTree, ...built], ({ isConfigurationHeader }) => isConfigurationHeader)],
    [
      'Overruled',
      lines(inTree, (each) => each.owner === 'own' && !each.isPublic && !each.isConfigurationHeader && each.why !== ''),
    ],
  ];
}
