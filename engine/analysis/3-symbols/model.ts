// Declarations and scopes. None of this depends on a translation unit, so all of it is shared between them.
import { spellings } from '../1-preprocess/spellings.ts';
import type { Declarator, Name, TypeSpecifier } from '../2-parse/ast.ts';
import type { Extent } from '../2-parse/outline.ts';
import type { Piece } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import type { Signature } from './signature.ts';
import type { Summary } from './summary.ts';

export const CONSTRUCTOR = spellings.idOf('a constructor');
export const DESTRUCTOR = spellings.idOf('a destructor');

export class Namespace {
  readonly kind = 'namespace';
  readonly children = new Map<number, Namespace>();
  /** By name, the chunks of every summary that may declare it here. */
  readonly chunks = new Map<number, Chunk[]>();
  /** Such as `std::chrono::`; empty for the global namespace. */
  readonly prefix: string;
  readonly isStandard: boolean;

  constructor(
    readonly parent: Namespace | undefined,
    readonly name: number,
  ) {
    this.prefix = parent ? `${parent.prefix}${spellings.textOf(name)}::` : '';
    this.isStandard = this.prefix.startsWith('std::');
  }

  encloses(inner: Namespace | undefined): boolean {
    return inner !== undefined && (inner === this || this.encloses(inner.parent));
  }
}

export interface ClassScope {
  kind: 'class';
  parent: Scope;
  declared: Declared;
  members: Chunk[];
  chunks: Map<number, Chunk[]>;
  /** The names whose chunks have been parsed. */
  read: Map<number, Declared[]>;
}

/** A block, a list of parameters, or a list of template parameters. */
export interface LocalScope {
  kind: 'local';
  parent: Scope;
  names: Map<number, Declared[]> | undefined;
  directives: Namespace[] | undefined;
}

/** What `Foo::` opens in `void Foo::bar() {}`. Which `Foo` that is depends on the translation unit. */
export interface QualifiedScope {
  kind: 'qualified';
  parent: Scope;
  qualifier: Name;
  piece: Piece;
}

export type Scope = Namespace | ClassScope | LocalScope | QualifiedScope;

export const newLocalScope = (parent: Scope): LocalScope => ({
  kind: 'local',
  parent,
  names: undefined,
  directives: undefined,
});

/** The tokens of one declaration, which are parsed when first asked for. */
export interface Chunk extends Extent {
  summary: Summary;
  scope: Namespace | ClassScope | LocalScope;
  /** The declaration at namespace level that holds it; absent when it is one. */
  outermost: Chunk | undefined;
  /** The part of the summary in which it ends. */
  part: number;
  parsed: ParsedChunk | undefined;
}

export type ChunkForm =
  'declaration' | 'alias' | 'using' | 'directive' | 'namespace-alias' | 'instantiation' | 'words' | 'unparsed';

export interface ParsedChunk {
  form: ChunkForm;
  piece: Piece;
  /** The chunk's scope with its template parameters. */
  scope: Scope;
  templateParameters: Declared[];
  declared: Declared[];
}

export type DeclaredKind =
  | 'class'
  | 'enum'
  | 'enumerator'
  | 'alias'
  | 'function'
  | 'guide'
  | 'variable'
  | 'concept'
  | 'using'
  | 'directive'
  | 'namespace-alias'
  | 'template-parameter'
  | 'standard'
  | 'unparsed';

/** One declaration of one name. */
export class Declared {
  type: TypeSpecifier | undefined = undefined;
  declarator: Declarator | undefined = undefined;
  /** Its name as written, where that has a qualifier or template arguments. */
  complexName: Name | undefined = undefined;
  isDefinition = false;
  /** Absent when it is no template. */
  templateParameters: Declared[] | undefined = undefined;
  /** An enumeration's enumerators. */
  enumerators: Declared[] | undefined = undefined;
  /** A template parameter's tokens: its start, its `=` or end, and its end. */
  bounds: [number, number, number] | undefined = undefined;
  body: ClassScope | undefined = undefined;
  signature: Signature | undefined = undefined;

  constructor(
    readonly kind: DeclaredKind,
    readonly name: number,
    readonly token: number,
    readonly chunk: Chunk,
    readonly piece: Piece,
    /** Where the names in it are looked up. */
    readonly scope: Scope,
  ) {}

  get isQualified(): boolean {
    return this.complexName !== undefined && (this.complexName.global || this.complexName.parts.length > 1);
  }

  get isSpecialisation(): boolean {
    return this.complexName?.parts.at(-1)!.arguments !== undefined;
  }
}

export function qualifiedNameOf({ kind, name, chunk, scope, type, piece, isQualified }: Declared): string {
  let prefix = '';
  if (chunk.scope.kind === 'namespace') prefix = chunk.scope.prefix;
  else if (chunk.scope.kind === 'class') prefix = `${qualifiedNameOf(chunk.scope.declared)}::`;
  if (isQualified && scope.kind === 'qualified') {
    for (const { at } of scope.qualifier.parts) prefix += `${chunk.summary.stream.textAt(scope.piece.tokens[at])}::`;
  }
  const { stream } = chunk.summary;
  if (
    kind === 'enumerator' &&
    type?.kind === 'tag' &&
    type.name &&
    stream.roles[piece.tokens[type.at] + 1] === Role.Class
  ) {
    prefix += `${stream.textAt(piece.tokens[type.name.parts.at(-1)!.at])}::`;
  }
  const text = name === CONSTRUCTOR ? '(constructor)' : name === DESTRUCTOR ? '(destructor)' : spellings.textOf(name);
  return prefix + (text || '(unnamed)');
}
