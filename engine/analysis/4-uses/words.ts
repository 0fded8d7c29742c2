// Uses in code that is not parsed: each name, with its qualifier, is looked up on its own.
import { Punct } from '../1-preprocess/tokens.ts';
import type { Namespace } from '../3-symbols/model.ts';
import type { Piece } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import { OPERATOR_NAMES } from '../2-parse/token-stream.ts';
import { mayNeed, needWhole, noteInstantiation } from './completeness.ts';
import { NOT_FOUND } from './lookup.ts';
import { containerOf, lookupIn, noteMeaning, type Meaning } from './names.ts';
import type { Site } from './site.ts';
import { typeOfMeaning } from './type-resolver.ts';
import type { Type } from './types.ts';
import type { Certainty } from './use-log.ts';

/** Attributes whose arguments are words of their own, not names. */
const TAKES_KEYWORDS =
  /^_*(format|mode|access|availability|enum_extensibility|ownership_\w+|optimize|consumable|\w*typestate)_*$/;

/** Without `certainty`, a name counts as any other written or expanded one. */
export function noteWords(site: Site, from: number, to: number, certainty?: Certainty): void {
  const { stream, log } = site;
  if (!log) return;
  const { roles } = stream;
  let isRequirement = roles[from - 1] === Role.Requires;
  for (let at = from; at < to; at++) {
    const role = roles[at];
    isRequirement ||= role === Role.Requires;
    if ((certainty || isRequirement) && role >= Punct.Plus && role < Punct.End)
      log.noteName(log.unknownMembers, OPERATOR_NAMES[role], at);
    if (role === Role.Attribute && roles[at + 1] === Punct.OpenParen) {
      noteAttributes(site, at, stream.after(at + 1), certainty);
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
      if (previous !== Punct.Arrow || roles[at - 2] !== Punct.CloseParen || !stream.cplusplus) continue;
    }
    let container: Namespace | Type | undefined = previous === Punct.Scope ? site.program.index.global : undefined;
    for (; at < to && roles[at] === Role.Identifier; at += 2) {
      const isQualifier = roles[at + 1] === Punct.Scope;
      const name = stream.idAt(at);
      const found = lookupIn(
        site,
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
      if (found === NOT_FOUND && certainty === 'unparsed') log.noteName(log.unknownNames, name, at);
      if (found === NOT_FOUND && certainty === 'inactive' && !log.localNames.has(name))
        log.noteName(log.inactiveNames, name, at);
      if (found.namespace && !isQualifier) log.noteNamespace(found.namespace, at);
      const [first] = found.declarations;
      // A word that is not called, and that the file gives to some local, is more likely that local.
      const isLikelyLocal =
        first?.kind === 'function' && !container && roles[at + 1] !== Punct.OpenParen && log.localNames.has(name);
      if (!isLikelyLocal) noteMeaning(site, meaning, found.declarations, found.declarations, certainty);
      if (!isQualifier) {
        if (first && !isLikelyLocal) noteUnknownFate(site, typeOfMeaning(site.silent(), meaning), at, certainty);
        break;
      }
      container = containerOf(site.silent(), meaning);
      if (container.kind !== 'namespace') needWhole(site, container, at, certainty ?? 'implicit');
    }
  }
}

/** The types of the names in a stretch of code, members aside. */
export function typesNamedIn(site: Site, from: number, to: number): Type[] {
  const { stream } = site;
  const types: Type[] = [];
  let container: Namespace | Type | undefined;
  for (let token = from; token < to; token++) {
    const previous = stream.roles[token - 1];
    if (stream.roles[token] !== Role.Identifier || previous === Punct.Dot || previous === Punct.Arrow) continue;
    const name = stream.idAt(token);
    const isQualifier = stream.roles[token + 1] === Punct.Scope;
    const found = lookupIn(site, container, name, isQualifier ? 'scope' : 'any');
    const meaning: Meaning = { found, token, name, arguments: undefined, type: undefined, isQualified: false };
    container = isQualifier ? containerOf(site, meaning) : undefined;
    if (!isQualifier) types.push(typeOfMeaning(site, meaning));
  }
  return types;
}

function noteUnknownFate(site: Site, type: Type, token: number, certainty: Certainty | undefined): void {
  if (certainty === 'unparsed') noteInstantiation(site, undefined, [type], token);
  else mayNeed(site, [type], token);
}

/** The names in attributes, bit-field widths, `noexcept` and the like. */
export function noteAsides(site: Site, { asides }: Piece): void {
  for (let i = 0; site.log && i < asides.length; i += 2) {
    const note = site.stream.roles[asides[i]] === Punct.OpenBracket ? noteAttributes : noteWords;
    note(site, asides[i], asides[i + 1]);
  }
}

/** An attribute's own name is no use. */
function noteAttributes(site: Site, from: number, to: number, certainty?: Certainty): void {
  const { stream } = site;
  if (/lignas/.test(stream.textAt(from))) return noteWords(site, from + 1, to, certainty);
  for (let at = from; at < to; at++) {
    if (stream.roles[at] !== Role.Identifier || stream.roles[at + 1] !== Punct.OpenParen) continue;
    if (!TAKES_KEYWORDS.test(stream.textAt(at))) noteWords(site, at + 2, stream.partner[at + 1], certainty);
    at = stream.partner[at + 1];
  }
}
