import { append } from '../../collections.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { guessDeclaredNames } from '../2-parse/declared-names.ts';
import { outline } from '../2-parse/outline.ts';
import { Role } from '../2-parse/roles.ts';
import { parseDecl } from './parse-decl.ts';
import { CONSTRUCTOR, DESTRUCTOR, type ClassScope, type NamedDecl } from './model.ts';
import { newLazyDecl } from './symbol-index.ts';

const NONE: NamedDecl[] = [];

/** The members of a class, listed by name but not parsed. */
export function classScopeOf(declared: NamedDecl): ClassScope {
  if (declared.body) return declared.body;
  const scope: ClassScope = (declared.body = {
    kind: 'class',
    parent: declared.scope,
    declared,
    members: [],
    decls: new Map(),
    read: new Map(),
  });
  if (declared.type?.kind !== 'tag' || declared.type.body === undefined) return scope;
  const { variant } = declared.decl;
  const { stream } = variant;
  const { roles, partner } = stream;
  const listMembers = (open: number): void =>
    outline(stream, open + 1, partner[open], scope, {
      namespace: () => scope,
      declaration(extent) {
        const first = roles[extent.head] === Role.Ignored ? extent.head + 1 : extent.head;
        const body = stream.afterAttributes(first + 1);
        // The members of an anonymous struct or union are members of the class around it.
        if (
          roles[first] === Role.Class &&
          roles[body] === Punct.OpenBrace &&
          stream.afterAttributes(partner[body] + 1) === extent.headEnd
        ) {
          return listMembers(body);
        }
        const decl = newLazyDecl(extent, variant, scope, declared.decl);
        scope.members.push(decl);
        guessDeclaredNames(stream, extent, (token) => {
          let name = stream.nameAt(token);
          if (name === declared.name && stream.cplusplus)
            name = roles[token - 1] === Punct.Tilde ? DESTRUCTOR : CONSTRUCTOR;
          if (scope.decls.get(name)?.at(-1) !== decl) append(scope.decls, name, decl);
        });
      },
    });
  listMembers(declared.piece.tokens[declared.type.body]);
  return scope;
}

/** What the class itself declares under a name, friends included. */
export function ownMembers(declared: NamedDecl, name: number): NamedDecl[] {
  const scope = classScopeOf(declared);
  const decls = scope.decls.get(name);
  if (!decls) return NONE;
  let found = scope.read.get(name);
  if (found) return found;
  scope.read.set(name, (found = []));
  for (const decl of decls) for (const member of parseDecl(decl).declared) if (member.name === name) found.push(member);
  return found;
}
