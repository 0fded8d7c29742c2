// Reads which names each C++ header has from the export lists of libc++'s `std` and `std.compat` modules.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const AFTER_CXX23 = /_LIBCPP_STD_VER\s*>=\s*26/;
const INLINE_NAMESPACES = /literals::\w+_literals::|__cpo::/;

/** A name that libc++ does not implement yet is there too, in a comment or under `#if 0`. */
function namesIn(text) {
  const names = [];
  const conditions = [];
  for (const line of text.split('\n')) {
    if (/^\s*#\s*if/.test(line)) conditions.push(AFTER_CXX23.test(line));
    else if (/^\s*#\s*endif/.test(line)) conditions.pop();
    const name = /^\s*(?:\/\/\s*)?using (?:::)?([\w:]+(?:""\w+)?)/.exec(line)?.[1];
    if (name && !name.endsWith('operator') && !conditions.includes(true))
      names.push(name.replace(INLINE_NAMESPACES, ''));
  }
  return names;
}

/** Returns [header, names] pairs. */
export function readExports(folder) {
  const files = readdirSync(folder).filter((file) => file.endsWith('.inc'));
  return files.sort().map((file) => [basename(file, '.inc'), namesIn(readFileSync(join(folder, file), 'utf8'))]);
}

/** Returns [macro, headers] pairs, from the table at the top of `<version>`. */
export function readFeatureMacros(path) {
  const text = readFileSync(path, 'utf8');
  const upToCxx23 = text.slice(text.indexOf('*/'), text.search(AFTER_CXX23));
  const rows = text
    .slice(0, text.indexOf('*/'))
    .split(/^(?=__cpp_lib_)/m)
    .slice(1);
  return rows
    .map((row) => [/^\w+/.exec(row)[0], Array.from(row.matchAll(/<([\w.]+)>/g), (match) => match[1])])
    .filter(([macro]) => upToCxx23.includes(` ${macro} `));
}
