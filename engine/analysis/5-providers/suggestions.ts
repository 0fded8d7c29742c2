// The best header to include for a symbol, and how to write it.
import { basename, dirname, join, relative } from 'node:path';
import { compareText, obtain } from '../../collections.ts';
import { isForwarding, type SourceProvider } from '../1-preprocess/preprocessor.ts';
import { headerNameOf, spellingOf } from '../1-preprocess/segment.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import type { Inclusion } from '../1-preprocess/translation-unit.ts';
import type { FileOptions } from '../../project/types.ts';
import type { Declared } from '../3-symbols/model.ts';
import { ownerOf, StandardName } from '../3-symbols/program.ts';
import type { Use } from '../4-uses/use-log.ts';
import { fileOf, spells, type Providers } from './providers.ts';

export interface Suggestion {
  spelling: string;
  path: string | undefined;
  /** The file through which the symbol arrives today; absent for a standard header that is not reached. */
  file: SourceFile | undefined;
  kind: 'project' | 'system' | 'standard';
}

export type Style = Pick<FileOptions, 'quotedHeaders' | 'angledHeaders'>;

const MAX_CLIMB = 16;
const plain = (name: string): string =>
  name
    .replace(/\.\w+$/, '')
    .replace(/[^a-z\d]/gi, '')
    .toLowerCase();
export const matchesAny = (patterns: string[], path: string): boolean =>
  patterns.some((pattern) => new RegExp(pattern).test(path.replaceAll('\\', '/')));

export class Suggester {
  private readonly suggestions = new Map<string, Suggestion | undefined>();
  private readonly spellings = new Map<string, string>();

  constructor(
    private readonly providers: Providers,
    private readonly sources: SourceProvider,
    private readonly includer: Inclusion,
    private readonly style: Style,
  ) {}

  /** Undefined when no header that may be included provides it. */
  suggest(use: Use, declarations: Declared[] = use.preferred): Suggestion | undefined {
    const [mapped] = this.providers.mappedHeadersOf(use);
    if (mapped) return this.asWritten(mapped);
    if (use.standardHeaders?.length) return this.standard(use, use.standardHeaders);
    // Headers are named after types.
    const symbol =
      declarations[0]?.kind === 'class' || declarations[0]?.kind === 'alias'
        ? use.name.slice(use.name.lastIndexOf(':') + 1)
        : '';
    const rank = (declared: Declared): number =>
      4 * +(declared.kind === 'class' && declared.isDefinition) +
      2 * +!this.providers.isPrivate(fileOf(declared)) +
      +(plain(basename(fileOf(declared).path)) === plain(symbol));
    const [best] = declarations.toSorted((a, b) => rank(b) - rank(a));
    const file = use.macro?.source ?? use.header ?? (best ? fileOf(best) : this.opener(use));
    return file && obtain(this.suggestions, `${file.path}\0${symbol}`, () => this.forFile(file, symbol));
  }

  /** For a header, or for the public one that stands for it. */
  forFile(start: SourceFile, symbol = ''): Suggestion | undefined {
    const { providers } = this;
    const { graph } = providers.program;
    let file: SourceFile | undefined = start;
    for (let step = 0; file && step < MAX_CLIMB; step++) {
      if (file === this.includer.source) return undefined;
      if (!this.isFriendOf(file)) {
        const [named]: string[] = providers.isPrivate(file) ? providers.publicNamesOf(file) : [];
        const face: SourceFile | undefined = named
          ? providers.facesOf(file).find((other) => spells(named, other))
          : undefined;
        if (named && !face) return this.asWritten(named, file);
        if (face || this.isHidden(file)) {
          file = face ?? this.includerOf(file, symbol);
          continue;
        }
      }
      const path = this.frontOf(file, symbol);
      const isSystem = graph.isSystem(file);
      const standard = graph
        .edgesTo(file)
        .map((edge) => graph.standardNameOf(edge))
        .find(Boolean);
      if (standard) return { spelling: `<${standard}>`, path: file.path, file, kind: 'standard' };
      return {
        spelling: obtain(this.spellings, path, () => this.spell(path, file!, isSystem)),
        path,
        file,
        kind: isSystem ? 'system' : 'project',
      };
    }
    return undefined;
  }

  private opener({ namespace }: Use): SourceFile | undefined {
    const { placements, graph } = this.providers.program;
    const reached = graph.closureOf(this.includer.source);
    const openers = [...placements.keys()].filter(
      ({ namespaces, source }) => namespace && namespaces.has(namespace) && source !== this.includer.source,
    );
    return (openers.find(({ source }) => reached.has(source)) ?? openers.at(0))?.source;
  }

  private standard({ declarations: [declared] }: Use, listed: readonly string[]): Suggestion {
    const { graph } = this.providers.program;
    const headers = declared instanceof StandardName ? listed.filter((header) => !header.endsWith('.h')) : listed;
    // A function's name may stand for different overloads in different headers, so one that is reached today is safer.
    const isOverloaded =
      declared instanceof StandardName &&
      headers.length > 1 &&
      !/_t$|^std::(hash|initializer_list)$/.test(declared.qualifiedName);
    const name =
      (isOverloaded ? headers.find((header) => graph.filesOfStandardHeader(header).length > 0) : undefined) ??
      headers[0] ??
      listed[0];
    const [file] = graph.filesOfStandardHeader(name);
    return { spelling: `<${name}>`, path: file?.path ?? this.find(`<${name}>`), file, kind: 'standard' };
  }

  private asWritten(spelling: string, file?: SourceFile): Suggestion {
    const { unit } = this.providers.program;
    const found = unit.search.find(headerNameOf(spelling), this.includer.found);
    const isSystem = found
      ? unit.search.directories[found.searchIndex]?.kind.match(/system|builtin/)
      : spelling.startsWith('<');
    return {
      spelling,
      path: found?.path,
      file: file ?? [...unit.entries.keys()].find(({ path }) => path === found?.path),
      kind: isSystem ? 'system' : 'project',
    };
  }

  private find(spelling: string): string | undefined {
    return this.providers.program.unit.search.find(headerNameOf(spelling), this.includer.found)?.path;
  }

  /** The pattern is for the includer's path as it could be spelled, not for the folders above the project. */
  private isFriendOf({ pragmas, path: privatePath }: SourceFile): boolean {
    if (pragmas.friends.length === 0) return false;
    const { path } = this.includer.source;
    const folders = [
      dirname(privatePath),
      ...this.providers.program.unit.search.directories.map((directory) => directory.path),
    ];
    const names = [
      basename(path),
      ...folders
        .map((folder) =>
          relative(folder, path)
            .replaceAll('\\', '/')
            .replace(/^(\.\.\/)+/, ''),
        )
        .filter((_, i) => i === 0 || path.startsWith(folders[i])),
    ];
    return pragmas.friends.some((pattern) => {
      try {
        return names.some((name) => new RegExp(`(^|/)(${pattern})$`).test(name));
      } catch {
        return false;
      }
    });
  }

  /** Private, pasted into another header, or reached only from the insides of a library. */
  private isHidden(file: SourceFile): boolean {
    const { providers } = this;
    const { graph } = providers.program;
    if (providers.isPrivate(file)) return true;
    const edges = graph.edgesTo(file);
    if (edges.length === 0 || edges.some((edge) => graph.standardNameOf(edge))) return false;
    const entry = graph.entryOf(file)!;
    if (!entry.system)
      return (
        entry.inlined &&
        (edges.every(({ insideDeclaration }) => insideDeclaration) ||
          entry.segments.some(({ output }) => output.length > 0) ||
          !/\.h\w*$/.test(file.path))
      );
    return edges.every(
      (edge) =>
        edge.from.system && providers.passesOn(edge) && (providers.isPrivate(edge.from.source) || edge.header?.next),
    );
  }

  private includerOf(file: SourceFile, symbol: string): SourceFile | undefined {
    const { providers } = this;
    const { graph } = providers.program;
    const reached = graph.closureOf(this.includer.source);
    const rank = (includer: SourceFile): number =>
      4 * +reached.has(includer) +
      2 * +!providers.isPrivate(includer) +
      +(symbol !== '' && plain(symbol).startsWith(plain(basename(includer.path))));
    const includers = graph.edgesTo(file).map(({ from }) => ownerOf(from).source);
    return includers
      .filter((includer) => includer !== file && includer !== providers.program.unit.main.source)
      .sort((a, b) => rank(b) - rank(a))[0];
  }

  /** A forwarding header such as `<QWidget>`, or an exporter named after the symbol, comes before the file itself. */
  private frontOf(file: SourceFile, symbol: string): string {
    const { providers } = this;
    const { graph, unit } = providers.program;
    const beside = symbol ? unit.search.findFrom(join(dirname(file.path), symbol), '', 0) : undefined;
    if (beside && beside.path !== file.path && this.forwardsTo(beside.path, file)) return beside.path;
    const fronts = graph
      .edgesTo(file)
      .filter(
        (edge) =>
          edge.from.source !== this.includer.source &&
          edge.from !== unit.main &&
          providers.passesOn(edge) &&
          !providers.isPrivate(edge.from.source),
      );
    const isNamedAlike = (other: SourceFile): boolean => symbol !== '' && plain(basename(other.path)) === plain(symbol);
    const front =
      fronts.find(
        ({ from }) => from.edges.length === 1 && !basename(from.source.path).includes('.') && isForwarding(from.source),
      ) ??
      (isNamedAlike(file) || graph.isSystem(file) ? undefined : fronts.find(({ from }) => isNamedAlike(from.source)));
    return (front?.from.source ?? file).path;
  }

  private forwardsTo(path: string, file: SourceFile): boolean {
    const front = this.sources.tryOpen(path);
    return (
      front !== undefined &&
      isForwarding(front) &&
      front.directives.some((directive) => front.operandText(directive).includes(basename(file.path)))
    );
  }

  /** With the quotes or brackets that the file gives to the other headers of that folder. */
  private likeSiblings(name: string): string | undefined {
    const folder = name.slice(0, name.indexOf('/') + 1);
    const sibling = folder
      ? this.includer.edges.find(({ header }) => header?.name.startsWith(folder))?.header
      : undefined;
    return sibling && spellingOf({ name, angled: sibling.angled });
  }

  /** As the project writes it elsewhere; else by the shortest path that finds it. */
  private spell(path: string, file: SourceFile, isSystem: boolean): string {
    const { graph, unit } = this.providers.program;
    const front = path === file.path ? file : [...unit.entries.keys()].find((other) => other.path === path);
    const counts = new Map<string, number>();
    for (const { from, header } of front ? graph.edgesTo(front) : []) {
      if (header && !from.system && from.via) counts.set(spellingOf(header), (counts.get(spellingOf(header)) ?? 0) + 1);
    }
    const written = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)! || compareText(a, b));
    const nameFrom = (directory: string): string => relative(directory, path).replaceAll('\\', '/');
    const searched = (): string[] =>
      [...unit.search.directories.map((directory) => directory.path), this.includer.found.directory]
        .map(nameFrom)
        .filter((name) => !name.startsWith('../'))
        .sort((a, b) => a.length - b.length)
        .flatMap((name) => (isSystem ? [`<${name}>`, `"${name}"`] : [`"${name}"`]));
    const viaLinks = graph.edgesTo(front ?? file).flatMap(({ header }) => (header ? [spellingOf(header)] : []));
    const finds = (candidate: string): boolean => this.find(candidate) === path;
    const spelling =
      written.find(finds) ?? [...searched(), ...viaLinks].find(finds) ?? `"${nameFrom(this.includer.found.directory)}"`;
    const name = spelling.slice(1, -1);
    const styled = matchesAny(this.style.angledHeaders, path)
      ? `<${name}>`
      : matchesAny(this.style.quotedHeaders, path)
        ? `"${name}"`
        : (this.likeSiblings(name) ?? spelling);
    return this.find(styled) === path ? styled : spelling;
  }
}
