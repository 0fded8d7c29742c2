// The uses in a declaration of the analysed file, at any level.
import { spellings } from '../1-preprocess/spellings.ts';
import { append } from '../../collections.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { NO_PIECE, readChunk } from '../3-symbols/chunk-reader.ts';
import { classScopeOf } from '../3-symbols/class-scope.ts';
import { CONSTRUCTOR, Declared, DESTRUCTOR, newLocalScope } from '../3-symbols/model.ts';
import type { Chunk, LocalScope, ParsedChunk } from '../3-symbols/model.ts';
import { functionLayerOf, signatureOf } from '../3-symbols/signature.ts';
import { newChunk } from '../3-symbols/symbol-index.ts';
import type { Declaration, Declarator, Name, Tag } from '../2-parse/ast.ts';
import { parsePiece, Specifier, type Piece } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import { construct, noteDeductionGuides } from './calls.ts';
import { mayNeed, needMembers, needObject, needWhole, noteStandardTrait } from './completeness.ts';
import { convert } from './conversions.ts';
import { evaluate, evaluateArguments, evaluateBraces, evaluateOperand, evaluateRange } from './expressions.ts';
import { enclosingClass, lookupInClass, NOT_FOUND } from './lookup.ts';
import { containerOf, namesTypeAt, noteMeaning, resolveName } from './names.ts';
import { noteDefaultedComparison } from './operators.ts';
import { BRACES } from './overloads.ts';
import type { Site } from './site.ts';
import { walkBlock, walkHandlers } from './statements.ts';
import {
  applyLayers,
  fieldTypesOf,
  resolveSpecifier,
  resolveTypeId,
  standardBaseOf,
  typeOfDeclared,
} from './type-resolver.ts';
import { pointeeOf, UNKNOWN, unknownOf, withoutReference, type Type } from './types.ts';
import { noteAsides, noteWords } from './words.ts';

const SPACESHIP = spellings.idOf('operator<=>');

export function walkChunk(outside: Site, chunk: Chunk, piece?: Piece, element?: Type): void {
  const log = outside.log!;
  const parsed = readChunk(chunk, piece);
  const site = outside.within(parsed.scope, parsed.piece.tokens);
  const { syntax } = parsed.piece;
  const { inTemplate } = log;
  log.inTemplate ||= chunk.head > chunk.start;
  walkTemplateHeads(site, chunk, parsed);
  if (parsed.form !== 'unparsed') noteAsides(site, parsed.piece);
  const { scope } = chunk;
  const publish = (): void => {
    if (scope.kind !== 'local') return;
    for (const declared of parsed.declared) addLocal(site, scope, declared);
  };
  switch (parsed.form) {
    case 'declaration':
      walkDeclaration(site, chunk, parsed, publish, element);
      break;
    case 'alias':
      walkTagOf(site, parsed);
      resolveTypeId(site, syntax as Declaration);
      publish();
      break;
    case 'using':
      for (const { type } of parsed.declared) noteMeaning(site, resolveName(site, type as Name, 'any'));
      publish();
      break;
    case 'directive':
    case 'namespace-alias':
      if (syntax?.kind === 'name') walkNamespaceName(site, chunk, syntax, parsed.form === 'directive');
      if (parsed.form === 'namespace-alias') publish();
      break;
    case 'instantiation':
      walkInstantiation(site, syntax as Declaration);
      break;
    case 'words':
      walkAssertion(site, chunk);
      break;
    case 'unparsed':
      noteWords(site, chunk.head, chunk.end, 'unparsed');
  }
  log.inTemplate = inTemplate;
}

function addLocal(site: Site, scope: LocalScope, declared: Declared): void {
  append((scope.names ??= new Map()), declared.name, declared);
  site.log?.localNames.add(declared.name);
}

/** For a parameter or a capture, whose type is worked out already. */
export function declareLocal(site: Site, scope: LocalScope, token: number, type: Type): void {
  if (token < 0) return;
  const chunk = newChunk(
    { start: token, head: token, headEnd: token + 1, body: -1, end: token + 1 },
    site.chunk.summary,
    scope,
    site.chunk,
  );
  const declared = new Declared('variable', site.stream.idAt(token), token, chunk, NO_PIECE, scope);
  site.knowledge.declaredTypes.set(declared, type);
  addLocal(site, scope, declared);
}

export function declareParameters(
  site: Site,
  scope: LocalScope,
  parameters: Declaration[],
  isDefinition: boolean,
): Type[] {
  return parameters.map((parameter) => {
    const type = resolveTypeId(site, parameter);
    const { name } = parameter.declarators[0];
    const token = site.tokens[name?.parts[0].at ?? 0];
    if (isDefinition && type.kind !== 'array') needWhole(site, type, token);
    if (name) declareLocal(site, scope, token, type);
    return type;
  });
}

function walkTemplateHeads(site: Site, chunk: Chunk, { templateParameters }: ParsedChunk): void {
  for (const { bounds, name, token } of templateParameters) {
    const [start, equals, end] = bounds!;
    if (site.stream.roles[start] !== Role.Template) noteWords(site, start, name ? token : equals);
    evaluateOperand(site, equals + 1, end);
  }
  noteWords(site, site.stream.find(Role.Requires, chunk.start, chunk.head), chunk.head);
}

/** A `static_assert`, a concept, or a `friend` with a bare name. */
function walkAssertion(site: Site, { head, headEnd }: Chunk): void {
  const { stream } = site;
  const keyword = stream.find(Role.StaticAssert, head, headEnd);
  if (keyword === headEnd) noteWords(site, stream.roles[head] === Role.Concept ? head + 2 : head, headEnd);
  else evaluateRange(site, keyword + 2, stream.partner[keyword + 1]);
}

function walkNamespaceName(site: Site, { scope }: Chunk, name: Name, isDirective: boolean): void {
  const meaning = resolveName(site, name, 'scope');
  const target = containerOf(site, meaning);
  noteMeaning(site, meaning);
  if (target.kind === 'namespace' && meaning.found.namespace) site.log!.noteNamespace(target, meaning.token);
  if (!isDirective || scope.kind !== 'local') return;
  if (target.kind === 'namespace') (scope.directives ??= []).push(target);
  else if (target.kind === 'enum')
    for (const enumerator of target.declared.enumerators ?? []) addLocal(site, scope, enumerator);
}

function walkInstantiation(site: Site, { type, declarators }: Declaration): void {
  const specified = resolveSpecifier(site, type);
  if (declarators.length === 0) needObject(site, specified, site.tokens[0]);
  for (const { name, layers } of declarators) {
    applyLayers(site, specified, layers);
    if (name) noteMeaning(site, resolveName(site, name, 'any'));
  }
}

/** Declaring or defining what a header declares uses that header. */
function noteRedeclaration(site: Site, declared: Declared): void {
  const { name, chunk, complexName, token, kind } = declared;
  const isFriend = (declared.piece.specifiers & Specifier.Friend) !== 0;
  const wanted = kind === 'class' || kind === 'enum' ? 'tag' : 'any';
  const isSame = (other: Declared): boolean =>
    other.kind !== 'function' ||
    kind !== 'function' ||
    declared.isSpecialisation ||
    signatureOf(other).parameters.length === signatureOf(declared).parameters.length;
  if (complexName) {
    const meaning = resolveName(site.within(chunk.parsed!.scope), complexName, wanted);
    if (name === CONSTRUCTOR || name === DESTRUCTOR || (meaning.found.owner && kind !== 'class')) {
      if (meaning.arguments) noteMeaning(site, meaning, [], []);
    } else noteMeaning(site, meaning, meaning.found.declarations.filter(isSame));
  } else if (chunk.scope.kind === 'namespace' && !isFriend && name !== 0 && kind !== 'guide') {
    const earlier = site.program
      .membersOf(chunk.scope, name)
      .filter((other) => other.chunk.summary !== chunk.summary && other.kind === kind && isSame(other));
    const key = kind === 'function' ? signatureOf(declared).key : 0;
    const exact = earlier.filter((other) => kind !== 'function' || signatureOf(other).key === key);
    const same = exact.length > 0 ? exact : earlier;
    if (same.length === 0) return;
    // A class needs no earlier declaration, but for default template arguments; a parameter's type may be spelled another way.
    const isSure = same.some((other) => site.sees(other));
    if (isSure)
      site.log!.noteDeclarations(
        [...same, declared],
        exact.length > 0 && kind !== 'class' ? site.log!.certaintyOf(token) : 'possible',
        token,
      );
  }
}

function walkTagOf(site: Site, { declared }: ParsedChunk): void {
  const own = declared.find(({ kind, piece }) => (kind === 'class' || kind === 'enum') && piece.tokens === site.tokens);
  if (!own) return;
  const { stream, tokens } = site;
  const { bases, body } = own.type as Tag;
  noteRedeclaration(site, own);
  const inside = site.within(own.scope);
  for (const base of bases) needObject(inside, resolveSpecifier(inside, base), tokens[base.parts.at(-1)!.at]);
  if (body === undefined) return;
  if (own.kind === 'class') {
    const scope = classScopeOf(own);
    for (const member of scope.members)
      if (site.log!.onlyWhereNamed?.(member.start, member.end) !== false) walkChunk(site.within(scope), member);
    return;
  }
  const scope = newLocalScope(own.scope);
  const bounds = stream.split(tokens[body] + 1, stream.partner[tokens[body]]);
  for (let i = 0; i < bounds.length; i += 2) {
    evaluateRange(site.within(scope), stream.find(Punct.Assign, bounds[i], bounds[i + 1]) + 1, bounds[i + 1]);
    declareLocal(site, scope, bounds[i], UNKNOWN);
  }
}

function walkDeclaration(
  site: Site,
  chunk: Chunk,
  parsed: ParsedChunk,
  publish: () => void,
  element: Type | undefined,
): void {
  const { type: specifier, declarators } = parsed.piece.syntax as Declaration;
  const definesTag = specifier.kind === 'tag' && specifier.body !== undefined;
  if (definesTag) publish();
  walkTagOf(site, parsed);
  // `friend class Foo;` needs no earlier declaration, though it uses one that is there.
  const isLoneFriend =
    specifier.kind === 'tag' &&
    specifier.name?.parts.length === 1 &&
    !specifier.name.parts[0].arguments &&
    site.log!.onlyWhereNamed !== undefined;
  const isBareTag =
    specifier.kind === 'tag' && (parsed.declared.length > 0 || isLoneFriend) && declarators.length === 0;
  const base = isBareTag ? UNKNOWN : resolveSpecifier(site, specifier);
  if (!definesTag) publish();
  for (const declarator of declarators) {
    const names = parsed.declared.filter((other) => other.declarator === declarator);
    const declared = names.at(0);
    const here = declared ? site.within(declared.scope) : site;
    if (declared && declared.kind !== 'alias') noteRedeclaration(site, declared);
    if (declared?.kind === 'function' && !isReallyVariable(here, declared)) walkFunction(here, declared, base);
    else if (!declared || declared.kind === 'alias' || declared.kind === 'guide')
      applyLayers(here, base, declarator.layers);
    else walkVariable(here, names, declarator, base, element);
  }
}

/** `Foo x(a, b)` reads as a function until `a` and `b` are looked up. */
function isReallyVariable(site: Site, declared: Declared): boolean {
  const { scope, body } = declared.chunk;
  if (scope.kind === 'class' || body >= 0 || !site.stream.cplusplus || declared.piece.specifiers & Specifier.Untyped)
    return false;

  return functionLayerOf(declared).parameters.some(({ type, declarators: [{ layers }] }) => {
    const isType = type.kind === 'name' ? namesTypeAt(site, type) : true;
    return isType === false || (scope.kind === 'local' && (!isType || layers.some(({ kind }) => kind === 'function')));
  });
}

function walkVariable(
  site: Site,
  names: Declared[],
  declarator: Declarator,
  base: Type,
  element: Type | undefined,
): void {
  const { stream, tokens, knowledge } = site;
  const [declared] = names;
  const { token, chunk, type: specifier } = declared;
  const { value, bindings } = declarator;
  let { layers } = declarator;
  let values = element ? [element] : declarator.arguments ? evaluateArguments(site, declarator.arguments) : [];
  if (declared.kind === 'function') {
    const open = tokens[functionLayerOf(declared).at];
    const bounds = stream.split(open + 1, stream.partner[open]);
    values = bounds.flatMap((from, i) => (i % 2 ? [] : [evaluateRange(site, from, bounds[i + 1])]));
    layers = layers.slice(0, -1);
  }
  const isListed = value?.kind === 'braces' && !value.type;
  if (value) values = isListed ? evaluateBraces(site, tokens[value.at]) : [evaluate(site, value)];
  let type = applyLayers(site, base, layers);
  if (bindings || specifier?.kind === 'auto') {
    if (isListed && stream.roles[tokens[value.at] - 1] === Punct.Assign)
      site.log!.noteStandardHeaders('std::initializer_list', ['initializer_list'], 'implicit', token);
    const deduced = values.length === 1 ? values[0] : UNKNOWN;
    const named = pointeeOf(deduced) ?? deduced;
    if (named.kind === 'class')
      site.log!.noteDeclarations(
        named.entity.declarations.filter((other) => other === named.entity.declared || site.sees(other)),
        'implicit',
        token,
      );
    if (bindings || type.kind !== 'reference') needWhole(site, deduced.kind === 'array' ? UNKNOWN : deduced, token);
    // A structured binding asks `std::tuple_size` about the type, and may then call `get`.
    if (bindings && deduced.kind === 'class') noteStandardTrait(site, 'tuple_size', deduced, token);
    type = deduced;
  } else if (
    (declared.isDefinition || declared.kind === 'function') &&
    !(chunk.scope.kind === 'class' && declared.piece.specifiers & Specifier.Static && !value)
  ) {
    if (
      specifier?.kind === 'name' &&
      !specifier.parts.at(-1)!.arguments &&
      base.kind === 'class' &&
      base.entity.declared.templateParameters
    )
      noteDeductionGuides(site, resolveName(site.silent(), specifier, 'any'), values);
    if (values.length === 1 && !isListed && values[0] !== BRACES && (value || element || type.kind !== 'class'))
      convert(site, values[0], type, token);
    if (chunk.scope.kind === 'class' && values.length === 0) needWhole(site, type, token);
    else if (type.kind !== 'reference' || isListed)
      construct(site, withoutReference(type), { values, hasPack: false, token });
  }
  if (declared.kind === 'function' && chunk.scope.kind === 'local') {
    chunk.scope.names!.delete(declared.name);
    declareLocal(site, chunk.scope, token, type);
  } else if (bindings) {
    const parts = type.kind === 'standard' ? type.arguments : [];
    names.forEach((name, i) =>
      knowledge.declaredTypes.set(
        name,
        parts.length === names.length
          ? parts[i]
          : unknownOf([...(type.kind === 'class' ? fieldTypesOf(site, type) : []), type]),
      ),
    );
  } else if (chunk.scope.kind !== 'class') knowledge.declaredTypes.set(declared, type);
}

function walkFunction(site: Site, declared: Declared, base: Type): void {
  const { stream, log } = site;
  const { chunk, name, token, isDefinition } = declared;
  const layer = functionLayerOf(declared);
  const scope = newLocalScope(site.scope);
  const inside = site.within(scope);
  declareParameters(inside, scope, layer.parameters, chunk.body >= 0);
  const result = layer.trailing
    ? resolveTypeId(inside, layer.trailing)
    : applyLayers(site, base, declared.declarator!.layers.slice(0, -1));
  if (chunk.body >= 0) needWhole(site, result, token);
  if (name === SPACESHIP && isDefinition)
    log!.noteStandardHeaders('std::strong_ordering', ['compare'], 'implicit', token);
  const isDestroying =
    isDefinition && (name === CONSTRUCTOR || name === DESTRUCTOR || declared.piece.specifiers & Specifier.Defaulted);
  const owner = isDestroying ? enclosingClass(site) : undefined;
  if (owner) needMembers(site, owner, token, declared.isQualified || chunk.body >= 0 ? 'implicit' : 'possible');
  if (owner && declared.piece.specifiers & Specifier.Defaulted) noteDefaultedComparison(site, owner, name, token);
  // An override may return a pointer to a class derived from the one that its base returns.
  if (chunk.scope.kind === 'class' && stream.cplusplus) noteCovariantResult(site, declared, result);
  if (chunk.body < 0 || log!.onlyWhereNamed?.(chunk.headEnd, chunk.end) === false) return;
  // The members of a standard base are not looked up, so its elements cannot be followed.
  const inherited = declared.isQualified && (owner ?? enclosingClass(site));
  if (inherited) mayNeed(site, standardBaseOf(site, inherited)?.arguments ?? [], token);
  // The declarations of old-style parameters.
  if (!stream.cplusplus) noteWords(inside, chunk.headEnd, chunk.body);
  const colon = stream.find(Punct.Colon, chunk.headEnd, chunk.body);
  const bounds = stream.split(colon + 1, chunk.body);
  for (let i = 0; i < bounds.length; i += 2) walkMemberInitializer(inside, bounds[i], bounds[i + 1]);
  walkBlock(site.within(scope, site.tokens, result), chunk.body);
  walkHandlers(inside, stream.after(chunk.body), chunk.end);
}

function noteCovariantResult(site: Site, { name, token }: Declared, result: Type): void {
  const returned = result.kind === 'pointer' || result.kind === 'reference' ? result.inner : undefined;
  if (returned?.kind !== 'class') return;
  for (const base of enclosingClass(site)?.bases ?? []) {
    const found = base.kind === 'class' ? lookupInClass(site, base, name, 'any') : NOT_FOUND;
    for (const overridden of found.declarations) {
      const type = typeOfDeclared(site, overridden, found.owner?.bindings);
      if (type.kind === 'function') convert(site, result, type.inner, token);
    }
  }
}

function walkMemberInitializer(site: Site, from: number, to: number): void {
  const { stream } = site;
  const close = stream.roles[to - 1] === Punct.Ellipsis ? to - 2 : to - 1;
  const open = stream.partner[close];
  const owner = enclosingClass(site);
  const found = open === from + 1 && owner ? lookupInClass(site, owner, stream.idAt(from), 'any') : NOT_FOUND;
  const [field] = found.declarations;
  const piece = field?.kind === 'variable' ? undefined : parsePiece(stream, from, open, 'type');
  if (open <= from || open === close || (piece && piece.syntax?.kind !== 'declaration'))
    return noteWords(site, from, to, 'unparsed');
  const type = piece
    ? resolveTypeId(site.within(site.scope.parent!, piece.tokens), piece.syntax as Declaration)
    : typeOfDeclared(site, field, found.owner?.bindings);
  construct(site, type, { values: evaluateBraces(site, open), hasPack: false, token: from });
}
