// Builds the replacement of one macro call: parameters, `#`, `##` and `__VA_OPT__`.
import { LimitError, MAX_TOKEN_LENGTH } from '../../limits.ts';
import { lexFragment } from './lexer.ts';
import type { Macro } from './macro.ts';
import { spellings } from './spellings.ts';
import { Flag, IntList, Kind, Punct } from './tokens.ts';

export const VA_OPT = spellings.idOf('__VA_OPT__');

/** Lists hold two numbers a token, the token and its offset. */
export interface MacroCall {
  macro: Macro;
  offset: number;
  /** The macro is the file's own, so its body counts as written in the file. */
  own: boolean;
  raw: IntList;
  /** Argument `i` is `raw` from `rawBounds[i]` to `rawBounds[i + 1]`. */
  rawBounds: number[];
  expanded: IntList;
  /** Argument `i` is `expanded` from `expandedBounds[2 * i]` to `expandedBounds[2 * i + 1]`. */
  expandedBounds: number[];
  /** The call gave no variable argument, not even an empty one. */
  omitsVariable: boolean;
}

/** Whether the parameter at this index of the macro's file is an operand of `#` or `##`. */
export function isTakenAsWritten({ source, bodyStart, end }: Macro, at: number): boolean {
  const previous = at > bodyStart ? source.idAt(at - 1) : 0;
  return (
    previous === Punct.Hash || previous === Punct.HashHash || (at + 1 < end && source.idAt(at + 1) === Punct.HashHash)
  );
}

export function substitute(call: MacroCall, from: number, to: number, result: IntList): void {
  const { macro, rawBounds, expandedBounds } = call;
  const { tokens, offsets } = macro.source;
  const slots = macro.parameterSlots();
  const last = macro.parameters.length - 1;
  let pasting = false;
  let leftIsEmpty = true;
  for (let at = from; at < to; at++) {
    const token = tokens[at];
    const id = token >> Flag.Bits;
    if (id === Punct.HashHash && at > from && at < to - 1) {
      pasting = true;
      continue;
    }
    const stringifies =
      id === Punct.Hash &&
      macro.functionLike &&
      at + 1 < to &&
      (slots[at + 1 - macro.bodyStart] >= 0 || isOptional(macro, at + 1));
    if (stringifies) at++;
    const slot = slots[at - macro.bodyStart];
    const mark = result.length;
    if (slot >= 0) {
      if (pasting && macro.variadic && slot === last && tokens[at - 2] >> Flag.Bits === Punct.Comma) {
        // GNU: `, ## __VA_ARGS__` drops the comma when there are no variable arguments, and pastes nothing.
        pasting = false;
        if (call.omitsVariable) result.length -= 2;
      }
      if (isTakenAsWritten(macro, at)) copy(call.raw, rawBounds[slot], rawBounds[slot + 1], result);
      else copy(call.expanded, expandedBounds[2 * slot], expandedBounds[2 * slot + 1], result);
    } else if (isOptional(macro, at)) {
      const close = closingParen(macro, at + 1);
      if (expandedBounds[2 * last] < expandedBounds[2 * last + 1]) substitute(call, at + 2, close, result);
      at = close;
    } else if (call.own) result.pushPair(token, offsets[at]);
    else result.pushPair(token | Flag.Expanded, call.offset);
    if (stringifies) {
      const text = bounded(stringify(result, mark));
      result.length = mark;
      result.pushPair((spellings.idOf(text, Kind.String) << Flag.Bits) | Flag.Expanded, call.offset);
    }
    const isEmpty = result.length <= mark;
    if (!isEmpty && !(slot === last && tokens[at - 1] >> Flag.Bits === Punct.HashHash && !pasting)) {
      result.data[mark] = (result.data[mark] & ~Flag.Space) | (token & Flag.Space);
    }
    if (pasting && !isEmpty && !leftIsEmpty) paste(result, mark);
    leftIsEmpty = isEmpty && (!pasting || leftIsEmpty);
    pasting = false;
  }
}

function isOptional({ source, variadic, end }: Macro, at: number): boolean {
  return variadic && source.idAt(at) === VA_OPT && at + 1 < end && source.idAt(at + 1) === Punct.OpenParen;
}

function closingParen({ source, end }: Macro, open: number): number {
  for (let at = open, depth = 0; at < end; at++) {
    if (source.idAt(at) === Punct.OpenParen) depth++;
    else if (source.idAt(at) === Punct.CloseParen && --depth === 0) return at;
  }
  return end;
}

function copy(list: IntList, from: number, to: number, result: IntList): void {
  result.reserve(to - from);
  const source = list.data;
  const target = result.data;
  let length = result.length;
  for (let at = from; at < to; at++) target[length++] = source[at];
  result.length = length;
}

/** The tokens from `from` on as they were written, with single spaces. */
export function spell(list: IntList, from: number, escapeLiterals = false): string {
  let text = '';
  for (let at = from; at < list.length; at += 2) {
    const id = list.data[at] >> Flag.Bits;
    const isLiteral = spellings.kinds[id] === Kind.String || spellings.kinds[id] === Kind.Character;
    if (at > from && list.data[at] & Flag.Space) text += ' ';
    text += escapeLiterals && isLiteral ? spellings.textOf(id).replace(/["\\]/g, '\\$&') : spellings.textOf(id);
  }
  return text;
}

const stringify = (list: IntList, from: number): string => `"${spell(list, from, true)}"`;

function bounded(text: string): string {
  if (text.length > MAX_TOKEN_LENGTH)
    throw new LimitError(`a macro makes a token longer than ${MAX_TOKEN_LENGTH} characters`);
  return text;
}

/** Joins the tokens on both sides of `at`. Two that make no single token stay apart. */
function paste(list: IntList, at: number): void {
  const { data } = list;
  const left = data[at - 2] >> Flag.Bits;
  const right = data[at] >> Flag.Bits;
  const text = bounded(spellings.textOf(left) + spellings.textOf(right));
  let id: number;
  if (spellings.kinds[left] === Kind.Identifier && spellings.kinds[right] === Kind.Identifier)
    id = spellings.idOf(text);
  else {
    const joined = lexFragment(text);
    if (joined.length !== 1) return;
    id = joined[0] >> Flag.Bits;
  }
  data[at - 2] = (id << Flag.Bits) | (data[at - 2] & Flag.Space) | Flag.Expanded;
  data.copyWithin(at, at + 2, list.length);
  list.length -= 2;
}
