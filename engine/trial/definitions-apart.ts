// An inline function or a template that one header declares and calls, and another defines. Without the second,
// the file still compiles, and the program no longer links.
import { Punct } from '../analysis/1-preprocess/tokens.ts';
import { readChunk } from '../analysis/3-symbols/chunk-reader.ts';
import type { Chunk } from '../analysis/3-symbols/model.ts';
import type { Program } from '../analysis/3-symbols/program.ts';
import { signatureOf } from '../analysis/3-symbols/signature.ts';
import type { Listing, Summary } from '../analysis/3-symbols/summary.ts';
import { Role } from '../analysis/2-parse/roles.ts';
import { qualifierNameOf } from '../analysis/4-uses/names.ts';
import { isCertain, type Position, type UseLog } from '../analysis/4-uses/use-log.ts';

/** Where the file uses a declaration, among `others`, whose own code may call the function that is defined here. */
export function callerOfDefinition(
  program: Program,
  log: UseLog,
  { chunk, name, table }: Listing,
  others: Summary[],
): Position | undefined {
  const { index, graph } = program;
  if (chunk.body < 0 || table === index.specialisations) return undefined;
  const isMember = table === index.qualified;
  const stays = ({ summary }: Chunk): boolean => summary !== chunk.summary && others.includes(summary);
  if (!isMember && !table.get(name)!.some((other) => other.body < 0 && stays(other))) return undefined;
  const [declared] = readChunk(chunk).declared;
  if (declared?.kind !== 'function') return undefined;
  const owner = qualifierNameOf(declared);
  const declaresIt = (other: Chunk): boolean =>
    other.body < 0 &&
    readChunk(other).declared.some(
      (earlier) => earlier.kind === 'function' && signatureOf(earlier).key === signatureOf(declared).key,
    );
  const declarations = isMember
    ? (index.classDefinitions.get(owner) ?? []).filter(stays)
    : table.get(name)!.filter(stays).filter(declaresIt);
  if (declarations.length === 0) return undefined;
  for (const use of log.uses.values()) {
    const isCaller = ({ chunk: used }: { chunk: Chunk }): boolean =>
      stays(used) &&
      !program.placements.get(used.summary)!.inStandardLibrary &&
      declarations.some(({ summary }) => graph.closureOf(used.summary.source).has(summary.source)) &&
      runs(used, name, name === owner);
    if (isCertain(use.certainty) && use.declarations.some(isCaller)) return use;
  }
  return undefined;
}

/** Whether the declaration, or one beside it that it names, calls the name. A constructor runs for a field or base too. */
function runs(chunk: Chunk, name: number, isConstructor: boolean): boolean {
  const { stream, listings } = chunk.summary;
  const { roles } = stream;
  const reached = new Set([chunk.outermost ?? chunk]);
  for (const { start, body, end } of reached) {
    const words = new Set<number>();
    // The braces of a class hold declarations; only those inside them hold code.
    let depth = body < 0 ? -1 : 0;
    for (let at = start; at < end; at++) {
      depth += roles[at] === Punct.OpenBrace ? 1 : roles[at] === Punct.CloseBrace ? -1 : 0;
      if (roles[at] !== Role.Identifier) continue;
      const isCode = depth > 0 || roles[at - 1] === Punct.Assign || roles[at - 1] === Punct.OpenParen;
      const isObject = roles[at + 1] !== Punct.Star && roles[at + 1] !== Punct.Amp;
      if (stream.idAt(at) === name && (isConstructor ? isObject : isCode)) return true;
      if (isCode || isObject) words.add(stream.idAt(at));
    }
    for (const listing of listings) if (words.has(listing.name)) reached.add(listing.chunk);
  }
  return false;
}
