// What can be known of a file that is never preprocessed.
import { SourceFile } from '../1-preprocess/source-file.ts';
import type { Directive, NameTables } from './model.ts';
import { rawNameTablesOf } from './name-tables.ts';
import { writtenIncludesOf } from './outline.ts';

/** It may be a grammar or a template, so nothing in it counts as a fault. */
export function scanRawFile(path: string, bytes: Uint8Array): { includes: Directive[]; names: NameTables } {
  const file = new SourceFile(path, bytes);
  return { includes: writtenIncludesOf(file), names: rawNameTablesOf(file) };
}
