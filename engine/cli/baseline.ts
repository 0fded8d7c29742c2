// The findings that a team has accepted. They are stored without line numbers, so that they survive moved lines.
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { z } from 'zod';
import { InputError, messageOf } from '../errors.ts';
import { decode } from '../text/encoding.ts';
import type { Finding } from './findings.ts';
import { existingPath, portablePath } from './paths.ts';

const FORMAT_VERSION = 1;

const entrySchema = z.object({ path: z.string(), rule: z.string(), spelling: z.string() });
const baselineSchema = z.object({ version: z.literal(FORMAT_VERSION), findings: z.array(entrySchema) });

/** A finding that occurs twice in a file has two entries. */
export type BaselineEntry = z.infer<typeof entrySchema>;

export function readBaseline(file: string): BaselineEntry[] {
  if (!existsSync(file)) throw new InputError(`${file}: no such baseline; create it with --write-baseline`);
  let content: unknown;
  try {
    content = JSON.parse(decode(readFileSync(file)));
  } catch (error) {
    throw new InputError(`${file}: not a baseline: ${messageOf(error)}`);
  }
  const newer = z.object({ version: z.number().gt(FORMAT_VERSION) }).safeParse(content);
  if (newer.success) throw new InputError(`${file}: baseline version ${newer.data.version} needs a newer inclean`);
  const parsed = baselineSchema.safeParse(content);
  if (parsed.success) return parsed.data.findings;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`${file}: not a baseline: ${path.length > 0 ? `${path.join('.')}: ` : ''}${message}`);
}

/** The findings that the baseline does not accept. */
export function newFindings(findings: Finding[], baseline: BaselineEntry[], root: string): Finding[] {
  const allowance = new Map<string, number>();
  for (const key of baseline.map(lineOf)) allowance.set(key, (allowance.get(key) ?? 0) + 1);
  return findings.filter((finding) => {
    const key = lineOf(entryOf(finding, root));
    const left = allowance.get(key) ?? 0;
    allowance.set(key, left - 1);
    return left <= 0;
  });
}

export function entryOf({ path, rule, spelling }: Finding, root: string): BaselineEntry {
  return { path: portablePath(root, path), rule, spelling };
}

/** Sorted, one entry a line, so that a change to the baseline reads well in review. */
export function writeBaseline(file: string, entries: BaselineEntry[]): void {
  const lines = entries.map((entry) => `\n    ${lineOf(entry)}`).sort();
  const target = existsSync(file) ? existingPath(file) : file;
  const temporary = `${target}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, `{\n  "version": ${FORMAT_VERSION},\n  "findings": [${lines.join(',')}\n  ]\n}\n`);
    renameSync(temporary, target);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary);
    throw new InputError(`${file}: cannot write the baseline: ${messageOf(error)}`);
  }
}

function lineOf({ path, rule, spelling }: BaselineEntry): string {
  return JSON.stringify({ path, rule, spelling });
}
