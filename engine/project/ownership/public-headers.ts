// Headers that have users outside the project.
import { basename, join } from 'node:path';
import { isHeaderName } from '../languages.ts';
import { isInside } from '../paths.ts';
import { readAutomakeInstall } from './automake-install.ts';
import { readCMakeInstall } from './cmake-install.ts';
import type { Listings } from './folders.ts';
import type { InstallPlan } from './install-plan.ts';
import { readMesonInstall } from './meson-install.ts';

export interface Places {
  root: string;
  buildDirectories: string[];
  /** Where a build system may have left its records: the build folders, the databases' folders and the root. */
  recordFolders: string[];
}

/**
 * CMake writes its script even for a project with no `install()`, and a library may leave its headers to a packager. So
 * a plan speaks for the headers that it lacks only if it installs others, or if it is that of a plain program.
 */
function isConclusive(plan: InstallPlan, include: string, isOwn: (path: string) => boolean): boolean {
  if (plan.isPartial) return false;
  if (plan.installsProgram && !plan.installsLibrary) return true;
  return (
    plan.files.some((path) => isHeaderName(path) && isOwn(path)) ||
    plan.folders.some(({ path }) => isInside(path, include))
  );
}

/** Tells why a header is public, if it is. Every build system that the project has counts, not only the one in use. */
export function publicHeaders(
  { root, buildDirectories, recordFolders }: Places,
  listings: Listings,
  isVendored: (path: string) => boolean,
): (path: string) => string | undefined {
  const plans = [
    ...recordFolders.flatMap((folder) => [readCMakeInstall(folder), readMesonInstall(folder)]),
    readAutomakeInstall(root, listings),
  ];
  const isBuilt = (path: string): boolean => buildDirectories.some((folder) => isInside(path, folder));
  const installers = new Map<string, string>();
  // Some builds gather their headers in the build folder, and install them from there.
  const copiers = new Map<string, string>();
  for (const { system, files } of plans.toReversed()) {
    for (const path of files) {
      if (isBuilt(path)) copiers.set(basename(path), system);
      else installers.set(path, system);
    }
  }
  const include = join(root, 'include');
  const isOwn = (path: string): boolean => isInside(path, root) && !isBuilt(path) && !isVendored(path);
  const hasRecord = plans.some((plan) => isConclusive(plan, include, isOwn));

  return (path) => {
    const installer =
      installers.get(path) ??
      plans.find(({ folders }) => folders.some((folder) => isInside(path, folder.path) && folder.takes(path)))?.system;
    if (installer) return `${installer} installs it`;
    const copier = copiers.get(basename(path));
    if (copier) return `${copier} installs a file of its name from the build folder`;
    return !hasRecord && isInside(path, include)
      ? 'it lies under include/, and no build lists its installed headers'
      : undefined;
  };
}
