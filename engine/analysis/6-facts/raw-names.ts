// What a file's text declares, read without macros or a choice of branches. It may name too many.
import { continuesConditional, opensConditional, type SourceFile } from '../1-preprocess/source-file.ts';
import { spellings } from '../1-preprocess/spellings.ts';
import { Kind, Punct } from '../1-preprocess/tokens.ts';
import { C_ROLES, CPLUSPLUS_ROLES, Role, roleOf } from '../2-parse/roles.ts';

const enum Brace {
  /** `namespace a {` and `extern "C" {` hold declarations like the file itself. */
  Transparent,
  Enumeration,
  Other,
}

const ENDS_NAME = new Set<number>([
  ...[Punct.OpenParen, Punct.OpenBracket, Punct.OpenBrace, Punct.Semicolon, Punct.Comma, Punct.Colon, Punct.Assign],
  Role.Attribute,
]);
const STARTS_DECLARATION = new Set<number>([Punct.None, Punct.Semicolon, Punct.OpenBrace, Punct.CloseParen]);

/** `new` and `class` are names in C. */
export const isWord = (id: number): boolean => roleOf(id, C_ROLES) === Role.Identifier;

/** Calls `found` with each name at namespace scope, and the index of the last directive above it. */
export function forEachRawDeclaration(file: SourceFile, found: (name: number, directive: number) => void): void {
  const { directives, tokens } = file;
  const roleAt = (at: number): number => (at < tokens.length ? roleOf(file.idAt(at), CPLUSPLUS_ROLES) : Punct.None);
  let braces: Brace[] = [];
  let opaque = 0;
  let parentheses = 0;
  let upcoming = Brace.Other;
  let previous: number = Punct.None;
  // Each branch of a conditional may open the same brace.
  const atConditionals: { braces: Brace[]; opaque: number; parentheses: number }[] = [];
  for (let index = -1; index < directives.length; index++) {
    const directive = index < 0 ? undefined : directives[index];
    if (directive?.kind === 'endif') atConditionals.pop();
    else if (directive && opensConditional(directive))
      atConditionals.push({ braces: [...braces], opaque, parentheses });
    else if (directive && continuesConditional(directive)) {
      const saved = atConditionals.at(-1);
      if (saved) [braces, opaque, parentheses] = [[...saved.braces], saved.opaque, saved.parentheses];
    }
    const end = directives[index + 1]?.hash ?? tokens.length;
    for (let at = directive?.end ?? 0; at < end; previous = roleAt(at++)) {
      const role = roleAt(at);
      if (role === Punct.OpenParen) parentheses++;
      else if (role === Punct.CloseParen) parentheses = Math.max(0, parentheses - 1);
      else if (role === Role.Namespace) upcoming = Brace.Transparent;
      else if (role === Role.Enum) upcoming = Brace.Enumeration;
      else if (role === Punct.Semicolon || role === Punct.Assign) upcoming = Brace.Other;
      else if (role === Punct.OpenBrace) {
        const isLinkage = at > 0 && spellings.kinds[file.idAt(at - 1)] === Kind.String;
        const brace = isLinkage ? Brace.Transparent : previous === Punct.CloseParen ? Brace.Other : upcoming;
        braces.push(brace);
        if (brace === Brace.Other) opaque++;
        upcoming = Brace.Other;
      } else if (role === Punct.CloseBrace && braces.pop() === Brace.Other) opaque--;
      if (role !== Role.Identifier || opaque > 0) continue;
      const next = roleAt(at + 1);
      if (braces.at(-1) === Brace.Enumeration) {
        if (previous === Punct.OpenBrace || previous === Punct.Comma) found(file.idAt(at), index);
      } else if (parentheses === 1) {
        // `void (*handler)(int);`
        if (next === Punct.CloseParen && roleAt(at + 2) === Punct.OpenParen) found(file.idAt(at), index);
      } else if (parentheses === 0 && ENDS_NAME.has(next) && !STARTS_DECLARATION.has(previous)) {
        const isForward = previous === Role.Class && next === Punct.Semicolon;
        if (!isForward && previous !== Role.Namespace && previous !== Punct.Assign) found(file.idAt(at), index);
      }
    }
  }
}
