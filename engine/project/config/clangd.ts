// Reads the parts of `.clangd` that bear on includes. Other keys are clangd's business, and are not checked.
import { dirname, resolve } from 'node:path';
import type { ConfigurationFile, FileSettings, Layer, ProjectSettings } from './layer.ts';
import { pathWithin } from './patterns.ts';
import { YamlValue } from './yaml-value.ts';

const STRICTNESS = { Strict: true, None: false, Experiment: true };
const BOOLEANS = { true: true, false: false, yes: true, no: false, on: true, off: false };

function readCondition(condition: YamlValue, folder: string): (path: string) => boolean {
  // clangd skips a fragment whose condition it does not know.
  if (condition.fields().some(({ name }) => name !== 'PathMatch' && name !== 'PathExclude')) return () => false;
  const regexes = (name: string): RegExp[] =>
    (condition.field(name)?.items() ?? []).map((item) => new RegExp(item.regex('whole')));
  const [matches, excludes] = [regexes('PathMatch'), regexes('PathExclude')];
  return (path) => {
    const relative = pathWithin(folder, path);
    if (relative === undefined || excludes.some((regex) => regex.test(relative))) return false;
    return matches.length === 0 || matches.some((regex) => regex.test(relative));
  };
}

function readFragment(fragment: YamlValue): FileSettings {
  const diagnostics = fragment.field('Diagnostics');
  const includes = diagnostics?.field('Includes');
  const style = fragment.field('Style');
  const flags = fragment.field('CompileFlags');
  const suppressed = diagnostics?.field('Suppress')?.strings() ?? [];
  const check = (key: string, code: string): boolean | undefined =>
    suppressed.includes(code) || suppressed.includes('*') ? false : diagnostics?.field(key)?.oneOf(STRICTNESS);
  const edit = {
    add: flags?.field('Add')?.strings() ?? [],
    remove: flags?.field('Remove')?.strings() ?? [],
    compiler: flags?.field('Compiler')?.string(),
    isForEditor: true,
  };
  return {
    unused: check('UnusedIncludes', 'unused-includes'),
    missing: check('MissingIncludes', 'missing-includes'),
    system: includes?.field('AnalyzeAngledIncludes')?.oneOf(BOOLEANS),
    ignoreHeaders: includes?.field('IgnoreHeader')?.suffixRegexes(),
    quotedHeaders: style?.field('QuotedHeaders')?.suffixRegexes(),
    angledHeaders: style?.field('AngledHeaders')?.suffixRegexes(),
    flags: edit.add.length || edit.remove.length || edit.compiler ? edit : undefined,
  };
}

export function readClangd(path: string, text: string): ConfigurationFile {
  const folder = dirname(path);
  const layers: Layer[] = [];
  const project: ProjectSettings = {};
  for (const fragment of YamlValue.parse(path, text, true)) {
    const condition = fragment.field('If');
    layers.push({
      origin: path,
      appliesTo: condition && readCondition(condition, folder),
      settings: readFragment(fragment),
    });
    // A project has one database, so one that is chosen for some paths only cannot be followed.
    const database = condition ? undefined : fragment.field('CompileFlags')?.field('CompilationDatabase')?.string();
    if (database === 'Ancestors') project.buildDirectory = undefined;
    else if (database) project.buildDirectory = database !== 'None' && resolve(folder, database);
  }
  return { layers, project };
}
