// Parses a chunk, and says what it declares.
import { Punct } from '../1-preprocess/tokens.ts';
import type { Declaration, Name, Tag } from '../2-parse/ast.ts';
import { enumeratorsOf, guessDeclaredNames, Naming } from '../2-parse/declared-names.ts';
import { measureDeclaration } from '../2-parse/outline.ts';
import { parsePiece, Specifier, type Piece } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import { CONSTRUCTOR, Declared, DESTRUCTOR, newLocalScope } from './model.ts';
import type { Chunk, ChunkForm, DeclaredKind, ParsedChunk, Scope } from './model.ts';
import { newChunk } from './symbol-index.ts';

export const NO_PIECE: Piece = { syntax: undefined, tokens: [], specifiers: 0, asides: [] };

/** By the token list of the piece that defines it. */
const definedTags = new WeakMap<number[], Declared>();

export function tagDefinedIn(tokens: number[], tag: Tag): Declared | undefined {
  const declared = definedTags.get(tokens);
  return declared?.type === tag ? declared : undefined;
}

/** `piece` is the chunk's head, where the caller has parsed that already. */
export function readChunk(chunk: Chunk, piece?: Piece): ParsedChunk {
  if (chunk.parsed) return chunk.parsed;
  const parsed: ParsedChunk = {
    form: 'unparsed',
    piece: piece ?? NO_PIECE,
    scope: chunk.scope,
    templateParameters: [],
    declared: [],
  };
  chunk.parsed = parsed;
  const ownParameters = readTemplateHeads(chunk, parsed);
  parsed.form = readHead(chunk, parsed);
  if (parsed.form === 'unparsed') {
    parsed.declared = [];
    guessDeclaredNames(chunk.summary.stream, chunk, (token, naming) => {
      if (naming === Naming.Plain || naming === Naming.ClassDefinition)
        declare('unparsed', token, chunk, parsed).isDefinition = true;
    });
  }
  if (ownParameters) for (const declared of parsed.declared) declared.templateParameters = ownParameters;
  return parsed;
}

function declare(
  kind: DeclaredKind,
  token: number,
  chunk: Chunk,
  parsed: ParsedChunk,
  scope = parsed.scope,
  name?: number,
): Declared {
  const declared = new Declared(kind, name ?? chunk.summary.stream.nameAt(token), token, chunk, parsed.piece, scope);
  parsed.declared.push(declared);
  return declared;
}

/** Returns the parameters of the last head, which are the declaration's own. */
function readTemplateHeads(chunk: Chunk, parsed: ParsedChunk): Declared[] | undefined {
  if (chunk.head === chunk.start) return undefined;
  const { stream } = chunk.summary;
  const { roles } = stream;
  const scope = (parsed.scope = newLocalScope(chunk.scope));
  scope.names = new Map();
  let own: Declared[] = [];
  for (let at = stream.find(Role.Template, chunk.start, chunk.head); at < chunk.head;) {
    const closed = stream.afterAngles(at + 1, chunk.head);
    const end = closed < 0 ? chunk.head : closed;
    const bounds = stream.split(at + 2, roles[end - 1] === Punct.ShiftRight ? end : end - 1);
    own = [];
    for (let i = 0; i < bounds.length; i += 2) {
      let equals = bounds[i];
      while (equals < bounds[i + 1] && roles[equals] !== Punct.Assign) equals = stream.afterTerm(equals, bounds[i + 1]);
      const token = equals - 1;
      const isNamed = token > bounds[i] && roles[token] === Role.Identifier && roles[token - 1] !== Punct.Scope;
      const parameter = new Declared(
        'template-parameter',
        isNamed ? stream.idAt(token) : 0,
        token,
        chunk,
        NO_PIECE,
        scope,
      );
      parameter.bounds = [bounds[i], equals, bounds[i + 1]];
      own.push(parameter);
      scope.names.set(parameter.name, [parameter]);
    }
    parsed.templateParameters.push(...own);
    at = stream.find(Role.Template, end, chunk.head);
  }
  return own;
}

function readHead(chunk: Chunk, parsed: ParsedChunk): ChunkForm {
  const { stream } = chunk.summary;
  const { roles } = stream;
  const end = chunk.headEnd;
  let at = stream.afterAttributes(chunk.head);
  while (roles[at] === Role.Ignored && (roles[at + 1] === Role.Using || roles[at + 1] === Role.StaticAssert)) at++;
  const parseName = (from: number): boolean =>
    (parsed.piece = parsePiece(stream, from, end, 'expression')).syntax !== undefined;
  if (at >= end) return 'unparsed';
  switch (roles[at]) {
    case Role.StaticAssert:
    case Role.Asm:
      return 'words';
    case Role.Concept:
      declare('concept', at + 1, chunk, parsed);
      return 'words';
    case Role.Namespace:
      if (roles[at + 2] !== Punct.Assign || !parseName(at + 3)) return 'unparsed';
      declare('namespace-alias', at + 1, chunk, parsed);
      return 'namespace-alias';
    case Role.Using: {
      if (roles[at + 1] === Role.Namespace || roles[at + 1] === Role.Enum) {
        if (!parseName(at + 2)) return 'unparsed';
        declare('directive', end - 1, chunk, parsed);
        return 'directive';
      }
      const equals = stream.afterAttributes(at + 2);
      if (roles[equals] !== Punct.Assign)
        return parseName(at + 1) && declareUsing(chunk, parsed) ? 'using' : 'unparsed';
      const { syntax } = (parsed.piece = parsePiece(stream, equals + 1, end, 'type'));
      if (syntax?.kind !== 'declaration') return 'unparsed';
      const alias = declare('alias', at + 1, chunk, parsed);
      alias.type = syntax.type;
      alias.declarator = syntax.declarators[0];
      if (syntax.type.kind === 'tag') declareTag(syntax.type, false, chunk, parsed);
      return 'alias';
    }
  }
  if (parsed.piece === NO_PIECE)
    parsed.piece = parsePiece(stream, chunk.head, end, chunk.body >= 0 ? 'definition' : 'declaration');
  if (takesTypesForArguments(parsed.piece, chunk)) {
    const asFunction = parsePiece(stream, chunk.head, end, 'definition');
    if (asFunction.syntax) parsed.piece = asFunction;
  }
  const { syntax, specifiers } = parsed.piece;
  // `friend Foo;`
  if (!syntax && specifiers & Specifier.Friend && stream.find(Punct.OpenParen, at, end) === end) return 'words';
  if (syntax?.kind !== 'declaration') return 'unparsed';
  if (roles[roles[at] === Role.Extern ? at + 1 : at] === Role.Template) return 'instantiation';
  declareAll(syntax, chunk, parsed);
  return 'declaration';
}

/** The grammar reads `int run(void (*step)());` as a variable whose initialiser is a call. */
function takesTypesForArguments({ syntax }: Piece, { summary: { stream }, scope, head, headEnd }: Chunk): boolean {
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

function declareUsing(chunk: Chunk, parsed: ParsedChunk): boolean {
  const { syntax, tokens } = parsed.piece;
  const names = syntax?.kind === 'sequence' ? syntax.items : [syntax];
  for (const name of names) {
    if (name?.kind !== 'name') return false;
    declare('using', tokens[name.parts.at(-1)!.at], chunk, parsed).type = name;
  }
  return true;
}

function scopeFor(name: Name | undefined, { scope, piece }: ParsedChunk): Scope {
  if (!name || (name.parts.length === 1 && !name.global)) return scope;
  return { kind: 'qualified', parent: scope, qualifier: { ...name, parts: name.parts.slice(0, -1) }, piece };
}

const ifComplex = (name: Name | undefined): Name | undefined =>
  name && (name.global || name.parts.length > 1 || name.parts[0].arguments) ? name : undefined;

function declareAll({ type, declarators }: Declaration, chunk: Chunk, parsed: ParsedChunk): void {
  const { stream } = chunk.summary;
  const { tokens, specifiers } = parsed.piece;
  if (type.kind === 'tag')
    declareTag(type, declarators.length === 0 && !(specifiers & Specifier.Friend), chunk, parsed);
  for (const declarator of declarators) {
    const { name, layers, bindings } = declarator;
    for (const at of bindings ?? []) declare('variable', tokens[at], chunk, parsed).declarator = declarator;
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
    const isMember = chunk.scope.kind === 'class' || name!.parts.length > 1;
    const specialName = stream.roles[token - 1] === Punct.Tilde ? DESTRUCTOR : CONSTRUCTOR;
    const declared = declare(
      kind,
      token,
      chunk,
      parsed,
      scopeFor(name, parsed),
      isSpecialMember && isMember && !isGuide ? specialName : undefined,
    );
    declared.type = type;
    declared.declarator = declarator;
    declared.complexName = ifComplex(name);
    declared.isDefinition =
      kind === 'function'
        ? chunk.body >= 0 || (specifiers & Specifier.Defaulted) !== 0
        : !(specifiers & Specifier.Extern) || declarator.value !== undefined;
  }
}

/** `struct Foo *p` refers to a class; only `struct Foo;` and a definition declare one. */
function declareTag(tag: Tag, standsAlone: boolean, chunk: Chunk, parsed: ParsedChunk): void {
  if (tag.body === undefined && !standsAlone) return;
  const { stream } = chunk.summary;
  const { tokens } = parsed.piece;
  const keyword = tokens[tag.at];
  const isEnum = stream.roles[keyword] === Role.Enum;
  const token = tag.name ? tokens[tag.name.parts.at(-1)!.at] : keyword;
  const declared = declare(
    isEnum ? 'enum' : 'class',
    token,
    chunk,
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
      const enumerator = new Declared('enumerator', stream.idAt(at), at, chunk, parsed.piece, parsed.scope);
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
      const inner = readChunk(newChunk(extent, chunk.summary, chunk.scope, chunk)).declared;
      parsed.declared.push(...inner.filter(({ kind }) => kind !== 'variable'));
    }
  }
}
