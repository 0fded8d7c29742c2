// Writes engine/stdlib/table.json, the headers of every standard C and C++ name.
//   node scripts/generate-stdlib.mjs [LLVM_PREFIX]
// The prefix is an installation of libc++ 22 with its modules, such as Debian's libc++-22-dev.
// scripts/probe-stdlib.mjs checks the result against the installed compilers.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { C_BEST_HEADERS, C_INCLUDES, C_LIBRARY } from './stdlib/c-library.mjs';
import * as cxx from './stdlib/cxx-library.mjs';
import { expand } from './stdlib/expand.mjs';
import { readExports, readFeatureMacros } from './stdlib/libcxx.mjs';

const OUTPUT = fileURLToPath(new URL('../engine/stdlib/table.json', import.meta.url));
const LINE_WIDTH = 108;

/** Names, each with its headers, the best first. */
class Names extends Map {
  add(names, headers) {
    for (const name of names) this.set(name, [...new Set([...(this.get(name) ?? []), ...headers])]);
  }

  prefer(names, headers) {
    for (const name of names) {
      const all = this.get(name) ?? [];
      if (!all.includes(headers[0])) throw new Error(`${name} is not in <${headers[0]}>`);
      this.set(name, [...new Set([...headers.filter((header) => all.includes(header)), ...all])]);
    }
  }

  /** Groups the names by their headers, several to a line: such a table is small, and quick to load. */
  toJSON() {
    const groups = {};
    for (const name of [...this.keys()].sort()) {
      const lines = (groups[this.get(name).join(' ')] ??= []);
      if (lines.length && lines.at(-1).length + name.length < LINE_WIDTH) lines[lines.length - 1] += ` ${name}`;
      else lines.push(name);
    }
    return Object.fromEntries(Object.entries(groups).sort(([a], [b]) => (a < b ? -1 : 1)));
  }
}

const lists = (record) => Object.entries(record).map(([header, list]) => [header, expand(list)]);
const inStd = (names) => names.map((name) => `std::${name}`);

/** `includes` holds [includer, included] pairs. */
function headerTable(headers, includes) {
  const closure = (start) => {
    const reached = new Set([start]);
    for (const header of reached) includes.forEach(([from, to]) => from === header && reached.add(to));
    return [...reached].slice(1).sort().join(' ');
  };
  return Object.fromEntries([...new Set(headers)].sort().map((header) => [header, closure(header)]));
}

function cTable() {
  const names = new Names();
  for (const [header, parts] of Object.entries(C_LIBRARY)) names.add(Object.values(parts).flatMap(expand), [header]);
  for (const [header, list] of lists(C_BEST_HEADERS)) names.prefer(list, [header]);
  const includes = lists(C_INCLUDES).flatMap(([header, included]) => included.map((to) => [header, to]));
  return { headers: headerTable(Object.keys(C_LIBRARY), includes), names };
}

function cxxTable(prefix) {
  const modules = join(prefix, 'share/libc++/v1');
  const later = expand(cxx.AFTER_CXX23_HEADERS);
  const exported = readExports(join(modules, 'std')).filter(([header]) => !later.includes(header));
  const headers = [...exported.map(([header]) => header), ...expand(cxx.REMOVED_HEADERS), ...Object.keys(C_LIBRARY)];
  const includes = lists(cxx.INCLUDED_BY).flatMap(([to, includers]) => includers.map((header) => [header, to]));

  // `<cstdio>` and `<stdio.h>` are twins; `<complex.h>` has no twin in `<complex>`.
  const cForm = (header) => (/^c/.test(header) && `${header.slice(1)}.h` in C_LIBRARY ? [`${header.slice(1)}.h`] : []);
  const cxxForm = (header) => [`c${header.replace(/\.h$/, '')}`].filter((twin) => headers.includes(twin));
  const globals = [
    ...readExports(join(modules, 'std.compat')).map(([header, list]) => [cForm(header)[0], list]),
    ...lists(cxx.MORE_GLOBAL_NAMES),
  ];
  const isGlobalIn = (header, name) =>
    globals.some(([at, list]) => at === header && list.includes(name.slice('std::'.length)));

  const names = new Names();
  for (const [header, list] of globals) names.add(list, [header, ...cxxForm(header)]);
  for (const [header, list] of [...exported, ...lists(cxx.MORE_NAMES).map(([at, list]) => [at, inStd(list)])]) {
    if (header === 'iosfwd') continue;
    for (const name of list) names.add([name], [header, ...cForm(header).filter((twin) => isGlobalIn(twin, name))]);
  }
  for (const [list, more] of cxx.ALSO_AVAILABLE) names.add(inStd(expand(list)), expand(more));
  for (const [header, list] of lists(cxx.ONLY_IN)) {
    for (const name of list) {
      names.set(`std::${name}`, [header, ...cForm(header)]);
      if (names.has(name)) names.set(name, [...cForm(header), header]);
    }
  }
  names.add(['std::initializer_list'], expand(cxx.INCLUDED_BY.initializer_list));
  names.add(inStd(expand(cxx.STREAM_POSITIONS)), ['ios', 'iosfwd']);
  names.add(inStd(expand(cxx.FORWARD_DECLARED)), ['iosfwd']);
  for (const [name, list] of [...names]) {
    if (name.startsWith('std::ranges::views::')) names.add([name.replace('ranges::', '')], list);
  }

  for (const [header, { macros = '' }] of Object.entries(C_LIBRARY))
    names.add(expand(macros), [...cxxForm(header), header]);
  for (const [header, list] of lists(cxx.MORE_MACROS)) names.add(list, [header, ...cForm(header)]);
  for (const [macro, list] of readFeatureMacros(join(prefix, 'include/c++/v1/version'))) {
    names.add([macro], ['version', ...list.filter((header) => headers.includes(header))]);
  }

  for (const [header, list] of [...lists(C_BEST_HEADERS), ...lists(cxx.BEST_GLOBAL_HEADERS)]) {
    const isMacro = (name) => expand(C_LIBRARY[header].macros ?? '').includes(name);
    const known = list.filter((name) => names.has(name));
    names.prefer(known.filter(isMacro), [...cxxForm(header), header]);
    names.prefer(
      known.filter((name) => !isMacro(name)),
      [header, ...cxxForm(header)],
    );
  }
  for (const [header, list] of lists(cxx.BEST_HEADERS)) names.prefer(inStd(list), [header, ...cForm(header)]);
  return { headers: headerTable(headers, includes), names };
}

const table = { c: cTable(), 'c++': cxxTable(process.argv[2] ?? '/usr/lib/llvm-22') };
writeFileSync(
  OUTPUT,
  await format(JSON.stringify(table, null, 2), { ...(await resolveConfig(OUTPUT)), filepath: OUTPUT }),
);
