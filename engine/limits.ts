// Work limits, set well above what real code brings. Passing one makes a file's answer uncertain, never unused.

/** Amalgamations such as SQLite's are about 10 MB. */
export const MAX_FILE_BYTES = 64 * 1024 * 1024;
/** GCC's own limit. */
export const MAX_INCLUDE_DEPTH = 200;
/** Stops headers that include each other twice a level, long before the depth limit would. */
export const MAX_INCLUSIONS = 200_000;
/** Tokens that one macro call in a file may produce, rescans included. */
export const MAX_EXPANSION_TOKENS = 16_000_000;
/** Tokens of one source file with all that it includes, after expansion. */
export const MAX_UNIT_TOKENS = 48_000_000;
/** Brackets, or macro calls in arguments, inside one another. Clang stops at 256. */
export const MAX_NESTING = 500;

/** Characters of a token that `#` or `##` makes. */
export const MAX_TOKEN_LENGTH = 1_000_000;

export class LimitError extends Error {}
