// `--changed`: the files whose verdicts a change can affect.
import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { isHeaderName } from '../project/languages.ts';
import { isInside } from '../project/paths.ts';
import type { Project } from '../project/types.ts';
import type { ReachedFile, RunControl, Workspace } from '../workspace/types.ts';
import { changesSince, directivesNaming } from './git.ts';
import { existingPath } from './paths.ts';

/** The changed files and all that include them, within `paths`; or `everything`, when the settings changed. */
export async function affectedFiles(
  workspace: Workspace,
  revision: string,
  paths: string[],
  control: RunControl,
): Promise<string[] | 'everything'> {
  const { project } = workspace;
  const { tracked, untracked, orphaned } = changesSince(revision, project.root);
  // A generated database that git does not ignore is always new, and is no part of the change.
  const touched = [...tracked, ...untracked.filter((path) => !project.databasePaths.includes(path)), ...orphaned];
  // A folder's configuration becomes an input when a file in it is first asked about.
  for (const path of touched) if (isInside(path, project.root)) project.optionsFor(path);
  const settings = new Set(project.inputs());
  if (touched.some((path) => settings.has(path))) return 'everything';

  const present = touched.filter(existsSync).map(existingPath);
  // Git lists a changed submodule as its folder.
  const folders = present.filter((path) => statSync(path).isDirectory());
  const changed = new Set(present);
  const isChanged = (path: string): boolean => changed.has(path) || folders.some((folder) => isInside(path, folder));
  const sources = new Set(project.commands.map(({ file }) => file));
  const affected = new Set(present.filter((path) => sources.has(path)));
  // Finding a header's includers takes a look at every command. Most changes touch only sources and documents.
  const included = [...new Set([...folders, ...mayBeIncluded(present, project)])];
  for (const { command, files } of included.length > 0 ? await workspace.reach(included, control) : []) {
    if (sources.has(command.file)) for (const path of withIncluders(files, isChanged)) affected.add(path);
  }

  return [...affected].filter(
    (path) =>
      project.ownershipOf(path).owner === 'own' &&
      !project.optionsFor(path).excluded &&
      (paths.length === 0 || paths.some((named) => isInside(path, named))),
  );
}

/** The headers, and the other files that a directive or a compile command names. */
function mayBeIncluded(paths: string[], { root, commands }: Project): string[] {
  const isFragment = (path: string): boolean => isHeaderName(path) || /\.(inc|def|moc|tbl)$/.test(path);
  const others = paths.filter((path) => !isFragment(path));
  const flags = [...new Set(commands.map(({ environment }) => environment))].flatMap(
    ({ commandLineMacros, forcedIncludes }) => [commandLineMacros, ...forcedIncludes],
  );
  const text = [
    directivesNaming(
      others.map((path) => basename(path)),
      root,
    ),
    ...flags,
  ].join('\n');
  const names = new Set(text.match(/[^\s"'<>/\\()]+/g));
  return paths.filter((path) => isFragment(path) || names.has(basename(path)) || /[\s"'<>()]/.test(basename(path)));
}

function withIncluders(files: ReachedFile[], isChanged: (path: string) => boolean): string[] {
  const includers = files.map((): number[] => []);
  files.forEach((file, index) => file.includes.forEach(({ target }) => includers[target].push(index)));
  const found = new Set(files.flatMap(({ path }, index) => (isChanged(path) ? index : [])));
  // A forced include has no includer, yet the source file reads it.
  if (found.size > 0) found.add(0);
  for (const index of found) includers[index].forEach((includer) => found.add(includer));
  return [...found].flatMap((index) => (files[index].system ? [] : files[index].path));
}
