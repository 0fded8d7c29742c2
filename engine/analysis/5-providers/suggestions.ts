// The best header to include for a symbol, and how to write it.
import { isStandardHeader } from '../../stdlib/table.ts';
import { basename, dirname, join, relative } from 'node:path';
import { obtain } from '../../collections.ts';
import { isForwarding, type SourceProvider } from '../1-preprocess/preprocessor.ts';
import { headerNameOf, spellingOf } from '../1-preprocess/segment.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import type { Inclusion } from '../1-preprocess/translation-unit.ts';
import { spellHeader, type Style } from './spelling.ts';
import type { NamedDecl } from '../3-symbols/model.ts';
import { ownerOf, StandardName } from '../3-symbols/symbol-table.ts';
import type { Use } from '../4-uses/use-log.ts';
import { fileOf, spells, type Providers } from './providers.ts';

export interface Suggestion {
  spelling: string;
  path: string | undefined;
  /** The file through which the symbol arrives today; absent for a standard header that is not reached. */
  file: SourceFile | undefined;
  kind: 'project' | 'system' | 'standard';
}

const MAX_CLIMB = 16;
const plain = (name: string): string =>
  name
    .replace(/\.\w+$/, '')
    .replace(/[^a-z\d]/gi, '')
    .toLowerCase();
export class Suggester {
  private readonly suggestions = new Map<string, Suggestion | undefined>();
  private readonly spellings = new Map<string, string>();
  private readonly ownPaths = new Map<string, string>();
  private prefersC: boolean | undefined;

  constructor(
    private readonly providers: Providers,
    private readonly sources: SourceProvider,
    private readonly includer: Inclusion,
    private readonly style: Style,
  ) {}

  /** Undefined when no header that may be included provides it. */
  suggest(use: Use, declarations: NamedDecl[] = use.preferred): Suggestion | undefined {
    const [mapped] = this.providers.mappedHeadersOf(use);
    if (mapped) return this.asWritten(mapped);
    if (use.standardHeaders?.length) return this.standard(use, use.standardHeaders);
    // Headers are named after types.
    const symbol =
      declarations[0]?.kind === 'class' || declarations[0]?.kind === 'alias'
        ? use.name.slice(use.name.lastIndexOf(':') + 1)
        : '';
    const rank = (declared: NamedDecl): number =>
      4 * +(declared.kind === 'class' && declared.isDefinition) +
      2 * +!this.providers.isPrivate(fileOf(declared)) +
      +(plain(basename(fileOf(declared).path)) === plain(symbol));
    const best = (declarations.length < 2 ? declarations : declarations.toSorted((a, b) => rank(b) - rank(a))).at(0);
    const file = use.macro?.source ?? use.header ?? (best ? fileOf(best) : this.opener(use));
    return file && obtain(this.suggestions, `${file.path}\0${symbol}`, () => this.forFile(file, symbol));
  }

  /** Whether a pragma or a mapping file names another header in this one's place. */
  isRedirected(file: SourceFile, use: Use): boolean {
    return this.providers.isPrivate(file) || this.providers.mappedHeadersOf(use).length > 0;
  }

  /** For a header, or for the public one that stands for it. */
  forFile(start: SourceFile, symbol = ''): Suggestion | undefined {
    const { providers } = this;
    const { graph } = providers.symbols;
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
    const { enteredVariants, graph } = this.providers.symbols;
    const reached = graph.closureOf(this.includer.source);
    const openers = [...enteredVariants.keys()].filter(
      ({ namespaces, source }) => namespace && namespaces.has(namespace) && source !== this.includer.source,
    );
    return (openers.find(({ source }) => reached.has(source)) ?? openers.at(0))?.source;
  }

  private standard({ declarations: [declared] }: Use, listed: readonly string[]): Suggestion {
    const { graph } = this.providers.symbols;
    const headers =
      declared instanceof StandardName ? listed.filter((header) => !header.endsWith('.h')) : this.inFileStyle(listed);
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

  /** In C++, `<cstdio>` comes first, unless the file has more of the kind of `<stdio.h>`. */
  private inFileStyle(listed: readonly string[]): readonly string[] {
    if (this.providers.symbols.language === 'c') return listed;
    const prefersC = (this.prefersC ??= this.hasMoreCHeaders());
    return listed.toSorted((a, b) => +(a.endsWith('.h') !== prefersC) - +(b.endsWith('.h') !== prefersC));
  }

  private hasMoreCHeaders(): boolean {
    const names = this.includer.edges.flatMap((edge) => this.providers.symbols.graph.standardNameOf(edge) ?? []);
    const cStyle = names.filter((name) => name.endsWith('.h')).length;
    return cStyle > names.filter((name) => isStandardHeader(`${name.slice(1)}.h`, 'c')).length;
  }

  private asWritten(spelling: string, file?: SourceFile): Suggestion {
    const { unit, graph } = this.providers.symbols;
    const found = unit.search.find(headerNameOf(spelling), this.includer.found);
    const isSystem = found
      ? unit.search.directories[found.searchIndex]?.kind.match(/system|builtin/)
      : spelling.startsWith('<');
    return {
      spelling,
      path: found?.path,
      file: file ?? (found && graph.fileAt(found.path)),
      kind: isSystem ? 'system' : 'project',
    };
  }

  private find(spelling: string): string | undefined {
    return this.providers.symbols.unit.search.find(headerNameOf(spelling), this.includer.found)?.path;
  }

  /** The pattern is for the includer's path as it could be spelled, not for the folders above the project. */
  private isFriendOf({ pragmas, path: privatePath }: SourceFile): boolean {
    if (pragmas.friends.length === 0) return false;
    const { path } = this.includer.source;
    const around = this.providers.symbols.unit.search.directories
      .map((directory) => directory.path)
      .filter((folder) => path.startsWith(folder));
    const seenFrom = (folder: string): string =>
      obtain(this.ownPaths, folder, () =>
        relative(folder, path)
          .replaceAll('\\', '/')
          .replace(/^(\.\.\/)+/, ''),
      );
    const names = [basename(path), ...[dirname(privatePath), ...around].map(seenFrom)];
    return pragmas.friends.some((pattern) => {
      try {
        return names.some((name) => new RegExp(`(^|/)(${pattern})$`).test(name));
      } catch {
        return false;
      }
    });
  }

  /** Private, a part, pasted into another header, or reached only from the insides of a library. */
  isHidden(file: SourceFile): boolean {
    const { providers } = this;
    const { graph } = providers.symbols;
    if (providers.isPrivate(file)) return true;
    const edges = graph.edgesTo(file);
    if (edges.length > 0 && edges.every((edge) => providers.isPart(edge))) return true;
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
    const { graph } = providers.symbols;
    const reached = graph.closureOf(this.includer.source);
    const rank = (includer: SourceFile): number =>
      4 * +reached.has(includer) +
      2 * +!providers.isPrivate(includer) +
      +(symbol !== '' && plain(symbol).startsWith(plain(basename(includer.path))));
    const includers = graph.edgesTo(file).map(({ from }) => ownerOf(from).source);
    return includers
      .filter((includer) => includer !== file && includer !== providers.symbols.unit.main.source)
      .sort((a, b) => rank(b) - rank(a))[0];
  }

  /** A forwarding header such as `<QWidget>`, or an exporter named after the symbol, comes before the file itself. */
  private frontOf(file: SourceFile, symbol: string): string {
    const { providers } = this;
    const { graph, unit } = providers.symbols;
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

  private spell(path: string, file: SourceFile, isSystem: boolean): string {
    const { graph, unit } = this.providers.symbols;
    const front = path === file.path ? file : graph.fileAt(path);
    const written = (front ? graph.edgesTo(front) : []).flatMap(({ from, header }) =>
      header && !from.system && from.via ? [{ spelling: spellingOf(header), includer: from.source.path }] : [],
    );
    const { found, edges } = this.includer;
    const includer = { path: this.includer.source.path, found, search: unit.search, style: this.style };
    const siblings = edges.flatMap(({ header, target }) =>
      header ? [{ spelling: spellingOf(header), path: target?.path }] : [],
    );
    const elsewhere = graph.edgesTo(front ?? file).flatMap(({ header }) => (header ? [spellingOf(header)] : []));
    return spellHeader({ path, isSystem, written, elsewhere }, { ...includer, siblings });
  }
}
