/** What is written around a shape to make it a whole file. It is the shape's first element. */
export const enum Frame {
  Expression,
  Statement,
  Declaration,
  /** A constructor, destructor, conversion or deduction guide, which is given a return type. */
  Untyped,
  /** A class or enumeration, which may have no declarator. */
  Tag,
  Type,
  Parameters,
  Definition,
  UntypedDefinition,
}

export const FRAMES: readonly (readonly [string, string])[] = [
  ['return ', ';'],
  ['{', ';}'],
  ['static ', ';'],
  ['static int ', ';'],
  ['', ';'],
  ['using a=', ';'],
  ['int a(', '){}'],
  ['static ', '{}'],
  ['static int ', '{}'],
];
