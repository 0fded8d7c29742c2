// Parses a decl, and says what it declares.
import { Punct } from '../1-preprocess/tokens.ts';
import type { Declaration, Name, Tag } from '../2-parse/ast.ts';
import { enumeratorsOf, guessDeclaredNames, Naming } from '../2-parse/declared-names.ts';
import { measureDeclaration } from '../2-parse/outline.ts';
import { parsePiece, Specifier, type Piece } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import { CONSTRUCTOR, NamedDecl, DESTRUCTOR, newLocalScope } from './model.ts';
import type { LazyDecl, DeclForm, DeclKind, ParsedDecl, Scope } from './model.ts';
import { newLazyDecl } from './symbol-index.ts';

export const NO_PIECE: Piece = { syntax: undefined, tokens: [], specifiers: 0, asides: [] };

/** By the token list of the piece that defines it. */
const definedTags = new WeakMap<number[], NamedDecl>();

export function tagDefinedIn(tokens: number[], tag: Tag): NamedDecl | undefined {
  const declared = definedTags.get(tokens);
  return declared?.type === tag ? declared : undefined;
}

/** `piece` is the decl's head, where the caller has parsed that already. */
export function parseDecl(decl: LazyDecl, piece?: Piece): ParsedDecl {
  if (decl.parsed) return decl.parsed;
  const parsed: ParsedDecl = {
    form: 'unparsed',
    piece: piece ?? NO_PIECE,
    scope: decl.scope,
    templateParameters: [],
    declared: [],
  };
  decl.parsed = parsed;
  const ownParameters = readTemplateHeads(decl, parsed);
  parsed.form = readHead(decl, parsed);
  if (parsed.form === 'unparsed') {
    parsed.declared = [];
    guessDeclaredNames(decl.variant.stream, decl, (token, naming) => {
      if (naming === Naming.Plain || naming === Naming.ClassDefinition)
        declare('unparsed', token, decl, parsed).isDefinition = true;
    });
  }
  if (ownParameters) for (const declared of parsed.declared) declared.templateParameters = ownParameters;
  return parsed;
}

function declare(
  kind: DeclKind,
  token: number,
  decl: LazyDecl,
  parsed: ParsedDecl,
  scope = parsed.scope,
  name?: number,
): NamedDecl {
  const declared = new NamedDecl(kind, name ?? decl.variant.stream.nameAt(token), token, decl, parsed.piece, scope);
  parsed.declared.push(declared);
  return declared;
}

/** Returns the parameters of the last head, which are the declaration's own. */
function readTemplateHeads(decl: LazyDecl, parsed: ParsedDecl): NamedDecl[] | undefined {
  if (decl.head === decl.start) return undefined;
  const { stream } = decl.variant;
  const { roles } = stream;
  const scope = (parsed.scope = newLocalScope(decl.scope));
  scope.names = new Map();
  let own: NamedDecl[] = [];
  for (let at = stream.find(Role.Template, decl.start, decl.head); at < decl.head;) {
    const closed = stream.afterAngles(at + 1, decl.head);
    const end = closed < 0 ? decl.head : closed;
    const bounds = stream.split(at + 2, roles[end - 1] === Punct.ShiftRight ? end : end - 1);
    own = [];
    for (let i = 0; i < bounds.length; i += 2) {
      let equals = bounds[i];
      while (equals < bounds[i + 1] && roles[equals] !== Punct.Assign) equals = stream.afterTerm(equals, bounds[i + 1]);
      const token = equals - 1;
      const isNamed = token > bounds[i] && roles[token] === Role.Identifier && roles[token - 1] !== Punct.Scope;
      const parameter = new NamedDecl(
        'template-parameter',
        isNamed ? stream.idAt(token) : 0,
        token,
        decl,
        NO_PIECE,
        scope,
      );
      parameter.bounds = [bounds[i], equals, bounds[i + 1]];
      own.push(parameter);
      scope.names.set(parameter.name, [parameter]);
    }
    parsed.templateParameters.push(...own);
    at = stream.find(Role.Template, end, decl.head);
  }
  return own;
}

function readHead(decl: LazyDecl, parsed: ParsedDecl): DeclForm {
  const { stream } = decl.variant;
  const { roles } = stream;
  const end = decl.headEnd;
  let at = stream.afterAttributes(decl.head);
  while (roles[at] === Role.Ignored && (roles[at + 1] === Role.Using || roles[at + 1] === Role.StaticAssert)) at++;
  const parseName = (from: number): boolean =>
    (parsed.piece = parsePiece(stream, from, end, 'expression')).syntax !== undefined;
  if (at >= end) return 'unparsed';
  switch (roles[at]) {
    case Role.StaticAssert:
    case Role.Asm:
      return 'words';
    case Role.Concept:
      declare('concept', at + 1, decl, parsed);
      return 'words';
    case Role.Namespace:
      if (roles[at + 2] !== Punct.Assign || !parseName(at + 3)) return 'unparsed';
      declare('namespace-alias', at + 1, decl, parsed);
      return 'namespace-alias';
    case Role.Using: {
      if (roles[at + 1] === Role.Namespace || roles[at + 1] === Role.Enum) {
        if (!parseName(at + 2)) return 'unparsed';
        declare('directive', end - 1, decl, parsed);
        return 'directive';
      }
      const equals = stream.afterAttributes(at + 2);
      if (roles[equals] !== Punct.Assign) return parseName(at + 1) && declareUsing(decl, parsed) ? 'using' : 'unparsed';
      const { syntax } = (parsed.piece = parsePiece(stream, equals + 1, end, 'type'));
      if (syntax?.kind !== 'declaration') return 'unparsed';
      const alias = declare('alias', at + 1, decl, parsed);
      alias.type = syntax.type;
      alias.declarator = syntax.declarators[0];
      if (syntax.type.kind === 'tag') declareTag(syntax.type, false, decl, parsed);
      return 'alias';
    }
  }
  if (parsed.piece === NO_PIECE)
    parsed.piece = parsePiece(stream, decl.head, end, decl.body >= 0 ? 'definition' : 'declaration');
  if (takesTypesForArguments(parsed.piece, decl)) {
    const asFunction = parsePiece(stream, decl.head, end, 'definition');
    if (asFunction.syntax) parsed.piece = asFunction;
  }
  const { syntax, specifiers } = parsed.piece;
  // `friend Foo;`
  if (!syntax && specifiers & Specifier.Friend && stream.find(Punct.OpenParen, at, end) === end) return 'words';
  if (syntax?.kind !== 'declaration') return 'unparsed';
  if (roles[roles[at] === Role.Extern ? at + 1 : at] === Role.Template) return 'instantiation';
  declareAll(syntax, decl, parsed);
  return 'declaration';
}

/** The grammar reads `int run(void (*step)());` as a variable whose initialiser is a call. */
function takesTypesForArguments({ syntax }: Piece, { variant: { stream }, scope, head, headEnd }: LazyDecl): boolean {
  if (
    syntax?.kind !== 'declaration' ||
    syntax.declarators.length !== 1 ||
    !syntax.declarators[0].arguments ||
    scope.kind === 'local'
  )
    return false;
  const first = stream.roles[stream.find(Punct.OpenParen, head, headEnd) + 1];
  return (
    scope.kind === 'class' ||
    !stream.cplusplus ||
    first === Role.Builtin ||
    first === Role.Const ||
    first === Role.Class
  );
}

function declareUsing(decl: LazyDecl, parsed: ParsedDecl): boolean {
  const { syntax, tokens } = parsed.piece;
  const names = syntax?.kind === 'sequence' ? syntax.items : [syntax];
  for (const name of names) {
    if (name?.kind !== 'name') return false;
    declare('using', tokens[name.parts.at(-1)!.at], decl, parsed).type = name;
  }
  return true;
}

function scopeFor(name: Name | undefined, { scope, piece }: ParsedDecl): Scope {
  if (!name || (name.parts.length === 1 && !name.global)) return scope;
  return { kind: 'qualified', parent: scope, qualifier: { ...name, parts: name.parts.slice(0, -1) }, piece };
}

const ifComplex = (name: Name | undefined): Name | undefined =>
  name && (name.global || name.parts.length > 1 || name.parts[0].arguments) ? name : undefined;

function declareAll({ type, declarators }: Declaration, decl: LazyDecl, parsed: ParsedDecl): void {
  const { stream } = decl.variant;
  const { tokens, specifiers } = parsed.piece;
  if (type.kind === 'tag') declareTag(type, declarators.length === 0 && !(specifiers & Specifier.Friend), decl, parsed);
  for (const declarator of declarators) {
    const { name, layers, bindings } = declarator;
    for (const at of bindings ?? []) declare('variable', tokens[at], decl, parsed).declarator = declarator;
    const token = name ? tokens[name.parts.at(-1)!.at] : -1;
    if (token < 0) continue;
    const last = layers.at(-1);
    const isSpecialMember = (specifiers & Specifier.Untyped) !== 0 && stream.roles[token] !== Role.Operator;
    const isGuide = isSpecialMember && last?.kind === 'function' && last.trailing !== undefined;
    const kind =
      specifiers & Specifier.Typedef
        ? 'alias'
        : isGuide
          ? 'guide'
          : last?.kind === 'function'
            ? 'function'
            : 'variable';
    const isMember = decl.scope.kind === 'class' || name!.parts.length > 1;
    const specialName = stream.roles[token - 1] === Punct.Tilde ? DESTRUCTOR : CONSTRUCTOR;
    const declared = declare(
      kind,
      token,
      decl,
      parsed,
      scopeFor(name, parsed),
      isSpecialMember && isMember && !isGuide ? specialName : undefined,
    );
    declared.type = type;
    declared.declarator = declarator;
    declared.complexName = ifComplex(name);
    declared.isDefinition =
      kind === 'function'
        ? decl.body >= 0 || (specifiers & Specifier.Defaulted) !== 0
        : !(specifiers & Specifier.Extern) || declarator.value !== undefined;
  }
}

/** `struct Foo *p` refers to a class; only `struct Foo;` and a definition declare one. */
function declareTag(tag: Tag, standsAlone: boolean, decl: LazyDecl, parsed: ParsedDecl): void {
  if (tag.body === undefined && !standsAlone) return;
  const { stream } = decl.variant;
  const { tokens } = parsed.piece;
  const keyword = tokens[tag.at];
  const isEnum = stream.roles[keyword] === Role.Enum;
  const token = tag.name ? tokens[tag.name.parts.at(-1)!.at] : keyword;
  const declared = declare(
    isEnum ? 'enum' : 'class',
    token,
    decl,
    parsed,
    scopeFor(tag.name, parsed),
    tag.name ? undefined : 0,
  );
  declared.type = tag;
  declared.complexName = ifComplex(tag.name);
  declared.isDefinition = tag.body !== undefined;
  if (tag.body === undefined) return;
  definedTags.set(tokens, declared);
  const body = tokens[tag.body];
  if (isEnum) {
    declared.enumerators = enumeratorsOf(stream, body).map((at) => {
      const enumerator = new NamedDecl('enumerator', stream.idAt(at), at, decl, parsed.piece, parsed.scope);
      enumerator.type = tag;
      enumerator.isDefinition = true;
      if (stream.roles[keyword + 1] !== Role.Class) parsed.declared.push(enumerator);
      return enumerator;
    });
  } else if (!stream.cplusplus) {
    // In C, the tags and enumerators inside a struct belong to the scope around it.
    const close = stream.partner[body];
    for (let at = body + 1; at < close;) {
      const extent = measureDeclaration(stream, at, close);
      at = extent.end;
      if (stream.find(Punct.OpenBrace, extent.start, extent.end) === extent.end) continue;
      const inner = parseDecl(newLazyDecl(extent, decl.variant, decl.scope, decl)).declared;
      parsed.declared.push(...inner.filter(({ kind }) => kind !== 'variable'));
    }
  }
}
