// Reads `compile_commands.json` and `compile_flags.txt`.
import { dirname } from 'node:path';
import { InputError, messageOf } from '../../errors.ts';
import { faultAt, type Journal } from '../journal.ts';
import { jsonc } from '../libraries.ts';
import { obtain } from '../../collections.ts';
import { commandPath, realPath } from '../paths.ts';
import { legacyBytesOf, readWords } from './code-pages.ts';
import { readLegacyJson } from './legacy-database.ts';
import { splitCommand } from './split.ts';

/** A JavaScript string cannot be much longer. */
const MAX_DATABASE_MEGABYTES = 500;

export interface Entry {
  /** Both are absolute, with symbolic links resolved. */
  file: string;
  directory: string;
  /** The file as the entry spells it. */
  written: string;
  words: string[];
}

function syntaxFault(path: string, text: string, error: unknown): InputError {
  let fault: InputError | undefined;
  const onError = (code: number, offset: number): never => {
    const cause = jsonc()
      .printParseErrorCode(code)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    throw (fault = faultAt(path, text, offset, `not valid JSON: ${cause}`));
  };
  try {
    jsonc().visit(text, { onError }, { disallowComments: true });
  } catch {
    // The first fault ends the visit, and so does nesting too deep to follow.
  }
  return fault ?? new InputError(`${path}: not valid JSON: ${messageOf(error)}`);
}

/** Fragments from `clang -MJ`, joined by hand, leave a comma after the last entry. */
function withoutLastComma(text: string): string {
  const tail = text.slice(-64);
  const repaired = tail.replace(/\},(\s*\]\s*)$/, '}$1');
  return repaired === tail ? text : text.slice(0, -tail.length) + repaired;
}

function parseJson(path: string, text: string, journal: Journal): unknown {
  const bytes = legacyBytesOf(path, text);
  const entries = bytes && readLegacyJson(path, bytes, (decoded) => JSON.parse(withoutLastComma(decoded)), journal);
  if (entries) return entries;
  const json = withoutLastComma(text);
  try {
    return JSON.parse(json);
  } catch (error) {
    throw syntaxFault(path, json, error);
  }
}

function offsetOfEntry(text: string, index: number): number {
  const { createScanner } = jsonc();
  const scanner = createScanner(text, true);
  for (let depth = 0, seen = 0; scanner.scan(), scanner.getTokenOffset() < text.length;) {
    if (depth === 1 && seen === index) return scanner.getTokenOffset();
    const first = text[scanner.getTokenOffset()];
    if (first === '[' || first === '{') depth++;
    else if (first === ']' || first === '}') depth--;
    else if (first === ',' && depth === 1) seen++;
  }
  return 0;
}

function isWordList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((word) => typeof word === 'string');
}

export function readDatabase(path: string, journal: Journal): Entry[] {
  const text = journal.read(path, MAX_DATABASE_MEGABYTES);
  const items = parseJson(path, text, journal);
  if (!Array.isArray(items))
    throw faultAt(path, text, text.search(/\S/), 'a compilation database must be a JSON array');
  const folder = dirname(realPath(path));
  const directories = new Map<string, string>();

  return items.map((item: unknown, index): Entry => {
    const fault = (cause: string): InputError =>
      faultAt(path, text, offsetOfEntry(text, index), `entry ${index + 1} ${cause}`);
    if (typeof item !== 'object' || item === null || Array.isArray(item)) throw fault('is not an object');
    const { file, directory = '.', command, arguments: list } = item as Record<string, unknown>;
    if (typeof file !== 'string' || file === '') throw fault('has no "file"');
    if (typeof directory !== 'string') throw fault('has a "directory" that is not a string');
    const words = list ?? (typeof command === 'string' ? splitCommand(command) : undefined);
    if (words === undefined) throw fault('has neither "arguments" nor a "command" string');
    if (!isWordList(words)) throw fault('has "arguments" that are not a list of strings');
    if (words.length === 0) throw fault('has an empty command');
    const realDirectory = obtain(directories, directory, () => realPath(commandPath(folder, directory)));
    return { file: realPath(commandPath(realDirectory, file)), directory: realDirectory, written: file, words };
  });
}

/** One argument a line. `-I include` on one line is a common slip, and is read as its author meant it. */
function splitFlags(text: string): string[] {
  return text
    .split(/\r\n|\r|\n/)
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'))
    .flatMap((line) => /^(-[IDUx]|-i[a-z]+|--sysroot|-target)\s+(.+)$/.exec(line)?.slice(1) ?? [line]);
}

export function readFlagsFile(path: string, journal: Journal): string[] {
  return readWords(path, dirname(path), splitFlags, journal);
}
