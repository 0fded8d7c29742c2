import { expect, test } from 'vitest';
import tables from '../../engine/stdlib/table.json';
import { headersIncludedBy, isStandardHeader, standardHeadersFor } from '../../engine/stdlib/table.ts';
import { namesAbsentFrom, namesByHeader } from '../../scripts/stdlib/probe.mjs';
import { requireProgram } from '../support/programs.ts';

test.for([
  ['std::vector', 'vector'],
  ['std::printf', 'cstdio stdio.h'],
  ['printf', 'stdio.h cstdio'],
  ['va_list', 'stdarg.h cstdarg'],
  ['EXIT_SUCCESS', 'cstdlib stdlib.h'],
  ['PRIu64', 'cinttypes inttypes.h'],
  ['EINTR', 'cerrno errno.h'],
  ['std::byte', 'cstddef'],
  ['tm', 'time.h ctime'],
  ['std::move', 'utility algorithm'],
  ['std::ostream', 'ostream iosfwd'],
  ['std::chrono::seconds', 'chrono'],
  ['std::ranges::sort', 'algorithm'],
  ['std::ranges::begin', 'ranges iterator'],
  ['std::views::filter', 'ranges'],
  ['std::ranges::views::filter', 'ranges'],
  ['std::placeholders::_1', 'functional'],
  ['std::pmr::vector', 'vector'],
  ['std::regex_constants::icase', 'regex'],
  ['std::operator""ms', 'chrono'],
  ['std::operator""s', 'chrono string'],
  ['std::common_type', 'type_traits'],
  ['std::auto_ptr', 'memory'],
  ['std::generator', 'generator'],
  ['__cpp_lib_optional', 'version optional'],
  ['std::inplace_vector', undefined],
  ['strdup', undefined],
  ['bool', undefined],
  ['constructor', undefined],
])('in C++, %s is in %s', ([name, headers]) => {
  expect(standardHeadersFor(name!, 'c++')?.join(' ')).toBe(headers);
});

test.for([
  ['printf', 'stdio.h'],
  ['bool', 'stdbool.h'],
  ['uint8_t', 'stdint.h'],
  ['strdup', 'string.h'],
  ['ckd_add', 'stdckdint.h'],
  ['NULL', 'stddef.h locale.h stdio.h stdlib.h string.h time.h wchar.h'],
  ['EINTR', undefined],
  ['std::vector', undefined],
])('in C, %s is in %s', ([name, headers]) => {
  expect(standardHeadersFor(name!, 'c')?.join(' ')).toBe(headers);
});

test.for([
  ['std::size_t', 'cstddef', 'cstring'],
  ['std::swap', 'utility', 'vector'],
  ['std::begin', 'iterator', 'string'],
  ['std::hash', 'functional', 'memory'],
  ['std::get', 'tuple', 'variant'],
  ['std::abs', 'cmath', 'cstdlib'],
  ['std::initializer_list', 'initializer_list', 'utility'],
])('%s is best in <%s>, and also in <%s>', ([name, best, other]) => {
  const [first, ...rest] = standardHeadersFor(name, 'c++')!;
  expect(first).toBe(best);
  expect(rest).toContain(other);
});

test('which headers are standard', () => {
  const names = ['vector', 'stdio.h', 'cstdio', 'ciso646', 'unistd.h', 'bits/stdc++.h', 'toString'];
  expect(names.filter((name) => isStandardHeader(name, 'c++'))).toEqual(['vector', 'stdio.h', 'cstdio', 'ciso646']);
  expect(names.filter((name) => isStandardHeader(name, 'c'))).toEqual(['stdio.h']);
});

test('what a header includes', () => {
  expect(headersIncludedBy('iostream', 'c++')).toEqual(['ios', 'iosfwd', 'istream', 'ostream', 'streambuf']);
  expect(headersIncludedBy('vector', 'c++')).toEqual(['compare', 'initializer_list']);
  expect(headersIncludedBy('inttypes.h', 'c')).toEqual(['stdint.h']);
  expect([headersIncludedBy('stdio.h', 'c'), headersIncludedBy('toString', 'c')]).toEqual([[], []]);
});

test.for(['c', 'c++'] as const)('every header that the %s table names is a standard one', (language) => {
  const named = [...Object.keys(tables[language].names), ...Object.values(tables[language].headers)]
    .join(' ')
    .match(/\S+/g)!;
  expect(named.filter((header) => !isStandardHeader(header, language))).toEqual([]);
});

// scripts/probe-stdlib.mjs asks about every header, which takes a minute.
test.for([
  ['c', 'ctype.h locale.h setjmp.h signal.h stdarg.h stdatomic.h stdbool.h threads.h wctype.h'],
  ['c++', 'cerrno climits cstdint cstring ios limits map mutex stdint.h string tuple vector'],
] as const)('gcc finds each %s name in its best header', ([language, headers], context) => {
  const command = [
    requireProgram(context, language === 'c' ? 'gcc' : 'g++'),
    language === 'c' ? '-std=c2x' : '-std=c++20',
  ];
  const byHeader = namesByHeader(tables[language], (position: number) => position === 0);
  const absent = headers
    .split(' ')
    .flatMap((header) => namesAbsentFrom(header, [...byHeader.get(header), 'no_such_name'], language, command));
  // The atomics of char8_t depend on the compiler's age.
  const expected = absent.filter((name: string) => !/char8_t|CHAR8_T/.test(name));
  expect(expected).toEqual(headers.split(' ').map(() => 'no_such_name'));
});
