import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { InputError } from '../../engine/errors.ts';
import { OVERRIDE_KEYS, readIncleanYaml, TOP_LEVEL_KEYS } from '../../engine/project/config/inclean-yaml.ts';
import schema from '../../schema/inclean.schema.json';
import { tree } from './helpers.ts';

const validate = new Ajv().compile(schema);
const manual = readFileSync(new URL('../../docs/configuration.md', import.meta.url), 'utf8');

function accepts(path: string, text: string) {
  try {
    return Boolean(readIncleanYaml(path, text, 'user'));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

test("the schema and the manual have the reader's keys", () => {
  expect(Object.keys(schema.properties).sort()).toEqual([...TOP_LEVEL_KEYS].sort());
  expect(Object.keys(schema.definitions.override.properties).sort()).toEqual([...OVERRIDE_KEYS].sort());
  expect(TOP_LEVEL_KEYS.filter((key) => !manual.includes(`| \`${key}\``))).toEqual([]);
});

test('the schema and the reader accept the same values', () => {
  const folder = tree({ 'file/.keep': '', 'files/file': '' });
  const values = [
    null,
    true,
    0,
    1,
    2,
    1.5,
    '',
    'file',
    [],
    ['file'],
    [1],
    [null],
    [['file']],
    {},
    { paths: 'file' },
    { add: 'file' },
  ];
  const documents = values.flatMap((value) => [
    ...[...TOP_LEVEL_KEYS, 'other'].map((key) => ({ [key]: value })),
    ...[...OVERRIDE_KEYS, 'jobs'].map((key) => ({ overrides: [{ paths: 'a', [key]: value }] })),
    ...['add', 'remove', 'compiler', 'other'].map((key) => ({ compileFlags: { [key]: value } })),
  ]);
  const disagreements = documents.filter((document) => {
    // `root` wants "file" to be a folder, and `mappingFiles` a file.
    const path = folder.at('root' in document ? 'config.yaml' : 'files/config.yaml');
    return accepts(path, JSON.stringify(document)) !== validate(document);
  });
  expect(disagreements).toEqual([]);
});

test("the manual's example is valid", () => {
  const example = /```yaml\n([^]*?)```/.exec(manual)![1];
  const folder = tree({ 'tools/qt.imp': '' });
  expect([validate(parse(example)), accepts(folder.at('.inclean.yaml'), example)]).toEqual([true, true]);
});
