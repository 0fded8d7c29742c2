// The includes that stand first for a reason: the file's own header, and the precompiled one.
import { basename, dirname, relative } from 'node:path';
import type { Environment } from '../../project/types.ts';
import type { Edge } from '../1-preprocess/translation-unit.ts';

const stemOf = (path: string): string =>
  basename(path)
    .replace(/\.[^.]*$/, '')
    .toLowerCase();

/** `foo.h` in `foo.cc`, `foo_test.cc` or `foo-inl.h`. */
export function isAssociated(edge: Edge): boolean {
  const { from, directive } = edge;
  if (from.source.pragmas.marks.get(directive)?.associated) return true;
  const distance = ({ target }: Edge): number =>
    relative(dirname(from.source.path), target!.path).split(/[\\/]/).length;
  const isNearer = (other: Edge): boolean =>
    hasOwnName(other) &&
    basename(other.target!.path) === basename(edge.target!.path) &&
    distance(other) < distance(edge);
  return hasOwnName(edge) && !from.edges.some(isNearer);
}

function hasOwnName({ from, target, header }: Edge): boolean {
  if (!target || !header || from.edges.some((edge) => edge.target === target && edge.entered?.system)) return false;
  const own = stemOf(from.source.path);
  const isHeader = /\.(h\w*|h\+\+)$/i.test(from.source.path);
  const names = isHeader
    ? [own.replace(/[-_.](inl|impl)$/, '')].filter((name) => name !== own)
    : [own, own.replace(/[-_.]?(unit|reg)?tests?$/, ''), own.replace(/^tests?[-_]/, '')];
  return names.includes(stemOf(target.path)) && !/\.(moc|inc|def)$/.test(target.path);
}

export function isPrecompiled(path: string, { forcedIncludes, precompiledHeader }: Environment): boolean {
  const name = basename(path).toLowerCase();
  const isNamed = (other: string | undefined): boolean =>
    basename(other?.replaceAll('\\', '/') ?? '').toLowerCase() === name;
  return (
    /^(pch|stdafx|precompiled)\.h(pp|xx|h|\+\+)?$/.test(name) ||
    isNamed(precompiledHeader) ||
    forcedIncludes.some(isNamed)
  );
}
