// Reads the JSON of a compilation database that is in a code page.
import { dirname } from 'node:path';
import type { Journal } from '../journal.ts';
import { commandPath } from '../paths.ts';
import { CODE_PAGES, CODE_PAGES_WITH_BACKSLASH, decoderFor, isAscii, likeliest, type Reading } from './code-pages.ts';
import { splitCommand } from './split.ts';

const MAX_SAMPLED_ENTRIES = 20;

/** The entries have not been checked yet, so anything may be missing or of the wrong type. */
function samplesOf(entries: unknown[], folder: string): Reading<unknown>['samples'] {
  return entries.flatMap((entry) => {
    const { directory, file, command, arguments: list } = { ...(entry as object) } as Record<string, unknown>;
    const base = commandPath(folder, typeof directory === 'string' ? directory : '.');
    const words: unknown[] = Array.isArray(list) ? list : typeof command === 'string' ? splitCommand(command) : [];
    return [file, ...words].flatMap((word): [string, string][] => (typeof word === 'string' ? [[base, word]] : []));
  });
}

function tellingEntries(entries: unknown[]): unknown[] {
  const telling: unknown[] = [];
  for (const entry of entries) {
    if (!isAscii(JSON.stringify(entry)) && telling.push(entry) === MAX_SAMPLED_ENTRIES) break;
  }
  return telling;
}

/** For entries whose strings hold a byte in each character. A string that `\u` gave other characters is left alone. */
function recoded(entries: unknown[], decode: (bytes: Buffer) => string): unknown[] {
  const recode = (_: string, value: unknown): unknown =>
    typeof value === 'string' && !isAscii(value) && !/[\u0100-\uffff]/.test(value)
      ? decode(Buffer.from(value, 'latin1'))
      : value;
  return JSON.parse(JSON.stringify(entries), recode) as unknown[];
}

/**
 * Some tools escape bytes, and so double a backslash that is the second half of a character. Others escape characters,
 * and their files are JSON only once they are decoded. Undefined if no reading gives an array.
 */
export function readLegacyJson(
  path: string,
  bytes: Buffer,
  parse: (text: string) => unknown,
  journal: Journal,
): unknown[] | undefined {
  const entriesIn = (text: string | undefined): unknown[] | undefined => {
    try {
      const value = text && parse(text);
      return Array.isArray(value) ? value : undefined;
    } catch {
      return undefined;
    }
  };
  const folder = dirname(path);
  const readings: Reading<unknown[]>[] = [];
  const byteText = bytes.toString('latin1');
  const byteEntries = entriesIn(byteText);
  const telling = tellingEntries(byteEntries ?? []);
  for (const codePage of CODE_PAGES) {
    const decode = decoderFor(codePage);
    if (!byteEntries || !decode) continue;
    const samples = samplesOf(recoded(telling, decode), folder);
    readings.push({ codePage, samples, content: () => recoded(byteEntries, decode) });
  }
  for (const codePage of /[\x81-\xfe]\\/.test(byteText) ? CODE_PAGES_WITH_BACKSLASH : []) {
    const entries = entriesIn(decoderFor(codePage)?.(bytes));
    if (entries)
      readings.push({ codePage, samples: samplesOf(tellingEntries(entries), folder), content: () => entries });
  }
  return likeliest(path, readings, journal);
}
