// The names of the ISO C library, by header.
//   macros  macros that C++23 has too
//   names   the types, functions and constants of C17, and the macros that C++ lacks
//   c23     what C23 added
//   annexK  the optional bounds-checking interfaces
// The decimal and interchange floating types, which are optional and rare, are left out.

const BITS = '{8,16,32,64}';
const SIZES = `{${BITS},LEAST${BITS},FAST${BITS},MAX,PTR}`;
const WIDTHS = `{${BITS},_LEAST${BITS},_FAST${BITS},MAX,PTR}`;
const CLASSES = '{alnum,alpha,blank,cntrl,digit,graph,lower,print,punct,space,upper,xdigit}';

export const ATOMIC_TYPES = `atomic_{bool,char,schar,uchar,short,ushort,int,uint,long,ulong,llong,ullong}
  atomic_{char16,char32,wchar,size,ptrdiff}_t atomic_{,u}int{_least${BITS},_fast${BITS},ptr,max}_t atomic_flag`;
export const ATOMIC_OPERATIONS = `memory_order{,_relaxed,_consume,_acquire,_release,_acq_rel,_seq_cst}
  atomic_{thread,signal}_fence atomic_is_lock_free atomic_flag_{test_and_set,clear}{,_explicit}
  atomic_{store,load,exchange,compare_exchange_{strong,weak},fetch_{add,sub,or,xor,and}}{,_explicit}`;
export const ATOMIC_MACROS = `ATOMIC_{BOOL,CHAR,CHAR8_T,CHAR16_T,CHAR32_T,WCHAR_T,SHORT,INT,LONG,LLONG,POINTER}_LOCK_FREE
  ATOMIC_{FLAG,VAR}_INIT`;

export const C_LIBRARY = {
  'assert.h': { macros: 'assert', names: 'static_assert' },
  'complex.h': {
    names: `complex imaginary _Complex_I _Imaginary_I I CMPLX{,F,L}
      c{{,a}{cos,sin,tan}{,h},exp,log,abs,pow,sqrt,arg,imag,onj,proj,real}{,f,l}`,
  },
  'ctype.h': { names: `is${CLASSES} to{lower,upper}` },
  'errno.h': { macros: 'errno EDOM EILSEQ ERANGE', annexK: 'errno_t' },
  'fenv.h': {
    macros: 'FE_{ALL_EXCEPT,DIVBYZERO,INEXACT,INVALID,OVERFLOW,UNDERFLOW,DOWNWARD,TONEAREST,TOWARDZERO,UPWARD,DFL_ENV}',
    names: 'fenv_t fexcept_t fe{clear,raise,test,hold}except fe{get,set}{exceptflag,round,env} feupdateenv',
    c23: 'femode_t FE_DFL_MODE FE_TONEARESTFROMZERO fe{get,set}mode fesetexcept fetestexceptflag',
  },
  'float.h': {
    macros: `FLT_{ROUNDS,EVAL_METHOD,RADIX} DECIMAL_DIG
      {FLT,DBL,LDBL}_{HAS_SUBNORM,MANT_DIG,DECIMAL_DIG,DIG,{MIN,MAX}{,_EXP,_10_EXP},EPSILON,TRUE_MIN}`,
    c23: '{FLT,DBL,LDBL}_{NORM_MAX,SNAN,IS_IEC_60559}',
  },
  'inttypes.h': {
    macros: `PRI{d,i,o,u,x,X}${SIZES} SCN{d,i,o,u,x}${SIZES}`,
    names: 'imaxdiv_t imaxabs imaxdiv {str,wcs}to{i,u}max',
    c23: `PRI{b,B}${SIZES} SCNb${SIZES}`,
  },
  'iso646.h': { names: 'and and_eq bitand bitor compl not not_eq or or_eq xor xor_eq' },
  'limits.h': {
    macros: 'CHAR_BIT MB_LEN_MAX {CHAR,SCHAR,SHRT,INT,LONG,LLONG}_{MIN,MAX} U{CHAR,SHRT,INT,LONG,LLONG}_MAX',
    c23: '{BOOL,SCHAR,{,U}{CHAR,SHRT,INT,LONG,LLONG}}_WIDTH BOOL_MAX BITINT_MAXWIDTH',
  },
  'locale.h': { macros: 'NULL LC_{ALL,COLLATE,CTYPE,MONETARY,NUMERIC,TIME}', names: 'lconv setlocale localeconv' },
  'math.h': {
    macros: `HUGE_VAL{,F,L} INFINITY NAN FP_{INFINITE,NAN,NORMAL,SUBNORMAL,ZERO,ILOGB0,ILOGBNAN,FAST_FMA{,F,L}}
      MATH_ERRNO MATH_ERREXCEPT math_errhandling`,
    names: `float_t double_t fpclassify signbit is{finite,inf,nan,normal,greater,greaterequal,less,lessequal}
      is{lessgreater,unordered} {{,a}{cos,sin,tan}{,h},atan2,exp,exp2,expm1,frexp,ilogb,ldexp}{,f,l}
      {log,log10,log1p,log2,logb,modf,scalbn,scalbln,cbrt,fabs,hypot,pow,sqrt,erf,erfc,lgamma,tgamma}{,f,l}
      {ceil,floor,nearbyint,{,l,ll}{rint,round},trunc,fmod,remainder,remquo,copysign,nan}{,f,l}
      {nextafter,nexttoward,fdim,fmax,fmin,fma}{,f,l}`,
    c23: `is{canonical,signaling,subnormal,zero,eqsig} FP_{LLOGB0,LLOGBNAN}
      FP_INT_{UPWARD,DOWNWARD,TOWARDZERO,TONEARESTFROMZERO,TONEAREST}
      {{,a}{cos,sin,tan}pi,atan2pi,exp10,exp10m1,exp2m1,llogb,log10p1,log2p1,logp1,compoundn,pown,powr}{,f,l}
      {rootn,rsqrt,roundeven,{,u}fromfp{,x},nextup,nextdown,canonicalize,f{max,min}imum{,_mag}{,_num}}{,f,l}
      {totalorder,totalordermag,getpayload,setpayload,setpayloadsig}{,f,l}
      f{add,sub,mul,div,fma,sqrt}{,l} d{add,sub,mul,div,fma,sqrt}l`,
  },
  'setjmp.h': { macros: 'setjmp', names: 'jmp_buf longjmp' },
  'signal.h': { macros: 'SIG_{DFL,ERR,IGN} SIG{ABRT,FPE,ILL,INT,SEGV,TERM}', names: 'sig_atomic_t signal raise' },
  'stdalign.h': { macros: '__align{as,of}_is_defined', names: 'alignas alignof' },
  'stdarg.h': { macros: 'va_{start,arg,copy,end}', names: 'va_list' },
  'stdatomic.h': {
    names: `${ATOMIC_TYPES} ${ATOMIC_OPERATIONS} ${ATOMIC_MACROS} atomic_init kill_dependency`,
    c23: 'atomic_char8_t',
  },
  'stdbit.h': {
    c23: `size_t __STDC_ENDIAN_{LITTLE,BIG,NATIVE}__
      stdc_{{leading,trailing,count}_{zeros,ones},first_{leading,trailing}_{zero,one}}{,_uc,_us,_ui,_ul,_ull}
      stdc_{has_single_bit,bit_{width,floor,ceil}}{,_uc,_us,_ui,_ul,_ull}`,
  },
  'stdbool.h': { macros: '__bool_true_false_are_defined', names: 'bool true false' },
  'stdckdint.h': { c23: 'ckd_{add,sub,mul}' },
  'stddef.h': {
    macros: 'NULL offsetof',
    names: 'size_t ptrdiff_t max_align_t wchar_t',
    c23: 'nullptr_t unreachable',
    annexK: 'rsize_t',
  },
  'stdint.h': {
    macros: `INT${WIDTHS}_{MIN,MAX} UINT${WIDTHS}_MAX {,U}INT{${BITS},MAX}_C
      {PTRDIFF,SIG_ATOMIC,WCHAR,WINT}_{MIN,MAX} SIZE_MAX`,
    names: `{,u}int{${BITS},_least${BITS},_fast${BITS},max,ptr}_t`,
    c23: `{,U}INT${WIDTHS}_WIDTH {PTRDIFF,SIG_ATOMIC,WCHAR,WINT,SIZE}_WIDTH`,
    annexK: 'RSIZE_MAX',
  },
  'stdio.h': {
    macros: 'NULL _IO{F,L,N}BF BUFSIZ EOF FOPEN_MAX FILENAME_MAX L_tmpnam SEEK_{CUR,END,SET} TMP_MAX std{in,out,err}',
    names: `size_t FILE fpos_t remove rename tmpfile tmpnam fclose fflush fopen freopen setbuf setvbuf
      {,v}{,f,s}{printf,scanf} {,v}snprintf {,f}{get,put}{c,s} {get,put}char ungetc fread fwrite
      f{get,set}pos fseek ftell rewind clearerr feof ferror perror`,
    c23: '_PRINTF_NAN_LEN_MAX',
    annexK: `errno_t rsize_t L_tmpnam_s TMP_MAX_S
      {tmpfile,tmpnam,fopen,freopen,gets,{,v}{,f,s}{printf,scanf},{,v}snprintf}_s`,
  },
  'stdlib.h': {
    macros: 'NULL EXIT_{FAILURE,SUCCESS} RAND_MAX MB_CUR_MAX',
    names: `size_t wchar_t {,l,ll}{div_t,div,abs} ato{f,i,l,ll} strto{d,f,ld,l,ll,ul,ull} rand srand
      aligned_alloc calloc free malloc realloc abort atexit at_quick_exit exit _Exit quick_exit getenv system
      bsearch qsort mblen mbtowc wctomb mbstowcs wcstombs`,
    c23: 'strfrom{d,f,l} free_sized free_aligned_sized memalignment once_flag ONCE_FLAG_INIT call_once',
    annexK: `errno_t rsize_t constraint_handler_t {set_constraint,abort,ignore}_handler_s
      {getenv,bsearch,qsort,wctomb,mbstowcs,wcstombs}_s`,
  },
  'stdnoreturn.h': { names: 'noreturn' },
  'string.h': {
    macros: 'NULL',
    names:
      'size_t mem{cpy,move,cmp,chr,set} str{,n}{cpy,cat,cmp} str{coll,xfrm,chr,cspn,pbrk,rchr,spn,str,tok,error,len}',
    c23: 'memccpy memset_explicit strdup strndup',
    annexK: 'errno_t rsize_t {mem{cpy,move,set},str{,n}{cpy,cat},str{tok,error,errorlen,nlen}}_s',
  },
  'tgmath.h': { c23: 'd{add,sub,mul,div,fma,sqrt}' },
  'threads.h': {
    names: `thread_local ONCE_FLAG_INIT TSS_DTOR_ITERATIONS once_flag call_once
      cnd_{t,broadcast,destroy,init,signal,timedwait,wait} tss_{t,dtor_t,create,delete,get,set}
      mtx_{t,plain,recursive,timed,destroy,init,lock,timedlock,trylock,unlock}
      thrd_{t,start_t,timedout,success,busy,error,nomem,create,current,detach,equal,exit,join,sleep,yield}`,
  },
  'time.h': {
    macros: 'NULL CLOCKS_PER_SEC TIME_UTC',
    names: 'size_t clock_t time_t timespec tm clock difftime mktime time timespec_get {asc,c,gm,local,strf}time',
    c23: 'TIME_{MONOTONIC,ACTIVE,THREAD_ACTIVE} timegm timespec_getres {gm,local}time_r',
    annexK: 'errno_t rsize_t {asc,c,gm,local}time_s',
  },
  'uchar.h': { names: 'size_t mbstate_t char{16,32}_t mbrtoc{16,32} c{16,32}rtomb', c23: 'char8_t mbrtoc8 c8rtomb' },
  'wchar.h': {
    macros: 'NULL WCHAR_{MIN,MAX} WEOF',
    names: `size_t wchar_t mbstate_t wint_t {,v}{,f,s}w{printf,scanf} f{get,put}w{c,s} {get,put}w{c,char} ungetwc
      fwide wcsto{d,f,ld,l,ll,ul,ull} wcs{,n}{cpy,cat,cmp} wcs{coll,xfrm,chr,cspn,pbrk,rchr,spn,str,tok,len,ftime}
      wmem{cpy,move,cmp,chr,set} btowc wctob mbsinit mbrlen mbrtowc wcrtomb mbsrtowcs wcsrtombs`,
    c23: 'WCHAR_WIDTH',
    annexK: `errno_t rsize_t {{,v}{,f,s}w{printf,scanf},{,v}snwprintf,wcs{,n}{cpy,cat},wmem{cpy,move}}_s
      {wcstok,wcsnlen,wcrtomb,mbsrtowcs,wcsrtombs}_s`,
  },
  'wctype.h': {
    macros: 'WEOF',
    names: `wint_t wctrans_t wctype_t isw${CLASSES} iswctype wctype tow{lower,upper,ctrans} wctrans`,
  },
};

/** For names that several headers have: the header to insert. */
export const C_BEST_HEADERS = {
  'stddef.h': 'NULL size_t wchar_t rsize_t',
  'errno.h': 'errno_t',
  'stdint.h': 'WCHAR_{MIN,MAX,WIDTH}',
  'threads.h': 'once_flag ONCE_FLAG_INIT call_once',
  'wchar.h': 'mbstate_t wint_t WEOF',
};

export const C_INCLUDES = {
  'inttypes.h': 'stdint.h',
  'tgmath.h': 'math.h complex.h',
  'threads.h': 'time.h',
};
