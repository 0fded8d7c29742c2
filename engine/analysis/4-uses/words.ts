// Uses in code that is not parsed: each name, with its qualifier, is looked up on its own.
import { Punct } from '../1-preprocess/tokens.ts';
import type { Namespace } from '../3-symbols/model.ts';
import type { Piece } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import { OPERATOR_NAMES, type TokenStream } from '../2-parse/token-stream.ts';
import { mayNeed, requireCompleteType, noteInstantiation } from './completeness.ts';
import { NOT_FOUND } from './lookup.ts';
import { containerOf, lookupIn, noteMeaning, type Meaning } from './names.ts';
import type { LookupContext } from './lookup-context.ts';
import { typeOfMeaning } from './type-resolver.ts';
import type { Type } from './types.ts';
import type { Certainty } from './use-log.ts';

/** Attributes whose arguments are words of their own, not names. */
const TAKES_KEYWORDS =
  /^_*(format|mode|access|availability|enum_extensibility|ownership_\w+|optimize|consumable|\w*typestate)_*$/;

const ENDS_DECLARATOR: number[] = [Punct.Assign, Punct.Semicolon, Punct.Comma, Punct.CloseParen, Punct.OpenBracket];

/** The `count` of `size_t count = 0;` and of `char *count;`. */
export function isDeclaredAt({ roles }: TokenStream, at: number): boolean {
  let type = at - 1;
  while (roles[type] === Punct.Star || roles[type] === Punct.Amp) type--;
  const startsStatement =
    type === at - 1 ||
    roles[type] === Role.Builtin ||
    roles[type - 1] >= Role.Builtin ||
    roles[type - 1] === Punct.Semicolon;
  const isTyped = roles[type] === Role.Builtin || roles[type] === Role.Identifier || roles[type] === Role.Auto;
  return roles[at] === Role.Identifier && isTyped && startsStatement && ENDS_DECLARATOR.includes(roles[at + 1]);
}

/** Without `certainty`, a name counts as any other written or expanded one. */
export function noteWords(context: LookupContext, from: number, to: number, certainty?: Certainty): void {
  const { stream, log } = context;
  if (!log) return;
  const { roles } = stream;
  let isRequirement = roles[from - 1] === Role.Requires;
  for (let at = from; at < to; at++) {
    const role = roles[at];
    isRequirement ||= role === Role.Requires;
    if ((certainty || isRequirement) && role >= Punct.Plus && role < Punct.End)
      log.noteName(log.unknownMembers, OPERATOR_NAMES[role], at);
    if (role === Role.Attribute && roles[at + 1] === Punct.OpenParen) {
      noteAttributes(context, at, stream.after(at + 1), certainty);
      at = stream.partner[at + 1];
    }
    if (role !== Role.Identifier) continue;
    const previous = at > from ? roles[at - 1] : Punct.None;
    if (
      previous === Punct.Dot ||
      previous === Punct.Arrow ||
      (previous === Punct.Scope && roles[at - 2] === Punct.Greater)
    ) {
      log.noteName(log.unknownMembers, stream.idAt(at), at);
      log.accountFor(at);
      // `auto f() -> Result` and `{ a + b } -> Numeric` name no member.
      if (previous !== Punct.Arrow || roles[at - 2] === Role.Identifier || !stream.cplusplus) continue;
    }
    let container: Namespace | Type | undefined = previous === Punct.Scope ? context.symbols.index.global : undefined;
    for (; at < to && roles[at] === Role.Identifier; at += 2) {
      const isQualifier = roles[at + 1] === Punct.Scope;
      const name = stream.idAt(at);
      // In code that was not parsed the scopes are not known, so a name that is found may mean another.
      if (certainty !== 'unparsed') log.accountFor(at);
      const found = lookupIn(
        context,
        container,
        name,
        isQualifier ? 'scope' : previous === Role.Class || previous === Role.Enum ? 'tag' : 'any',
      );
      const meaning: Meaning = {
        found,
        token: at,
        name,
        arguments: undefined,
        type: undefined,
        isQualified: container !== undefined,
      };
      if (found === NOT_FOUND && certainty !== 'inactive' && stream === log.enteredVariant.variant.stream)
        log.noteName(log.unknownNames, name, at);
      if (found === NOT_FOUND && certainty === 'inactive' && !log.localNames.has(name))
        log.noteName(log.inactiveNames, name, at);
      if (found.namespace && !isQualifier) log.noteNamespace(found.namespace, at);
      const [first] = found.declarations;
      // A word that is not called, and that the file gives to some local, is more likely that local.
      const isLikelyLocal =
        (certainty === 'inactive' &&
          !container &&
          roles[at - 1] !== Punct.Star &&
          isDeclaredAt(stream, at) &&
          first?.kind === 'alias') ||
        (first?.kind === 'function' &&
          !container &&
          roles[at + 1] !== Punct.OpenParen &&
          (log.localNames.has(name) ||
            isDeclaredAt(stream, at) ||
            roles[at + 1] === Punct.Dot ||
            roles[at + 1] === Punct.Arrow));
      if (!isLikelyLocal) noteMeaning(context, meaning, found.declarations, found.declarations, certainty);
      if (!isQualifier) {
        if (first && !isLikelyLocal) noteUnknownFate(context, typeOfMeaning(context.silent(), meaning), at, certainty);
        break;
      }
      container = containerOf(context.silent(), meaning);
      if (container.kind !== 'namespace') requireCompleteType(context, container, at, certainty ?? 'implicit');
    }
  }
}

/** The types of the names in a stretch of code, members aside. */
export function typesNamedIn(context: LookupContext, from: number, to: number): Type[] {
  const { stream } = context;
  const types: Type[] = [];
  let container: Namespace | Type | undefined;
  for (let token = from; token < to; token++) {
    const previous = stream.roles[token - 1];
    if (stream.roles[token] !== Role.Identifier || previous === Punct.Dot || previous === Punct.Arrow) continue;
    const name = stream.idAt(token);
    const isQualifier = stream.roles[token + 1] === Punct.Scope;
    const found = lookupIn(context, container, name, isQualifier ? 'scope' : 'any');
    const meaning: Meaning = { found, token, name, arguments: undefined, type: undefined, isQualified: false };
    container = isQualifier ? containerOf(context, meaning) : undefined;
    if (!isQualifier) types.push(typeOfMeaning(context, meaning));
  }
  return types;
}

function noteUnknownFate(context: LookupContext, type: Type, token: number, certainty: Certainty | undefined): void {
  if (certainty === 'unparsed') noteInstantiation(context, undefined, [type], token);
  else mayNeed(context, [type], token);
}

/** The names in attributes, bit-field widths, `noexcept` and the like. */
export function noteAsides(context: LookupContext, { asides }: Piece): void {
  for (let i = 0; context.log && i < asides.length; i += 2) {
    const note = context.stream.roles[asides[i]] === Punct.OpenBracket ? noteAttributes : noteWords;
    note(context, asides[i], asides[i + 1]);
  }
}

/** An attribute's own name is no use. */
function noteAttributes(context: LookupContext, from: number, to: number, certainty?: Certainty): void {
  const { stream } = context;
  if (/lignas/.test(stream.textAt(from))) return noteWords(context, from + 1, to, certainty);
  for (let at = from; at < to; at++) context.log?.accountFor(at);
  for (let at = from; at < to; at++) {
    if (stream.roles[at] !== Role.Identifier || stream.roles[at + 1] !== Punct.OpenParen) continue;
    if (!TAKES_KEYWORDS.test(stream.textAt(at))) noteWords(context, at + 2, stream.partner[at + 1], certainty);
    at = stream.partner[at + 1];
  }
}
