// FNV-1a, which the lexer works out as it scans.

export const HASH_SEED = 0x811c9dc5 | 0;
export const HASH_PRIME = 0x01000193;
