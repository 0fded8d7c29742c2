// Reads the parts of `.clangd` that bear on includes. Other keys are clangd's business, and are not checked.
// Like clangd, it warns of what it cannot read and goes on without it.
import { dirname, resolve } from 'node:path';
import { InputError } from '../../errors.ts';
import type { Journal } from '../journal.ts';
import type { ConfigurationFile, FileSettings } from './layer.ts';
import { pathWithin } from './patterns.ts';
import { YamlValue } from './yaml-value.ts';

const STRICTNESS = { Strict: true, None: false, Experiment: true };
const BOOLEANS = { true: true, false: false, yes: true, no: false, y: true, n: false, on: true, off: false };

/** Reads values, and leaves a note of each that is faulty. */
class Reader {
  constructor(private readonly journal: Journal) {}

  /** `lost` is what a fault costs, such as `the value`. */
  attempt<Result>(lost: string, read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.journal.note(`${error.message}. As in clangd, ${lost} is ignored.`);
      return undefined;
    }
  }

  value<Result>(block: YamlValue | undefined, key: string, read: (value: YamlValue) => Result): Result | undefined {
    return this.attempt('the value', () => {
      const value = block?.field(key);
      return value && read(value);
    });
  }

  list(block: YamlValue | undefined, key: string, read = (item: YamlValue): string => item.string()): string[] {
    const items = this.value(block, key, (value) => value.items()) ?? [];
    return items.flatMap((item) => this.attempt('the value', () => read(item)) ?? []);
  }
}

/** Throws if it is not a block, which costs the whole fragment. */
function blockOf(parent: YamlValue | undefined, key: string): YamlValue | undefined {
  const block = parent?.field(key);
  block?.fields();
  return block;
}

function readCondition(condition: YamlValue, folder: string, reader: Reader): (path: string) => boolean {
  // clangd skips a fragment whose condition it does not know.
  if (condition.fields().some(({ name }) => name !== 'PathMatch' && name !== 'PathExclude')) return () => false;
  const regexes = (key: string): RegExp[] =>
    reader.list(condition, key, (item) => item.regex('whole')).map((source) => new RegExp(source));
  const [matches, excludes] = [regexes('PathMatch'), regexes('PathExclude')];
  return (path) => {
    const relative = pathWithin(folder, path);
    if (relative === undefined || excludes.some((regex) => regex.test(relative))) return false;
    return matches.length === 0 || matches.some((regex) => regex.test(relative));
  };
}

function readSettings(fragment: YamlValue, reader: Reader): FileSettings {
  const diagnostics = blockOf(fragment, 'Diagnostics');
  const includes = blockOf(diagnostics, 'Includes');
  const style = blockOf(fragment, 'Style');
  const flags = blockOf(fragment, 'CompileFlags');
  const suppressed = reader.list(diagnostics, 'Suppress');
  const check = (key: string, code: string): boolean | undefined =>
    suppressed.includes(code) || suppressed.includes('*')
      ? false
      : reader.value(diagnostics, key, (value) => value.oneOf(STRICTNESS));
  const suffix = (item: YamlValue): string => item.regex('suffix');
  const edit = {
    add: reader.list(flags, 'Add'),
    remove: reader.list(flags, 'Remove'),
    compiler: reader.value(flags, 'Compiler', (value) => value.string()),
    isForEditor: true,
  };
  return {
    unused: check('UnusedIncludes', 'unused-includes'),
    missing: check('MissingIncludes', 'missing-includes'),
    system: reader.value(includes, 'AnalyzeAngledIncludes', (value) => value.oneOf(BOOLEANS)),
    ignoreHeaders: reader.list(includes, 'IgnoreHeader', suffix),
    quotedHeaders: reader.list(style, 'QuotedHeaders', suffix),
    angledHeaders: reader.list(style, 'AngledHeaders', suffix),
    flags: edit.add.length || edit.remove.length || edit.compiler ? edit : undefined,
  };
}

function addFragment({ layers, project }: ConfigurationFile, fragment: YamlValue, path: string, reader: Reader): void {
  const folder = dirname(path);
  const condition = blockOf(fragment, 'If');
  const appliesTo = condition && readCondition(condition, folder, reader);
  const settings = readSettings(fragment, reader);
  const database = reader.value(fragment.field('CompileFlags'), 'CompilationDatabase', (value) => value.string());
  const isFolder = database !== undefined && database !== 'Ancestors' && database !== 'None';
  layers.push({ origin: path, appliesTo, settings, buildDirectory: isFolder ? resolve(folder, database) : undefined });
  if (database === undefined || condition) return;
  project.buildDirectory = database === 'Ancestors' ? undefined : database !== 'None' && resolve(folder, database);
}

export function readClangd(path: string, journal: Journal): ConfigurationFile {
  const file: ConfigurationFile = { layers: [], project: {} };
  const reader = new Reader(journal);
  reader.attempt('the file from that fragment on', () => {
    for (const fragment of YamlValue.documents(path, journal.read(path), true))
      reader.attempt('the fragment', () => addFragment(file, fragment, path, reader));
  });
  return file;
}
