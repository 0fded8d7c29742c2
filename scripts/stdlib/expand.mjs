/** The words of a list, with braces expanded as a shell does: `INT{8,16}_MAX`, `sin{,f,l}`. */
export function expand(list) {
  return list.split(/\s+/).filter(Boolean).flatMap(expandWord);
}

function expandWord(word) {
  const innermost = /\{([^{}]*)\}/.exec(word);
  if (!innermost) return [word];
  const [before, after] = [word.slice(0, innermost.index), word.slice(innermost.index + innermost[0].length)];
  return [...new Set(innermost[1].split(',').flatMap((choice) => expandWord(before + choice + after)))];
}
