import { mkdirSync } from 'node:fs';
import schema from '@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json';
import Ajv from 'ajv';
import draft4 from 'ajv/lib/refs/json-schema-draft-04.json';
import { describe, expect, test } from 'vitest';
import { writeProject } from '../support/project.ts';
import { header, HEADERS, LEANING, snapshot } from './samples.ts';

const validate = new Ajv({ schemaId: 'auto' }).addMetaSchema(draft4).compile(schema);

/** Applies a SARIF fix as a reader of the log would. */
function applyFix(files: Record<string, string>, { artifactChanges }): Record<string, string> {
  const edited = { ...files };
  for (const { artifactLocation, replacements } of artifactChanges) {
    const name = decodeURIComponent(artifactLocation.uri);
    const lines = files[name].split('\n');
    const offset = (line: number, column: number) => {
      expect(column).toBeLessThanOrEqual(lines[line - 1].length + 1);
      return lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, column - 1);
    };
    for (const { deletedRegion: region, insertedContent } of replacements.toReversed()) {
      const [start, end] = [offset(region.startLine, region.startColumn), offset(region.endLine, region.endColumn)];
      edited[name] = edited[name].slice(0, start) + insertedContent.text + edited[name].slice(end);
    }
  }
  return edited;
}

describe('sarif', () => {
  test('is valid, with findings of both rules, problems and odd paths', async () => {
    const project = writeProject({
      ...LEANING,
      'a b#[1].cpp': '#include "coin.h"\n',
      'lost.cpp': '#include "gone.h"\n',
    });
    const { status, stdout } = await project.run(['check', '--missing', '--format', 'sarif']);
    const log = JSON.parse(stdout);
    validate(log);
    expect(validate.errors).toBeNull();
    expect(validate({ ...log, version: '2' })).toBe(false);
    const [{ results, invocations }] = log.runs;
    expect(
      results.map(({ ruleId, locations: [{ physicalLocation: place }], fixes }) => [
        ruleId,
        place.artifactLocation.uri,
        place.region,
        fixes.length,
      ]),
    ).toEqual([
      ['unused-includes', 'a%20b%23%5B1%5D.cpp', { startLine: 1 }, 1],
      ['missing-includes', 'main.cpp', { startLine: 3, startColumn: 1, endColumn: 5 }, 1],
      ['unused-includes', 'shelf.h', { startLine: 2 }, 1],
    ]);
    for (const rule of log.runs[0].tool.driver.rules)
      expect([rule.fullDescription.text, rule.help.text]).toEqual([expect.any(String), expect.any(String)]);
    expect(invocations[0].toolExecutionNotifications[0].message.text).toContain('gone.h');
    expect(status).toBe(1);
  });

  test.for([
    ['a repair in another file', LEANING],
    ['a last line with no end', { ...HEADERS, 'main.cpp': 'int a;\r\n#include "spare.h"' }],
  ])('a fix makes the same edits as the fix command: %s', async ([, files]) => {
    const project = writeProject(files);
    const [result] = JSON.parse((await project.run(['check', '--format', 'sarif'])).stdout).runs[0].results;
    const expected = applyFix(snapshot(project), result.fixes[0]);
    await project.run(['fix']);
    expect(snapshot(project)).toEqual(expected);
  });

  test('each fix has the repairs that it needs, and no others', async () => {
    const project = writeProject({
      ...HEADERS,
      'shelf.h': header('#include "coin.h"\n#include "used.h"\nstruct Shelf {};'),
      'main.cpp': '#include "shelf.h"\n#include "spare.h"\nShelf shelf;\nCoin coin;\nint n = used();\n',
    });
    const { results } = JSON.parse((await project.run(['check', '--format', 'sarif'])).stdout).runs[0];
    const includesAfter = ({ fixes: [fix] }) => {
      const files = applyFix(snapshot(project), fix);
      return ['main.cpp', 'shelf.h'].map((name) =>
        files[name]
          .match(/\w+(?=\.h")/g)
          ?.sort()
          .join(' '),
      );
    };
    expect(results.map(includesAfter)).toEqual([
      ['shelf', 'coin used'],
      ['coin shelf spare', 'used'],
      ['shelf spare used', 'coin'],
    ]);
  });
});

test("github annotations name files from the repository's top, and a name cannot start a command", async () => {
  const project = writeProject({ ...HEADERS, 'a,b\n::error::100%.cpp': '#include "spare.h"\n' });
  mkdirSync(project.path('../.git'));
  const { status, stdout } = await project.run(['check', '--format', 'github']);
  expect(stdout.split('\n')).toEqual([
    '::warning file=project/a%2Cb%0A%3A%3Aerror%3A%3A100%25.cpp,line=1,title=unused-includes::"spare.h" is not used',
    '1 unused include in 1 of 2 files.',
    '',
  ]);
  expect(status).toBe(1);
});
