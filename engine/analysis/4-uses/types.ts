// As much of a type as it takes to tell which classes an expression involves.
import type { NamedDecl } from '../3-symbols/model.ts';
import type { StandardName } from '../3-symbols/symbol-table.ts';
import type { Found } from './lookup.ts';

/** A class as one translation unit knows it. */
export interface ClassEntity {
  /** Its definition where there is one, else its first declaration. */
  declared: NamedDecl;
  declarations: NamedDecl[];
}

/** What template parameters stand for. */
export type Bindings = ReadonlyMap<NamedDecl, Type>;

export interface ClassType {
  kind: 'class';
  entity: ClassEntity;
  arguments: Type[];
  bindings: Bindings | undefined;
  bases: Type[] | undefined;
  members: Map<number, Found> | undefined;
}

export interface StandardType {
  kind: 'standard';
  /** Without `std::`. */
  name: string;
  /** Absent for a type that is only inferred, such as the pairs of a map. */
  declared: StandardName | undefined;
  arguments: Type[];
}

export type Type =
  | { kind: 'builtin' }
  | ClassType
  | StandardType
  /** `isForward`: it was named before it was declared, as GNU C allows. */
  | { kind: 'enum'; declared: NamedDecl; isForward?: boolean }
  /** `isIterator`: it stands for an iterator of a standard container. */
  | { kind: 'pointer' | 'array' | 'reference'; inner: Type; isIterator?: boolean }
  | { kind: 'function'; inner: Type; parameters?: () => Type[] }
  /** `hints` are types that it may be, or be made of. */
  | {
      kind: 'unknown';
      hints: Type[];
      /** As a result that is deduced: what the first `return` gave. */ returned?: Type;
    };

export const BUILTIN: Type = { kind: 'builtin' };
export const UNKNOWN: Type = { kind: 'unknown', hints: [] };
export const NO_TYPES: Type[] = [];

export const pointerTo = (inner: Type): Type => ({ kind: 'pointer', inner });
export const withoutReference = (type: Type): Type => (type.kind === 'reference' ? withoutReference(type.inner) : type);
export const pointeeOf = (type: Type): Type | undefined =>
  type.kind === 'pointer' || type.kind === 'array' ? type.inner : undefined;

/** The classes, enumerations and standard types that these types are made of, outermost first. */
export function namedTypesIn(types: readonly Type[], found: Type[] = [], inParameters = false): Type[] {
  for (let i = 0; i < types.length; i++) if (types[i] !== BUILTIN) addNamedTypes(types[i], found, inParameters);
  return found;
}

function addNamedTypes(type: Type, found: Type[], inParameters: boolean): void {
  switch (type.kind) {
    case 'builtin':
      return;
    case 'class':
    case 'standard':
    case 'enum':
      if (found.includes(type)) return;
      found.push(type);
      if (type.kind !== 'enum') namedTypesIn(type.arguments, found, inParameters);
      return;
    case 'unknown':
      return void namedTypesIn(type.hints, found, inParameters);
    default:
      addNamedTypes(type.inner, found, inParameters);
      if (type.kind === 'function' && type.parameters && !inParameters) namedTypesIn(type.parameters(), found, true);
  }
}

export function unknownOf(types: readonly Type[]): Type {
  const hints = namedTypesIn(types);
  return hints.length > 0 ? { kind: 'unknown', hints } : UNKNOWN;
}

/** Whether two types are the same, as far as can be told, template arguments aside. */
export function isAlike(a: Type, b: Type): boolean {
  if (a === b) return true;
  if (a.kind === 'class') return b.kind === 'class' && a.entity === b.entity;
  if (a.kind === 'standard') return b.kind === 'standard' && a.name === b.name;
  if (a.kind === 'enum') return b.kind === 'enum' && a.declared === b.declared;
  return 'inner' in a && 'inner' in b && isAlike(a.inner, b.inner);
}

export function declarationOfType(type: Type): NamedDecl | undefined {
  if (type.kind === 'class') return type.entity.declared;
  return type.kind === 'enum' || type.kind === 'standard' ? type.declared : undefined;
}

export const holdsUnknown = (type: Type): boolean =>
  type.kind === 'unknown' ||
  ('inner' in type ? holdsUnknown(type.inner) : 'arguments' in type && type.arguments.some(holdsUnknown));
