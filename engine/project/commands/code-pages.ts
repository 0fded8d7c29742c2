// A build tool on Windows may write its files in the machine's code page, and nothing in them says which that is.
// The right one is that under which their paths exist.
import { readFileSync } from 'node:fs';
import { detectEncoding } from '../../text/encoding.ts';
import type { Journal } from '../journal.ts';
import { commandPath, statOf } from '../paths.ts';

/** The second byte of a character may be that of a backslash in these: 表 is 0x95 0x5C in Shift-JIS. */
export const CODE_PAGES_WITH_BACKSLASH = ['shift_jis', 'gbk', 'big5'];

/** The first keeps every byte, and serves where no path decides. UTF-8 is for a file with only a few stray bytes. */
export const CODE_PAGES = [
  'latin1',
  'utf-8',
  ...CODE_PAGES_WITH_BACKSLASH,
  'euc-kr',
  'euc-jp',
  ...[1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874].map((number) => `windows-${number}`),
  'koi8-r',
];

/** Enough to tell code pages apart. */
const MAX_PATHS_TRIED = 100;
const PATH_OPTION = /^(?:@|-(?:isystem|iquote|idirafter|include|-sysroot=)|[-/](?:external:I|FI|I))/;

export const isAscii = (text: string): boolean => !/[\u0080-\uffff]/.test(text);

/** The bytes of a file that was read as `text`, if it is in no form of Unicode. */
export function legacyBytesOf(path: string, text: string): Buffer | undefined {
  const bytes = isAscii(text) ? undefined : readFileSync(path);
  return bytes && detectEncoding(bytes) === 'legacy' ? bytes : undefined;
}

/** Undefined if this Node.js lacks the code page. */
export function decoderFor(codePage: string): ((bytes: Buffer) => string) | undefined {
  if (codePage === 'latin1') return (bytes) => bytes.toString('latin1');
  try {
    const decoder = new TextDecoder(codePage);
    return (bytes) => decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** One way to read a file. */
export interface Reading<Content> {
  codePage: string;
  /** Words that may be paths, or options with one, each with the folder that it is relative to. */
  samples: [directory: string, word: string][];
  content(): Content;
}

function countExisting({ samples }: Reading<unknown>): number {
  const paths = samples.flatMap(([directory, word]) =>
    [word, word.replace(PATH_OPTION, '')].map((written) => commandPath(directory, written)),
  );
  const telling = [...new Set(paths)].filter((path) => !isAscii(path));
  return telling.slice(0, MAX_PATHS_TRIED).filter((path) => statOf(path)).length;
}

/** The first of those under which most paths exist. */
export function likeliest<Content>(path: string, readings: Reading<Content>[], journal: Journal): Content | undefined {
  const counts = readings.map(countExisting);
  const best = readings.at(counts.indexOf(Math.max(...counts)));
  if (best && best.codePage !== 'latin1') journal.note(`${path} is not valid UTF-8, and is read as ${best.codePage}.`);
  return best?.content();
}

/** Reads a file of arguments, whose paths are relative to `directory`. */
export function readWords(
  path: string,
  directory: string,
  split: (text: string) => string[],
  journal: Journal,
): string[] {
  const text = journal.read(path);
  const bytes = legacyBytesOf(path, text);
  if (!bytes) return split(text);
  const readings = CODE_PAGES.map((codePage): Reading<string[]> => {
    const words = split(decoderFor(codePage)?.(bytes) ?? text);
    return { codePage, samples: words.map((word) => [directory, word]), content: () => words };
  });
  return likeliest(path, readings, journal) ?? [];
}
