// Which classes a file may declare by hand.
import { spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import type { ForwardDeclaration } from '../1-preprocess/translation-unit.ts';
import { Role } from '../2-parse/roles.ts';
import type { NamedDecl, Namespace } from '../3-symbols/model.ts';
import type { SymbolTable } from '../3-symbols/symbol-table.ts';
import type { Use } from '../4-uses/use-log.ts';

/** Undefined unless every parameter is a plain `class T`, or has a built-in type, and none has a default. */
function templateHeadOf({ templateParameters = [], decl }: NamedDecl): string | undefined {
  const { stream } = decl.variant;
  const parameters: string[] = [];
  for (const { bounds, token } of templateParameters) {
    if (!bounds || bounds[1] < bounds[2]) return undefined;
    const words: string[] = [];
    for (let at = bounds[0]; at < bounds[2]; at++) {
      const isPlain = [Role.Class, Role.Typename, Role.Builtin, Punct.Ellipsis].includes(stream.roles[at]);
      if (!isPlain && at !== token) return undefined;
      words.push(stream.textAt(at));
    }
    parameters.push(words.join(' ').replace(' ...', '...'));
  }
  return stream.find(Role.Requires, decl.start, decl.head) < decl.head
    ? undefined
    : `template <${parameters.join(', ')}>`;
}

/** The declaration that would serve a use of a class's name; undefined when the use needs more, or the class is not ours. */
export function forwardDeclarationFor(
  symbols: SymbolTable,
  { declarations, needsDefinition, header }: Use,
  isOwn: (path: string) => boolean,
): ForwardDeclaration | undefined {
  if (needsDefinition || header || declarations.length === 0 || declarations.some(({ kind }) => kind !== 'class'))
    return undefined;
  const declared = declarations.find(({ isDefinition }) => isDefinition) ?? declarations[0];
  const { decl, name, type, piece, complexName, token } = declared;
  const { variant, scope } = decl;
  const { stream } = variant;
  if (scope.kind !== 'namespace' || scope.isStandard || name === 0 || complexName || type?.kind !== 'tag')
    return undefined;
  // A macro may give the class, or its namespace, another name in another configuration.
  if (!stream.isSpelled(token) || variant.isInUnnamedNamespace(decl) || variant.hasNamespaceFromMacro) return undefined;
  if (declarations.some((other) => !isOwn(other.decl.variant.source.path) || symbols.isSystem(other.decl)))
    return undefined;
  const hasAbiTag = Array.from({ length: token - decl.head }, (_, i) => stream.textAt(decl.head + i)).some((word) =>
    word.includes('abi_tag'),
  );
  const templateHeads = declarations.filter((other) => other.templateParameters).map(templateHeadOf);
  if (hasAbiTag || templateHeads.includes(undefined)) return undefined;
  const namespaces: ForwardDeclaration['namespaces'] = [];
  for (let inner: Namespace = scope; inner.parent; inner = inner.parent)
    namespaces.unshift({ name: spellings.textOf(inner.name), isInline: symbols.outsideInline(inner) !== inner });
  return {
    namespaces,
    templateHead: templateHeads[0],
    classKey: stream.textAt(piece.tokens[type.at]),
    name: spellings.textOf(name),
  };
}
