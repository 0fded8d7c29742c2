// Which header to include for a need that a removal cuts off, and how to spell it.
import { obtain } from '../../collections.ts';
import type { HeaderSearch } from '../1-preprocess/header-search.ts';
import { headerNameOf } from '../1-preprocess/segment.ts';
import { Surrounding } from '../1-preprocess/translation-unit.ts';
import { spellHeader, type Style } from '../5-providers/spelling.ts';
import type { Hint } from '../6-facts/model.ts';
import { surroundingsOf } from './entry-order.ts';
import type { FileGraph } from './file-graph.ts';
import type { FileNeed, FileNode, IncludeEdge } from './model.ts';

export interface Repair {
  header: FileNode;
  /** Absent when some command could not find the header from the file. */
  spelling: string | undefined;
  hasCLinkage: boolean;
  /** The provider arrives under an `#if` of this header, which is why this is the one to include. */
  isChooser: boolean;
}

/** The includes that lead from `root` to a provider, firm ones if there are any. */
export function routeTo(
  root: FileNode,
  providers: FileNode[],
  mayPass: (node: FileNode) => boolean,
): IncludeEdge[] | undefined {
  for (const follows of [(edge: IncludeEdge) => edge.isFirm, (edge: IncludeEdge) => edge.isActive, () => true]) {
    const arrivals = new Map<FileNode, IncludeEdge | undefined>([[root, undefined]]);
    for (const node of arrivals.keys()) {
      if (providers.includes(node)) {
        const route: IncludeEdge[] = [];
        for (let edge = arrivals.get(node); edge; edge = arrivals.get(edge.from)) route.unshift(edge);
        return route;
      }
      for (const edge of node.includes)
        if (!edge.isRemoved && !arrivals.has(edge.target) && follows(edge) && mayPass(edge.target))
          arrivals.set(edge.target, edge);
    }
  }
  return undefined;
}

const mayBeIncluded = ({ variants, includers }: FileNode): boolean =>
  variants.length > 0 && !variants.some(({ outline }) => outline.isPrivate) && !includers.every(({ isPart }) => isPart);

export class Repairs {
  private readonly searches = new Map<FileNode, HeaderSearch[]>();

  constructor(
    private readonly graph: FileGraph,
    private readonly styleOf: (file: FileNode) => Style,
  ) {}

  /** `route` leads from `root` to the need's provider. */
  choose(
    file: FileNode,
    { hint, providers }: Pick<FileNeed, 'hint' | 'providers'>,
    root: FileNode,
    route: IncludeEdge[],
  ): Repair {
    const isPlain = (edge: IncludeEdge): boolean => edge.isFirm && (surroundingsOf(edge) & ~Surrounding.CLinkage) === 0;
    const obstacle = route.findIndex((edge) => !isPlain(edge) && !edge.from.isLibrary);
    let depth = obstacle < 0 ? route.length : obstacle;
    const linkageUpTo = (end: number): boolean =>
      route.slice(0, end).some((edge) => surroundingsOf(edge) & Surrounding.CLinkage);
    const hinted = hint && (obstacle < 0 || hint.isPortable) ? this.nodeOf(hint) : undefined;
    if (hint && hinted && providers.some((provider) => hinted === provider || hinted.mayInclude(provider))) {
      const hasCLinkage = linkageUpTo(depth) && !hint.isPortable && this.mindsLinkage(hinted);
      return {
        header: hinted,
        spelling: this.isFound(file, hint.spelling, hinted) ? hint.spelling : undefined,
        hasCLinkage,
        isChooser: false,
      };
    }
    // A library is entered where the project enters it.
    while (depth > 0 && (route[depth - 1].from.isLibrary || !mayBeIncluded(route[depth - 1].target))) depth--;
    const header = route[depth - 1]?.target ?? root;
    return {
      header,
      spelling: this.spell(file, header),
      hasCLinkage: linkageUpTo(depth) && this.mindsLinkage(header),
      isChooser: obstacle >= 0,
    };
  }

  /** A standard header that no command reaches has a node too. */
  nodeOf({ spelling, path }: Hint): FileNode | undefined {
    return this.graph.at(path ?? '') ?? this.graph.at(`<${spelling.slice(1, -1)}>`);
  }

  mindsLinkage(header: FileNode): boolean {
    return this.graph.nodes.some(
      (node) => header.mayInclude(node) && node.variants.some(({ outline }) => outline.dependsOnLinkage),
    );
  }

  spell(file: FileNode, header: FileNode): string | undefined {
    if (header.path.startsWith('<')) return header.path;
    const [search] = this.searchesOf(file);
    const written = header.includers.filter(
      ({ insertion, directive }) => !insertion && directive.index >= 0 && /^["<]/.test(directive.spelling),
    );
    const spelling =
      search &&
      spellHeader(
        {
          path: header.path,
          isSystem: header.isLibrary,
          written: written
            .filter(({ from }) => !from.isLibrary)
            .map(({ from, directive }) => ({ spelling: directive.spelling, includer: from.path })),
          elsewhere: written.map(({ directive }) => directive.spelling),
        },
        {
          path: file.path,
          found: placeOf(file),
          search,
          style: this.styleOf(file),
          siblings: file.variants[0].outline.includes
            .filter(({ index }) => index >= 0)
            .map(({ spelling, target }) => ({ spelling, path: target })),
        },
      );
    return spelling && this.isFound(file, spelling, header) ? spelling : undefined;
  }

  /** By every command that reads the file. C and C++ may find different files of a library. */
  isFound(file: FileNode, spelling: string, header: FileNode): boolean {
    const isLibrary = header.isLibrary || header.variants.length === 0;
    const found = this.searchesOf(file).map((search) => search.find(headerNameOf(spelling), placeOf(file))?.path);
    // With no compiler installed, no standard header is found.
    return (
      found.every((path) => (isLibrary ? path !== undefined : path === header.path)) ||
      (header.includers.length > 0 && header.path === spelling)
    );
  }

  private searchesOf(file: FileNode): HeaderSearch[] {
    return obtain(this.searches, file, () => {
      const ids = file.variants.map(({ id }) => id);
      const searches = new Set<HeaderSearch>();
      for (const { path, search, variants } of this.graph.units) {
        if (searches.has(search) || (file.bit === 0 && path !== file.path)) continue;
        if (ids.some((id) => variants.includes(id))) searches.add(search);
      }
      return [...searches];
    });
  }
}

const placeOf = ({ path, variants }: FileNode): { path: string; directory: string; searchIndex: number } => ({
  path,
  directory: variants[0].outline.directory,
  searchIndex: -1,
});
