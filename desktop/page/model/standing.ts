import type { GraphFile } from '../../../protocol/graph.ts';

/** What sets a file apart from the project's own private ones. */
export type Standing = Exclude<GraphFile['owner'], 'own'> | 'public';

/** The two ways in which such files are drawn. */
export type Look = 'foreign' | 'public';

/** A system header has none: it is known by its angle brackets, and is folded away. */
export function standingOf({ kind, owner, public: isPublic }: GraphFile): Standing | undefined {
  if (owner === 'own') return isPublic && 'public';
  return owner === 'outside' && kind === 'system' ? undefined : owner;
}

export function lookOf(standing: Standing | undefined): Look | undefined {
  return standing && (standing === 'public' ? 'public' : 'foreign');
}
