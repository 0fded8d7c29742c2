// The syntax of one piece of code. A tree is shared by every piece of the same shape, so it holds no names:
// each `at` is a place in the shape, which `Piece.tokens` maps to a token of the stream.

export interface NamePart {
  at: number;
  arguments?: (Declaration | Expression)[];
}

export interface Name {
  kind: 'name';
  global: boolean;
  parts: NamePart[];
}

export interface Tag {
  kind: 'tag';
  /** Its keyword. */
  at: number;
  name?: Name;
  bases: Name[];
  body?: number;
}

export type TypeSpecifier = Name | Tag | { kind: 'builtin' } | { kind: 'auto'; constraint?: Name };

export interface FunctionLayer {
  kind: 'function';
  /** Its `(`. */
  at: number;
  parameters: Declaration[];
  variadic: boolean;
  trailing?: Declaration;
}

export type Layer = { kind: 'pointer' } | { kind: 'reference' } | { kind: 'array'; size?: Expression } | FunctionLayer;

export interface Declarator {
  name?: Name;
  /** The names of a structured binding. */
  bindings?: number[];
  /** In the order in which they apply to the specified type: the last says what the name is. */
  layers: Layer[];
  /** After `=`, or in braces. */
  value?: Expression;
  /** In parentheses. */
  arguments?: Expression[];
}

/** Also a parameter or a type, each with one declarator. */
export interface Declaration {
  kind: 'declaration';
  type: TypeSpecifier;
  declarators: Declarator[];
}

export interface Lambda {
  kind: 'lambda';
  captures: { at: number; value?: Expression }[];
  signature?: FunctionLayer;
  body: number;
}

export type Expression =
  | Name
  | Lambda
  | { kind: 'literal'; at: number }
  | { kind: 'this' }
  | { kind: 'call'; callee: Expression; arguments: Expression[]; at: number }
  | { kind: 'member'; object: Expression; at: number; name: Name }
  | { kind: 'unary'; at: number; operand: Expression }
  | { kind: 'binary'; at: number; left: Expression; right: Expression }
  | { kind: 'conditional'; condition: Expression; ifTrue?: Expression; ifFalse: Expression }
  | { kind: 'subscript'; at: number; object: Expression; indices: Expression[] }
  | { kind: 'cast'; at: number; type: Declaration; value: Expression }
  | { kind: 'braces'; at: number; type?: Declaration }
  | { kind: 'block'; at: number }
  | { kind: 'new'; at: number; placement: Expression[]; type: Declaration; arguments: Expression[] }
  | { kind: 'delete'; at: number; operand: Expression }
  | { kind: 'fold'; at: number; items: Expression[] }
  | { kind: 'sequence'; items: Expression[] };

export type Syntax = Declaration | Expression;

/** With every field, so that all declarators have one layout in V8. */
export const newDeclarator = (layers: Layer[] = []): Declarator => ({
  name: undefined,
  bindings: undefined,
  layers,
  value: undefined,
  arguments: undefined,
});
