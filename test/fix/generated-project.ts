// Small random C++ projects that compile, and that lean on their includes in every way that real ones do.
import type { Random } from '../support/random.ts';

const HEADERS = 9;
const SOURCES = 3;

/** What a file can write once header `n` has arrived, by whatever way. */
const USES = [
  (n: number, id: string) => `inline int ${id}() { lib::Type${n} value; return value.field; }`,
  (n: number, id: string) => `struct ${id} : lib::Type${n} {};`,
  (n: number, id: string) => `int ${id}(lib::Type${n} *);`,
  (n: number, id: string) => `inline int ${id}() { return lib::function${n}(lib::Red${n}); }`,
  (n: number, id: string) => `inline int ${id}() { return MACRO${n}(1); }`,
  (n: number, id: string) => `#if FLAG${n}\nstruct ${id} {};\n#else\n#error lost a macro\n#endif`,
  (n: number, id: string) => `inline int ${id}() { return pointer${n}()->field; }`,
  (n: number, id: string) => `inline bool ${id}() { return *pointer${n}() == *pointer${n}(); }`,
  (n: number, id: string) => `inline int ${id}() { return size_of(pointer${n}()); }`,
  (n: number, id: string) => `inline Base *${id}() { auto *p = pointer${n}(); return p; }`,
  (n: number, id: string) => `using ${id} = lib::Box${n}<int>;`,
];

export function generateProject({ below, chance, pick, times }: Random) {
  const closures: Set<number>[] = [];
  let counter = 0;
  const body = (limit: number, context: number[] = []) => {
    const direct = [...new Set(times(limit > 0 ? below(4) : 0, () => below(limit)))];
    const reached = new Set(direct.flatMap((n) => [...closures[n]]));
    const usable = [...reached, ...context];
    const uses = times(usable.length > 0 ? below(3) : 0, () => pick(USES)(pick(usable), `use${counter++}`));
    return {
      reached,
      includes: direct.map((n) => `#include "h${n}.h"\n`).join(''),
      uses: uses.map((use) => `${use}\n`).join(''),
    };
  };
  const files: Record<string, string> = {
    'base.h': `#pragma once\nstruct Base {};\ntemplate <class T> struct Size;\ntemplate <class T> int size_of(T *) { return Size<T>::value; }\n${times(HEADERS, (n) => `namespace lib { struct Type${n}; }\nlib::Type${n} *pointer${n}();\n`).join('')}`,
  };
  for (let n = 0; n < HEADERS; n++) {
    const { reached, includes, uses } = body(n);
    closures.push(reached.add(n));
    const own = `#define FLAG${n} 1\n#define MACRO${n}(x) lib::function${n}(x)\nnamespace lib {\nstruct Type${n} : Base { int field; };\nenum { Red${n} };\nint function${n}(int);\nbool operator==(const Type${n} &, const Type${n} &);\ntemplate <class T> struct Box${n} {};\n}\ntemplate <> struct Size<lib::Type${n}> { static const int value = ${n}; };\n`;
    const text = `#include "base.h"\n${includes}\n${own}${uses}`;
    files[`h${n}.h`] = chance(0.5) ? `#pragma once\n${text}` : `#ifndef H${n}\n#define H${n}\n${text}#endif\n`;
  }
  for (let n = 0; n < SOURCES; n++) {
    const { reached, includes, uses } = body(HEADERS);
    // A header that includes nothing, and leans on what its one includer has brought in.
    const leans = reached.size > 0 && chance(0.5);
    if (leans)
      files[`leaning${n}.h`] =
        `#pragma once\n${pick(USES)(pick([...reached]), `use${counter++}`)}\nint leaning${n}();\n`;
    files[`main${n}.cpp`] =
      `${includes}${leans ? `#include "leaning${n}.h"\nint call = leaning${n}();\n` : ''}\n${uses}`;
  }
  return files;
}
