// A header means something else inside `extern "C" {`, or under its includer's `#pragma`.
import { basename } from 'node:path';
import type { SourceFile } from '../analysis/1-preprocess/source-file.ts';
import { Punct } from '../analysis/1-preprocess/tokens.ts';
import { Surrounding, type Inclusion } from '../analysis/1-preprocess/translation-unit.ts';
import type { Program } from '../analysis/3-symbols/program.ts';
import type { Summary } from '../analysis/3-symbols/summary.ts';
import { Role } from '../analysis/2-parse/roles.ts';
import type { Breach } from './breach.ts';

/** The first header that the edits would have read in other surroundings. */
export function findMovedHeader(before: Program, after: Program): Breach | undefined {
  for (const { inclusion: was, summary } of before.placements.values()) {
    const now = after.graph.entryOf(summary.source);
    if (!now || now.surroundings === was.surroundings || was !== before.graph.entryOf(summary.source)) continue;
    const change = summary.chunks.length > 0 ? changeOf(was, now, summary) : undefined;
    if (change) return breachOf(summary.source, change);
  }
  return undefined;
}

function changeOf(was: Inclusion, now: Inclusion, summary: Summary): string | undefined {
  // A library's own headers are made to be read in any order.
  if (was.via?.from.system && now.via?.from.system) return undefined;
  const changed = was.surroundings ^ now.surroundings;
  if (changed & Surrounding.CLinkage && dependsOnLinkage(summary)) return 'with another linkage';
  if (changed & Surrounding.Packed) return 'under another #pragma pack';
  if (changed & was.surroundings & Surrounding.Settings && !was.system)
    return 'without the #pragma that comes before it';
  return undefined;
}

function dependsOnLinkage({ stream: { roles, length }, chunks }: Summary): boolean {
  for (let at = 0; at < length; at++)
    if (roles[at] === Role.Extern && roles[at + 1] === Role.Literal && roles[at + 2] === Punct.OpenBrace) return false;
  const typesOnly: number[] = [Role.Typedef, Role.Class, Role.Enum, Role.Static, Role.Ignored];
  return chunks.some(({ start }) => !typesOnly.includes(roles[start]));
}

const breachOf = (file: SourceFile, change: string): Breach => ({
  file,
  use: undefined,
  reason: 'prerequisite',
  detail: `${basename(file.path)} would be read ${change}`,
});
