// Facts as bytes. Only the engine that wrote a record reads it, and a checksum guards it, so nothing is validated.
import type { NameTables } from '../analysis/6-facts/model.ts';

const TABLES = [
  'words',
  'nonMacros',
  'macros',
  'meanings',
  'earlyMacros',
  'macroWords',
  'declared',
  'redeclarable',
  'members',
  'alternatives',
] as const;
const encoder = new TextEncoder();

export const encodeValue = (value: unknown): Uint8Array => encoder.encode(JSON.stringify(value));

export function decodeValue<Value>({ buffer, byteOffset, length }: Uint8Array): Value {
  return JSON.parse(Buffer.from(buffer, byteOffset, length).toString()) as Value;
}

/** The lengths of the tables, then the tables. */
export function encodeNames(names: NameTables): Uint8Array {
  const numbers = new Int32Array(TABLES.reduce((sum, table) => sum + 1 + names[table].length, 0));
  let offset: number = TABLES.length;
  TABLES.forEach((table, i) => {
    numbers.set(names[table], offset);
    offset += numbers[i] = names[table].length;
  });
  return new Uint8Array(numbers.buffer);
}

export function decodeNames({ buffer, byteOffset, length }: Uint8Array): NameTables {
  const numbers = new Int32Array(buffer, byteOffset, length / 4);
  const names = {} as NameTables;
  let offset: number = TABLES.length;
  TABLES.forEach((table, i) => (names[table] = numbers.subarray(offset, (offset += numbers[i]))));
  return names;
}
