// What each token is to the grammar. A punctuator's role is its `Punct` value.
import { spellings } from '../1-preprocess/spellings.ts';
import { ALTERNATIVE_OPERATORS, Kind, Punct } from '../1-preprocess/tokens.ts';

export const enum Role {
  Identifier = 64,
  Literal,
  Builtin,
  Auto,
  Class,
  Enum,
  Typedef,
  Using,
  Namespace,
  Template,
  Typename,
  Operator,
  Const,
  Static,
  Extern,
  Inline,
  Constexpr,
  Friend,
  Explicit,
  /** A word that changes no name's meaning, such as `volatile` or `__extension__`. */
  Ignored,
  Access,
  /** Takes parentheses whose inner arguments may name things. */
  Attribute,
  Noexcept,
  Throw,
  Requires,
  Concept,
  StaticAssert,
  /** Takes parentheses, and is a type: `decltype`, `typeof`, `_Atomic`. */
  TypeOperator,
  /** Takes parentheses that may hold types, and is a value: `sizeof`, `__builtin_va_arg`. */
  ValueOperator,
  Cast,
  New,
  Delete,
  This,
  Await,
  Asm,
  If,
  Else,
  For,
  While,
  Do,
  Switch,
  Case,
  Default,
  Return,
  Jump,
  Try,
  Catch,
  Stray,
}

type Keywords = [Role, string][];

const COMMON: Keywords = [
  [
    Role.Builtin,
    'void char short int long float double signed unsigned __signed __signed__ _Bool _Complex __complex__',
  ],
  [
    Role.Builtin,
    '__int128 __int64 __int32 __int16 __int8 __int128_t __uint128_t __float128 __builtin_va_list _Float16',
  ],
  [Role.Auto, '__auto_type'],
  [Role.Class, 'struct union'],
  [Role.Enum, 'enum'],
  [Role.Typedef, 'typedef'],
  [Role.Const, 'const __const __const__'],
  [Role.Static, 'static'],
  [Role.Extern, 'extern'],
  [Role.Inline, 'inline __inline __inline__ __forceinline'],
  [
    Role.Ignored,
    'volatile __volatile __volatile__ register __restrict __restrict__ __extension__ __thread _Thread_local',
  ],
  [Role.Ignored, '_Noreturn __cdecl __stdcall __fastcall __thiscall __vectorcall __unaligned __ptr32 __ptr64 __w64'],
  [Role.Ignored, '_Nullable _Nonnull _Null_unspecified __real__ __imag__'],
  [Role.Attribute, '__attribute__ __attribute __declspec __pragma _Alignas alignas'],
  [Role.StaticAssert, '_Static_assert static_assert'],
  [Role.TypeOperator, 'typeof __typeof __typeof__ typeof_unqual _Atomic __underlying_type _BitInt'],
  [Role.ValueOperator, 'sizeof _Alignof __alignof __alignof__ alignof _Generic __builtin_offsetof __builtin_va_arg'],
  [Role.ValueOperator, '__builtin_types_compatible_p __builtin_bit_cast __builtin_convertvector __uuidof'],
  [Role.Asm, 'asm __asm __asm__'],
  [Role.If, 'if'],
  [Role.Else, 'else'],
  [Role.For, 'for'],
  [Role.While, 'while'],
  [Role.Do, 'do'],
  [Role.Switch, 'switch'],
  [Role.Case, 'case'],
  [Role.Default, 'default'],
  [Role.Return, 'return'],
  [Role.Jump, 'break continue goto __label__'],
  [Role.Literal, '__func__ __FUNCTION__ __PRETTY_FUNCTION__ __null true false nullptr'],
];

const C_ONLY: Keywords = [
  [Role.Ignored, 'restrict auto'],
  [Role.Builtin, '_Float32 _Float64 _Float128 _Float32x _Float64x'],
];

const CPLUSPLUS_ONLY: Keywords = [
  [Role.Builtin, 'bool wchar_t char8_t char16_t char32_t'],
  [Role.Auto, 'auto'],
  [Role.Class, 'class'],
  [Role.Using, 'using'],
  [Role.Namespace, 'namespace'],
  [Role.Template, 'template'],
  [Role.Typename, 'typename'],
  [Role.Operator, 'operator'],
  [Role.Constexpr, 'constexpr consteval'],
  [Role.Friend, 'friend'],
  [Role.Explicit, 'explicit'],
  [Role.Ignored, 'virtual mutable thread_local constinit export'],
  [Role.Access, 'public protected private'],
  [Role.Noexcept, 'noexcept'],
  [Role.Throw, 'throw'],
  [Role.Requires, 'requires'],
  [Role.Concept, 'concept'],
  [Role.TypeOperator, 'decltype __decltype'],
  [Role.ValueOperator, 'typeid __is_same __is_base_of __is_enum __is_class __is_union __is_pod __is_empty __is_final'],
  [Role.ValueOperator, '__is_abstract __is_polymorphic __is_trivial __is_trivially_copyable __is_constructible'],
  [Role.Cast, 'static_cast dynamic_cast reinterpret_cast const_cast'],
  [Role.New, 'new'],
  [Role.Delete, 'delete'],
  [Role.This, 'this'],
  [Role.Await, 'co_await co_yield co_return'],
  [Role.Try, 'try'],
  [Role.Catch, 'catch'],
];

/** By spelling id; 0 for a word that is no keyword. */
function tableOf(keywords: Keywords, alternatives: Record<string, string>): Uint8Array {
  const roles = new Map<number, number>();
  for (let id = 0; id < Punct.End; id++) roles.set(id, id);
  for (const [role, words] of keywords) for (const word of words.split(' ')) roles.set(spellings.idOf(word), role);
  for (const [word, text] of Object.entries(alternatives)) roles.set(spellings.idOf(word), spellings.idOf(text));
  const table = new Uint8Array(Math.max(...roles.keys()) + 1);
  for (const [id, role] of roles) table[id] = role;
  return table;
}

export const C_ROLES = tableOf([...COMMON, ...C_ONLY], {});
export const CPLUSPLUS_ROLES = tableOf([...COMMON, ...CPLUSPLUS_ONLY], ALTERNATIVE_OPERATORS);

export function roleOf(id: number, keywords: Uint8Array): number {
  if (id < keywords.length && keywords[id] !== 0) return keywords[id];
  const kind = spellings.kinds[id];
  return kind === Kind.Identifier ? Role.Identifier : kind === Kind.Other ? Role.Stray : Role.Literal;
}
