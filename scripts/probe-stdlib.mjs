// Prints the names of the standard library table that no installed compiler finds in a header listed for them.
//   node scripts/probe-stdlib.mjs [GCC [CLANG]]
// Read the list after changing the table: it should hold only what the installed libraries do not implement.
import { readFileSync } from 'node:fs';
import { namesAbsentFrom, namesByHeader } from './stdlib/probe.mjs';

const [gcc = 'gcc', clang = 'clang-22'] = process.argv.slice(2);
const COMMANDS = {
  c: [
    [gcc, '-std=c2x'],
    [gcc, '-std=c17'],
    [clang, '-std=c23', '-ferror-limit=0'],
  ],
  'c++': [
    [gcc, '-std=c++23'],
    [clang, '-std=c++23', '-stdlib=libc++', '-fexperimental-library', '-ferror-limit=0'],
    [gcc, '-std=c++11'],
  ],
};

const tables = JSON.parse(readFileSync(new URL('../engine/stdlib/table.json', import.meta.url), 'utf8'));
for (const [language, commands] of Object.entries(COMMANDS)) {
  for (const [header, names] of namesByHeader(tables[language], () => true)) {
    // The table lists a C header for `std::printf` too, though only its C++ twin has to declare that.
    const promised = names.filter((name) => !(header.endsWith('.h') && name.startsWith('std::')));
    const absent = commands.reduce(
      (left, command) => (left.length ? namesAbsentFrom(header, left, language, command) : left),
      promised,
    );
    if (absent.length) console.log(`${language} <${header}>: ${absent.join(' ')}`);
  }
}
