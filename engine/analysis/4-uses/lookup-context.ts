import type { Actions } from './actions.ts';
import type { LazyDecl, NamedDecl, Namespace, QualifiedScope, Scope } from '../3-symbols/model.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';
import type { TokenStream } from '../2-parse/token-stream.ts';
import type { Found } from './lookup.ts';
import type { Bindings, ClassEntity, ClassType, Type } from './types.ts';
import type { UseLog } from './use-log.ts';

/** Template metaprograms can recurse without end; past these, a type is unknown, and the file's names decide. */
const MAX_TYPE_DEPTH = 24;
const MAX_TYPE_STEPS = 1000;

export interface Nomination {
  target: Namespace;
  directives: NamedDecl[];
}

/** What has been worked out for one file, in one translation unit. Files share none, so their order changes nothing. */
export class Sema {
  readonly entities = new Map<NamedDecl, ClassEntity>();
  readonly plainClasses = new Map<ClassEntity, ClassType>();
  readonly classesBeingDerived = new Set<ClassEntity>();
  readonly declaredTypes = new Map<NamedDecl, Type>();
  readonly parameterTypes = new Map<NamedDecl, Type[]>();
  readonly qualifiers = new Map<QualifiedScope, Namespace | Type>();
  /** By the namespace that holds the using-directives. */
  nominations: Map<Scope, Nomination[]> | undefined;
  /** By the namespace that says `using enum`. */
  readonly usedEnumerations = new Map<Scope, { enumeration: NamedDecl; directive: NamedDecl }[]>();
  hasAllNominations = false;
  /** Unqualified lookups, by the namespace that they start in, each with the place from which it holds. */
  readonly answers = new Map<Namespace, Map<number, { found: Found; time: number; end: number }>>();
  /** How often a declaration was passed over for coming too late. */
  unseen = 0;
  private depth = 0;
  private steps = 0;

  /** The first limit that cut a search short. The types found since may be incomplete. */
  limitReached: string | undefined;

  constructor(
    readonly symbols: SymbolTable,
    readonly actions: Actions,
  ) {}

  /** Whether a search may go on. */
  isWithin(count: number, limit: number, name: string): boolean {
    if (count < limit) return true;
    this.limitReached ??= `the limit of ${limit} ${name}`;
    return false;
  }

  /** Runs a step that may recurse into other declarations, unless too many have. */
  bounded<Result>(step: () => Result, otherwise: Result): Result {
    if (this.depth === 0) this.steps = 0;
    if (!this.isWithin(this.depth, MAX_TYPE_DEPTH, 'nested types')) return otherwise;
    if (!this.isWithin(this.steps++, MAX_TYPE_STEPS, 'steps for one type')) return otherwise;
    this.depth++;
    try {
      return step();
    } finally {
      this.depth--;
    }
  }
}

/** The place from which code is looked at. */
export class LookupContext {
  constructor(
    readonly sema: Sema,
    /** The declaration at namespace level that holds the code; what follows it is not yet declared. */
    readonly decl: LazyDecl,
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

  static at(sema: Sema, decl: LazyDecl, log?: UseLog): LookupContext {
    const time = sema.symbols.timeOf(decl) ?? Infinity;
    return new LookupContext(
      sema,
      decl.outermost ?? decl,
      time,
      decl.variant.stream,
      decl.scope,
      [],
      undefined,
      log,
      undefined,
    );
  }

  get actions(): Actions {
    return this.sema.actions;
  }

  get symbols(): SymbolTable {
    return this.sema.symbols;
  }

  /** The context of a declaration, where nothing is logged. */
  of({ decl, scope, piece }: NamedDecl, bindings?: Bindings): LookupContext {
    const time = this.symbols.timeOf(decl) ?? Infinity;
    return new LookupContext(
      this.sema,
      decl.outermost ?? decl,
      time,
      decl.variant.stream,
      scope,
      piece.tokens,
      bindings,
      undefined,
      undefined,
    );
  }

  within(scope: Scope, tokens: number[] = this.tokens, result: Type | undefined = this.result): LookupContext {
    return new LookupContext(
      this.sema,
      this.decl,
      this.time,
      this.stream,
      scope,
      tokens,
      this.bindings,
      this.log,
      result,
    );
  }

  silent(): LookupContext {
    return new LookupContext(
      this.sema,
      this.decl,
      this.time,
      this.stream,
      this.scope,
      this.tokens,
      this.bindings,
      undefined,
      this.result,
    );
  }

  sees({ decl, kind }: NamedDecl): boolean {
    // In `using Foo = Foo;` the second is another one.
    const isSeen =
      decl === this.decl
        ? kind !== 'alias' && kind !== 'namespace-alias'
        : decl.variant === this.decl.variant
          ? decl.start < this.decl.end
          : this.symbols.timeOf(decl)! <= this.time;
    if (!isSeen) this.sema.unseen++;
    return isSeen;
  }
}
