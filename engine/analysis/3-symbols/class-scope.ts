import { append } from '../../collections.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { guessDeclaredNames } from '../2-parse/declared-names.ts';
import { outline } from '../2-parse/outline.ts';
import { Role } from '../2-parse/roles.ts';
import { readChunk } from './chunk-reader.ts';
import { CONSTRUCTOR, DESTRUCTOR, type ClassScope, type Declared } from './model.ts';
import { newChunk } from './symbol-index.ts';

const NONE: Declared[] = [];

/** The members of a class, listed by name but not parsed. */
export function classScopeOf(declared: Declared): ClassScope {
  if (declared.body) return declared.body;
  const scope: ClassScope = (declared.body = {
    kind: 'class',
    parent: declared.scope,
    declared,
    members: [],
    chunks: new Map(),
    read: new Map(),
  });
  if (declared.type?.kind !== 'tag' || declared.type.body === undefined) return scope;
  const { summary } = declared.chunk;
  const { stream } = summary;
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
        const chunk = newChunk(extent, summary, scope, declared.chunk);
        scope.members.push(chunk);
        guessDeclaredNames(stream, extent, (token) => {
          let name = stream.nameAt(token);
          if (name === declared.name && stream.cplusplus)
            name = roles[token - 1] === Punct.Tilde ? DESTRUCTOR : CONSTRUCTOR;
          if (scope.chunks.get(name)?.at(-1) !== chunk) append(scope.chunks, name, chunk);
        });
      },
    });
  listMembers(declared.piece.tokens[declared.type.body]);
  return scope;
}

/** What the class itself declares under a name, friends included. */
export function ownMembers(declared: Declared, name: number): Declared[] {
  const scope = classScopeOf(declared);
  const chunks = scope.chunks.get(name);
  if (!chunks) return NONE;
  let found = scope.read.get(name);
  if (found) return found;
  scope.read.set(name, (found = []));
  for (const chunk of chunks)
    for (const member of readChunk(chunk).declared) if (member.name === name) found.push(member);
  return found;
}
