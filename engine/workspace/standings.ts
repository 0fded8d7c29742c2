// What each file is to the project.
import type { FactOptions } from '../analysis/6-facts/facts.ts';
import { obtain } from '../collections.ts';
import { hashOf } from '../project/hash.ts';
import type { Project } from '../project/types.ts';
import { OUTSIDE, type Host, type Standing } from './tasks.ts';

export class Standings {
  private readonly known = new Map<string, Standing>();
  private readonly optionsKeys = new Map<string, string>();

  constructor(private readonly project: Project) {}

  /** What a thread may ask. Only a survey has variants to hand out. */
  get answers(): Host {
    const { root, generatedDirectories } = this.project;
    return {
      projectFolders: () => [root, ...generatedDirectories],
      standingOf: (path) => this.of(path),
      optionsFor: (path) => this.optionsFor(path),
      claim: () => ({ outlines: [], facts: [] }),
    };
  }

  of(path: string): Standing {
    return this.known.get(path) ?? obtain(this.known, path, () => this.decide(path));
  }

  optionsFor(path: string): FactOptions {
    const { mappings, quotedHeaders, angledHeaders, ignoreHeaders, missing, stdlib, system, forwardDeclare } =
      this.project.optionsFor(path);
    return { mappings, quotedHeaders, angledHeaders, ignoreHeaders, missing, stdlib, system, forwardDeclare };
  }

  private decide(path: string): Standing {
    const { owner, isConfigurationHeader } = this.project.ownershipOf(path);
    if (owner === 'outside' && !isConfigurationHeader) return OUTSIDE;
    const optionsKey = obtain(this.optionsKeys, this.project.optionsFor(path).key, () =>
      hashOf(this.optionsFor(path)).slice(0, 12),
    );
    return {
      isOwn: owner === 'own',
      isLibrary: owner === 'vendored' && !isConfigurationHeader,
      isConfigurationHeader,
      optionsKey,
    };
  }
}
