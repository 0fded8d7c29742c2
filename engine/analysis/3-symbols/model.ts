// Declarations and scopes. None of this depends on a translation unit, so all of it is shared between them.
import { spellings } from '../1-preprocess/spellings.ts';
import type { Declarator, Name, TypeSpecifier } from '../2-parse/ast.ts';
import type { Extent } from '../2-parse/outline.ts';
import type { Piece } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import type { Signature } from './signature.ts';
import type { FileVariant } from './file-variant.ts';

export const CONSTRUCTOR = spellings.idOf('a constructor');
export const DESTRUCTOR = spellings.idOf('a destructor');

export class Namespace {
  readonly kind = 'namespace';
  readonly children = new Map<number, Namespace>();
  /** By name, the decls of every variant that may declare it here. */
  readonly decls = new Map<number, LazyDecl[]>();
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
  declared: NamedDecl;
  members: LazyDecl[];
  decls: Map<number, LazyDecl[]>;
  /** The names whose decls have been parsed. */
  read: Map<number, NamedDecl[]>;
}

/** A block, a list of parameters, or a list of template parameters. */
export interface LocalScope {
  kind: 'local';
  parent: Scope;
  names: Map<number, NamedDecl[]> | undefined;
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
export interface LazyDecl extends Extent {
  variant: FileVariant;
  scope: Namespace | ClassScope | LocalScope;
  /** The declaration at namespace level that holds it; absent when it is one. */
  outermost: LazyDecl | undefined;
  /** The part of the variant in which it ends. */
  part: number;
  parsed: ParsedDecl | undefined;
  /** What its tokens tell without a parse, once that has been asked. */
  sort: DeclSort | undefined;
  words: number[] | undefined;
}

export type DeclSort = 'type' | 'alias' | 'function' | 'value';

export type DeclForm =
  'declaration' | 'alias' | 'using' | 'directive' | 'namespace-alias' | 'instantiation' | 'words' | 'unparsed';

export interface ParsedDecl {
  form: DeclForm;
  piece: Piece;
  /** The decl's scope with its template parameters. */
  scope: Scope;
  templateParameters: NamedDecl[];
  declared: NamedDecl[];
}

export type DeclKind =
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
export class NamedDecl {
  type: TypeSpecifier | undefined = undefined;
  declarator: Declarator | undefined = undefined;
  /** Its name as written, where that has a qualifier or template arguments. */
  complexName: Name | undefined = undefined;
  isDefinition = false;
  /** Absent when it is no template. */
  templateParameters: NamedDecl[] | undefined = undefined;
  /** An enumeration's enumerators. */
  enumerators: NamedDecl[] | undefined = undefined;
  /** A template parameter's tokens: its start, its `=` or end, and its end. */
  bounds: [number, number, number] | undefined = undefined;
  body: ClassScope | undefined = undefined;
  signature: Signature | undefined = undefined;

  constructor(
    readonly kind: DeclKind,
    readonly name: number,
    readonly token: number,
    readonly decl: LazyDecl,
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

export function qualifiedNameOf({ kind, name, decl, scope, type, piece, isQualified }: NamedDecl): string {
  let prefix = '';
  if (decl.scope.kind === 'namespace') prefix = decl.scope.prefix;
  else if (decl.scope.kind === 'class') prefix = `${qualifiedNameOf(decl.scope.declared)}::`;
  if (isQualified && scope.kind === 'qualified') {
    for (const { at } of scope.qualifier.parts) prefix += `${decl.variant.stream.textAt(scope.piece.tokens[at])}::`;
  }
  const { stream } = decl.variant;
  if (
    kind === 'enumerator' &&
    type?.kind === 'tag' &&
    type.name &&
    stream.roles[piece.tokens[type.at] + 1] === Role.Class
  ) {
    prefix += `${stream.textAt(piece.tokens[type.name.parts.at(-1)!.at])}::`;
  }
  if (name === CONSTRUCTOR || name === DESTRUCTOR)
    return `${prefix}${name === DESTRUCTOR ? '~' : ''}${prefix.split('::').at(-2)}`;
  if (name !== 0) return prefix + spellings.textOf(name);
  // `typedef struct { ... } point;` goes by the name that users know.
  const named = decl.parsed?.declared.find((other) => other.name !== 0);
  return named ? qualifiedNameOf(named) : prefix.slice(0, -2) || stream.textAt(decl.head);
}

/** The `Foo` of `void ns::Foo<T>::bar() {}`; 0 when it has no qualifier. */
export function qualifierNameOf({ complexName, decl, piece }: NamedDecl): number {
  const part = complexName?.parts.at(-2);
  return part ? decl.variant.stream.idAt(piece.tokens[part.at]) : 0;
}
