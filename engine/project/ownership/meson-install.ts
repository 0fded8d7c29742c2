// Reads what Meson writes under `meson-info` for other tools.
import { join, resolve } from 'node:path';
import { isFolder, isInside, realPath } from '../paths.ts';
import { readRecord } from './folders.ts';
import { emptyPlan, type InstallPlan } from './install-plan.ts';

function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
}

function textsOf(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((item) => typeof item === 'string') : [];
}

function readObject(path: string): Record<string, unknown> {
  try {
    return fieldsOf(JSON.parse(readRecord(path)));
  } catch {
    return {};
  }
}

export function readMesonInstall(buildFolder: string): InstallPlan {
  const plan = emptyPlan('Meson');
  // Every version maps each source to its destination. Newer ones also say what `install_subdir` leaves out.
  const installed = readObject(join(buildFolder, 'meson-info', 'intro-installed.json'));
  const subfolders = fieldsOf(readObject(join(buildFolder, 'meson-info', 'intro-install_plan.json')).install_subdirs);
  for (const [source, destination] of Object.entries(installed)) {
    const path = realPath(resolve(buildFolder, source));
    if (isFolder(path)) {
      const { exclude_dirs: folders, exclude_files: files } = fieldsOf(subfolders[source]);
      const excluded = [...textsOf(folders), ...textsOf(files)].map((name) => resolve(path, name));
      plan.folders.push({ path, takes: (file) => !excluded.some((other) => isInside(file, other)) });
    } else if (/\.(?:a|lib|dll|dylib|so(?:\.\d+)*)$/.test(source)) plan.installsLibrary = true;
    else if (/[\\/]s?bin[\\/][^\\/]+$/.test(String(destination))) plan.installsProgram = true;
    else plan.files.push(path);
  }
  return plan;
}
