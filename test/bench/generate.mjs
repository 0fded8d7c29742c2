// A synthetic project of any size, whose distinct code grows in step with its number of source files.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const MODULES_PER_LIBRARY = 50;

/** Each module leans on a few earlier ones of its library, and on the first library, as layered code does. */
export function generateProject(root, sources) {
  let state = 1;
  const below = (limit) => (state = (Math.imul(state, 1103515245) + 12345) >>> 1) % limit;
  const headerOf = (n) => `lib${Math.floor(n / MODULES_PER_LIBRARY)}/module${n}.h`;
  const nameOf = (n) => `lib${Math.floor(n / MODULES_PER_LIBRARY)}::Module${n}`;
  const earlier = (n) => {
    const first = n - (n % MODULES_PER_LIBRARY);
    return [...new Set(n > first ? [first + below(n - first), first + below(n - first), below(Math.min(n, 10))] : [])];
  };
  const includes = (modules) => modules.map((other) => `#include "${headerOf(other)}"\n`).join('');
  const entries = Array.from({ length: sources }, (_, n) => {
    const library = `lib${Math.floor(n / MODULES_PER_LIBRARY)}`;
    const [inHeader, inSource] = [earlier(n), earlier(n)];
    const methods = Array.from({ length: 8 }, (_, i) => `step${i}`);
    const fields = inHeader.slice(n % 10 === 0 ? 1 : 0).map((other) => `  ${nameOf(other)} *part${other};\n`);
    const calls = inSource.slice(1).map((other) => `  total += ${nameOf(other)}().step0(names);\n`);
    mkdirSync(join(root, library), { recursive: true });
    writeFileSync(
      join(root, headerOf(n)),
      `#pragma once\n#include <string>\n#include <vector>\n${includes(inHeader)}\nnamespace ${library} {\nclass Module${n} {\n public:\n` +
        `${methods.map((method) => `  int ${method}(const std::vector<std::string> &names);\n`).join('')}${fields.join('')}};\n}\n`,
    );
    const bodies = methods.map(
      (method) =>
        `int ${nameOf(n)}::${method}(const std::vector<std::string> &names) {\n  int total = 0;\n  for (const auto &name : names) total += name.size();\n${calls.join('')}  return total;\n}\n`,
    );
    const file = headerOf(n).replace(/h$/, 'cpp');
    writeFileSync(join(root, file), `${includes([n, ...inSource])}\n${bodies.join('\n')}`);
    return { directory: root, file, arguments: ['g++', '-std=c++17', '-I.', '-c', file] };
  });
  writeFileSync(join(root, 'compile_commands.json'), JSON.stringify(entries));
}
