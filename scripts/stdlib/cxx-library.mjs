// What the C++ standard says that libc++'s export lists do not. Names are in `std` unless they are called global.
import { ATOMIC_MACROS, ATOMIC_OPERATIONS, ATOMIC_TYPES } from './c-library.mjs';

export const AFTER_CXX23_HEADERS = 'hazard_pointer rcu text_encoding';

/** Removed from the standard, and still in old code. */
export const REMOVED_HEADERS = 'ccomplex ciso646 cstdalign cstdbool ctgmath';

/** Names that have left the standard, or that libc++ does not list. */
export const MORE_NAMES = {
  algorithm: `random_shuffle ranges::{shift_left,shift_right,find_last{,_if,_if_not},starts_with,ends_with}
    ranges::{fold_left{,_first}{,_with_iter},fold_right{,_last},fold_left{,_first}_with_iter_result}
    ranges::{contains,contains_subrange,in_value_result,out_value_result}`,
  chrono: 'chrono::local_time_format',
  codecvt: '{consume,generate}_header little_endian',
  cstdio: 'gets',
  cuchar: 'mbstate_t size_t',
  cwchar: 'mbstate_t',
  exception: '{get,set}_unexpected unexpected_handler',
  filesystem: 'filesystem::{swap,hash_value,begin,end}',
  functional: `{unary,binary}_{function,negate} not1 not2 bind{,er}{1st,2nd} ptr_fun pointer_to_{unary,binary}_function
    mem_fun{,_ref} {,const_}mem_fun{,1}{,_ref}_t unwrap_ref{erence,_decay}{,_t}`,
  generator: 'pmr::generator',
  iterator: 'make_const_sentinel',
  limits: 'round_{indeterminate,to_nearest,toward_{zero,infinity,neg_infinity}} denorm_{indeterminate,absent,present}',
  memory: `auto_ptr auto_ptr_ref raw_storage_iterator {get,return}_temporary_buffer
    {,un}declare_{reachable,no_pointers} pointer_safety get_pointer_safety`,
  numeric: 'ranges::iota ranges::iota_result',
  ranges: 'get ranges::enumerate_view ranges::views::enumerate',
  regex: `regex_constants::{icase,nosubs,optimize,collate,ECMAScript,basic,extended,awk,grep,egrep,multiline}
    regex_constants::match_{default,not_{bol,eol,bow,eow,null},any,continuous,prev_avail}
    regex_constants::format_{default,sed,no_copy,first_only}
    regex_constants::error_{collate,ctype,escape,backref,brack,paren,brace,badbrace,range,space,badrepeat}
    regex_constants::error_{complexity,stack}`,
  type_traits: `result_of{,_t} is_literal_type{,_v} is_pod{,_v} is_implicit_lifetime{,_v} unwrap_ref{erence,_decay}{,_t}
    reference_{constructs,converts}_from_temporary{,_v}`,
};

export const MORE_GLOBAL_NAMES = {
  'stdarg.h': 'va_list',
  'stdatomic.h': `${ATOMIC_TYPES} ${ATOMIC_OPERATIONS} atomic_char8_t _Atomic`,
  'stddef.h': 'nullptr_t',
  'stdio.h': 'gets',
  'uchar.h': 'mbstate_t size_t',
  'wchar.h': 'mbstate_t',
};

export const MORE_MACROS = {
  atomic: ATOMIC_MACROS,
  'stdatomic.h': ATOMIC_MACROS,
  cerrno: `E{2BIG,ACCES,ADDRINUSE,ADDRNOTAVAIL,AFNOSUPPORT,AGAIN,ALREADY,BADF,BADMSG,BUSY,CANCELED,CHILD}
    E{CONNABORTED,CONNREFUSED,CONNRESET,DEADLK,DESTADDRREQ,EXIST,FAULT,FBIG,HOSTUNREACH,IDRM,INPROGRESS,INTR}
    E{INVAL,IO,ISCONN,ISDIR,LOOP,MFILE,MLINK,MSGSIZE,NAMETOOLONG,NETDOWN,NETRESET,NETUNREACH,NFILE,NOBUFS}
    E{NODATA,NODEV,NOENT,NOEXEC,NOLCK,NOLINK,NOMEM,NOMSG,NOPROTOOPT,NOSPC,NOSR,NOSTR,NOSYS,NOTCONN,NOTDIR}
    E{NOTEMPTY,NOTRECOVERABLE,NOTSOCK,NOTSUP,NOTTY,NXIO,OPNOTSUPP,OVERFLOW,OWNERDEAD,PERM,PIPE,PROTO}
    E{PROTONOSUPPORT,PROTOTYPE,ROFS,SPIPE,SRCH,TIME,TIMEDOUT,TXTBSY,WOULDBLOCK,XDEV}`,
};

const CONTAINERS = 'array deque flat_map flat_set forward_list list map set unordered_map unordered_set vector';

/** Names that the standard's text, rather than a synopsis, makes available in more headers. */
export const ALSO_AVAILABLE = [
  ['{,c}{,r}{begin,end} size ssize empty data', `${CONTAINERS} regex span string string_view`],
  ['ranges::{{,c}{,r}{begin,end},size,ssize,empty,data,cdata}', 'iterator'],
  ['tuple_size_v tuple_element_t', 'array ranges utility'],
  ['ignore', 'utility'],
];

/** Other headers only specialise or declare these, which does not make them usable. */
export const ONLY_IN = {
  atomic: 'atomic',
  ctime: 'tm',
  format: 'formatter',
  memory: 'uses_allocator',
  ranges: 'ranges::enable_{borrowed_range,view}',
  system_error: 'is_error_code_enum',
  type_traits: 'common_type basic_common_reference',
};

const STREAMS =
  'ios streambuf {i,o,io}stream {string,span}{buf,stream} {i,o}{string,span,f}stream filebuf fstream syncbuf osyncstream';

/** What `<iosfwd>` declares without defining it. */
export const FORWARD_DECLARED = `${STREAMS.replace(/\S+/g, '{basic_,,w}$&')} {i,o}streambuf_iterator fpos`;

/** `<iosfwd>` has these aliases, and `<ios>` the class behind them. */
export const STREAM_POSITIONS = '{,w,u8,u16,u32}streampos';

/** For names that several headers have: the header to insert. */
export const BEST_HEADERS = {
  algorithm: 'remove',
  atomic: 'atomic_{is_lock_free,{load,store,exchange,compare_exchange_{strong,weak}}{,_explicit}}',
  cctype: 'is{alnum,alpha,blank,cntrl,digit,graph,lower,print,punct,space,upper,xdigit} to{lower,upper}',
  chrono: 'operator""s',
  cmath: 'abs {,a}{cos,sin,tan}{,h} atan2 exp log log10 pow sqrt',
  compare: 'compare_three_way',
  cstddef: 'size_t',
  cwchar: 'mbstate_t wint_t',
  flat_map: 'sorted_{unique,equivalent}{,_t}',
  functional: 'hash',
  initializer_list: 'initializer_list',
  iterator: '{,c}{,r}{begin,end} size ssize empty data',
  print: 'print println vprint_{,non}unicode',
  ranges: 'ranges::{{,c}{,r}{begin,end},size,ssize,empty,data,cdata}',
  string: 'to_string',
  system_error: 'make_error_{code,condition}',
  tuple: 'get ignore tuple_size{,_v} tuple_element{,_t}',
  type_traits: 'unwrap_ref{erence,_decay}{,_t}',
  utility: 'move swap',
  vector: 'erase erase_if',
};

export const BEST_GLOBAL_HEADERS = {
  'stdlib.h': 'abs',
};

/** Each header, and the headers whose synopsis includes it. */
export const INCLUDED_BY = {
  compare: `${CONTAINERS} chrono coroutine filesystem iterator memory optional queue ranges regex stack stacktrace
    string string_view system_error thread tuple typeindex utility variant`,
  initializer_list: `${CONTAINERS} algorithm queue random ranges regex stack string utility valarray`,
  cmath: 'ctgmath tgmath.h',
  complex: 'ccomplex complex.h ctgmath tgmath.h',
  concepts: 'iterator',
  cstdint: 'cinttypes',
  ios: 'iostream',
  iosfwd: 'bitset ios',
  istream: 'iostream',
  iterator: 'ranges',
  ostream: 'iostream syncstream',
  'stdint.h': 'inttypes.h',
  streambuf: 'iostream',
  string: 'bitset',
};
