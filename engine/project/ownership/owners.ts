// Decides whose each file is. It is asked about every file of every run, so each sign is looked for late, and once.
import { basename, dirname, join, relative } from 'node:path';
import { obtain } from '../../collections.ts';
import type { Configuration, OwnershipSettings } from '../config/configuration.ts';
import { FIRST_BYTES, firstBytesOf, preambleOf, type Preamble } from '../first-lines.ts';
import { isHeaderName, sourceLanguageOf } from '../languages.ts';
import { isInside } from '../paths.ts';
import type { Ownership } from '../types.ts';
import {
  asksForChecks,
  configureOutputs,
  hasFailedCheck,
  namesConfigurationTool,
  onlySetsMacros,
  recordedTemplates,
  templateBeside,
} from './configured.ts';
import { holdsBuild, Listings } from './folders.ts';
import { ignoredByGit } from './ignored.ts';
import { generatedMark } from './marks.ts';
import { publicHeaders, type Places } from './public-headers.ts';
import { filesInTree } from './tree.ts';
import { VendoredFolders } from './vendored.ts';

/** Only generated headers are read this far, to see whether they hold anything but macros. */
const MAX_CONFIGURATION_BYTES = 2 ** 16;

const OUTSIDE: Ownership = {
  owner: 'outside',
  isPublic: false,
  isConfigurationHeader: false,
  why: 'it is outside the project root',
};

interface Start {
  text: string;
  preamble: Preamble;
}

function startOf(path: string, bytes: number): Start {
  const text = firstBytesOf(path, bytes);
  return { text, preamble: preambleOf(text) };
}

export class Owners {
  private readonly decided = new Map<string, Ownership>();
  private readonly buildFolders = new Map<string, string | undefined>();
  private readonly templates = new Map<string, Map<string, string[]>>();
  private readonly listings = new Listings();
  private readonly vendored: VendoredFolders;
  private readonly isIgnored: (path: string) => boolean;
  private configureOutputs?: Map<string, 'header' | 'file'>;
  private whyPublic?: (path: string) => string | undefined;

  constructor(
    private readonly places: Places,
    compiledFiles: string[],
    private readonly configuration: Configuration,
    /** Where git may be taken from. */
    programFolders: string[],
  ) {
    const { root, buildDirectories } = places;
    const sources = compiledFiles.filter(
      (path) => isInside(path, root) && !buildDirectories.some((folder) => isInside(path, folder)),
    );
    this.vendored = new VendoredFolders(root, sources, () => filesInTree(root, buildDirectories), this.listings);
    this.isIgnored = ignoredByGit(root, programFolders);
  }

  of(path: string): Ownership {
    return obtain(this.decided, path, () => this.decide(path));
  }

  private decide(path: string): Ownership {
    const build = this.buildFolderAround(dirname(path));
    const isInRoot = isInside(path, this.places.root);
    if (build === undefined && !isInRoot) return OUTSIDE;
    const settings = this.configuration.ownershipSettingsFor(path);
    /** The configuration's word, or else what the signs say. */
    const reason = (name: keyof OwnershipSettings, detect: () => string | undefined): string | undefined => {
      const setting = settings[name];
      return setting ? (setting.value ? `${setting.origin} sets ${name}` : undefined) : detect();
    };
    let read: Start | undefined;
    const start = (): Start => (read ??= startOf(path, FIRST_BYTES));
    const isSource = sourceLanguageOf(path) !== undefined;

    const vendored = reason('vendored', () => this.whyVendored(path, build));
    const generated = vendored ? undefined : reason('generated', () => this.whyGenerated(path, build, start));
    const owner = vendored ? 'vendored' : generated ? 'generated' : isInRoot ? 'own' : 'outside';
    if (owner === 'outside') return OUTSIDE;
    const configured = reason('configurationHeader', () => {
      if (vendored || !isHeaderName(path)) return undefined;
      return generated ? this.whyConfigured(path, build) : whyWrittenAsConfiguration(start());
    });
    const published = owner === 'own' && !isSource ? reason('publicHeader', () => this.whyInstalled(path)) : undefined;
    const denied = Object.entries(settings).flatMap(([name, { value, origin }]) =>
      value ? [] : `${origin} turns ${name} off`,
    );
    return {
      owner,
      isPublic: published !== undefined,
      isConfigurationHeader: configured !== undefined,
      why: [...new Set([vendored, generated, published, configured, ...denied])].filter(Boolean).join('; '),
    };
  }

  /** That of a database, or another that a build system has left below the root. */
  private buildFolderAround(folder: string): string | undefined {
    const { root, buildDirectories } = this.places;
    return obtain(this.buildFolders, folder, () => {
      const named = buildDirectories.find((build) => isInside(folder, build));
      if (named !== undefined || folder === root || !isInside(folder, root)) return named;
      return this.buildFolderAround(dirname(folder)) ?? (holdsBuild(this.listings.of(folder)) ? folder : undefined);
    });
  }

  private whyVendored(path: string, build: string | undefined): string | undefined {
    if (build === undefined) return this.vendored.reasonFor(dirname(path));
    return isInside(path, join(build, '_deps')) ? 'CMake fetched it into the build folder' : undefined;
  }

  private whyGenerated(path: string, build: string | undefined, start: () => Start): string | undefined {
    if (build !== undefined) return 'it is in a build folder';
    if (this.writtenByConfigure(path)) return 'config.status writes it';
    const mark = generatedMark(path, start().text, start().preamble);
    if (mark) return mark;
    const template = templateBeside(path, this.listings);
    if (template) return `its template ${basename(template)} stands beside it`;
    return this.isIgnored(path) ? 'git ignores it' : undefined;
  }

  /** Why a generated header is a configuration header. */
  private whyConfigured(path: string, build: string | undefined): string | undefined {
    if (this.writtenByConfigure(path) === 'header') return 'config.status writes it';
    const { text, preamble } = startOf(path, MAX_CONFIGURATION_BYTES);
    if (hasFailedCheck(text)) return 'it has /* #undef */ lines';
    const templates = this.templatesOf(path, build);
    const template = templates.find(asksForChecks);
    if (template) return `${basename(template)} asks for the answers of checks`;
    const isFromConfiguring = build !== undefined || templates.length > 0 || namesConfigurationTool(preamble);
    return isFromConfiguring && onlySetsMacros(preamble) ? 'it only sets macros' : undefined;
  }

  private templatesOf(path: string, build: string | undefined): string[] {
    const inSources = build === undefined ? path : join(this.places.root, relative(build, path));
    const beside = templateBeside(inSources, this.listings);
    if (beside) return [beside];
    return (build === undefined ? this.places.recordFolders : [build]).flatMap(
      (folder) => obtain(this.templates, folder, () => recordedTemplates(folder)).get(basename(path)) ?? [],
    );
  }

  private writtenByConfigure(path: string): 'header' | 'file' | undefined {
    return (this.configureOutputs ??= configureOutputs(this.places.recordFolders)).get(path);
  }

  private whyInstalled(path: string): string | undefined {
    const isVendored = (file: string): boolean => this.vendored.reasonFor(dirname(file)) !== undefined;
    return (this.whyPublic ??= publicHeaders(this.places, this.listings, isVendored))(path);
  }
}

/** For a platform with no configure, projects keep its output by hand. */
function whyWrittenAsConfiguration({ text, preamble }: Start): string | undefined {
  return !preamble.isFollowedByCode && hasFailedCheck(text) ? 'it has /* #undef */ lines' : undefined;
}
