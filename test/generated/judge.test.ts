import { expect, test } from 'vitest';
import { describeWith } from '../support/programs.ts';
import { writeProject } from '../support/project.ts';
import { judge } from './judge.ts';
import { OTHER } from './program.ts';

const FILES = {
  'type.h': '#pragma once\nstruct Type {};\n',
  'general.h': 'inline int choose(const void *) { return 0; }\n',
  'special.h': '#include "type.h"\ninline int choose(Type *) { return 1; }\n',
  'other.h': 'enum { offset = 2 };\n',
  'decoy.h': 'int decoy();\n',
  'main.cpp': `#include "type.h"
#include "general.h"
#include "special.h"
#include "other.h"
#include "decoy.h"
int main() {
  Type object;
  __builtin_printf("%d", choose(&object));
  choose("");
#ifdef ${OTHER}
  __builtin_printf("%d", offset);
#endif
}
`,
};

function judgeRemoval(file: keyof typeof FILES, header: string) {
  const project = writeProject(FILES);
  return judge({ language: 'c++', files: FILES, sources: ['main.cpp'], needless: [] }, project, () => {
    project.write({ [file]: FILES[file].replace(`#include "${header}"\n`, '') });
    return Promise.resolve([project.path(file)]);
  });
}

describeWith(['g++'], 'the judge of generated programs', () => {
  test('accepts the removal of a needless include', async () => {
    await expect(judgeRemoval('main.cpp', 'decoy.h')).resolves.toBeUndefined();
  });

  test.each([
    ['breaks the build', 'main.cpp', 'general.h', /cannot convert/],
    ['changes the overload that is called', 'main.cpp', 'special.h', /what the program prints/],
    ['breaks only the other configuration', 'main.cpp', 'other.h', /offset.* was not declared/],
    ['leaves a header that does not compile alone', 'special.h', 'type.h', /Type.* was not declared/],
  ] as const)('refuses a removal that %s', async (_, file, header, error) => {
    await expect(judgeRemoval(file, header)).rejects.toThrow(error);
  });
});
