import { append, obtain } from '../../collections.ts';
import type { Macro } from '../1-preprocess/macro.ts';
import type { Segment } from '../1-preprocess/segment.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { IdSet } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { guessDeclaredNames, Naming } from '../2-parse/declared-names.ts';
import { outline, type Extent } from '../2-parse/outline.ts';
import { Role } from '../2-parse/roles.ts';
import { Namespace, type Chunk } from './model.ts';
import { Summary } from './summary.ts';

const mentioned = new IdSet();

export function newChunk(
  { start, head, headEnd, body, end }: Extent,
  summary: Summary,
  scope: Chunk['scope'],
  outer?: Chunk,
): Chunk {
  const outermost = outer?.outermost ?? outer;
  return {
    start,
    head,
    headEnd,
    body,
    end,
    summary,
    scope,
    outermost,
    part: outermost?.part ?? summary.partAt(end - 1),
    parsed: undefined,
  };
}

/** Where names may be declared, over every summary of one language. A `Program` picks those that it includes. */
export class SymbolIndex {
  readonly global = new Namespace(undefined, 0);
  /** By last name: definitions written outside their scope, such as `void Foo::bar() {}`. */
  readonly qualified = new Map<number, Chunk[]>();
  readonly specialisations = new Map<number, Chunk[]>();
  /** Classes with a body, in any namespace. */
  readonly classDefinitions = new Map<number, Chunk[]>();
  /** `struct Foo *`, which declares `Foo` where nothing else does; one for each summary. */
  readonly tagMentions = new Map<number, Chunk[]>();
  readonly macroDefinitions = new Map<number, { macro: Macro; segment: Segment; summary: Summary }[]>();
  tokenCount = 0;
  private readonly byLastPart = new Map<Segment, Summary[]>();
  private readonly bySource = new Map<SourceFile, Summary[]>();

  constructor(readonly cplusplus: boolean) {}

  summaryOf(source: SourceFile, parts: Segment[]): Summary {
    const last = parts[parts.length - 1];
    const known = this.byLastPart
      .get(last)
      ?.find((other) => other.parts.length === parts.length && other.parts.every((part, i) => part === parts[i]));
    if (known) return known;
    const summary = new Summary(source, parts, this.cplusplus);
    this.list(summary);
    for (const segment of parts)
      for (const macro of segment.writes)
        if (typeof macro !== 'number') append(this.macroDefinitions, macro.name, { macro, segment, summary });
    this.tokenCount += summary.stream.length;
    append(this.byLastPart, last, summary);
    for (const file of new Set(parts.map((part) => part.source))) append(this.bySource, file, summary);
    return summary;
  }

  /** Drops the summaries that hold any of a file's code, or only those with one of the given segments. */
  forget(source: SourceFile, segments?: ReadonlySet<Segment>): void {
    for (const summary of this.bySource.get(source) ?? []) {
      if (segments && !summary.parts.some((part) => segments.has(part))) continue;
      this.tokenCount -= summary.stream.length;
      for (const { writes } of summary.parts)
        for (const macro of writes)
          if (typeof macro !== 'number')
            removeWhere(this.macroDefinitions, macro.name, (other) => other.summary === summary);
      for (const { table, name } of summary.listings) removeWhere(table, name, (chunk) => chunk.summary === summary);
      removeWhere(this.byLastPart, summary.parts[summary.parts.length - 1], (other) => other === summary);
      for (const part of summary.parts) removeWhere(this.bySource, part.source, (other) => other === summary);
    }
  }

  private list(summary: Summary): void {
    const { stream } = summary;
    const { roles } = stream;
    const file = (table: Map<number, Chunk[]>, name: number, chunk: Chunk): void => {
      if (table.get(name)?.at(-1) === chunk) return;
      append(table, name, chunk);
      summary.listings.push({ chunk, name, table });
    };
    mentioned.clear();
    outline(stream, 0, stream.length, this.global, {
      namespace: (token, isInline, parent, body) => {
        // Nothing outside the file can name an unnamed namespace, so its members are filed in its parent.
        if (token < 0) {
          summary.unnamedNamespaces.push(body);
          return parent;
        }
        const name = stream.idAt(token);
        const namespace = obtain(parent.children, name, () => new Namespace(parent, name));
        summary.namespaces.add(namespace);
        if (isInline && !summary.inlineNamespaces.includes(namespace)) summary.inlineNamespaces.push(namespace);
        return namespace;
      },
      declaration: (extent, namespace) => {
        const chunk = newChunk(extent, summary, namespace);
        summary.chunks.push(chunk);
        const next = roles[chunk.head + 1];
        if (roles[chunk.head] === Role.Using && (next === Role.Namespace || next === Role.Enum))
          summary.directives.push(chunk);
        guessDeclaredNames(stream, extent, (token, naming) => {
          const name = stream.nameAt(token);
          if (naming === Naming.ClassDefinition) file(this.classDefinitions, name, chunk);
          file(
            naming === Naming.Qualified
              ? this.qualified
              : naming === Naming.Specialisation
                ? this.specialisations
                : namespace.chunks,
            name,
            chunk,
          );
        });
        for (let at = chunk.head; at < chunk.headEnd; at++) {
          if (roles[at] !== Role.Class || roles[at + 1] !== Role.Identifier) continue;
          const follower = roles[at + 2];
          const isReference =
            follower === Punct.Star ||
            follower === Punct.Amp ||
            (follower === Role.Identifier && roles[at - 1] === Role.Typedef);
          if (!isReference || !mentioned.add(stream.idAt(at + 1))) continue;
          file(
            this.tagMentions,
            stream.idAt(at + 1),
            newChunk({ start: at, head: at, headEnd: at + 2, body: -1, end: at + 2 }, summary, namespace, chunk),
          );
        }
      },
    });
  }
}

function removeWhere<Key, Value>(map: Map<Key, Value[]>, key: Key, matches: (value: Value) => boolean): void {
  const rest = map.get(key)?.filter((value) => !matches(value));
  if (rest?.length) map.set(key, rest);
  else map.delete(key);
}
