// The types that a file hands to templates, by name: those that it gives itself, and what comes along with them.
import { append, obtain } from '../collections.ts';
import { spellings } from '../analysis/1-preprocess/spellings.ts';
import { Punct } from '../analysis/1-preprocess/tokens.ts';
import { readChunk } from '../analysis/3-symbols/chunk-reader.ts';
import { classScopeOf } from '../analysis/3-symbols/class-scope.ts';
import type { Chunk, Declared } from '../analysis/3-symbols/model.ts';
import { STD, type Program } from '../analysis/3-symbols/program.ts';
import { Role } from '../analysis/2-parse/roles.ts';
import type { Position, UseLog } from '../analysis/4-uses/use-log.ts';
import { wordsOfHead } from './template-text.ts';

/** Through how many fields a template is taken to reach. */
const MAX_MEMBER_DEPTH = 2;

export interface Given {
  templates: Set<Declared>;
  position: Position;
  /** Set where the type is that of a field or nested alias of a given class: that member's name. */
  member?: number;
}

const isStandard = ({ scope }: Chunk): boolean => scope.kind === 'namespace' && scope.isStandard;

/** The definitions of the classes of this name, the standard ones aside. */
export const ownClassesNamed = (program: Program, name: number): Chunk[] =>
  program.included(program.index.classDefinitions.get(name)).filter((chunk) => !isStandard(chunk));

export class GivenTypes {
  private static readonly known = new WeakMap<UseLog, GivenTypes>();
  private readonly byName = new Map<number, Given[]>();
  private readonly byMemberType = new Map<number, Required<Given>[]>();
  private readonly aliased = new Map<number, number[]>();

  static of(program: Program, log: UseLog): GivenTypes {
    return obtain(GivenTypes.known, log, () => new GivenTypes(program, log));
  }

  private constructor(
    private readonly program: Program,
    log: UseLog,
  ) {
    for (const [name, given] of log.templateArguments) this.add(name, given, 0, new Set());
  }

  /** How the type of this name, or the one that it is an alias of, is given. */
  named(word: number): Given[] {
    if (this.byName.size === 0) return [];
    const names = [word, ...obtain(this.aliased, word, () => this.behindAlias(word))];
    return names.flatMap((name) => this.byName.get(name) ?? []);
  }

  /** The members of given classes, functions too, that have or yield the type of this name. */
  membersOfType(name: number): Required<Given>[] {
    return this.byMemberType.get(name) ?? [];
  }

  /** How the classes of a namespace are given. */
  inNamespace(scope: Chunk['scope']): Given[] {
    return [...this.byName].flatMap(([name, given]) =>
      ownClassesNamed(this.program, name).some((chunk) => chunk.scope === scope) ? given : [],
    );
  }

  private add(name: number, given: Given, depth: number, seen: Set<number>): void {
    if (seen.has(name)) return;
    seen.add(name);
    append(this.byName, name, given);
    for (const chunk of ownClassesNamed(this.program, name)) {
      const { stream } = chunk.summary;
      const body = stream.find(Punct.OpenBrace, chunk.head, chunk.headEnd);
      for (let at = stream.find(Punct.Colon, chunk.head, body); at < body; at = stream.afterTerm(at, body))
        if (stream.roles[at] === Role.Identifier && stream.roles[at + 1] !== Punct.Scope)
          this.add(stream.idAt(at), given, depth, seen);
      if (depth === MAX_MEMBER_DEPTH) continue;
      for (const { member, type, isFunction } of memberTypesOf(chunk)) {
        append(this.byMemberType, type, { ...given, member });
        if (!isFunction && given.templates.size > 0) this.add(type, { ...given, member }, depth + 1, seen);
      }
    }
  }

  private behindAlias(word: number): number[] {
    const { program } = this;
    // `std::string` is a `basic_string`.
    const plain = /^basic_(.+)/.exec(spellings.textOf(word))?.[1];
    if (plain) return [plain, `w${plain}`].map((text) => spellings.idOf(text));
    return [program.index.global, ...program.namespaces].flatMap((namespace) =>
      namespace.isStandard
        ? []
        : program.included(namespace.chunks.get(word)).flatMap((chunk) => {
            const role = chunk.summary.stream.roles[chunk.head];
            const words = role === Role.Typedef || role === Role.Using ? wordsOfHead(chunk) : [];
            const target = words.filter((other) => other !== word).at(-1);
            return target ?? [];
          }),
    );
  }
}

/** Each member of a class, with each name in its type or result. */
function* memberTypesOf(definition: Chunk): Generator<{ member: number; type: number; isFunction: boolean }> {
  const [declared] = readChunk(definition).declared;
  if (declared?.kind !== 'class') return;
  const { stream } = definition.summary;
  const { roles } = stream;
  const { chunks } = classScopeOf(declared);
  const isOwn = (word: number): boolean =>
    chunks.has(word) || (declared.templateParameters?.some(({ name }) => name === word) ?? false);
  for (const [member, [{ head, headEnd }]] of chunks) {
    if (stream.find(Role.Friend, head, headEnd) < headEnd) continue;
    const open = stream.find(Punct.OpenParen, head, headEnd);
    for (let at = head, end = stream.find(Punct.OpenBrace, head, open); at < end; at++) {
      const type = stream.idAt(at);
      if (roles[at] === Role.Identifier && roles[at + 1] !== Punct.Scope && !isOwn(type) && stream.idAt(at - 2) !== STD)
        yield { member, type, isFunction: open < headEnd };
    }
  }
}
