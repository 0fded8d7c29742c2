// What the standard's containers and pointers yield, so that the installed library need not be parsed.
import { Punct } from '../1-preprocess/tokens.ts';
import type { NamedDecl } from '../3-symbols/model.ts';
import type { StandardName } from '../3-symbols/symbol-table.ts';
import { Role } from '../2-parse/roles.ts';
import { BUILTIN, NO_TYPES, pointerTo, UNKNOWN, unknownOf, type StandardType, type Type } from './types.ts';

const words = (text: string): Set<string> => new Set(text.split(' '));

const MAPS = words('map multimap unordered_map unordered_multimap flat_map flat_multimap');
const STRINGS = words('string wstring u8string u16string u32string string_view wstring_view');
const POINTERS = words('unique_ptr shared_ptr optional expected auto_ptr');
const SEQUENCES = words(
  'vector deque list forward_list array span initializer_list set multiset unordered_set unordered_multiset stack queue priority_queue valarray',
);
/** They can hold a class that is not defined. */
const HANDLES = words('shared_ptr weak_ptr function reference_wrapper');
const ELEMENT_MEMBERS = words(
  'front back top at operator[] operator* value value_or emplace_back value_type reference const_reference element_type',
);
const POINTER_MEMBERS = words('data get release operator-> pointer');
const ITERATOR_MEMBERS = words(
  'begin end cbegin cend rbegin rend find lower_bound upper_bound iterator const_iterator reverse_iterator const_reverse_iterator',
);
const PLAIN_MEMBERS = words(
  'size empty length count c_str contains clear capacity max_size size_type npos compare has_value pop_back push_back reserve resize reset',
);
const DESTROYING_MEMBERS = words(
  'reset clear erase resize pop pop_back pop_front push_back emplace emplace_back insert',
);
const ARITHMETIC = words(
  'accumulate reduce transform_reduce inner_product partial_sum adjacent_difference inclusive_scan exclusive_scan iota plus minus multiplies divides modulus negate bit_and bit_or bit_xor valarray',
);
const CALLED_ON_ELEMENTS = /^(operator(==|!=|<|>|<=|>=|<=>)|swap|begin|end|get|make_error_(code|condition))$/;
const NUMBERS = /^(u?int\w*_t|size_t|ptrdiff_t|nullptr_t|streamsize|byte|time_t|clock_t)$/;
const RETURNS_ARGUMENT = words(
  'move forward min max clamp as_const next prev find find_if lower_bound upper_bound max_element min_element exchange',
);
const MAKERS: Readonly<Record<string, string>> = {
  make_unique: 'unique_ptr',
  make_shared: 'shared_ptr',
  dynamic_pointer_cast: 'shared_ptr',
  static_pointer_cast: 'shared_ptr',
};

const shortName = ({ qualifiedName }: StandardName): string => qualifiedName.replace(/^std::(pmr::)?/, '');
const inferred = (name: string, types: Type[]): Type => ({
  kind: 'standard',
  name,
  declared: undefined,
  arguments: types,
});

/** Undefined for a name that the library brings in by a using-declaration, as it does the C names. */
export function namesStandardType(declared: NamedDecl): boolean | undefined {
  const { head, headEnd, variant } = declared.decl;
  const { stream } = variant;
  const role = stream.roles[head];
  if (role === Role.Using) return stream.find(Punct.Assign, head, headEnd) < headEnd ? true : undefined;
  return role === Role.Class || role === Role.Enum || role === Role.Typedef;
}

export function standardTypeOf(declared: StandardName, types: Type[]): Type {
  const name = shortName(declared);
  if (NUMBERS.test(name)) return BUILTIN;
  if (/^w?c(out|err|log|in)$/.test(name)) return inferred(name.endsWith('in') ? 'istream' : 'ostream', NO_TYPES);
  const isTrait = name.endsWith('_t') && types.length > 0;
  return namesStandardType(declared) && !isTrait
    ? { kind: 'standard', name, declared, arguments: types }
    : unknownOf(types);
}

export const isStream = (type: Type): boolean => type.kind === 'standard' && type.name.endsWith('stream');
export const isSharedPointer = (type: Type): type is StandardType =>
  type.kind === 'standard' && (type.name === 'shared_ptr' || type.name === 'weak_ptr');
/** A `vector<Node *>` never looks into a `Node`. */
export function argumentsLookedInto(template: NamedDecl, types: readonly Type[]): readonly Type[] {
  const name = template.kind === 'standard' ? shortName(template as StandardName) : '';
  return SEQUENCES.has(name) || MAPS.has(name) ? types.filter(({ kind }) => kind !== 'pointer') : types;
}
export const holdsByValue = ({ name }: StandardType): boolean => !HANDLES.has(name);

export const destroysElements = (member: string): boolean => DESTROYING_MEMBERS.has(member);

export const mayBeCalledOnElements = (name: string): boolean =>
  name.startsWith('operator') || CALLED_ON_ELEMENTS.test(name);

/** Whether a standard template may call a function, or select a specialisation, of this name for its arguments. */
export function standardTemplateUses(template: StandardName, name: string, isSpecialisation: boolean): boolean {
  const own = shortName(template);
  if (isSpecialisation) return name !== 'hash' || /^(hash|unordered_)/.test(own);
  if (name === 'operator<<' || name === 'operator>>')
    return own === (name === 'operator<<' ? 'ostream_iterator' : 'istream_iterator');
  return CALLED_ON_ELEMENTS.test(name) || (ARITHMETIC.has(own) && name.startsWith('operator'));
}

export function elementOf({ name, arguments: types }: StandardType): Type {
  if (STRINGS.has(name)) return BUILTIN;
  if (MAPS.has(name)) return inferred('pair', types.slice(0, 2));
  return POINTERS.has(name) || SEQUENCES.has(name) ? (types[0] ?? UNKNOWN) : unknownOf(types);
}

/** A nested type, a field, or what a member function returns. Iterators are taken for pointers. */
export function nestedStandardType(type: StandardType, member: string): Type {
  const { name, arguments: types } = type;
  if (name === 'pair' && (member === 'first' || member === 'second'))
    return types[member === 'first' ? 0 : 1] ?? UNKNOWN;
  if (MAPS.has(name) && (member === 'at' || member === 'operator[]' || member === 'mapped_type'))
    return types[1] ?? UNKNOWN;
  if (PLAIN_MEMBERS.has(member)) return BUILTIN;
  if (STRINGS.has(name) && member === 'substr') return type;
  if (!STRINGS.has(name) && !MAPS.has(name) && !POINTERS.has(name) && !SEQUENCES.has(name)) return unknownOf(types);
  if (ELEMENT_MEMBERS.has(member)) return elementOf(type);
  if (ITERATOR_MEMBERS.has(member)) return { kind: 'pointer', inner: elementOf(type), isIterator: true };
  return POINTER_MEMBERS.has(member) ? pointerTo(elementOf(type)) : unknownOf(types);
}

export function resultOfStandardCall(declared: StandardName, explicit: Type[], values: Type[]): Type {
  const name = shortName(declared);
  if (RETURNS_ARGUMENT.has(name) && (name === 'move' ? values.length === 1 : values.length > 0)) return values[0];
  if (Object.hasOwn(MAKERS, name)) return inferred(MAKERS[name], explicit.slice(0, 1));
  return name === 'make_pair' ? inferred('pair', values) : unknownOf([...explicit, ...values]);
}

/** `std::move` and `std::remove` each name two unrelated functions, which differ in their number of arguments. */
export function headersForCall(declared: StandardName, count: number): readonly string[] {
  const name = shortName(declared);
  if (name !== 'move' && name !== 'remove') return declared.headers;
  return declared.headers.filter((header) => (header === 'algorithm') === count > 1);
}
