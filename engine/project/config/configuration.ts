// Merges the configuration for a path. From the weakest: `.clangd`, the user's file, `.inclean.yaml`, the command
// line. Among files of one kind, an inner one beats an outer one.
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../../errors.ts';
import type { FlagEdit } from '../commands/edit-flags.ts';
import type { Journal } from '../journal.ts';
import { obtain } from '../../collections.ts';
import { hashOf } from '../hash.ts';
import type { FileOptions, Mapping, ProjectOptions } from '../types.ts';
import { userFolder } from '../user-folder.ts';
import { readClangd } from './clangd.ts';
import { readIncleanYaml } from './inclean-yaml.ts';
import type { ConfigurationFile, FileSettings, Layer, ProjectSettings } from './layer.ts';
import { readMappingFiles } from './mapping-file.ts';
import { compileRegex } from './patterns.ts';

const DEFAULT_MAX_REPAIRS = 5;

const OWNERSHIP_KEYS = ['generated', 'vendored', 'publicHeader', 'configurationHeader'] as const;

/** What the configuration says about whose a file is, and which file says so. */
export type OwnershipSettings = Partial<Record<(typeof OWNERSHIP_KEYS)[number], { value: boolean; origin: string }>>;

interface Chain {
  clangd: ConfigurationFile[];
  own: ConfigurationFile[];
  layers: Layer[];
}

function commandLineLayer(options: ProjectOptions): Layer {
  const { cwd, missing, stdlib, system, maxRepairs, forwardDeclare, ignoreHeaders, mappingFiles } = options;
  const regexes = ignoreHeaders?.map((written) => {
    const result = compileRegex(written, 'suffix');
    if ('fault' in result) throw new InputError(result.fault);
    return result.source;
  });
  return {
    settings: {
      missing,
      stdlib,
      system,
      public: options.public,
      maxRepairs,
      forwardDeclare,
      ignoreHeaders: regexes,
      mappingFiles: mappingFiles?.map((path) => resolve(cwd, path)),
    },
  };
}

export class Configuration {
  private readonly cwd: string;
  private readonly commandLine: Layer;
  private readonly outermost: Chain;
  private readonly chains = new Map<string, Chain>();
  /** The key is the numbers of the layers that apply. */
  private readonly options = new Map<string, FileOptions>();
  private readonly layerNumbers = new Map<Layer, number>();
  private readonly mappings = new Map<string, Mapping[]>();

  constructor(
    options: ProjectOptions,
    private readonly journal: Journal,
  ) {
    this.cwd = options.cwd;
    this.commandLine = commandLineLayer(options);
    const path = join(userFolder('XDG_CONFIG_HOME', '.config'), 'config.yaml');
    this.outermost = this.chainOf([], journal.has(path) ? [readIncleanYaml(path, journal.read(path), 'user')] : []);
  }

  projectSettingsAt(folder: string): ProjectSettings {
    const { clangd, own } = this.chainAt(folder);
    return Object.assign({}, ...[...clangd, ...own].map((file) => file.project)) as ProjectSettings;
  }

  /** Those that `.clangd` names under an `If`. A `buildDirectory` of inclean's own replaces them. */
  conditionalDatabasesAt(start: string): { folder: string; appliesTo: (path: string) => boolean }[] {
    const { own, layers } = this.chainAt(start);
    if (own.some(({ project }) => project.buildDirectory !== undefined)) return [];
    return layers.flatMap(({ buildDirectory: folder, appliesTo }) =>
      folder && appliesTo ? { folder, appliesTo } : [],
    );
  }

  flagEditsFor(path: string): FlagEdit[] {
    return this.layersFor(path).flatMap(({ settings }) => settings.flags ?? []);
  }

  filesFor(path: string): string[] {
    const layers = this.layersFor(path);
    const mappingFiles = layers.flatMap(({ settings }) => settings.mappingFiles ?? []);
    return [...new Set([...layers.flatMap(({ origin }) => origin ?? []), ...mappingFiles])];
  }

  ownershipSettingsFor(path: string): OwnershipSettings {
    const found: OwnershipSettings = {};
    for (const { settings, origin = 'the command line' } of this.layersFor(path)) {
      for (const name of OWNERSHIP_KEYS) {
        const value = settings[name];
        if (value !== undefined) found[name] = { value, origin };
      }
    }
    return found;
  }

  optionsFor(path: string): FileOptions {
    const layers = this.layersFor(path);
    const numbers = layers.map((layer) => obtain(this.layerNumbers, layer, () => this.layerNumbers.size));
    return obtain(this.options, numbers.join(), () => this.merge(layers));
  }

  private merge(layers: Layer[]): FileOptions {
    const decider = (name: keyof FileSettings): Layer | undefined =>
      layers.findLast(({ settings }) => settings[name] !== undefined);
    const last = <Name extends keyof FileSettings>(name: Name): FileSettings[Name] => decider(name)?.settings[name];
    const all = (name: 'ignoreHeaders' | 'quotedHeaders' | 'angledHeaders' | 'mappingFiles'): string[] => [
      ...new Set(layers.flatMap(({ settings }) => settings[name] ?? [])),
    ];
    const silencer = decider('unused');
    if (silencer?.origin?.endsWith('.clangd') && !silencer.appliesTo && !silencer.settings.unused) {
      this.journal.note(
        `${silencer.origin} turns unused includes off. To have inclean report them, put "unused: true" in .inclean.yaml.`,
      );
    }
    const mappingFiles = all('mappingFiles');
    const options = {
      unused: last('unused') ?? true,
      missing: last('missing') ?? false,
      stdlib: last('stdlib') ?? false,
      system: last('system') ?? false,
      public: last('public') ?? false,
      maxRepairs: last('maxRepairs') ?? DEFAULT_MAX_REPAIRS,
      forwardDeclare: last('forwardDeclare') ?? false,
      excluded: last('excluded') ?? false,
      keepIncludes: last('keepIncludes') ?? false,
      ignoreHeaders: all('ignoreHeaders'),
      quotedHeaders: all('quotedHeaders'),
      angledHeaders: all('angledHeaders'),
      mappings: obtain(this.mappings, mappingFiles.join('\n'), () =>
        readMappingFiles(mappingFiles, this.cwd, this.journal),
      ),
    };
    // JSON has no Infinity.
    return { key: hashOf({ ...options, maxRepairs: String(options.maxRepairs) }), ...options };
  }

  private layersFor(path: string): Layer[] {
    return this.chainAt(dirname(path)).layers.filter((layer) => layer.appliesTo?.(path) ?? true);
  }

  private chainAt(folder: string): Chain {
    return obtain(this.chains, folder, () => {
      const outer = dirname(folder) === folder ? this.outermost : this.chainAt(dirname(folder));
      const { journal } = this;
      const [clangdPath, ownPath] = [join(folder, '.clangd'), join(folder, '.inclean.yaml')];
      const clangd = journal.has(clangdPath) ? [readClangd(clangdPath, journal)] : [];
      const own = journal.has(ownPath) ? [readIncleanYaml(ownPath, journal.read(ownPath), 'project')] : [];
      return clangd.length + own.length === 0
        ? outer
        : this.chainOf([...outer.clangd, ...clangd], [...outer.own, ...own]);
    });
  }

  private chainOf(clangd: ConfigurationFile[], own: ConfigurationFile[]): Chain {
    return { clangd, own, layers: [...[...clangd, ...own].flatMap((file) => file.layers), this.commandLine] };
  }
}
