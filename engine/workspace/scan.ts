// Reads files that no command reaches, by their text alone.
import { scanRawFile } from '../analysis/6-facts/raw-file.ts';
import { encodeNames, encodeValue } from '../cache/codec.ts';
import { InputError } from '../errors.ts';
import { LimitError } from '../limits.ts';
import type { FileStore } from './file-store.ts';
import type { ScannedFile } from './tasks.ts';

/** Those that are no readable text are left out. */
export function scan(files: FileStore, paths: string[]): ScannedFile[] {
  return paths.flatMap((path) => {
    try {
      const { includes, names } = scanRawFile(path, files.readSource(path));
      return { hash: files.versionOf(path)?.hash ?? '', includes: encodeValue(includes), names: encodeNames(names) };
    } catch (error) {
      if (error instanceof InputError || error instanceof LimitError) return [];
      throw error;
    }
  });
}
