// Works out where a project begins, and where its build puts generated files. The root bounds what a fix may edit,
// so where the signs disagree the narrower folder wins.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import type { Entry } from './commands/database.ts';
import { isBuildFolderName } from './commands/find-database.ts';
import {
  boundaryOf,
  checkoutOf,
  commandPath,
  commonAncestor,
  isFile,
  isFolder,
  isInside,
  isSharedFolder,
  ownAncestorsOf,
  realPath,
} from './paths.ts';

export interface Layout {
  root: string;
  generatedDirectory?: string;
}

interface Build {
  folder: string;
  /** The source folder, where the build system recorded it. */
  source?: string;
}

/** Files that a build system leaves in its folder, and where they name the source folder. */
const BUILD_RECORDS: [file: string, source: RegExp][] = [
  ['CMakeCache.txt', /^CMAKE_HOME_DIRECTORY:INTERNAL=(.+)$/m],
  ['meson-info/meson-info.json', /"source":\s*"([^"]+)"/],
  ['config.status', /^srcdir='(.+)'$/m],
];

const BUILD_SCRIPTS = [
  'CMakeLists.txt',
  'meson.build',
  'configure.ac',
  'Makefile',
  'SConstruct',
  'MODULE.bazel',
  'WORKSPACE',
  '.inclean.yaml',
  '.clangd',
];

function recordedBuildIn(folder: string): Build | undefined {
  for (const [name, pattern] of BUILD_RECORDS) {
    const path = join(folder, name);
    if (!isFile(path)) continue;
    try {
      const written = pattern.exec(readFileSync(path, 'utf8'))?.[1];
      const source = written && realPath(commandPath(folder, written));
      if (source && isFolder(source)) return { folder, source };
    } catch {
      // An unreadable record is no sign either way.
    }
  }
  return undefined;
}

/** The build folder, unless the build happens among the sources. The database may be a link or a copy in the root. */
function separateBuildOf(databasePath: string, working: string, sources: string[]): Build | undefined {
  const home = dirname(realPath(databasePath));

  const others = ownAncestorsOf(working).filter((folder) => !isInside(home, folder));
  const recorded = [home, ...others].map(recordedBuildIn).find(Boolean);
  if (recorded) return isInside(recorded.source!, recorded.folder) ? undefined : recorded;
  const folder = [home, working].find((candidate) => {
    const inside = sources.filter((file) => isInside(file, candidate)).length;
    if (isSharedFolder(candidate) || inside === sources.length) return false;
    return isBuildFolderName(basename(candidate)) || (inside === 0 && candidate === home && isInside(working, home));
  });
  return folder === undefined ? undefined : { folder };
}

const hasBuildScript = (folder: string): boolean => BUILD_SCRIPTS.some((name) => existsSync(join(folder, name)));
const isSourceFolder = (folder: string): boolean => /^(?:src|sources?)$/i.test(basename(folder));

/** `src` is not the whole project where an `include` stands beside it. */
function withSiblingHeaders(folder: string): string {
  const parent = dirname(folder);
  const widen =
    isSourceFolder(folder) &&
    isInside(parent, boundaryOf(folder)) &&
    ['include', 'inc'].some((name) => isFolder(join(parent, name)));
  return widen ? parent : folder;
}

/** The project around a folder of sources, which may be only a part of it. */
function projectAround(folder: string, buildFolder?: string): string {
  const checkout = checkoutOf(folder);
  const folders = ownAncestorsOf(folder).filter((at) => !checkout || isInside(at, checkout));
  const holdsBuild = buildFolder === undefined ? undefined : folders.find((at) => isInside(buildFolder, at));
  if (holdsBuild === undefined) return checkout ?? withSiblingHeaders(folders.findLast(hasBuildScript) ?? folder);
  if (holdsBuild === checkout || hasBuildScript(holdsBuild)) return holdsBuild;
  // The build folder may stand beside the project instead of in it.
  const scripted = folders.findLast((at) => isInside(at, holdsBuild) && hasBuildScript(at) && !isSourceFolder(at));
  const isOwnBuild =
    dirname(buildFolder!) === holdsBuild || isBuildFolderName(relative(holdsBuild, buildFolder!).split(sep)[0]);
  return scripted ?? (isOwnBuild ? holdsBuild : withSiblingHeaders(folder));
}

/** `entries` is not empty. Sources from elsewhere, such as `/usr/src/googletest`, do not widen the root. */
export function layoutOfBuild(databasePath: string, entries: Entry[]): Layout {
  const files = entries.map((entry) => entry.file);
  const home = realPath(dirname(databasePath));
  const homeBoundary = boundaryOf(home);
  const local = files.filter((file) => !file.startsWith('/usr/') || isInside(file, homeBoundary));
  const working = commonAncestor(entries[0].directory, new Set(entries.map((entry) => entry.directory)));
  const build = separateBuildOf(databasePath, working, local.length ? local : files);
  const written = (local.length ? local : files).filter((file) => !build || !isInside(file, build.folder)).sort();
  const widened = (anchor: string, boundary: string): string =>
    commonAncestor(
      anchor,
      written.filter((file) => isInside(file, boundary)),
    );

  const holdsSources = (folder: string): boolean =>
    !isSharedFolder(folder) && written.some((file) => isInside(file, folder));
  const known = holdsSources(home) ? home : build ? build.source : holdsSources(working) && working;
  if (known) return { root: withSiblingHeaders(widened(known, boundaryOf(known))), generatedDirectory: build?.folder };

  // The middle of the sorted files lies in the folder that holds most of them.
  const middle = dirname(written[written.length >> 1]);
  const buildCheckout = build && checkoutOf(build.folder);
  const boundary = buildCheckout && isInside(middle, buildCheckout) ? buildCheckout : boundaryOf(middle);
  return { root: projectAround(widened(middle, boundary), build?.folder), generatedDirectory: build?.folder };
}

/** With no database: the checkout around the named paths, or else the working folder if they are in it. */
export function rootWithoutDatabase(start: string, cwd: string): string {
  const around = projectAround(start);
  return !checkoutOf(start) && isInside(around, cwd) && !isSharedFolder(cwd) ? cwd : around;
}

/** How many sources must be found twice before a folder is called a copy. */
const COPY_SAMPLES = 8;

/**
 * A project that was copied with its database still has the original's paths in it, and a fix would edit the original.
 * Returns both, if the database lies in a copy.
 */
export function copyHolding(
  databasePath: string,
  entries: Entry[],
  { root, generatedDirectory }: Layout,
): { copy: string; original: string } | undefined {
  const own = entries
    .map(({ file }) => file)
    .filter((file) => isInside(file, root) && !(generatedDirectory && isInside(file, generatedDirectory)));
  if (own.length === 0) return undefined;
  const samples = own.filter((_, i) => i % Math.ceil(own.length / COPY_SAMPLES) === 0);
  for (const copy of ownAncestorsOf(realPath(dirname(databasePath)))) {
    if (own.some((file) => isInside(file, copy))) break;
    // A build may copy sources into its own folder.
    if (copy === generatedDirectory) continue;
    const original = ownAncestorsOf(commonAncestor(dirname(own[0]), own)).find((folder) =>
      samples.every((file) => {
        const twin = join(copy, relative(folder, file));
        return isFile(twin) && realPath(twin) !== file;
      }),
    );
    if (original) return { copy, original };
  }
  return undefined;
}
