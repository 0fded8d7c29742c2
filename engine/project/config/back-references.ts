/** `\1` and `\g<1>` are LLVM's, `$1` and `$&` ECMAScript's. IWYU takes either, by its option `--regex`. */
const REFERENCE = /\\(\d+)|\\g<(\d+)>|\$([1-9]\d?)|\$&/g;

/** Puts the groups of a match into a header's spelling. A group that the pattern lacks is left as it is written. */
export function withGroups(header: string, match: RegExpExecArray): string {
  return header.replace(REFERENCE, (written, plain?: string, bracketed?: string, dollar?: string) => {
    const group = Number(plain ?? bracketed ?? dollar ?? 0);
    return group < match.length ? (match[group] ?? '') : written;
  });
}
