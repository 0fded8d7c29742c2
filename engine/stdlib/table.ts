// Which headers the C (to C23) and C++ (to C++23) standards list for each name, whatever library is installed.
// scripts/generate-stdlib.mjs writes the data.
import data from './table.json';

export type StandardLanguage = 'c' | 'c++';

interface Table {
  /** Each header, and those that it includes. */
  headers: Record<string, string>;
  /** A list of headers, and lines of the names that have exactly those. Lists are separated by spaces. */
  names: Record<string, string[]>;
}

const TABLES: Record<StandardLanguage, Table> = data;
const HEADERS = { c: new Set(Object.keys(TABLES.c.headers)), 'c++': new Set(Object.keys(TABLES['c++'].headers)) };
const indexes: Partial<Record<StandardLanguage, Map<string, readonly string[]>>> = {};

function indexOf({ names }: Table): Map<string, readonly string[]> {
  const index = new Map<string, readonly string[]>();
  for (const [list, lines] of Object.entries(names)) {
    const headers = list.split(' ');
    for (const name of lines.join(' ').split(' ')) index.set(name, headers);
  }
  return index;
}

/**
 * The headers that provide a name, without brackets, the best one to insert first. The name is a macro, a global name,
 * or is qualified without inline namespaces: `std::chrono::seconds`, `std::operator""ms`. Members of classes and other
 * operators are not listed. A name may stand for unrelated functions, as `std::remove` and `std::operator""s` do.
 * Not every listed header makes the name compile: `<stdio.h>` need not declare `std::printf`, and `<iosfwd>` defines
 * no class.
 */
export function standardHeadersFor(name: string, language: StandardLanguage): readonly string[] | undefined {
  return (indexes[language] ??= indexOf(TABLES[language])).get(name);
}

/** In C++, the C headers count too. */
export function isStandardHeader(name: string, language: StandardLanguage): boolean {
  return HEADERS[language].has(name);
}

/** Every header that the standard says this one includes, directly or not. */
export function headersIncludedBy(name: string, language: StandardLanguage): readonly string[] {
  const list = isStandardHeader(name, language) ? TABLES[language].headers[name] : '';
  return list ? list.split(' ') : [];
}
