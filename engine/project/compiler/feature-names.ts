// The operands that code gives to `__has_builtin` and its kin. No compiler can list its own, so each is asked about
// these: the names that GCC and clang know on every target. Braces stand for alternatives, as in a shell.

const MATH =
  `acos,acosh,asin,asinh,atan,atan2,atanh,cbrt,ceil,copysign,cos,cosh,erf,erfc,exp,exp10,exp2,expm1,fabs,fdim,
floor,fma,fmax,fmin,fmod,frexp,huge_val,hypot,ilogb,inf,isinf,isnan,ldexp,lgamma,llrint,llround,log,log10,log1p,log2,logb,
lrint,lround,modf,nan,nans,nearbyint,nextafter,nexttoward,pow,powi,remainder,remquo,rint,round,roundeven,scalbln,scalbn,
signbit,sin,sincos,sinh,sqrt,tan,tanh,tgamma,trunc`.replaceAll('\n', '');

const LIBRARY =
  `abort,abs,alloca,bcmp,bcopy,bzero,calloc,exit,fclose,fprintf,free,labs,llabs,longjmp,malloc,memchr,memcmp,
memcpy,memmove,mempcpy,memset,printf,realloc,setjmp,snprintf,sprintf,stpcpy,stpncpy,strcasecmp,strcat,strchr,strcmp,strcpy,
strcspn,strdup,strlen,strncasecmp,strncat,strncmp,strncpy,strndup,strnlen,strpbrk,strrchr,strspn,strstr,vsnprintf,vsprintf,
wcschr,wcscmp,wcslen,wcsncmp,wmemchr,wmemcmp,wmemcpy,wmemmove`.replaceAll('\n', '');

/** Those that only some versions can evaluate at compile time. */
export const MATH_BUILTINS = `__builtin_{${MATH}}{,f,l}`;

export const BUILTINS = `${MATH_BUILTINS} {,__builtin_}{${LIBRARY}} isinf isnan
  __builtin_{COLUMN,FILE,FILE_NAME,FUNCSIG,FUNCTION,LINE} __builtin___clear_cache
  __builtin___{memcpy,memmove,mempcpy,memset,snprintf,sprintf,stpcpy,stpncpy,strcat,strcpy,strlcat,strlcpy}_chk
  __builtin___{memccpy,strncat,strncpy,vsnprintf,vsprintf}_chk
  __builtin_{add,sub,mul}_overflow{,_p} __builtin_{s,u}{add,sub,mul}{,l,ll}_overflow __builtin_{add,sub}c{,b,s,l,ll}
  __builtin_{clz,ctz,clrsb,ffs,parity,popcount}{,s,l,ll,g} __builtin_bswap{16,32,64,128,g}
  __builtin_{bitreverse,rotateleft,rotateright}{8,16,32,64}
  __builtin_stdc_{bit_ceil,bit_floor,bit_width,has_single_bit,rotate_left,rotate_right}
  __builtin_stdc_{count,leading,trailing}_{ones,zeros} __builtin_stdc_first_{leading,trailing}_{one,zero}
  __builtin_is{finite,fpclass,greater,greaterequal,inf_sign,less,lessequal,lessgreater,normal,signaling,subnormal}
  __builtin_is{eqsig,unordered,zero} __builtin_{fabs,copysign,huge_val,inf,nan,nans}{q,f16,f128}
  __builtin_is_{aligned,constant_evaluated,corresponding_member,cpp_trivially_relocatable,implicit_lifetime}
  __builtin_is_{pointer_interconvertible_with_class,replaceable,virtual_base_of,within_lifetime}
  __builtin_{addressof,align_down,align_up,alloca_with_align,allow_runtime_check,annotation,assoc_barrier,available}
  __builtin_assume{,_aligned,_dereferenceable,_separate_storage} __builtin_expect{,_with_probability}
  __builtin_{bit_cast,c23_va_start,canonicalize,char_memchr,choose_expr,classify_type,clear_padding,common_type,complex}
  __builtin_{constant_p,convertvector,counted_by_ref,debugtrap,dedup_pack,dump_struct,dynamic_object_size}
  __builtin_{extract_return_addr,flt_rounds,fpclassify,frame_address,function_start,get_vtable_pointer,has_attribute}
  __builtin_{infer_alloc_token,invoke,launder,memcpy_inline,memset_inline,nondeterministic_value,object_size,offsetof}
  __builtin_{operator_delete,operator_new,os_log_format,prefetch,preserve_access_index,readcyclecounter}
  __builtin_{readsteadycounter,return_address,set_flt_rounds,shuffle,shufflevector,source_location}
  __builtin_{speculation_safe_value,stack_address,structured_binding_size,tgmath,thread_pointer,trap}
  __builtin_{trivially_relocate,type_order,types_compatible_p,unpredictable,unreachable,unwind_init,vectorelements}
  __builtin_{verbose_trap,va_arg,va_arg_pack,va_arg_pack_len,va_copy,va_end,va_start}
  __builtin_{lt,le,gt,ge}_synthesizes_from_spaceship __builtin_cpu_{init,is,supports} __builtin_nontemporal_{load,store}
  __builtin_coro_{destroy,done,noop,promise,resume} __builtin_reduce_{add,and,max,min,mul,or,xor}
  __builtin_elementwise_{abs,add_sat,bitreverse,ceil,floor,fma,max,min,popcount,sqrt,sub_sat,trunc}
  __builtin_ia32_{pause,rdtsc} __builtin_arm_{isb,rbit,yield} __cpuid __cpuidex __debugbreak __rdtsc _mm_prefetch
  __atomic_{load,store,exchange,compare_exchange}{,_n} __atomic_{always_lock_free,is_lock_free,clear,test_and_set}
  __{,c11_}atomic_fetch_{add,and,max,min,nand,or,sub,xor} __atomic_{add,and,max,min,nand,or,sub,xor}_fetch
  __{,c11_}atomic_{signal,thread}_fence __c11_atomic_{exchange,init,is_lock_free,load,store}
  __c11_atomic_compare_exchange_{strong,weak} __sync_fetch_and_{add,and,nand,or,sub,xor}
  __sync_{add,and,nand,or,sub,xor}_and_fetch __sync_{bool,val}_compare_and_swap
  __sync_{lock_release,lock_test_and_set,swap,synchronize}
  __add_{lvalue_reference,pointer,rvalue_reference} __array_{extent,rank} __make_{integer_seq,signed,unsigned}
  __remove_{all_extents,const,cv,cvref,extent,pointer,reference,reference_t,restrict,volatile}
  __reference_{binds_to,constructs_from,converts_from}_temporary
  __{datasizeof,decay,integer_pack,type_pack_element,underlying_type}
  __has_{nothrow,trivial}_{assign,constructor,copy,move_assign} __has_trivial_{destructor,move_constructor}
  __has_{unique_object_representations,virtual_destructor} __is_{,nothrow_,trivially_}{assignable,constructible}
  __is_{,nothrow_,trivially_}destructible __is_{,nothrow_}{convertible,invocable} __is_{,bounded_,unbounded_}array
  __is_trivially_{copyable,equality_comparable,relocatable} __is_member_{,function_,object_}pointer
  __is_{abstract,aggregate,arithmetic,base_of,bitwise_cloneable,class,complete_type,compound,const,convertible_to}
  __is_{empty,enum,final,floating_point,function,fundamental,integral,layout_compatible,literal,literal_type}
  __is_{lvalue_reference,nullptr,object,pod,pointer,pointer_interconvertible_base_of,polymorphic,reference}
  __is_{referenceable,rvalue_reference,same,same_as,scalar,scoped_enum,signed,standard_layout,trivial,union}
  __is_{unsigned,void,volatile} __is_target_{arch,environment,os,variant_environment,variant_os,vendor}`;

/** The answer for each of these is the date of its wording in the standard. */
export const STANDARD_ATTRIBUTES = `assume carries_dependency deprecated fallthrough indeterminate likely maybe_unused
  no_unique_address nodiscard noreturn reproducible unlikely unsequenced _Noreturn`;

/** Each is also asked about as `gnu::name` and `clang::name`. */
export const VENDOR_ATTRIBUTES = `abi_tag access address_space alias align_value aligned alloc_{align,size}
  always_{destroy,inline} analyzer_noreturn annotate artificial assume_aligned availability blocks btf_{decl,type}_tag
  callback cdecl cf_{consumed,returns_not_retained,returns_retained} cleanup cold common const constructor convergent
  copy coro_{await_elidable,lifetimebound,return_type,wrapper} counted_by designated_init destructor
  diagnose_{as_builtin,if} disable_{sanitizer_instrumentation,tail_calls} enable_if enum_extensibility error
  exclude_from_explicit_instantiation ext_vector_type externally_visible fastcall fd_arg flag_enum flatten
  force_align_arg_pointer format{,_arg} gnu_inline hot ifunc indirect_return init_priority internal_linkage interrupt
  leaf lifetime_capture_by lifetimebound lto_visibility_public malloc may_alias minsize mode ms_{abi,struct} musttail
  naked no_{builtin,caller_saved_registers,destroy,icf,instrument_function,profile_instrument_function}
  no_{randomize_layout,specializations,split_stack,stack_protector,thread_safety_analysis}
  no_sanitize{,_address,_coverage,_memory,_thread,_undefined} no{cf_check,clone,debug,deref,escape,inline,ipa,merge,plt}
  non{allocating,blocking,null,null_if_nonzero,string} not_tail_called nothrow ns_{consumed,returns_retained}
  null_terminated_string_arg objc_{bridge,designated_initializer,precise_lifetime,requires_super,root_class} optimize
  optnone overloadable ownership_{holds,returns,takes} packed pass_{,dynamic_}object_size patchable_function_entry
  preferred_{name,type} preserve_{all,most,none} pure randomize_layout regparm reinitializes
  require_{constant,explicit}_initialization retain returns_{nonnull,twice} section selectany sentinel simd sized_by
  standalone_debug stdcall suppress swift_{attr,name,private} symver sysv_abi target{,_clones} tls_model
  transparent_union trivial_abi type_visibility unavailable uninitialized unsafe_buffer_usage unused used
  using_if_exists vector_size vectorcall visibility warn_unused{,_result} warning weak{,_import,ref}
  xray_{always_instrument,log_args,never_instrument} zero_call_used_regs
  {,acquire_,assert_,release_,requires_,try_acquire_}{,shared_}capability acquired_{after,before} {,pt_}guarded_by
  {exclusive,shared}_{lock_function,locks_required,trylock_function} lock_returned {,scoped_}lockable locks_excluded
  unlock_function`;

export const OTHER_SCOPED_ATTRIBUTES =
  'gsl::{Owner,Pointer,suppress} msvc::{constexpr,forceinline,intrinsic,no_unique_address,noinline}';

export const DECLSPEC_ATTRIBUTES = `align allocate allocator deprecated dll{export,import} empty_bases guard naked
  no{alias,inline,return,throw,vtable} property restrict safebuffers selectany thread uuid`;

export const FEATURES = `{address,coverage,dataflow,hwaddress,leak,memory,numerical_stability,realtime}_sanitizer
  {cfi,thread,type,undefined_behavior}_sanitizer kcfi safe_stack scudo shadow_call_stack speculative_load_hardening
  arc_cf_code_audited assume_nonnull blocks bounds_{attributes,safety} datasizeof define_target_os_macros
  enumerator_attributes experimental_library gnu_asm{,_goto_with_outputs} matrix_types modules
  nullability{,_on_arrays,_on_classes} overloadable_unmarked pragma_clang_attribute{,_namespaces}
  ptrauth_{calls,intrinsics,qualifier,returns} statement_attributes_with_gnu_syntax swiftcc tls underlying_type
  xray_instrument attribute_{analyzer_noreturn,ext_vector_type,overloadable,unused_on_fields}
  attribute_availability{,_app_extension,_swift,_tvos,_watchos,_with_message,_with_replacement,_with_strict}
  attribute_deprecated_with_{message,replacement} attribute_unavailable_with_message
  attribute_{cf,ns}_{consumed,returns_not_retained,returns_retained}
  objc_{arc,arc_fields,arc_weak,array_literals,bool,bridge_id,class_property,fixed_enum,generics,instancetype,kindof}
  c_{alignas,alignof,atomic,attributes,countof,fixed_enum,generic_selections,static_assert,thread_local}
  c_thread_safety_attributes cxx_{access_control_sfinae,aggregate_nsdmi,alias_templates,alignas,alignof,atomic}
  cxx_{attributes,auto_type,binary_literals,constexpr,constexpr_string_builtins,contextual_conversions,decltype}
  cxx_{decltype_auto,decltype_incomplete_return_types,default_function_template_args,defaulted_functions}
  cxx_{delegating_constructors,deleted_functions,exceptions,explicit_conversions,explicit_this_parameter,fixed_enum}
  cxx_{generalized_initializers,generic_lambdas,implicit_moves,inheriting_constructors,init_captures}
  cxx_{inline_namespaces,lambdas,local_type_template_args,noexcept,nonstatic_member_init,nullptr,override_control}
  cxx_{range_for,raw_string_literals,reference_qualified_functions,relaxed_constexpr,return_type_deduction,rtti}
  cxx_{rvalue_references,static_assert,strong_enums,thread_local,trailing_return,unicode_literals}
  cxx_{unrestricted_unions,user_literals,variable_templates,variadic_templates}
  has_{nothrow,trivial}_{assign,constructor,copy} has_{trivial,virtual}_destructor
  is_{abstract,base_of,class,constructible,convertible_to,empty,enum,final,literal,pod,polymorphic,sealed}
  is_{standard_layout,trivial,trivially_assignable,trivially_constructible,trivially_copyable,union}`;

/** Words that only some compilers or modes reserve. */
export const KEYWORDS = `_{Alignas,Atomic,BitInt,ExtInt,Float16,Generic,Nonnull,Noreturn,Nullable,Static_assert}
  __{auto_type,bf16,char16_t,char32_t,decltype,declspec,float128,fp16,int128,int64,nullptr,restrict,typeof,wchar_t}
  __{is_aggregate,is_same,has_unique_object_representations,reference_binds_to_temporary,is_trivially_relocatable}
  char{8,16,32}_t co_await concept const{eval,expr,init} decltype nullptr requires restrict typeof wchar_t`;

export const WARNINGS = `c++{98,11,14,17,20}-compat c{++11,++14,++17,++20,++23,11,23,99}-extensions
  cast-{align,function-type,function-type-strict,qual} comma conversion documentation double-promotion
  deprecated{,-builtins,-copy,-declarations,-literal-operator,-volatile} extra-semi{,-stmt} float-equal
  format{,-nonliteral,-security} implicit-{fallthrough,int-float-conversion} maybe-uninitialized
  missing-{field-initializers,prototypes} nullability-{completeness,extension} old-style-cast padded pedantic
  reserved-{id-macro,identifier} shadow{,-field} sign-{compare,conversion} suggest-{destructor-,}override
  unknown-{pragmas,warning-option} unsafe-buffer-usage unused-{but-set-variable,function,parameter,template,variable}
  variadic-macros zero-as-null-pointer-constant`;

export const ARCHITECTURES = `aarch64 aarch64_32 amdgcn arm arm64 arm64_32 arm64e armv7{,k,s} avr bpf hexagon i386 i686
  loongarch64 mips{,64}{,el} nvptx64 powerpc{,64,64le} ppc{,64,64le} riscv{32,64} s390x sparc{,v9} thumb wasm{32,64}
  x86_64{,h}`;
export const VENDORS = 'amd apple ibm nvidia pc scei suse unknown';
export const SYSTEMS = `aix amdhsa bridgeos cuda darwin dragonfly driverkit emscripten {free,net,open}bsd fuchsia haiku
  hurd ios linux macos{,x} solaris tvos uefi unknown visionos wasi watchos win32 windows xros zos`;
export const ENVIRONMENTS =
  'android cygnus eabi{,hf} gnu{,eabi,eabihf,x32} itanium macabi msvc musl{,eabi,eabihf} simulator unknown';
