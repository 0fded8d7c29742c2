// A way writes an `int` expression for `file`, and declares what that needs. It nests others through its `Context`.
import type { Class, File, Program, Value } from './program.ts';

export interface Context {
  program: Program;
  /** The file in which the expression will stand. */
  file: File;
  /** Any expression, for this file or another. */
  integer(file: File): string;
  /** An expression that does something with the value. */
  use(value: Value, file: File): string;
  /** An object of a class, by default a new one. */
  object(file: File, type?: Class): Value;
}

export type IntegerWay = (context: Context) => string;

/** Undefined where the way does not fit the value. */
export type ObjectWay = (context: Context, value: Value) => string | undefined;

/** The ways of one language, or of both. A `nesting` way calls on further ways; the others end an expression. */
export interface Ways<Way> {
  ending: Record<string, Way>;
  nesting: Record<string, Way>;
}
