// Finds where declarations start and end, from brackets and keywords alone, so that each can be parsed
// on its own, and only when it is asked for.
import { Punct } from '../1-preprocess/tokens.ts';
import { Role } from './roles.ts';
import type { TokenStream } from './token-stream.ts';

/** Token indexes of one declaration. */
export interface Extent {
  start: number;
  /** After its `template <...>` heads. */
  head: number;
  /** Before the `;`, the member initialisers or the function body. */
  headEnd: number;
  /** The `{` of a function body; else -1. */
  body: number;
  end: number;
}

export interface OutlineListener<Scope> {
  declaration(extent: Extent, scope: Scope): void;
  /** `name` is the index of the name's token, or -1 for an unnamed namespace; `body` is that of its `{`. */
  namespace(name: number, isInline: boolean, scope: Scope, body: number): Scope;
  linkageBlock?(body: number): void;
}

/** Walks the declarations of a file or a class body, through namespaces and linkage blocks. */
export function outline<Scope>(
  stream: TokenStream,
  from: number,
  to: number,
  scope: Scope,
  listener: OutlineListener<Scope>,
): void {
  const { roles, partner } = stream;
  let at = from;
  while (at < to) {
    const role = roles[at];
    const keyword = role === Role.Inline || role === Role.Ignored ? at + 1 : at;
    if (role === Punct.Semicolon) at++;
    else if (role === Role.Access) at = Math.min(stream.find(Punct.Colon, at, to), at + 2) + 1;
    else if (role === Role.Extern && stream.isString(at + 1) && roles[at + 2] === Punct.OpenBrace) {
      listener.linkageBlock?.(at + 2);
      outline(stream, at + 3, partner[at + 2], scope, listener);
      at = partner[at + 2] + 1;
    } else if (role === Role.Ignored && roles[at + 1] === Punct.OpenBrace) {
      // `export { ... }`
      outline(stream, at + 2, partner[at + 1], scope, listener);
      at = partner[at + 1] + 1;
    } else if (roles[keyword] === Role.Namespace && namespaceBody(stream, keyword, to) >= 0) {
      const body = namespaceBody(stream, keyword, to);
      let inner = scope;
      let isNamed = false;
      for (let name = stream.afterAttributes(keyword + 1); name < body; name = stream.afterAttributes(name + 1)) {
        if (roles[name] !== Role.Identifier) continue;
        inner = listener.namespace(name, role === Role.Inline || roles[name - 1] === Role.Inline, inner, body);
        isNamed = true;
      }
      outline(stream, body + 1, partner[body], isNamed ? inner : listener.namespace(-1, true, scope, body), listener);
      at = partner[body] + 1;
    } else {
      const extent = measureDeclaration(stream, at, to);
      listener.declaration(extent, scope);
      at = extent.end;
    }
  }
}

function namespaceBody(stream: TokenStream, keyword: number, to: number): number {
  const { roles } = stream;
  let at = stream.afterAttributes(keyword + 1);
  while (at < to && (roles[at] === Role.Identifier || roles[at] === Punct.Scope || roles[at] === Role.Inline))
    at = stream.afterAttributes(at + 1);
  return at < to && roles[at] === Punct.OpenBrace ? at : -1;
}

function afterTemplateHeads(stream: TokenStream, start: number, to: number): number {
  const { roles } = stream;
  let at = start;
  while (roles[at] === Role.Ignored && roles[at + 1] === Role.Template) at++;
  while (roles[at] === Role.Template && roles[at + 1] === Punct.Less) {
    let end = stream.afterAngles(at + 1, to);
    // A comparison among the parameters hides the closing `>`: take the first that a declaration can follow.
    for (let close = at + 2; end < 0 && close < to && roles[close] !== Punct.Semicolon; close = stream.after(close)) {
      if (roles[close] === Punct.Greater && roles[close + 1] >= Role.Identifier) end = close + 1;
    }
    if (end < 0) break;
    at = roles[end] === Role.Requires ? stream.afterConstraint(end, to) : end;
  }
  return at;
}

export function measureDeclaration(stream: TokenStream, start: number, to: number): Extent {
  const { roles } = stream;
  const head = afterTemplateHeads(stream, start, to);
  let hasParameters = false;
  let initializers = -1;
  let at = head;
  while (at < to) {
    switch (roles[at]) {
      case Punct.Semicolon:
        return { start, head, headEnd: at, body: -1, end: at + 1 };
      case Punct.Assign: {
        const end = stream.find(Punct.Semicolon, at, to);
        return { start, head, headEnd: end, body: -1, end: Math.min(end + 1, to) };
      }
      case Punct.OpenParen: {
        const body = stream.cplusplus || hasParameters ? -1 : oldStyleBody(stream, at, to);
        if (body >= 0) return { start, head, headEnd: stream.after(at), body, end: stream.after(body) };
        hasParameters = true;
        break;
      }
      case Punct.Colon:
      case Role.Try:
        if (hasParameters && initializers < 0) initializers = at;
        break;
      case Punct.OpenBrace: {
        const previous = roles[at - 1];
        const initializesMember =
          initializers >= 0 &&
          (previous === Role.Identifier || previous === Punct.Greater || previous === Punct.ShiftRight);
        if (at > head && (!hasParameters || initializesMember)) break;
        let end = stream.after(at);
        while (end < to && roles[end] === Role.Catch) end = stream.after(stream.after(end + 1));
        return { start, head, headEnd: initializers >= 0 ? initializers : at, body: at, end: Math.min(end, to) };
      }
      case Role.Class:
      case Role.Enum:
        if (roles[at - 1] !== Punct.Arrow) hasParameters = false;
        break;
      case Role.Attribute:
      case Role.TypeOperator:
      case Role.ValueOperator:
      case Role.Explicit:
        if (roles[at + 1] === Punct.OpenParen) at++;
        break;
      case Role.Operator:
        at = stream.afterOperator(at);
        continue;
      case Role.Requires:
        at = stream.afterConstraint(at, to);
        continue;
      case Role.Namespace:
      case Role.Access:
        // What came before lacks its semicolon, as an unknown macro does.
        if (
          at > head &&
          roles[at - 1] !== Role.Using &&
          (roles[at] === Role.Namespace || roles[at + 1] === Punct.Colon)
        ) {
          return { start, head, headEnd: at, body: -1, end: at };
        }
        break;
    }
    at = stream.afterTerm(at, to);
  }
  return { start, head, headEnd: to, body: -1, end: to };
}

/** The `{` of `int f(a, b) int a; char *b; { ... }`; else -1. */
function oldStyleBody(stream: TokenStream, open: number, to: number): number {
  const { roles } = stream;
  const close = stream.partner[open];
  const next = roles[close + 1];
  if (close === open + 1 || next < Role.Identifier || next === Role.Attribute || next === Role.Asm) return -1;
  for (let at = open + 1; at < close; at++)
    if (roles[at] !== ((at - open) % 2 ? Role.Identifier : Punct.Comma)) return -1;
  let at = close;
  for (let parameters = (close - open) / 2; parameters > 0 && at < to; parameters--) {
    at = stream.find(Punct.Semicolon, at + 1, to);
    if (roles[at + 1] === Punct.OpenBrace && at + 1 < to) return at + 1;
  }
  return -1;
}
