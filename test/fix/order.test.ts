import { expect, test } from 'vitest';
import { assertCompiles, fix, spellingsWith, withWorkspace } from '../support/engine.ts';
import { describeWith } from '../support/programs.ts';
import { writeProject } from '../support/project.ts';

/** Its overload makes hub.h need `Table` whole, so only such a file calls for the repair of hub.h. */
const overloading = (name: string) =>
  `struct Table;\nTable make(int);\n#include "hub.h"\n#include "table.h"\nint ${name}() { warm(); return serial; }\n`;

describeWith(['g++'], 'the order in which commands are asked', () => {
  // The insertion proposed for boot.h puts main.cpp first, which loses `serial` until hub.h is repaired.
  test('an insertion that is refused takes no removal with it', async () => {
    const project = writeProject({
      'table.h': '#pragma once\nint next();\nstatic int serial = next();\nstruct Table { int rows; };\n',
      'store.h': '#pragma once\n#include "table.h"\ninline int rowsOf(Table t) { return t.rows; }\n',
      'maker.h': '#pragma once\nint make(long);\n',
      'hub.h':
        '#pragma once\n#include "maker.h"\n#include "store.h"\nstruct Hub {};\ninline void warm() { make(0); }\n',
      'setup.h':
        '#pragma once\n#ifndef assert\n#include <assert.h>\n#define OWN 1\n#endif\n#define NDEBUG\n' +
        'struct Setup { Setup() { assert(OWN); } };\n',
      'boot.h': '#pragma once\n#include "setup.h"\ninline void boot(Setup *s) { assert(s); }\n',
      'boot.cpp': '#include "boot.h"\nvoid start() { boot(0); }\n',
      'first.cpp': overloading('first'),
      'last.cpp': overloading('last'),
      'main.cpp': '#include "boot.h"\n#include "hub.h"\nHub run() { boot(0); return {}; }\n',
    });
    await withWorkspace(project, { stdlib: true }, async (workspace) => {
      const unused = async () => (await workspace.check([])).flatMap((report) => spellingsWith(report, 'unused'));
      expect(await unused()).toEqual(['"store.h"']);
      expect(await fix(workspace, { paths: [], missing: true })).toEqual([project.path('hub.h')]);
      expect(project.read('hub.h')).toContain('#include "table.h"');
      expect(await unused()).toEqual([]);
      await Promise.all(workspace.project.commands.map(assertCompiles));
    });
  });
});
