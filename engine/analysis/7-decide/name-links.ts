// What files may need of each other in configurations that no command shows, by names alone.
import { append, obtain } from '../../collections.ts';
import type { NameHash, NameTables, Need } from '../6-facts/model.ts';
import { addLeaning, merge, type FileGraph } from './file-graph.ts';
import type { FileNode } from './model.ts';
import { NameIndex } from './name-index.ts';

const NONE: FileNode[] = [];

const tablesOf = ({ unreached, variants }: FileNode): NameTables[] =>
  unreached ? [unreached.names] : variants.map(({ names }) => names);

const isProjects = ({ isLibrary }: FileNode): boolean => !isLibrary;

/** A library's inner headers are reached through those that the project includes. */
const isEntry = ({ isLibrary, includers }: FileNode): boolean =>
  !isLibrary || includers.some(({ from }) => !from.isLibrary);

export function linkByNames(graph: FileGraph): void {
  const linker = new Linker(graph);
  for (const node of graph.nodes) {
    if (node.unreached) linker.linkUnreached(node, node.unreached.names);
    else if (!node.isLibrary) linker.linkReached(node);
    linker.linkConflicts(node);
  }
  linker.linkUnityMembers();
  markWrapped(graph);
}

interface FilesNaming {
  word: NameHash;
  macros: FileNode[];
  /** Any one of them declares the name. */
  declarers: FileNode[];
  /** No other file can stand in for one of them. */
  definers: FileNode[];
  /** The file whose words were last looked up, if it has this one. */
  lastUser: FileNode | undefined;
}

class Linker {
  private readonly naming = new Map<NameHash, FilesNaming | null>();
  private readonly inMacros = new Map<FileNode, FilesNaming[]>();
  private readonly macros = new NameIndex<FileNode>();
  private readonly declared = new NameIndex<FileNode>();
  private readonly redeclarable = new NameIndex<FileNode>();
  private readonly alternatives = new NameIndex<FileNode>();
  private readonly headers: FileNode[];
  /** By spelling, the headers that include in an inactive branch what is not the project's. */
  private readonly opaque = new Map<string, FileNode[]>();
  private readonly meanings = new Map<FileNode, Map<NameHash, number>>();
  private withClassesDeclaredAhead: FileNode[] | undefined;

  constructor(private readonly graph: FileGraph) {
    this.headers = graph.nodes.filter(({ includers }) => includers.length > 0);
    for (const node of this.headers) {
      for (const { macros, declared, redeclarable, alternatives } of tablesOf(node)) {
        this.macros.addAll(macros, node);
        this.declared.addAll(declared, node);
        this.redeclarable.addAll(redeclarable, node);
        if (isEntry(node)) this.alternatives.addAll(alternatives, node);
      }
      for (const spelling of this.opaqueIncludesOf(node)) append(this.opaque, spelling, node);
    }
  }

  linkReached(node: FileNode): void {
    const linked = new Set<FileNode>([node]);
    const widened = new Set<string>();
    for (const { names, facts } of node.variants) {
      if (!facts) continue;
      facts.openNames.forEach((name, i) => this.linkOpenName(node, name, facts.openPositions[i], linked));
      // `malloc` is a function here, and a macro in the debug build.
      for (const word of names.words) {
        if (!this.alternatives.has(word)) continue;
        for (const provider of this.alternatives.get(word))
          if (!provider.isLibrary) this.need(node, word, provider, Infinity, linked);
      }
      const foreign = facts.foreignNames.find((name) => !this.isDeclaredWithin(node, name));
      if (foreign !== undefined) this.linkOpaque(node, foreign);
      this.widenLeanings(node, facts.needs, widened);
    }
  }

  private isDeclaredWithin(node: FileNode, name: NameHash): boolean {
    const indexes = [this.macros, this.declared, this.redeclarable, this.alternatives];
    return (
      indexes.some((index) => index.get(name).some((provider) => node.mayInclude(provider))) ||
      tablesOf(node).some(({ alternatives }) => alternatives.includes(name))
    );
  }

  /** Another includer may supply the name from another header. Variants repeat each other, hence `widened`. */
  private widenLeanings(owner: FileNode, needs: Need[], widened: Set<string>): void {
    for (const { nameHash, name, certainty, providers: paths, position } of needs) {
      if (nameHash === undefined) continue;
      const key = `${nameHash} ${position} ${paths.join()}`;
      if (widened.has(key)) continue;
      widened.add(key);
      const known = paths.flatMap((path) => this.graph.at(path) ?? []);
      for (const other of [...this.declared.get(nameHash), ...this.redeclarable.get(nameHash)])
        if (other !== owner && !known.includes(other))
          addLeaning({ owner, name, certainty, position, providers: [other, ...known] });
    }
  }

  private linkOpenName(node: FileNode, name: NameHash, position: number, linked: Set<FileNode>): void {
    for (const index of [this.macros, this.declared, this.redeclarable, this.alternatives]) {
      for (const provider of index.has(name) ? index.get(name) : NONE) {
        if (!isEntry(provider)) continue;
        if (node.mayInclude(provider)) this.need(node, name, provider, position, linked);
        else this.lean(node, name, provider, linked);
      }
    }
  }

  private need(owner: FileNode, name: NameHash, provider: FileNode, position: number, linked: Set<FileNode>): void {
    if (!owner.mayInclude(provider) || provider === owner || (position === Infinity && linked.has(provider))) return;
    linked.add(provider);
    const arrival = owner.includes.find(({ target }) => target.mayInclude(provider))?.position ?? Infinity;
    owner.needs.push({
      owner,
      name,
      certainty: 'inactive',
      providers: [provider],
      position: Math.max(position, arrival + 0.5),
    });
  }

  private lean(owner: FileNode, name: NameHash, provider: FileNode, linked: Set<FileNode>): void {
    if (owner.bit === 0 || provider.isLibrary || linked.has(provider)) return;
    linked.add(provider);
    addLeaning({ owner, name, certainty: 'inactive', providers: [provider], position: 0 });
  }

  private opaqueIncludesOf(node: FileNode): Set<string> {
    const includes =
      node.unreached?.includes ??
      node.variants.flatMap(({ outline }) => outline.includes.filter(({ isInactive }) => isInactive));
    return new Set(
      includes.flatMap(({ target, spelling }) => (this.graph.at(target ?? '')?.isLibrary === false ? [] : spelling)),
    );
  }

  /** `#ifdef _WIN32`, `#include <windows.h>`: that header may declare any name that is not known. */
  private linkOpaque(owner: FileNode, name?: NameHash): void {
    const own = new Set([
      ...this.opaqueIncludesOf(owner),
      ...owner.includes.map(({ directive }) => directive.spelling),
    ]);
    for (const [spelling, holders] of this.opaque) {
      const providers = own.has(spelling) ? NONE : holders.filter((holder) => owner.mayInclude(holder));
      if (providers.length > 0)
        owner.needs.push({ owner, name: name ?? spelling, certainty: 'inactive', providers, position: Infinity });
    }
  }

  linkUnreached(owner: FileNode, { words, members }: NameTables): void {
    if (owner.includes.length === 0 && owner.bit === 0) return;
    const linked = new Set<FileNode>([owner]);
    const soleProviders = new Set<FileNode>();
    const expanded = new Set<FileNode>();
    const pending: FilesNaming[] = [];
    const enqueue = (namings: FilesNaming[]): void => {
      for (const naming of namings) {
        if (naming.lastUser === owner) continue;
        naming.lastUser = owner;
        pending.push(naming);
      }
    };
    const mayInclude = (provider: FileNode): boolean => owner.mayInclude(provider);
    const isLinked = (provider: FileNode): boolean => linked.has(provider);
    enqueue(this.namingsOf(words));
    for (let i = 0; i < pending.length; i++) {
      const { word, macros, declarers, definers } = pending[i];
      const providers = declarers.filter(mayInclude);
      const isRepeat = providers.length === 1 && soleProviders.has(providers[0]);
      if (providers.length > 0 && !isRepeat && !providers.some(isLinked)) {
        owner.needs.push({ owner, name: word, certainty: 'inactive', providers, position: Infinity });
        if (providers.length === 1) soleProviders.add(providers[0]);
      }
      for (const provider of definers) {
        if (providers.length > 0 || owner.mayInclude(provider)) this.need(owner, word, provider, Infinity, linked);
        else this.lean(owner, word, provider, linked);
      }
      for (const definer of macros) {
        if (expanded.has(definer) || !owner.mayInclude(definer)) continue;
        expanded.add(definer);
        enqueue(this.namingsInMacrosOf(definer));
      }
    }
    // `loop->clock->ticks` names no class.
    const named = new Set(members);
    for (const header of named.size > 0 ? this.headersWithClassesDeclaredAhead() : NONE) {
      if (linked.has(header) || !owner.mayInclude(header)) continue;
      const member = tablesOf(header)
        .map((names) => names.members.find((name) => named.has(name)))
        .find(Boolean);
      if (member) this.need(owner, member, header, Infinity, linked);
    }
    this.linkOpaque(owner);
  }

  private namingsOf(words: Int32Array): FilesNaming[] {
    const namings: FilesNaming[] = [];
    for (let i = 0; i < words.length; i++) {
      const naming = this.filesNaming(words[i]);
      if (naming) namings.push(naming);
    }
    return namings;
  }

  private namingsInMacrosOf(definer: FileNode): FilesNaming[] {
    return obtain(this.inMacros, definer, () => [
      ...new Set(tablesOf(definer).flatMap(({ macroWords }) => this.namingsOf(macroWords))),
    ]);
  }

  /** The files that no command reaches share most of their words. */
  private filesNaming(word: NameHash): FilesNaming | null {
    const known = this.naming.get(word);
    if (known !== undefined) return known;
    const macros = this.macros.get(word);
    const declared = this.declared.get(word);
    const declarers = macros.concat(declared, this.redeclarable.get(word));
    const definers = macros.filter(isProjects).concat(declared, this.alternatives.get(word).filter(isProjects));
    const files =
      declarers.length + definers.length > 0 ? { word, macros, declarers, definers, lastUser: undefined } : null;
    this.naming.set(word, files);
    return files;
  }

  private headersWithClassesDeclaredAhead(): FileNode[] {
    return (this.withClassesDeclaredAhead ??= this.headers.filter(
      (header) =>
        !header.isLibrary &&
        header.variants.some(({ names, facts }) =>
          names.declared.some(
            (name) =>
              facts?.mayBeDeclaredAhead ||
              this.redeclarable.get(name).some((other) => other !== header && !other.isLibrary),
          ),
        ),
    ));
  }

  /** In a unity build, a source file may lean on the includes of those before it. */
  linkUnityMembers(): void {
    const groups = new Map<string, FileNode[]>();
    for (const { path, unityFile } of this.graph.units) {
      const node = this.graph.at(path);
      if (unityFile && node) append(groups, unityFile, node);
    }
    for (const members of groups.values()) {
      const names = new Set(members.flatMap(({ variants }) => variants.flatMap(({ facts }) => facts?.openNames ?? [])));
      for (const member of members) {
        const linked = new Set([member]);
        for (const name of names) this.linkOpenName(member, name, Infinity, linked);
      }
    }
  }

  /** A file that has `major` as a plain name must not come to follow one that defines that macro. */
  linkConflicts(node: FileNode): void {
    const linked = new Set<FileNode>([node]);
    for (const { names } of node.bit ? node.variants : []) {
      for (const name of names.nonMacros) {
        if (!this.macros.has(name)) continue;
        for (const definer of this.macros.get(name)) {
          if (linked.has(definer) || (definer.isLibrary && node.isLibrary)) continue;
          if (this.meaningIn(node, name) === this.meaningIn(definer, name)) continue;
          linked.add(definer);
          node.conflicts.push({ other: definer, macro: name, definer });
          definer.conflicts.push({ other: node, macro: name, definer });
        }
      }
    }
  }

  private meaningIn(node: FileNode, name: NameHash): number | undefined {
    let meanings = this.meanings.get(node);
    if (!meanings) {
      const known = (meanings = new Map<NameHash, number>());
      for (const { names } of node.variants) names.macros.forEach((macro, i) => known.set(macro, names.meanings[i]));
      this.meanings.set(node, known);
    }
    return meanings.get(name);
  }
}

function markWrapped({ nodes }: FileGraph): void {
  const wrapped = new Uint32Array(nodes[0]?.mayReach.length ?? 0);
  for (const { includes, isLibrary, variants } of nodes) {
    if (isLibrary && !variants[0].outline.hasOnlyDirectives) continue;
    for (const { directive, target } of includes) if (directive.surroundings) merge(wrapped, target.mayReach);
  }
  for (const node of nodes) node.isWrapped = (wrapped[node.bit >> 5] & (1 << node.bit)) !== 0;
}
