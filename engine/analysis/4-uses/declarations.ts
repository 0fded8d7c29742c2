// The uses in a declaration of the analysed file, at any level.
import { spellings } from '../1-preprocess/spellings.ts';
import { append } from '../../collections.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { NO_PIECE, parseDecl } from '../3-symbols/parse-decl.ts';
import { classScopeOf } from '../3-symbols/class-scope.ts';
import { CONSTRUCTOR, NamedDecl, DESTRUCTOR, newLocalScope } from '../3-symbols/model.ts';
import type { LazyDecl, LocalScope, ParsedDecl } from '../3-symbols/model.ts';
import { functionLayerOf, signatureOf } from '../3-symbols/signature.ts';
import { newLazyDecl } from '../3-symbols/symbol-index.ts';
import type { Declaration, Declarator, Name, Tag } from '../2-parse/ast.ts';
import { parsePiece, Specifier, type Piece } from '../2-parse/piece.ts';
import { Role } from '../2-parse/roles.ts';
import { construct, noteDeductionGuides } from './calls.ts';
import { mayNeed, needMembers, needObject, requireCompleteType, noteStandardTrait } from './completeness.ts';
import { convert } from './conversions.ts';
import { evaluate, evaluateArguments, evaluateBraces, evaluateOperand, evaluateRange } from './expressions.ts';
import { enclosingClass, lookupInClass, NOT_FOUND } from './lookup.ts';
import { containerOf, namesTypeAt, noteMeaning, resolveName } from './names.ts';
import { noteDefaultedComparison } from './operators.ts';
import { BRACES } from './overloads.ts';
import type { LookupContext } from './lookup-context.ts';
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

export function walkDecl(outside: LookupContext, decl: LazyDecl, piece?: Piece, element?: Type): void {
  const log = outside.log!;
  const parsed = parseDecl(decl, piece);
  const context = outside.within(parsed.scope, parsed.piece.tokens);
  const { syntax } = parsed.piece;
  const { inTemplate } = log;
  // `template <>` leaves nothing to instantiate.
  log.inTemplate ||= decl.head > decl.start + 3;
  walkTemplateHeads(context, decl, parsed);
  if (parsed.form !== 'unparsed') for (const { token } of parsed.declared) log.accountFor(token);
  if (parsed.form !== 'unparsed') noteAsides(context, parsed.piece);
  const { scope } = decl;
  const publish = (): void => {
    if (scope.kind !== 'local') return;
    for (const declared of parsed.declared) addLocal(context, scope, declared);
  };
  switch (parsed.form) {
    case 'declaration':
      walkDeclaration(context, decl, parsed, publish, element);
      break;
    case 'alias':
      walkTagOf(context, parsed);
      resolveTypeId(context, syntax as Declaration);
      publish();
      break;
    case 'using':
      for (const { type } of parsed.declared) noteMeaning(context, resolveName(context, type as Name, 'any'));
      publish();
      break;
    case 'directive':
    case 'namespace-alias':
      if (syntax?.kind === 'name') walkNamespaceName(context, decl, syntax, parsed.form === 'directive');
      if (parsed.form === 'namespace-alias') publish();
      break;
    case 'instantiation':
      walkInstantiation(context, syntax as Declaration);
      break;
    case 'words':
      walkAssertion(context, decl);
      break;
    case 'unparsed':
      noteWords(context, decl.head, decl.end, 'unparsed');
  }
  log.inTemplate = inTemplate;
}

function addLocal(context: LookupContext, scope: LocalScope, declared: NamedDecl): void {
  append((scope.names ??= new Map()), declared.name, declared);
  context.log?.noteLocal(declared);
}

/** For a parameter or a capture, whose type is worked out already. */
export function declareLocal(context: LookupContext, scope: LocalScope, token: number, type: Type): void {
  if (token < 0) return;
  const decl = newLazyDecl(
    { start: token, head: token, headEnd: token + 1, body: -1, end: token + 1 },
    context.decl.variant,
    scope,
    context.decl,
  );
  const declared = new NamedDecl('variable', context.stream.idAt(token), token, decl, NO_PIECE, scope);
  context.sema.declaredTypes.set(declared, type);
  addLocal(context, scope, declared);
}

export function declareParameters(
  context: LookupContext,
  scope: LocalScope,
  parameters: Declaration[],
  isDefinition: boolean,
): Type[] {
  return parameters.map((parameter) => {
    const type = resolveTypeId(context, parameter);
    const { name } = parameter.declarators[0];
    const token = context.tokens[name?.parts[0].at ?? 0];
    if (isDefinition && type.kind !== 'array') requireCompleteType(context, type, token);
    if (name) declareLocal(context, scope, token, type);
    return type;
  });
}

function walkTemplateHeads(context: LookupContext, decl: LazyDecl, { templateParameters }: ParsedDecl): void {
  for (const { bounds, name, token } of templateParameters) {
    const [start, equals, end] = bounds!;
    if (name) context.log!.accountFor(token);
    if (context.stream.roles[start] !== Role.Template) noteWords(context, start, name ? token : equals);
    evaluateOperand(context, equals + 1, end);
  }
  noteWords(context, context.stream.find(Role.Requires, decl.start, decl.head), decl.head);
}

/** A `static_assert`, a concept, or a `friend` with a bare name. */
function walkAssertion(context: LookupContext, { head, headEnd }: LazyDecl): void {
  const { stream } = context;
  const keyword = stream.find(Role.StaticAssert, head, headEnd);
  if (keyword === headEnd) noteWords(context, stream.roles[head] === Role.Concept ? head + 2 : head, headEnd);
  else evaluateRange(context, keyword + 2, stream.partner[keyword + 1]);
}

function walkNamespaceName(context: LookupContext, { scope }: LazyDecl, name: Name, isDirective: boolean): void {
  const meaning = resolveName(context, name, 'scope');
  const target = containerOf(context, meaning);
  noteMeaning(context, meaning);
  if (target.kind === 'namespace' && meaning.found.namespace) context.log!.noteNamespace(target, meaning.token);
  if (!isDirective || scope.kind !== 'local') return;
  if (target.kind === 'namespace') (scope.directives ??= []).push(target);
  else if (target.kind === 'enum')
    for (const enumerator of target.declared.enumerators ?? []) addLocal(context, scope, enumerator);
}

function walkInstantiation(context: LookupContext, { type, declarators }: Declaration): void {
  const specified = resolveSpecifier(context, type);
  if (declarators.length === 0) needObject(context, specified, context.tokens[0]);
  for (const { name, layers } of declarators) {
    applyLayers(context, specified, layers);
    if (name) noteMeaning(context, resolveName(context, name, 'any'));
  }
}

/** Declaring or defining what a header declares uses that header. */
function noteRedeclaration(context: LookupContext, declared: NamedDecl): void {
  const { name, decl, complexName, token, kind } = declared;
  const isFriend = (declared.piece.specifiers & Specifier.Friend) !== 0;
  const wanted = kind === 'class' || kind === 'enum' ? 'tag' : 'any';
  const isSame = (other: NamedDecl): boolean =>
    other.kind !== 'function' ||
    kind !== 'function' ||
    declared.isSpecialisation ||
    signatureOf(other).parameters.length === signatureOf(declared).parameters.length;
  if (complexName) {
    const meaning = resolveName(context.within(decl.parsed!.scope), complexName, wanted);
    if (name === CONSTRUCTOR || name === DESTRUCTOR || (meaning.found.owner && kind !== 'class')) {
      if (meaning.arguments) noteMeaning(context, meaning, [], []);
    } else noteMeaning(context, meaning, meaning.found.declarations.filter(isSame));
  } else if (decl.scope.kind === 'namespace' && !isFriend && name !== 0 && kind !== 'guide') {
    const earlier = context.symbols
      .membersOf(decl.scope, name)
      .filter((other) => other.decl.variant !== decl.variant && other.kind === kind && isSame(other));
    const key = kind === 'function' ? signatureOf(declared).key : 0;
    const exact = earlier.filter((other) => kind !== 'function' || signatureOf(other).key === key);
    const same = exact.length > 0 ? exact : earlier;
    if (same.length === 0) return;
    // A class needs no earlier declaration, but for default template arguments; a parameter's type may be spelled another way.
    const isSure = same.some((other) => context.sees(other));
    if (isSure)
      context.log!.noteDeclarations(
        [...same, declared],
        exact.length > 0 && kind !== 'class' ? context.log!.certaintyOf(token) : 'possible',
        token,
      );
  }
}

function walkTagOf(context: LookupContext, { declared }: ParsedDecl): void {
  const own = declared.find(
    ({ kind, piece }) => (kind === 'class' || kind === 'enum') && piece.tokens === context.tokens,
  );
  if (!own) return;
  const { stream, tokens } = context;
  const { bases, body } = own.type as Tag;
  noteRedeclaration(context, own);
  const inside = context.within(own.scope);
  for (const base of bases) needObject(inside, resolveSpecifier(inside, base), tokens[base.parts.at(-1)!.at]);
  if (body === undefined) return;
  if (own.kind === 'class') {
    const scope = classScopeOf(own);
    for (const member of scope.members)
      if (context.log!.onlyWhereNamed?.(member.start, member.end) !== false) walkDecl(context.within(scope), member);
    return;
  }
  const scope = newLocalScope(own.scope);
  const bounds = stream.split(tokens[body] + 1, stream.partner[tokens[body]]);
  for (let i = 0; i < bounds.length; i += 2) {
    evaluateRange(context.within(scope), stream.find(Punct.Assign, bounds[i], bounds[i + 1]) + 1, bounds[i + 1]);
    declareLocal(context, scope, bounds[i], UNKNOWN);
  }
}

function walkDeclaration(
  context: LookupContext,
  decl: LazyDecl,
  parsed: ParsedDecl,
  publish: () => void,
  element: Type | undefined,
): void {
  const { type: specifier, declarators } = parsed.piece.syntax as Declaration;
  const definesTag = specifier.kind === 'tag' && specifier.body !== undefined;
  if (definesTag) publish();
  walkTagOf(context, parsed);
  // `friend class Foo;` needs no earlier declaration, though it uses one that is there.
  const isLoneFriend =
    specifier.kind === 'tag' &&
    specifier.name?.parts.length === 1 &&
    !specifier.name.parts[0].arguments &&
    context.log!.onlyWhereNamed !== undefined;
  const isBareTag =
    specifier.kind === 'tag' && (parsed.declared.length > 0 || isLoneFriend) && declarators.length === 0;
  const base = isBareTag ? UNKNOWN : resolveSpecifier(context, specifier);
  if (!definesTag) publish();
  for (const declarator of declarators) {
    const names = parsed.declared.filter((other) => other.declarator === declarator);
    const declared = names.at(0);
    const here = declared ? context.within(declared.scope) : context;
    if (declared && declared.kind !== 'alias') noteRedeclaration(context, declared);
    if (declared?.kind === 'function' && !isReallyVariable(here, declared)) walkFunction(here, declared, base);
    else if (!declared || declared.kind === 'alias' || declared.kind === 'guide')
      applyLayers(here, base, declarator.layers);
    else walkVariable(here, names, declarator, base, element);
  }
}

/** `Foo x(a, b)` reads as a function until `a` and `b` are looked up. */
function isReallyVariable(context: LookupContext, declared: NamedDecl): boolean {
  const { scope, body } = declared.decl;
  if (scope.kind === 'class' || body >= 0 || !context.stream.cplusplus || declared.piece.specifiers & Specifier.Untyped)
    return false;

  return functionLayerOf(declared).parameters.some(({ type, declarators: [{ layers }] }) => {
    const isType = type.kind === 'name' ? namesTypeAt(context, type) : true;
    return isType === false || (scope.kind === 'local' && (!isType || layers.some(({ kind }) => kind === 'function')));
  });
}

function walkVariable(
  context: LookupContext,
  names: NamedDecl[],
  declarator: Declarator,
  base: Type,
  element: Type | undefined,
): void {
  const { stream, tokens, sema } = context;
  const [declared] = names;
  const { token, decl, type: specifier } = declared;
  const { value, bindings } = declarator;
  let { layers } = declarator;
  let values = element ? [element] : declarator.arguments ? evaluateArguments(context, declarator.arguments) : [];
  if (declared.kind === 'function') {
    const open = tokens[functionLayerOf(declared).at];
    const bounds = stream.split(open + 1, stream.partner[open]);
    values = bounds.flatMap((from, i) => (i % 2 ? [] : [evaluateRange(context, from, bounds[i + 1])]));
    layers = layers.slice(0, -1);
  }
  const isListed = value?.kind === 'braces' && !value.type;
  if (value) values = isListed ? evaluateBraces(context, tokens[value.at]) : [evaluate(context, value)];
  let type = applyLayers(context, base, layers);
  if (bindings || specifier?.kind === 'auto') {
    if (isListed && stream.roles[tokens[value.at] - 1] === Punct.Assign)
      context.log!.noteStandardHeaders('std::initializer_list', ['initializer_list'], 'implicit', token);
    const deduced = values.length === 1 ? values[0] : UNKNOWN;
    const named = pointeeOf(deduced) ?? deduced;
    if (named.kind === 'class')
      context.log!.noteDeclarations(
        named.entity.declarations.filter((other) => other === named.entity.declared || context.sees(other)),
        'implicit',
        token,
      );
    if (bindings || type.kind !== 'reference')
      requireCompleteType(context, deduced.kind === 'array' ? UNKNOWN : deduced, token);
    // A structured binding asks `std::tuple_size` about the type, and may then call `get`.
    if (bindings && deduced.kind === 'class') noteStandardTrait(context, 'tuple_size', deduced, token);
    type = deduced;
  } else if (
    (declared.isDefinition || declared.kind === 'function') &&
    !(decl.scope.kind === 'class' && declared.piece.specifiers & Specifier.Static && !value)
  ) {
    if (
      specifier?.kind === 'name' &&
      !specifier.parts.at(-1)!.arguments &&
      base.kind === 'class' &&
      base.entity.declared.templateParameters
    )
      noteDeductionGuides(context, resolveName(context.silent(), specifier, 'any'), values);
    if (values.length === 1 && !isListed && values[0] !== BRACES && (value || element || type.kind !== 'class'))
      convert(context, values[0], type, token);
    if (decl.scope.kind === 'class' && values.length === 0) requireCompleteType(context, type, token);
    else if (type.kind !== 'reference' || isListed)
      construct(context, withoutReference(type), { values, hasPack: false, token });
  }
  if (declared.kind === 'function' && decl.scope.kind === 'local') {
    decl.scope.names!.delete(declared.name);
    declareLocal(context, decl.scope, token, type);
  } else if (bindings) {
    const parts = type.kind === 'standard' ? type.arguments : [];
    names.forEach((name, i) =>
      sema.declaredTypes.set(
        name,
        parts.length === names.length
          ? parts[i]
          : unknownOf([...(type.kind === 'class' ? fieldTypesOf(context, type) : []), type]),
      ),
    );
  } else if (decl.scope.kind !== 'class') sema.declaredTypes.set(declared, type);
}

function walkFunction(context: LookupContext, declared: NamedDecl, base: Type): void {
  const { stream, log } = context;
  const { decl, name, token, isDefinition } = declared;
  const layer = functionLayerOf(declared);
  const scope = newLocalScope(context.scope);
  const inside = context.within(scope);
  declareParameters(inside, scope, layer.parameters, decl.body >= 0);
  const result = layer.trailing
    ? resolveTypeId(inside, layer.trailing)
    : applyLayers(context, base, declared.declarator!.layers.slice(0, -1));
  if (decl.body >= 0) requireCompleteType(context, result, token);
  if (name === SPACESHIP && isDefinition)
    log!.noteStandardHeaders('std::strong_ordering', ['compare'], 'implicit', token);
  const isDestroying =
    isDefinition && (name === CONSTRUCTOR || name === DESTRUCTOR || declared.piece.specifiers & Specifier.Defaulted);
  const owner = isDestroying ? enclosingClass(context) : undefined;
  if (owner) needMembers(context, owner, token, declared.isQualified || decl.body >= 0 ? 'implicit' : 'possible');
  if (owner && declared.piece.specifiers & Specifier.Defaulted) noteDefaultedComparison(context, owner, name, token);
  // An override may return a pointer to a class derived from the one that its base returns.
  if (decl.scope.kind === 'class' && stream.cplusplus) noteCovariantResult(context, declared, result);
  if (decl.body < 0 || log!.onlyWhereNamed?.(decl.headEnd, decl.end) === false) return;
  // The members of a standard base are not looked up, so its elements cannot be followed.
  const inherited = declared.isQualified && (owner ?? enclosingClass(context));
  if (inherited) mayNeed(context, standardBaseOf(context, inherited)?.arguments ?? [], token);
  // The declarations of old-style parameters.
  if (!stream.cplusplus) noteWords(inside, decl.headEnd, decl.body);
  const colon = stream.find(Punct.Colon, decl.headEnd, decl.body);
  const bounds = stream.split(colon + 1, decl.body);
  for (let i = 0; i < bounds.length; i += 2) walkMemberInitializer(inside, bounds[i], bounds[i + 1]);
  context.actions.walkBlock(context.within(scope, context.tokens, result), decl.body);
  context.actions.walkHandlers(inside, stream.after(decl.body), decl.end);
}

function noteCovariantResult(context: LookupContext, { name, token }: NamedDecl, result: Type): void {
  const returned = result.kind === 'pointer' || result.kind === 'reference' ? result.inner : undefined;
  if (returned?.kind !== 'class') return;
  for (const base of enclosingClass(context)?.bases ?? []) {
    const found = base.kind === 'class' ? lookupInClass(context, base, name, 'any') : NOT_FOUND;
    for (const overridden of found.declarations) {
      const type = typeOfDeclared(context, overridden, found.owner?.bindings);
      if (type.kind === 'function') convert(context, result, type.inner, token);
    }
  }
}

function walkMemberInitializer(context: LookupContext, from: number, to: number): void {
  const { stream } = context;
  const close = stream.roles[to - 1] === Punct.Ellipsis ? to - 2 : to - 1;
  const open = stream.partner[close];
  const owner = enclosingClass(context);
  const found = open === from + 1 && owner ? lookupInClass(context, owner, stream.idAt(from), 'any') : NOT_FOUND;
  const [field] = found.declarations;
  if (field) context.log!.accountFor(from);
  const piece = field?.kind === 'variable' ? undefined : parsePiece(stream, from, open, 'type');
  if (open <= from || open === close || (piece && piece.syntax?.kind !== 'declaration'))
    return noteWords(context, from, to, 'unparsed');
  const type = piece
    ? resolveTypeId(context.within(context.scope.parent!, piece.tokens), piece.syntax as Declaration)
    : typeOfDeclared(context, field, found.owner?.bindings);
  construct(context, type, { values: evaluateBraces(context, open), hasPack: false, token: from });
}
