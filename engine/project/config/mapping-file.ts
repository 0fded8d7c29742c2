// Reads include-what-you-use's mapping files (`.imp`).
import { dirname, resolve } from 'node:path';
import type { Journal } from '../journal.ts';
import { obtain } from '../../collections.ts';
import { realPath } from '../paths.ts';
import type { Mapping } from '../types.ts';
import { withGroups } from './back-references.ts';
import { compileRegex } from './patterns.ts';
import { YamlValue } from './yaml-value.ts';

const IS_PRIVATE = { private: true, public: false };
/** Older files have a visibility in this place, which means nothing for a symbol. */
const USE_KINDS = { full: 'symbol', 'fwd-decl': 'fwd-decl', private: 'symbol', public: 'symbol' } as const;
/** A pattern that feeds on its own result, such as `@<(.*)>` with `<x/\1>`, would lead on for ever. */
const MAX_PRIVATE_HEADERS = 1000;
const HEADER = /^(?:<.+>|".+")$/;

interface Line {
  mapping: Mapping;
  leadsToPrivate: boolean;
}

function readHeader(value: YamlValue): string {
  const header = value.string();
  if (!HEADER.test(header))
    throw value.fault(`${header} needs its own quotes or angle brackets, as in "<a.h>" or '"a.h"'`);
  return header;
}

function readLine(kind: 'symbol' | 'include', value: YamlValue): Line {
  const parts = value.items();
  if (parts.length !== 4)
    throw value.fault(`${kind} takes four values: a name, its visibility, a header and its visibility`);
  const [from, fromVisibility, to, toVisibility] = parts;
  const name = from.string();
  const header = readHeader(to);
  const leadsToPrivate = toVisibility.oneOf(IS_PRIVATE);
  if (kind === 'symbol')
    return { mapping: { kind: fromVisibility.oneOf(USE_KINDS), symbol: name, header }, leadsToPrivate };
  const fromIsPrivate = fromVisibility.oneOf(IS_PRIVATE);
  const fromIsPattern = name.startsWith('@');
  const source = fromIsPattern ? from.regex('whole', name.slice(1)) : readHeader(from);
  return { mapping: { kind, from: source, fromIsPattern, fromIsPrivate, header }, leadsToPrivate };
}

const GAP = String.raw`(?:[ \n]|\r\n|(?<=^|[ \n])#[^\r\n]*(?=\r?\n|$))*`;
const TEXT = String.raw`("(?:[^"\\\0-\x1f]|\\["\\])+"|'[^'\0-\x1f]+')`;
const VISIBILITY = '("private"|"public"|private|public)';
const USE_KIND = '("private"|"public"|"full"|"fwd-decl"|private|public|full|fwd-decl)';
const PLAIN_START = new RegExp(String.raw`${GAP}\[${GAP}`, 'y');
const PLAIN_LINE = new RegExp(
  String.raw`\{ *("include"|"symbol"|include|symbol): +\[ *${[TEXT, USE_KIND, TEXT, VISIBILITY].join(' *, *')} *\] *\}${GAP}(?:,${GAP}|(?=\]))`,
  'y',
);
const PLAIN_END = new RegExp(String.raw`\]${GAP}$`, 'y');

function unquote(text: string): string {
  return text[0] === '"' ? text.slice(1, -1).replace(/\\(.)/g, '$1') : text[0] === "'" ? text.slice(1, -1) : text;
}

/**
 * The generated mappings for Qt and Boost have thousands of lines of one plain shape, which takes the YAML library up
 * to a second. Undefined for any other text, faulty ones too: those are left to the library.
 */
function readPlainLines(text: string): Line[] | undefined {
  let offset = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    offset += match?.[0].length ?? 0;
    return match;
  };
  if (!take(PLAIN_START)) return undefined;
  const lines: Line[] = [];
  for (let match = take(PLAIN_LINE); match; match = take(PLAIN_LINE)) {
    const [kind, name, fromVisibility, header, toVisibility] = match.slice(1).map(unquote);
    const leadsToPrivate = toVisibility === 'private';
    if (!HEADER.test(header)) return undefined;
    if (kind === 'symbol') {
      lines.push({
        mapping: { kind: fromVisibility === 'fwd-decl' ? 'fwd-decl' : kind, symbol: name, header },
        leadsToPrivate,
      });
      continue;
    }
    if (!Object.hasOwn(IS_PRIVATE, fromVisibility)) return undefined;
    const fromIsPattern = name.startsWith('@');
    const from = fromIsPattern ? compileRegex(name.slice(1), 'whole') : HEADER.test(name) && { source: name };
    if (!from || 'fault' in from) return undefined;
    const fromIsPrivate = fromVisibility === 'private';
    lines.push({
      mapping: { kind: 'include', from: from.source, fromIsPattern, fromIsPrivate, header },
      leadsToPrivate,
    });
  }
  return take(PLAIN_END) ? lines : undefined;
}

/** Follows each line that ends at a private header on to the public ones behind it. */
function toPublicHeaders(lines: Line[]): Mapping[] {
  const byHeader = new Map<string, Line[]>();
  const patterns: [RegExp, Line][] = [];
  for (const line of lines) {
    if (line.mapping.kind !== 'include') continue;
    if (line.mapping.fromIsPattern) patterns.push([new RegExp(line.mapping.from), line]);
    else obtain(byHeader, line.mapping.from, () => []).push(line);
  }
  const known = new Map<string, string[]>();
  const publicFaces = (start: string): string[] => {
    const faces = new Set<string>();
    const reached = new Set([start]);
    for (const header of reached) {
      if (reached.size > MAX_PRIVATE_HEADERS) break;
      for (const { leadsToPrivate, mapping } of byHeader.get(header) ?? [])
        (leadsToPrivate ? reached : faces).add(mapping.header);
      for (const [regex, { leadsToPrivate, mapping }] of patterns) {
        const match = regex.exec(header);
        if (match) (leadsToPrivate ? reached : faces).add(withGroups(mapping.header, match));
      }
    }
    return faces.size ? [...faces] : [start];
  };
  return lines.flatMap(({ mapping, leadsToPrivate }) => {
    if (!leadsToPrivate) return mapping;
    return obtain(known, mapping.header, () => publicFaces(mapping.header)).map((header) => ({ ...mapping, header }));
  });
}

/**
 * Each file is read once, however often it is referred to. As in IWYU, a `ref` is looked for in the working folder, and
 * then beside each of the files that led to it, the outermost first.
 */
export function readMappingFiles(paths: string[], cwd: string, journal: Journal): Mapping[] {
  const lines: Line[] = [];
  const files = new Map(paths.map((path) => [realPath(path), [cwd]]));
  for (const [path, outerFolders] of files) {
    const folders = [...new Set([...outerFolders, dirname(path)])];
    const text = journal.read(path);
    const plain = readPlainLines(text);
    if (plain) {
      for (const line of plain) lines.push(line);
      continue;
    }
    const entries = YamlValue.parse(path, text, true).flatMap((document) => document.items());
    for (const { name, key, value } of entries.flatMap((entry) => entry.fields())) {
      if (name === 'symbol' || name === 'include') {
        lines.push(readLine(name, value));
      } else if (name === 'ref') {
        const target = folders.map((folder) => resolve(folder, value.string())).find((place) => journal.has(place));
        if (!target) throw value.fault(`${value.string()}: no such file in ${folders.join(' or ')}`);
        obtain(files, realPath(target), () => folders);
      } else {
        throw key.fault(`unknown directive ${name}; a mapping file has include, symbol and ref`);
      }
    }
  }
  return toPublicHeaders(lines);
}
