// Puts together all that the decision needs: the variants of a survey, the files that it did not reach, and conventions.
import { dirname } from 'node:path';
import { headerNameOf } from '../analysis/1-preprocess/segment.ts';
import type { NameHash } from '../analysis/6-facts/model.ts';
import { conventionsOf } from '../analysis/7-decide/conventions.ts';
import type { Unit, UnreachedFile, Variant } from '../analysis/7-decide/model.ts';
import type { ProjectFacts } from '../analysis/8-verdicts/judge.ts';
import { obtain } from '../collections.ts';
import { firstBytesOf, preambleOf } from '../project/first-lines.ts';
import { isInside } from '../project/paths.ts';
import type { CompileCommand, Project } from '../project/types.ts';
import { HASH_PRIME, HASH_SEED } from '../text/hash.ts';
import type { FileStore } from './file-store.ts';
import type { Records } from './records.ts';
import { MAX_UNREACHED_FILES, UnreachedFiles } from './unreached.ts';

/** Enough for a licence and the first include. */
const PREAMBLE_BYTES = 8192;
/** The searches that are tried for an include of a file that has none of its own. */
const MAX_SEARCHES = 8;

export interface Gathered {
  commands: { command: CompileCommand; variants: Unit['variants'] }[];
  variants: Variant[];
  /** The files of the tree that no command reaches; absent when only source files are judged. */
  unreached: string[] | undefined;
}

export class FactGatherer {
  private readonly firstIncludes = new Map<string, string | undefined>();
  private readonly wordsByFile = new Map<string, Map<NameHash, string>>();

  constructor(
    private readonly project: Project,
    private readonly records: Records,
    private readonly files: FileStore,
  ) {}

  /** Of what it has read from the disk. */
  forget(): void {
    this.firstIncludes.clear();
    this.wordsByFile.clear();
  }

  async gather({ commands, variants, unreached }: Gathered): Promise<ProjectFacts> {
    const { project, files } = this;
    const units = commands.map(({ command: { file, environment, unityFile }, variants }): Unit => ({
      path: file,
      variants,
      unityFile,
      search: files.searchFor(environment),
    }));
    const isTooMany = unreached !== undefined && unreached.length > MAX_UNREACHED_FILES;
    const folders = new Set(units.map(({ path }) => dirname(path)));
    const isProjects = (path: string): boolean => !/outside|vendored/.test(project.ownershipOf(path).owner);
    const conventions = conventionsOf({
      sources: project.commands.map(({ file }) => file).filter((file) => folders.has(dirname(file))),
      outlines: variants.map(({ outline }) => outline),
      firstIncludeOf: (path) => obtain(this.firstIncludes, path, () => this.firstIncludeOf(path, units[0])),
      isConfigurationHeader: (path) => project.ownershipOf(path).isConfigurationHeader,
      isProjects,
    });
    return {
      units,
      variants,
      unreached: await this.readUnreached(units, variants, isTooMany ? [] : (unreached ?? [])),
      conventions,
      unseenUsers: isTooMany
        ? `over ${MAX_UNREACHED_FILES} files that no compile command reaches may lean on it`
        : undefined,
      optionsFor: (path) => project.optionsFor(path),
      ownershipOf: (path) => project.ownershipOf(path),
      nameIn: (path, hash) => obtain(this.wordsByFile, path, () => this.wordsIn(path)).get(hash),
    };
  }

  /** Those that are listed, and what inactive includes lead to. */
  private async readUnreached(units: Unit[], variants: Variant[], listed: string[]): Promise<UnreachedFile[]> {
    const { root } = this.project;
    const reached = new Set(variants.map(({ outline }) => outline.path));
    const isOpen = (path: string | undefined): path is string =>
      path !== undefined && !reached.has(path) && isInside(path, root);
    const inactive = variants.flatMap(({ outline }) =>
      outline.includes.flatMap(({ isInactive, target }) => (isInactive && isOpen(target) ? target : [])),
    );
    const paths = new Set([...listed, ...inactive]);
    if (paths.size === 0) return [];
    const searches = [...new Set(units.map(({ search }) => search))].slice(0, MAX_SEARCHES);
    const reader = new UnreachedFiles(
      this.records,
      this.files,
      [...[...reached].filter((path) => isInside(path, root)), ...listed],
      searches,
    );
    const unreached: UnreachedFile[] = [];
    for (const path of paths) {
      const file = await reader.read(path);
      if (file) unreached.push(file);
      for (const { target } of file?.includes ?? []) if (isOpen(target)) paths.add(target);
    }
    return unreached;
  }

  private firstIncludeOf(path: string, { search }: Unit): string | undefined {
    const directive = preambleOf(firstBytesOf(path, PREAMBLE_BYTES)).directives.find((text) => /^include\b/.test(text));
    const spelling = directive && /"[^"]+"|<[^>]+>/.exec(directive)?.[0];
    return spelling && search.find(headerNameOf(spelling), { directory: dirname(path), searchIndex: -1 })?.path;
  }

  private wordsIn(path: string): Map<NameHash, string> {
    const words = new Map<NameHash, string>();
    try {
      for (const word of new Set(
        Buffer.from(this.files.read(path))
          .toString('latin1')
          .match(/[A-Za-z_]\w*/g),
      )) {
        let hash = HASH_SEED;
        for (let at = 0; at < word.length; at++) hash = Math.imul(hash ^ word.charCodeAt(at), HASH_PRIME);
        words.set(hash, word);
      }
    } catch {
      // The header's name stands in for the word.
    }
    return words;
  }
}
