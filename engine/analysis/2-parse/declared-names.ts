// Guesses, without parsing, which names a declaration declares. It may name too many, never too few.
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import type { Extent } from './outline.ts';
import { Role } from './roles.ts';
import type { TokenStream } from './token-stream.ts';

const FINAL = spellings.idOf('final');
const OVERRIDE = spellings.idOf('override');

/** They are identifiers, with a meaning of their own only after a declarator or a class's name. */
export const isVirtSpecifier = (id: number): boolean => id === FINAL || id === OVERRIDE;

export const enum Naming {
  Plain,
  /** A class with its body. */
  ClassDefinition,
  /** `void Foo::bar()`: it belongs to another scope. */
  Qualified,
  /** `struct hash<Foo>`, qualified or not. */
  Specialisation,
}

export type NameListener = (token: number, naming: Naming) => void;

export function guessDeclaredNames(stream: TokenStream, { head, headEnd }: Extent, found: NameListener): void {
  const { roles } = stream;
  const first = roles[head] === Role.Ignored ? head + 1 : head;
  if (roles[first] === Role.Using) return namesOfUsing(stream, first, headEnd, found);
  if (roles[first] === Role.Namespace || roles[first] === Role.Concept) return found(first + 1, Naming.Plain);
  if (roles[first] === Role.StaticAssert) return;
  let isNamed = false;
  for (let at = first; at < headEnd;) {
    const role = roles[at];
    if (role === Role.Class || role === Role.Enum) at = namesOfTag(stream, at, headEnd, found);
    else if (role === Role.Operator) {
      if (!isNamed) found(at, roles[at - 1] === Punct.Scope ? Naming.Qualified : Naming.Plain);
      return;
    } else if (role === Role.Identifier) {
      const next = stream.afterTerm(at, headEnd);
      if (!isNamed && endsName(stream, next, headEnd)) {
        const isQualified =
          roles[at - 1] === Punct.Scope || (roles[at - 1] === Punct.Tilde && roles[at - 2] === Punct.Scope);
        found(at, next > at + 1 ? Naming.Specialisation : isQualified ? Naming.Qualified : Naming.Plain);
        // A word before the real name may be a macro from a header that was not found.
        isNamed = at > first || roles[stream.after(next)] < Role.Identifier;
      }
      at = next;
    } else if (role === Punct.Assign) {
      while (at < headEnd && roles[at] !== Punct.Comma) at = stream.afterTerm(at, headEnd);
    } else if (role === Role.Attribute || role === Role.TypeOperator || role === Role.Explicit) {
      at = roles[at + 1] === Punct.OpenParen ? stream.after(at + 1) : at + 1;
    } else {
      if (role === Punct.Comma) isNamed = false;
      at = role === Punct.OpenParen && !isNamed ? at + 1 : stream.after(at);
    }
  }
}

function endsName(stream: TokenStream, next: number, end: number): boolean {
  if (next >= end) return true;
  switch (stream.roles[next]) {
    case Punct.OpenParen:
      return !wrapsDeclarator(stream, next);
    case Role.Attribute:
      return endsName(stream, Math.max(stream.afterAttributes(next), next + 1), end);
    case Punct.OpenBracket:
    case Punct.Comma:
    case Punct.Assign:
    case Punct.OpenBrace:
    case Punct.Colon:
    case Punct.CloseParen:
    case Role.Asm:
      return true;
    default:
      return false;
  }
}

/** Tells `T (*name)(int)` and `T (name)(int)` from a list of parameters. */
function wrapsDeclarator(stream: TokenStream, open: number): boolean {
  const inner = stream.roles[open + 1];
  const next = stream.after(open);
  const { roles } = stream;
  const isSuffixed =
    roles[next] === Punct.OpenParen || (roles[next] === Punct.OpenBracket && roles[next + 1] !== Punct.OpenBracket);
  return inner === Punct.Star || inner === Punct.Amp || isSuffixed;
}

function namesOfUsing(stream: TokenStream, using: number, end: number, found: NameListener): void {
  const { roles } = stream;
  if (roles[using + 1] === Role.Namespace || roles[using + 1] === Role.Enum) return;
  if (roles[stream.afterAttributes(using + 2)] === Punct.Assign) return found(using + 1, Naming.Plain);
  for (let at = using + 1; at < end; at = stream.afterTerm(at, end)) {
    if (roles[at] === Role.Operator) return found(at, Naming.Plain);
    if (roles[at] === Role.Identifier && (at + 1 === end || roles[at + 1] === Punct.Comma)) found(at, Naming.Plain);
  }
}

/** Returns the index after the class or enumeration that starts at `keyword`. */
function namesOfTag(stream: TokenStream, keyword: number, end: number, found: NameListener): number {
  const { roles } = stream;
  const isEnum = roles[keyword] === Role.Enum;
  const isScoped = isEnum && roles[keyword + 1] === Role.Class;
  let at = stream.afterAttributes(keyword + (isScoped ? 2 : 1));
  let name = -1;
  let naming = Naming.Plain;
  while (
    at < end &&
    (roles[at] === Punct.Scope || (roles[at] === Role.Identifier && (name < 0 || roles[at - 1] === Punct.Scope)))
  ) {
    const next = stream.afterTerm(at, end);
    if (roles[at] === Role.Identifier) name = at;
    naming = next > at + 1 ? Naming.Specialisation : roles[at - 1] === Punct.Scope ? Naming.Qualified : Naming.Plain;
    at = next;
  }
  const isFinal = at < end && stream.idAt(at) === FINAL;
  let body = isFinal ? at + 1 : at;
  if (roles[body] === Punct.Colon)
    while (body < end && roles[body] !== Punct.OpenBrace) body = stream.afterTerm(body, end);
  const hasBody = body < end && roles[body] === Punct.OpenBrace;
  if (name >= 0 && (hasBody || body >= end))
    found(name, hasBody && !isEnum && naming === Naming.Plain ? Naming.ClassDefinition : naming);
  if (!hasBody) return at;
  if (isEnum && !isScoped) for (const enumerator of enumeratorsOf(stream, body)) found(enumerator, Naming.Plain);
  // In C, a tag or an enumerator declared inside a struct belongs to the file.
  if (!isEnum && !stream.cplusplus) {
    const close = stream.partner[body];
    for (let inner = body + 1; inner < close;) {
      inner =
        roles[inner] === Role.Class || roles[inner] === Role.Enum ? namesOfTag(stream, inner, close, found) : inner + 1;
    }
  }
  return stream.after(body);
}

export function enumeratorsOf(stream: TokenStream, body: number): number[] {
  return stream
    .split(body + 1, stream.partner[body])
    .filter((at, index) => index % 2 === 0 && stream.roles[at] === Role.Identifier);
}
