import { append, obtain } from '../../collections.ts';
import type { Macro } from '../1-preprocess/macro.ts';
import type { Segment } from '../1-preprocess/segment.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { IdSet } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import { guessDeclaredNames, Naming } from '../2-parse/declared-names.ts';
import { outline, type Extent } from '../2-parse/outline.ts';
import { Role } from '../2-parse/roles.ts';
import type { TokenStream } from '../2-parse/token-stream.ts';
import { Namespace, type LazyDecl } from './model.ts';
import { FileVariant } from './file-variant.ts';

const mentioned = new IdSet();

export function newLazyDecl(
  { start, head, headEnd, body, end }: Extent,
  variant: FileVariant,
  scope: LazyDecl['scope'],
  outer?: LazyDecl,
): LazyDecl {
  const outermost = outer?.outermost ?? outer;
  return {
    start,
    head,
    headEnd,
    body,
    end,
    variant,
    scope,
    outermost,
    part: outermost?.part ?? variant.partAt(end - 1),
    parsed: undefined,
    sort: undefined,
    words: undefined,
  };
}

/** Where names may be declared, over every variant of one language. A `SymbolTable` picks those that it includes. */
export class SymbolIndex {
  readonly global = new Namespace(undefined, 0);
  /** By last name: definitions written outside their scope, such as `void Foo::bar() {}`. */
  readonly qualified = new Map<number, LazyDecl[]>();
  /** The same definitions, by the name of their class. */
  readonly byQualifier = new Map<number, LazyDecl[]>();
  /** By name, in whatever namespace but `std`: what `Namespace.decls` holds for one. */
  readonly anywhere: Map<number, LazyDecl[]>;
  readonly specialisations = new Map<number, LazyDecl[]>();
  /** Classes with a body, in any namespace. */
  readonly classDefinitions = new Map<number, LazyDecl[]>();
  /** `struct Foo *`, which declares `Foo` where nothing else does; one for each variant. */
  readonly tagMentions = new Map<number, LazyDecl[]>();
  readonly macroDefinitions = new Map<number, { macro: Macro; segment: Segment; variant: FileVariant }[]>();
  /** The names in `anywhere` that may have both a function's definition and another declaration. */
  readonly declaredAndDefined = new Set<number>();
  /** Every name that has ever been filed outside `std`, and inside it. Most words of a function's body are neither. */
  readonly filedNames = new IdSet();
  readonly standardNames = new IdSet();
  tokenCount = 0;
  variantCount = 0;
  private readonly byLastPart = new Map<Segment, FileVariant[]>();
  private readonly bySource = new Map<SourceFile, FileVariant[]>();

  constructor(readonly cplusplus: boolean) {
    this.anywhere = cplusplus ? new Map() : this.global.decls;
  }

  variantOf(source: SourceFile, parts: Segment[]): FileVariant {
    const last = parts[parts.length - 1];
    const alike = this.byLastPart.get(last);
    for (let i = 0; alike && i < alike.length; i++) if (areSame(alike[i].parts, parts)) return alike[i];
    const variant = new FileVariant(this.variantCount++, source, parts, this.cplusplus);
    this.list(variant);
    for (const segment of parts)
      for (const macro of segment.writes)
        if (typeof macro !== 'number') append(this.macroDefinitions, macro.name, { macro, segment, variant });
    this.tokenCount += variant.stream.length;
    append(this.byLastPart, last, variant);
    for (const file of new Set(parts.map((part) => part.source))) append(this.bySource, file, variant);
    return variant;
  }

  /** Drops the variants that hold any of a file's code, or only those with one of the given segments. */
  forget(source: SourceFile, segments?: ReadonlySet<Segment>): void {
    for (const variant of this.bySource.get(source) ?? []) {
      if (segments && !variant.parts.some((part) => segments.has(part))) continue;
      this.tokenCount -= variant.stream.length;
      for (const { writes } of variant.parts)
        for (const macro of writes)
          if (typeof macro !== 'number')
            removeWhere(this.macroDefinitions, macro.name, (other) => other.variant === variant);
      for (const { table, name } of variant.listings) {
        removeWhere(table, name, (decl) => decl.variant === variant);
        if (table === this.anywhere && !table.get(name)?.some(({ body }) => body >= 0))
          this.declaredAndDefined.delete(name);
      }
      removeWhere(this.byLastPart, variant.parts[variant.parts.length - 1], (other) => other === variant);
      for (const part of variant.parts) removeWhere(this.bySource, part.source, (other) => other === variant);
    }
  }

  private list(variant: FileVariant): void {
    const { stream } = variant;
    const { roles } = stream;
    const file = (table: Map<number, LazyDecl[]>, name: number, decl: LazyDecl): void => {
      const last = table.get(name)?.at(-1);
      if (last === decl) return;
      if (last && table === this.anywhere && last.body < 0 !== decl.body < 0) this.declaredAndDefined.add(name);
      append(table, name, decl);
      const isStandard = decl.scope.kind === 'namespace' && decl.scope.isStandard && table === decl.scope.decls;
      (isStandard ? this.standardNames : this.filedNames).add(name);
      variant.listings.push({ decl, name, table });
    };
    mentioned.clear();
    outline(stream, 0, stream.length, this.global, {
      linkageBlock: (body) => variant.linkageBlocks.push(body),
      namespace: (token, isInline, parent, body) => {
        // Nothing outside the file can name an unnamed namespace, so its members are filed in its parent.
        if (token < 0) {
          variant.unnamedNamespaces.push(body);
          return parent;
        }
        const name = stream.idAt(token);
        const namespace = obtain(parent.children, name, () => new Namespace(parent, name));
        variant.namespaces.add(namespace);
        variant.hasNamespaceFromMacro ||= !stream.isSpelled(token);
        if (isInline && !variant.inlineNamespaces.includes(namespace)) variant.inlineNamespaces.push(namespace);
        return namespace;
      },
      declaration: (extent, namespace) => {
        const decl = newLazyDecl(extent, variant, namespace);
        variant.decls.push(decl);
        const next = roles[decl.head + 1];
        if (roles[decl.head] === Role.Using && (next === Role.Namespace || next === Role.Enum))
          variant.directives.push(decl);
        guessDeclaredNames(stream, extent, (token, naming) => {
          const name = stream.nameAt(token);
          if (naming === Naming.Qualified && !namespace.isStandard)
            file(this.byQualifier, qualifierBefore(stream, token, decl.head), decl);
          if (naming === Naming.ClassDefinition) file(this.classDefinitions, name, decl);
          if (naming <= Naming.ClassDefinition && this.cplusplus && !namespace.isStandard)
            file(this.anywhere, name, decl);
          file(
            naming === Naming.Qualified
              ? this.qualified
              : naming === Naming.Specialisation
                ? this.specialisations
                : namespace.decls,
            name,
            decl,
          );
        });
        for (let at = decl.head; at < decl.headEnd; at++) {
          if (roles[at] !== Role.Class || roles[at + 1] !== Role.Identifier) continue;
          const follower = roles[at + 2];
          const isReference =
            follower === Punct.Star ||
            follower === Punct.Amp ||
            (follower === Role.Identifier && roles[at - 1] === Role.Typedef);
          if (!isReference || !mentioned.add(stream.idAt(at + 1))) continue;
          file(
            this.tagMentions,
            stream.idAt(at + 1),
            newLazyDecl({ start: at, head: at, headEnd: at + 2, body: -1, end: at + 2 }, variant, namespace, decl),
          );
        }
      },
    });
  }
}

function areSame(these: Segment[], those: Segment[]): boolean {
  if (these.length !== those.length) return false;
  for (let i = 0; i < these.length; i++) if (these[i] !== those[i]) return false;
  return true;
}

/** The `Box` of `Box<T>::fill` and `Box<T>::~Box`. */
function qualifierBefore(stream: TokenStream, name: number, head: number): number {
  const { roles } = stream;
  let at = name - (roles[name - 1] === Punct.Tilde ? 3 : 2);
  for (let depth = 0; at > head && (depth > 0 || roles[at] !== Role.Identifier); at--)
    depth += roles[at] === Punct.Greater ? 1 : roles[at] === Punct.ShiftRight ? 2 : roles[at] === Punct.Less ? -1 : 0;
  return stream.idAt(Math.max(at, 0));
}

function removeWhere<Key, Value>(map: Map<Key, Value[]>, key: Key, matches: (value: Value) => boolean): void {
  const rest = map.get(key)?.filter((value) => !matches(value));
  if (rest?.length) map.set(key, rest);
  else map.delete(key);
}
