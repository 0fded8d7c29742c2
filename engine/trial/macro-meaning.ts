// A file means the same as long as every macro that it reads has the same definition.
import type { Segment } from '../analysis/1-preprocess/segment.ts';
import { Flag } from '../analysis/1-preprocess/tokens.ts';
import { basename } from 'node:path';
import { append } from '../collections.ts';
import type { Macro } from '../analysis/1-preprocess/macro.ts';
import { isCommandLine } from '../analysis/1-preprocess/preprocessor.ts';
import type { SourceFile } from '../analysis/1-preprocess/source-file.ts';
import { spellings } from '../analysis/1-preprocess/spellings.ts';
import type { Inclusion } from '../analysis/1-preprocess/translation-unit.ts';
import { standardHeadersFor } from '../stdlib/table.ts';
import type { Program } from '../analysis/3-symbols/program.ts';
import { newUse } from '../analysis/4-uses/use-log.ts';
import type { Breach } from './breach.ts';

interface Reading {
  macro: Macro | undefined;
  slot: number;
}

function readingsOf(entries: Inclusion[]): Map<number, Reading[]> {
  const readings = new Map<number, Reading[]>();
  for (const { segments } of entries) {
    segments.forEach(({ macrosRead, namesUndefined }, slot) => {
      for (const macro of macrosRead) append(readings, macro.name, { macro, slot });
      for (const name of namesUndefined) append(readings, name, { macro: undefined, slot });
    });
  }
  return readings;
}

const isSameEntry = (a: Inclusion, b: Inclusion): boolean => a.segments.at(-1) === b.segments.at(-1);
const meaningOf = ({ macro }: Reading): number => macro?.meaning() ?? 0;

/** The first changes, and the macros whose files are gone. Any others may only follow from these. */
export function findMacroBreaches(before: Program, after: Program, concerns: (file: SourceFile) => boolean): Breach[] {
  let first: Breach[] = [];
  let firstTime = Infinity;
  const lost: Breach[] = [];
  for (const [file, entries] of after.unit.entries) {
    const earlier = before.unit.entries.get(file);

    if (!earlier || entries.every((entry) => earlier.some((other) => isSameEntry(entry, other))) || !concerns(file))
      continue;
    const old = readingsOf(earlier);
    for (const [name, readings] of readingsOf(entries)) {
      const was = old.get(name);
      // Segments that stay in step are compared one to one, since a name may be read both before and after an include.
      const inStep = entries.length === 1 && earlier.length === 1;
      const differs = (now: Reading): boolean => {
        const same = inStep ? was!.filter(({ slot }) => slot === now.slot) : was!;
        return same.length > 0 && same.every((reading) => meaningOf(reading) !== meaningOf(now));
      };
      const changed = was && readings.find(differs);
      const time = changed ? (entries[0].times[changed.slot] ?? entries[0].endTime) : Infinity;
      const breach =
        changed &&
        breachOf(
          before,
          earlier[0],
          name,
          was.find(({ slot }) => slot === changed.slot) ?? was[0],
          changed.macro,
          entries[0],
        );
      if (!breach) continue;
      const origin = breach.use?.macro?.source;
      if (time > firstTime) {
        if (origin && !after.graph.entryOf(origin) && !entries[0].system) lost.push(breach);
        continue;
      }
      if (time < firstTime) first = [];
      firstTime = time;
      first.push(breach);
    }
  }
  return [...first, ...lost];
}

/** As in `#ifndef MIN`, `#define MIN`: it does not matter who comes first. */
function definesLikewise({ segments }: Inclusion, macro: Macro): boolean {
  return segments.some(({ writes }) =>
    writes.some((own) => typeof own !== 'number' && own.name === macro.name && own.meaning() === macro.meaning()),
  );
}

function hasSameCode(a: Inclusion, b: Inclusion): boolean {
  const isSame = ({ output }: Segment, i: number): boolean => {
    const other = b.segments[i].output;
    return (
      output.length === other.length &&
      output.every((token, at) => at % 2 === 1 || token >> Flag.Bits === other[at] >> Flag.Bits)
    );
  };
  return a.segments.length === b.segments.length && a.segments.every(isSame);
}

function breachOf(
  before: Program,
  entry: Inclusion,
  name: number,
  { macro, slot }: Reading,
  now: Macro | undefined,
  newEntry: Inclusion,
): Breach | undefined {
  const { graph } = before;
  const file = entry.source;
  if (name === file.guard?.name || (macro ?? now)!.pushed) return undefined;
  const text = spellings.textOf(name);
  // A stand-in for a compiler's `__has_feature` answers no, as its absence does.
  const isTested = ({ segments }: Inclusion): boolean =>
    segments.some(({ testedUndefined }) => testedUndefined.some((id, i) => i % 2 === 0 && id === name));
  if (text.startsWith('__has_') && (entry.system || isTested(macro ? newEntry : entry)) && !(macro && now))
    return undefined;
  if (!(macro && now) && definesLikewise(macro ? newEntry : entry, (macro ?? now)!) && hasSameCode(entry, newEntry))
    return undefined;
  const written = entry.segments[slot]?.macroUses.find((use) => use.macro === macro);
  if (entry.system) {
    // System headers settle among themselves which of them defines what. What counts is a feature macro of the
    // project's, or a library's header that uses a macro without including what defines it.
    const isProjects = (other: Macro | undefined): boolean =>
      other !== undefined && !isCommandLine(other.source) && graph.entryOf(other.source)?.system === false;
    const leans =
      macro &&
      !now &&
      written?.inDirective === false &&
      !before.placementOf.get(entry)?.inStandardLibrary &&
      !graph.closureOf(file).has(macro.source);
    if (!isProjects(macro) && !isProjects(now) && !leans) return undefined;
  }
  const standardHeaders = macro && graph.isSystem(macro.source) ? standardHeadersFor(text, before.language) : undefined;
  const position = { offset: written?.offset ?? 0, slot };
  const use =
    macro && macro.source !== file && !isCommandLine(macro.source)
      ? newUse('spelled', position, { name: text, macro, standardHeaders })
      : undefined;
  return { file, use, reason: 'prerequisite', detail: `${basename(file.path)} would see another meaning of ${text}` };
}
