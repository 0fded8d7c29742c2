import { readFileSync } from 'node:fs';
import { InputError, messageOf } from '../errors.ts';
import { decode } from '../text/encoding.ts';
import { isFile, statOf } from './paths.ts';

/** Far above any real configuration, mapping or response file. */
const MAX_FILE_MEGABYTES = 16;

/** Reads a project's input files, and records which were wanted and what the user should hear. */
export class Journal {
  readonly notes: string[] = [];
  readonly inputs = new Set<string>();

  note(message: string): void {
    if (!this.notes.includes(message)) this.notes.push(message);
  }

  has(path: string): boolean {
    this.inputs.add(path);
    return isFile(path);
  }

  read(path: string, maxMegabytes: number = MAX_FILE_MEGABYTES): string {
    this.inputs.add(path);
    const stats = statOf(path);
    if (!stats) throw new InputError(`${path}: no such file`);
    if (!stats.isFile()) throw new InputError(`${path}: not a regular file`);
    if (stats.size > maxMegabytes * 2 ** 20) throw new InputError(`${path}: larger than ${maxMegabytes} MB`);
    try {
      return decode(readFileSync(path));
    } catch (error) {
      throw new InputError(`${path}: cannot be read: ${messageOf(error)}`);
    }
  }
}

export function faultAt(path: string, text: string, offset: number, cause: string): InputError {
  const line = text.slice(0, offset).split(/\r\n|\r|\n/).length;
  return new InputError(`${path}:${line}: ${cause}`);
}

/** `a.c`, or `a.c and 2 more`. */
export function firstAndCount(names: string[]): string {
  return names.length === 1 ? names[0] : `${names[0]} and ${names.length - 1} more`;
}
