// Reads include-what-you-use's mapping files (`.imp`).
import { dirname, resolve } from 'node:path';
import type { Journal } from '../journal.ts';
import { remember } from '../memo.ts';
import { realPath } from '../paths.ts';
import type { Mapping } from '../types.ts';
import { YamlValue } from './yaml-value.ts';

const IS_PRIVATE = { private: true, public: false };

interface Line {
  mapping: Mapping;
  leadsToPrivate: boolean;
}

function readHeader(value: YamlValue): string {
  const header = value.string();
  if (!/^(?:<.+>|".+")$/.test(header))
    throw value.fault(`${header} needs its own quotes or angle brackets, as in "<a.h>" or '"a.h"'`);
  return header;
}

function readLine(kind: 'symbol' | 'include', value: YamlValue): Line {
  const parts = value.items();
  if (parts.length !== 4)
    throw value.fault(`${kind} takes four values: a name, its visibility, a header and its visibility`);
  const [from, fromVisibility, to, toVisibility] = parts;
  const name = from.string();
  const fromIsPrivate = fromVisibility.oneOf(IS_PRIVATE);
  const header = readHeader(to);
  const leadsToPrivate = toVisibility.oneOf(IS_PRIVATE);
  if (kind === 'symbol') return { mapping: { kind, symbol: name, header }, leadsToPrivate };
  const fromIsPattern = name.startsWith('@');
  const source = fromIsPattern ? from.regex('whole', name.slice(1)) : readHeader(from);
  return { mapping: { kind, from: source, fromIsPattern, fromIsPrivate, header }, leadsToPrivate };
}

/** Follows each line that ends at a private header on to the public ones behind it. */
function toPublicHeaders(lines: Line[]): Mapping[] {
  const byHeader = new Map<string, Line[]>();
  const patterns: [RegExp, Line][] = [];
  for (const line of lines) {
    if (line.mapping.kind !== 'include') continue;
    if (line.mapping.fromIsPattern) patterns.push([new RegExp(line.mapping.from), line]);
    else remember(byHeader, line.mapping.from, () => []).push(line);
  }
  const known = new Map<string, string[]>();
  const publicFaces = (start: string): string[] => {
    const faces = new Set<string>();
    const reached = new Set([start]);
    for (const header of reached) {
      const matching = patterns.filter(([regex]) => regex.test(header)).map(([, line]) => line);
      for (const line of [...(byHeader.get(header) ?? []), ...matching])
        (line.leadsToPrivate ? reached : faces).add(line.mapping.header);
    }
    return faces.size ? [...faces] : [start];
  };
  return lines.flatMap(({ mapping, leadsToPrivate }) => {
    if (!leadsToPrivate) return mapping;
    return remember(known, mapping.header, () => publicFaces(mapping.header)).map((header) => ({ ...mapping, header }));
  });
}

/** Each file is read once, however often it is referred to. */
export function readMappingFiles(paths: string[], journal: Journal): Mapping[] {
  const lines: Line[] = [];
  const files = new Set(paths.map(realPath));
  for (const path of files) {
    const entries = YamlValue.parse(path, journal.read(path), true).flatMap((document) => document.items());
    for (const { name, key, value } of entries.flatMap((entry) => entry.fields())) {
      if (name === 'symbol' || name === 'include') {
        lines.push(readLine(name, value));
      } else if (name === 'ref') {
        const target = resolve(dirname(path), value.string());
        if (!journal.has(target)) throw value.fault(`${target}: no such file`);
        files.add(realPath(target));
      } else {
        throw key.fault(`unknown directive ${name}; a mapping file has include, symbol and ref`);
      }
    }
  }
  return toPublicHeaders(lines);
}
