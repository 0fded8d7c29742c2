// Asks a compiler whether a header really has some names.
import { spawnSync } from 'node:child_process';

/** One declaration that compiles if the name is a macro, or anything else that can be named. */
function useOf(name, index, language) {
  const use =
    language === 'c++'
      ? `namespace probe${index} { using ::${name}; }`
      : /^(?:tm|timespec|lconv)$/.test(name)
        ? `struct ${name} probe${index};`
        : `__typeof__(${name}) *probe${index};`;
  return name.includes('::') ? `\n${use}\n\n` : `#ifndef ${name}\n${use}\n#endif\n`;
}

const LINES_PER_USE = 3;

/** The names that the compiler does not find after `#include <header>`. `command` is the compiler and its flags. */
export function namesAbsentFrom(header, names, language, [compiler, ...flags]) {
  const input = `#include <${header}>\n${names.map((name, index) => useOf(name, index, language)).join('')}`;
  const { status, stderr, error } = spawnSync(compiler, [...flags, '-w', '-fsyntax-only', '-x', language, '-'], {
    input,
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
    env: { ...process.env, LC_ALL: 'C' },
  });
  if (status === null) throw error ?? new Error(`${compiler} was stopped`);
  if (status === 0) return [];
  const lines = Array.from(stderr.matchAll(/^<stdin>:(\d+):\d+: error/gm), (match) => Number(match[1]));
  // With no error at a use, the header itself is absent or broken.
  if (lines.length === 0) return names;
  return [...new Set(lines.map((line) => names[Math.floor((line - 2) / LINES_PER_USE)]))];
}

/** Each header of a table, with the names for which `counts(position in the name's list)` holds. */
export function namesByHeader(table, counts) {
  const byHeader = new Map();
  for (const [list, lines] of Object.entries(table.names)) {
    for (const header of list.split(' ').filter((_, position) => counts(position))) {
      byHeader.set(header, [...(byHeader.get(header) ?? []), ...lines.join(' ').split(' ')]);
    }
  }
  return byHeader;
}
