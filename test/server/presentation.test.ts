// How a given report reads in an editor.
import { describe, expect, test } from 'vitest';
import type { MarkupContent } from 'vscode-languageserver-protocol';
import { listActions } from '../../engine/server/actions.ts';
import { diagnosticsOf } from '../../engine/server/diagnostics.ts';
import { Document } from '../../engine/server/document.ts';
import { includeHover } from '../../engine/server/hover.ts';
import { refusalMessage } from '../../engine/server/wording.ts';
import type { IncludeReport } from '../../protocol/report.ts';
import { lineRange } from './client.ts';

const text = '#include "engine.h"\n#include "spare.h"\nvoid start(car::Engine*);\n';
const document = new Document('file:///p/body.h', '/p/body.h', { languageId: 'cpp', version: 3, text }, 'utf-16');
const ENGINE: IncludeReport = { line: 1, spelling: '"engine.h"', resolved: null, status: 'used', symbols: [] };

function hoverOn(include: Partial<IncludeReport>, markdown = false) {
  const { contents } = includeHover(document, { ...ENGINE, ...include }, { markdown, root: '/p' });
  return (contents as MarkupContent).value.split('\n\n');
}

describe('a kept include', () => {
  test.for([
    ['convention', [/by convention\.$/]],
    ['public', [/public header/, /pass --public, or set "public: true"/]],
    ['relied-on', [/rely on it/, /raise --max-repairs, or "maxRepairs"/]],
  ] as const)('gives the reason %s, and the option that overrides it', ([reason, paragraphs]) => {
    expect(hoverOn({ status: 'kept', reason })).toEqual(paragraphs.map((pattern) => expect.stringMatching(pattern)));
  });

  test('names the option once', () => {
    const detail = '9 files would need it, and --max-repairs is 5';
    expect(hoverOn({ status: 'kept', reason: 'relied-on', detail })).toEqual([`"engine.h" is kept: ${detail}.`]);
  });

  test('names the option when its removal is refused', () => {
    expect(refusalMessage({ path: '/p/body.h', spelling: '"a.h"', reason: 'relied-on', detail: '9 need it' })).toBe(
      '"a.h" stays: 9 need it. To allow more repairs, raise --max-repairs, or "maxRepairs" in .inclean.yaml',
    );
  });
});

describe('an include that declarations can replace', () => {
  const declarations = ['namespace car { struct Engine; }'];
  const forwardDeclaration = { declarations, replacements: ['<cstddef>'], savedLines: 1200, savedRebuilds: 1 };
  const spare: IncludeReport = { ...ENGINE, line: 2, spelling: '"spare.h"', status: 'unused' };
  const report = { path: '/p/body.h', includes: [{ ...ENGINE, forwardDeclaration }, spare], missing: [], problems: [] };
  const standIns = `'namespace car { struct Engine; }' and <cstddef>`;
  const actionsAt = (line: number) =>
    listActions(document, report, { range: lineRange(line), only: undefined, isHeader: true, editOf: () => ({}) });

  test('has a hint that is not greyed out', () => {
    expect(diagnosticsOf(document, report).filter(({ code }) => code === 'forward-declarations')).toEqual([
      {
        range: { start: { line: 0, character: 0 }, end: { line: 0, character: 19 } },
        severity: 4,
        code: 'forward-declarations',
        source: 'inclean',
        message: `"engine.h" is used only for names; replace with ${standIns} to save 1,200 lines and 1 rebuild`,
      },
    ]);
  });

  test('has an action of its own, and a part in fixing all', () => {
    expect(actionsAt(0)).toMatchObject([
      {
        title: `Replace "engine.h" with ${standIns}, and repair the files that rely on it`,
        data: { version: 3, remove: [1], forwardDeclare: true },
      },
      {
        title:
          'Fix all includes: remove "spare.h"; replace "engine.h" with declarations; repair the files that rely on them',
        data: { remove: [2, 1], forwardDeclare: true },
      },
    ]);
    expect(actionsAt(1)[0].data).toEqual({ uri: document.uri, version: 3, remove: [2], add: [] });
  });

  test('shows its declarations as code in a hover', () => {
    expect(hoverOn({ forwardDeclaration }, true)[1]).toBe(
      'Replacing it with `namespace car { struct Engine; }`, `<cstddef>` saves 1,200 lines and 1 rebuild.',
    );
  });
});
