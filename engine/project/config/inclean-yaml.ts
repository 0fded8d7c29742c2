// Reads `.inclean.yaml`, and the user's own file of the same form. schema/inclean.schema.json describes both.
import { dirname, resolve } from 'node:path';
import { InputError, messageOf } from '../../errors.ts';
import { isFile, isFolder, realPath } from '../paths.ts';
import type { ConfigurationFile, FileSettings, Layer, ProjectSettings } from './layer.ts';
import { globMatcher } from './patterns.ts';
import { YamlValue } from './yaml-value.ts';

const FORMAT_VERSION = 1;

type Readers<Settings> = Record<string, (value: YamlValue, folder: string) => Settings>;

function existingPath(value: YamlValue, folder: string, kind: 'file' | 'folder'): string {
  const path = resolve(folder, value.string());
  if (!(kind === 'file' ? isFile : isFolder)(path)) throw value.fault(`${path}: no such ${kind}`);
  return realPath(path);
}

function checkKeys(value: YamlValue, known: string[]): void {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_]|s$/g, '');
  for (const { name, key } of value.fields()) {
    if (known.includes(name)) continue;
    const meant = known.find((candidate) => plain(candidate) === plain(name));
    throw key.fault(
      `unknown key ${name}; ${meant ? `did you mean ${meant}?` : `the keys here are ${known.join(', ')}`}`,
    );
  }
}

/** For a value that may be of several kinds: undefined where it is not of the kind that `read` wants. */
function ifValid<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function readMaxRepairs(value: YamlValue): number {
  const limit = ifValid(() => value.oneOf({ all: Infinity, 0: 0 })) ?? ifValid(() => value.positiveInteger());
  if (limit === undefined) throw value.fault('maxRepairs must be a whole number from 0, or all');
  return limit;
}

/** The keys that an override may have too. */
const FILE_KEYS: Readers<FileSettings> = {
  unused: (value) => ({ unused: value.boolean() }),
  missing: (value) => ({ missing: value.boolean() }),
  stdlib: (value) => ({ stdlib: value.boolean() }),
  system: (value) => ({ system: value.boolean() }),
  public: (value) => ({ public: value.boolean() }),
  maxRepairs: (value) => ({ maxRepairs: readMaxRepairs(value) }),
  forwardDeclare: (value) => ({ forwardDeclare: value.boolean() }),
  generated: (value) => ({ generated: value.boolean() }),
  vendored: (value) => ({ vendored: value.boolean() }),
  publicHeader: (value) => ({ publicHeader: value.boolean() }),
  configurationHeader: (value) => ({ configurationHeader: value.boolean() }),
  ignoreHeaders: (value) => ({ ignoreHeaders: value.suffixRegexes() }),
  quotedHeaders: (value) => ({ quotedHeaders: value.suffixRegexes() }),
  angledHeaders: (value) => ({ angledHeaders: value.suffixRegexes() }),
  mappingFiles: (value, folder) => ({ mappingFiles: value.items().map((item) => existingPath(item, folder, 'file')) }),
  compileFlags: (value) => {
    checkKeys(value, ['add', 'remove', 'compiler']);
    const list = (name: string): string[] => value.field(name)?.strings() ?? [];
    return { flags: { add: list('add'), remove: list('remove'), compiler: value.field('compiler')?.string() } };
  },
};

/** Keys that list paths, and what they mean for those paths. */
const PATH_KEYS: Record<string, FileSettings> = {
  exclude: { excluded: true },
  keepIncludes: { keepIncludes: true },
};

const PROJECT_KEYS: Readers<ProjectSettings> = {
  version: (value) => {
    const quoted = ifValid(() => value.string()) ?? '';
    if ((/^\d+$/.test(quoted) ? Number(quoted) : value.positiveInteger()) === FORMAT_VERSION) return {};
    throw value.fault(`this inclean reads version ${FORMAT_VERSION} of the format; upgrade it`);
  },
  root: (value, folder) => ({ root: existingPath(value, folder, 'folder') }),
  buildDirectory: (value, folder) => {
    const [first, ...more] = value.strings().map((path) => resolve(folder, path));
    return first === undefined ? {} : { buildDirectory: first, moreBuildDirectories: more };
  },
  jobs: (value) => ({ jobs: value.positiveInteger() }),
  cache: (value) => ({ cache: value.boolean() }),
  queryDrivers: (value) => ({ queryDrivers: value.strings() }),
};

export const OVERRIDE_KEYS = ['paths', ...Object.keys(FILE_KEYS)];
export const TOP_LEVEL_KEYS = [...Object.keys({ ...FILE_KEYS, ...PATH_KEYS, ...PROJECT_KEYS }), 'overrides'];

function readSettings<Settings extends object>(map: YamlValue, readers: Readers<Settings>, folder: string): Settings {
  const parts = Object.entries(readers).map(([name, read]) => {
    const value = map.field(name);
    return value && read(value, folder);
  });
  return Object.assign({}, ...parts) as Settings;
}

function readGlobs(value: YamlValue, folder: string): (path: string) => boolean {
  const globs = value.strings();
  try {
    return globMatcher(folder, globs);
  } catch (error) {
    throw value.fault(`not a glob: ${messageOf(error)}`);
  }
}

/** In the user's own file, globs match whole paths, since it belongs to no project. */
export function readIncleanYaml(path: string, text: string, owner: 'project' | 'user'): ConfigurationFile {
  // YAML counts a lone CR as a line end, and the library does not.
  const [top, second] = YamlValue.parse(path, text.replace(/\r(?!\n)/g, '\n'), false);
  if (!top) return { layers: [], project: {} };
  if (second) throw second.fault('only one YAML document is allowed; use overrides for some of the paths');
  const folder = dirname(path);
  const globFolder = owner === 'user' ? resolve('/') : folder;
  // The version comes first, as it explains keys that are unknown.
  const project = readSettings(top, PROJECT_KEYS, folder);
  checkKeys(top, TOP_LEVEL_KEYS);
  if (project.queryDrivers && owner === 'project') {
    throw top
      .field('queryDrivers')!
      .fault(
        'a project cannot allow programs to run: pass --query-driver, or put queryDrivers in ~/.config/inclean/config.yaml',
      );
  }

  const layers: Layer[] = [{ origin: path, settings: readSettings(top, FILE_KEYS, folder) }];
  for (const [name, settings] of Object.entries(PATH_KEYS)) {
    const globs = top.field(name);
    if (globs) layers.push({ origin: path, appliesTo: readGlobs(globs, globFolder), settings });
  }
  for (const override of top.field('overrides')?.items() ?? []) {
    checkKeys(override, OVERRIDE_KEYS);
    const globs = override.field('paths');
    if (!globs) throw override.fault('an override needs paths');
    layers.push({
      origin: path,
      appliesTo: readGlobs(globs, globFolder),
      settings: readSettings(override, FILE_KEYS, folder),
    });
  }
  return { layers, project };
}
