// Answers for `__has_attribute`, `__has_builtin` and their kin. A compiler cannot list these, so they are
// worked out from its family and the language standard. They mostly pick attributes, which declare nothing.

export interface Dialect {
  clang: boolean;
  /** The value of `__cplusplus`; 0 in C. */
  cplusplus: number;
  isDefined(macro: string): boolean;
}

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const STANDARD_ATTRIBUTES: Readonly<Record<string, number>> = {
  noreturn: 200809,
  deprecated: 201309,
  fallthrough: 201603,
  maybe_unused: 201603,
  nodiscard: 201907,
  likely: 201803,
  unlikely: 201803,
  no_unique_address: 201803,
};

const GNU_ATTRIBUTES = words(`abi_tag access alias aligned alloc_align alloc_size always_inline artificial
  assume_aligned cleanup cold common const constructor deprecated destructor error externally_visible fallthrough
  flatten format format_arg gnu_inline hot ifunc init_priority leaf malloc may_alias mode naked no_instrument_function
  no_sanitize no_sanitize_address no_sanitize_thread no_sanitize_undefined no_stack_protector noclone noinline noipa
  nonnull nonstring noreturn nothrow optimize packed pure retain returns_nonnull returns_twice section sentinel target
  tls_model transparent_union unavailable unused used vector_size visibility warn_unused warn_unused_result warning
  weak weakref`);

const CLANG_ONLY_BUILTINS =
  /^__(builtin_(assume|debugtrap|readcyclecounter|nontemporal_\w+|bitreverse\d+|rotate\w+|addc\w*|subc\w*|operator_\w+|unpredictable|dump_struct|verbose_trap|COLUMN|FILE_NAME)|make_integer_seq|type_pack_element|is_\w+|remove_\w+|add_\w+|decay|reference_\w+|array_\w+|make_(un)?signed)$/;
const GCC_TRAITS = words(`__is_abstract __is_aggregate __is_assignable __is_base_of __is_class __is_constructible
  __is_empty __is_enum __is_final __is_layout_compatible __is_nothrow_assignable __is_nothrow_constructible __is_pod
  __is_pointer_interconvertible_base_of __is_polymorphic __is_same __is_standard_layout __is_trivial
  __is_trivially_assignable __is_trivially_constructible __is_trivially_copyable __is_union`);

const FEATURE_MACROS: Readonly<Record<string, string>> = {
  cxx_rtti: '__GXX_RTTI',
  cxx_exceptions: '__EXCEPTIONS',
  address_sanitizer: '__SANITIZE_ADDRESS__',
  thread_sanitizer: '__SANITIZE_THREAD__',
  blocks: '__BLOCKS__',
};

export const COMMON_BUILTINS = words(`__FILE__ __LINE__ __COUNTER__ __DATE__ __TIME__ __TIMESTAMP__ __BASE_FILE__
  __FILE_NAME__ __INCLUDE_LEVEL__ _Pragma __has_include __has_include_next __has_attribute __has_cpp_attribute
  __has_c_attribute __has_builtin`);
export const CLANG_BUILTINS = words(
  '__has_feature __has_extension __has_warning __has_declspec_attribute __is_identifier',
);

export function answerFeatureTest(test: string, operand: string, dialect: Dialect): number {
  const name = operand
    .replaceAll(' ', '')
    .replace(/^(gnu|__gnu__)::/, '')
    .replace(/^__(\w+)__$/, '$1');
  switch (test) {
    case '__has_attribute':
    case '__has_c_attribute':
    case '__has_cpp_attribute':
      if (Object.hasOwn(STANDARD_ATTRIBUTES, name) && (dialect.cplusplus || test !== '__has_attribute'))
        return STANDARD_ATTRIBUTES[name];
      return +(GNU_ATTRIBUTES.has(name) || (dialect.clang && name.startsWith('clang::')));
    case '__has_builtin':
      if (!/^__(builtin|atomic|sync|is|has|remove|add|make|type|reference|array|decay|integer|underlying)/.test(name))
        return 0;
      return +(dialect.clang || GCC_TRAITS.has(name) || !CLANG_ONLY_BUILTINS.test(name));
    case '__has_feature':
    case '__has_extension':
      if (Object.hasOwn(FEATURE_MACROS, name)) return +dialect.isDefined(FEATURE_MACROS[name]);
      return +(/^(c_|attribute_)/.test(name) || (/^(cxx_|is_|has_)/.test(name) && dialect.cplusplus >= 201103));
    case '__has_warning':
    case '__is_identifier':
      return 1;
    default:
      return 0;
  }
}
