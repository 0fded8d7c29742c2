// The projects of the Open Recent menu, each with the options that it was opened with.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { z } from 'zod';

const MAX_RECENT = 10;
const recentProject = z.object({ path: z.string(), cwd: z.string(), serveArguments: z.array(z.string()) });
const recentFile = z.object({ version: z.literal(1), projects: z.array(recentProject) });

export type RecentProject = z.infer<typeof recentProject>;

/** An absent or damaged list is an empty one. */
export function readRecent(file: string): RecentProject[] {
  try {
    return recentFile.parse(JSON.parse(readFileSync(file, 'utf8'))).projects;
  } catch {
    return [];
  }
}

export function withRecent(projects: RecentProject[], latest: RecentProject): RecentProject[] {
  return [latest, ...projects.filter((project) => project.path !== latest.path)].slice(0, MAX_RECENT);
}

export function writeRecent(file: string, projects: RecentProject[]): void {
  const temporary = `${file}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(temporary, JSON.stringify({ version: 1, projects }));
    renameSync(temporary, file);
  } catch (error) {
    // Not worth a window that will not open.
    console.error(`inclean: the recent projects were not saved: ${String(error)}`);
  }
}
