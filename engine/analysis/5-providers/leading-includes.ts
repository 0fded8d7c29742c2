// The includes that stand first for a reason: the file's own header, the precompiled one, and those that set macros
// for later headers. They are kept, and nothing is inserted above them.
import { basename } from 'node:path';
import type { KeepReason, SourceLine } from '../../../protocol/report.ts';
import type { Macro } from '../1-preprocess/macro.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import type { Edge } from '../1-preprocess/translation-unit.ts';
import type { Environment } from '../../project/types.ts';
import type { Program } from '../3-symbols/program.ts';
import { definableBy } from '../4-uses/other-configurations.ts';

export interface Keep {
  reason: KeepReason;
  detail: string;
  pragma?: SourceLine;
}

const stemOf = (path: string): string =>
  basename(path)
    .replace(/\.[^.]*$/, '')
    .toLowerCase();

/** `foo.h` in `foo.cc`, `foo_test.cc` or `foo-inl.h`. */
export function isAssociated({ from, directive, target, header }: Edge): boolean {
  if (from.source.pragmas.marks.get(directive)?.associated) return true;
  if (!target || !header || from.edges.some((edge) => edge.target === target && edge.entered?.system)) return false;
  const own = stemOf(from.source.path);
  const isHeader = /\.(h\w*|h\+\+)$/i.test(from.source.path);
  const names = isHeader
    ? [own.replace(/[-_.](inl|impl)$/, '')].filter((name) => name !== own)
    : [own, own.replace(/[-_.]?(unit|reg)?tests?$/, ''), own.replace(/^tests?[-_]/, '')];
  return names.includes(stemOf(target.path)) && !/\.(moc|inc|def)$/.test(target.path);
}

export function isPrecompiled({ target }: Edge, { forcedIncludes, precompiledHeader }: Environment): boolean {
  if (!target) return false;
  const name = basename(target.path).toLowerCase();
  const named = [...forcedIncludes, precompiledHeader ?? ''].map((path) =>
    basename(path.replaceAll('\\', '/')).toLowerCase(),
  );
  return /^(pch|stdafx|precompiled)\.h(pp|xx|h)?$/.test(name) || named.includes(name);
}

const laterReaders = new WeakMap<Edge, Keep | undefined>();

/** A later header that does not include this one, yet reads or tests a macro of its. */
export function laterReaderOf(program: Program, edge: Edge): Keep | undefined {
  if (!laterReaders.has(edge)) laterReaders.set(edge, findLaterReader(program, edge));
  return laterReaders.get(edge);
}

function findLaterReader({ graph, unit }: Program, { from, target, time }: Edge): Keep | undefined {
  if (!target || graph.isSystem(target)) return undefined;
  const definable = definableBy(target);
  if (definable.size === +(target.guard !== undefined)) return undefined;
  const reached = graph.closureOf(from.source);
  const own = graph.closureOf(target);
  let otherConfiguration: Keep | undefined;
  for (const { source, segments, times, system } of unit.inclusions) {
    if (times[0] <= time || source === from.source || !reached.has(source) || own.has(source)) continue;
    let read: number | undefined;
    let tested: number | undefined;
    for (const { macrosRead, testedUndefined } of segments) {
      // A header with a fallback for the macro may do just as well without; the trial tells.
      const isLeanedOn = (macro: Macro): boolean =>
        macro.source === target && (system || !definableBy(source).has(macro.name));
      if (target.readers.has(source.path)) read ??= macrosRead.find(isLeanedOn)?.name;
      if (!system)
        tested ??= testedUndefined.find((name, i) => i % 2 === 0 && definable.has(name) && name !== source.guard?.name);
    }
    if ((read ?? tested) === undefined || graph.closureOf(source).has(target)) continue;
    // It may arrive in time by another include as well; the trial tells.
    if (
      graph
        .edgesTo(target)
        .some(
          (other) =>
            other.from !== from &&
            other.time < times[0] &&
            reached.has(other.from.source) &&
            !own.has(other.from.source),
        )
    )
      return undefined;
    if (read !== undefined)
      return { reason: 'prerequisite', detail: `${basename(source.path)} reads ${spellings.textOf(read)} from it` };
    otherConfiguration ??= {
      reason: 'other-config',
      detail: `${basename(source.path)} tests ${spellings.textOf(tested!)}, which it may define`,
    };
  }
  return otherConfiguration;
}
