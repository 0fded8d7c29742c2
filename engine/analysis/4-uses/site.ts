import type { Chunk, Declared, Namespace, QualifiedScope, Scope } from '../3-symbols/model.ts';
import type { Program } from '../3-symbols/program.ts';
import type { TokenStream } from '../2-parse/token-stream.ts';
import type { Found } from './lookup.ts';
import type { Bindings, ClassEntity, ClassType, Type } from './types.ts';
import type { UseLog } from './use-log.ts';

/** Template metaprograms can recurse without end; past these, a type is unknown. */
const MAX_TYPE_DEPTH = 24;
const MAX_TYPE_STEPS = 1000;

export interface Nomination {
  target: Namespace;
  directives: Declared[];
}

/** What has been worked out about one translation unit. */
export class Knowledge {
  readonly entities = new Map<Declared, ClassEntity>();
  readonly plainClasses = new Map<ClassEntity, ClassType>();
  readonly declaredTypes = new Map<Declared, Type>();
  readonly parameterTypes = new Map<Declared, Type[]>();
  readonly qualifiers = new Map<QualifiedScope, Namespace | Type>();
  /** By the namespace that holds the using-directives. */
  nominations: Map<Scope, Nomination[]> | undefined;
  /** By the namespace that says `using enum`. */
  readonly usedEnumerations = new Map<Scope, { enumeration: Declared; directive: Declared }[]>();
  hasAllNominations = false;
  /** Unqualified lookups, by the namespace that they start in, each with the place from which it holds. */
  readonly answers = new Map<Namespace, Map<number, { found: Found; time: number; end: number }>>();
  /** How often a declaration was passed over for coming too late. */
  unseen = 0;
  private depth = 0;
  private steps = 0;

  constructor(readonly program: Program) {}

  /** Runs a step that may recurse into other declarations, unless too many have. */
  bounded<Result>(step: () => Result, otherwise: Result): Result {
    if (this.depth === 0) this.steps = 0;
    if (this.depth >= MAX_TYPE_DEPTH || ++this.steps > MAX_TYPE_STEPS) return otherwise;
    this.depth++;
    try {
      return step();
    } finally {
      this.depth--;
    }
  }
}

/** The place from which code is looked at. */
export class Site {
  constructor(
    readonly knowledge: Knowledge,
    /** The declaration at namespace level that holds the code; what follows it is not yet declared. */
    readonly chunk: Chunk,
    readonly time: number,
    readonly stream: TokenStream,
    readonly scope: Scope,
    /** Of the piece being read. */
    readonly tokens: number[],
    readonly bindings: Bindings | undefined,
    /** Absent when another file's declaration is read only for its type. */
    readonly log: UseLog | undefined,
    /** What a `return` here converts to. */
    readonly result: Type | undefined,
  ) {}

  static at(knowledge: Knowledge, chunk: Chunk, log?: UseLog): Site {
    const time = knowledge.program.timeOf(chunk) ?? Infinity;
    return new Site(
      knowledge,
      chunk.outermost ?? chunk,
      time,
      chunk.summary.stream,
      chunk.scope,
      [],
      undefined,
      log,
      undefined,
    );
  }

  get program(): Program {
    return this.knowledge.program;
  }

  /** The site of a declaration, where nothing is logged. */
  of({ chunk, scope, piece }: Declared, bindings?: Bindings): Site {
    const time = this.program.timeOf(chunk) ?? Infinity;
    return new Site(
      this.knowledge,
      chunk.outermost ?? chunk,
      time,
      chunk.summary.stream,
      scope,
      piece.tokens,
      bindings,
      undefined,
      undefined,
    );
  }

  within(scope: Scope, tokens: number[] = this.tokens, result: Type | undefined = this.result): Site {
    return new Site(this.knowledge, this.chunk, this.time, this.stream, scope, tokens, this.bindings, this.log, result);
  }

  silent(): Site {
    return new Site(
      this.knowledge,
      this.chunk,
      this.time,
      this.stream,
      this.scope,
      this.tokens,
      this.bindings,
      undefined,
      this.result,
    );
  }

  sees({ chunk, kind }: Declared): boolean {
    // In `using Foo = Foo;` the second is another one.
    const isSeen =
      chunk === this.chunk
        ? kind !== 'alias' && kind !== 'namespace-alias'
        : chunk.summary === this.chunk.summary
          ? chunk.start < this.chunk.end
          : this.program.timeOf(chunk)! <= this.time;
    if (!isSeen) this.knowledge.unseen++;
    return isSeen;
  }
}
