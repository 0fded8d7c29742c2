// clangd and IWYU read YAML with LLVM's parser, which takes more than the standard allows. This rewrites such a text
// as standard YAML of the same meaning, line for line, so that messages still name the right line.

/** More than any real key is indented. It keeps a very long line from being repeated as spaces on each later one. */
const MAX_INDENT = 64;

const QUOTED = String.raw`"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*'`;
const COMMENT = '#.*';

/** Outside brackets, a plain scalar runs up to `: ` or ` #`, and brackets within it are only text. */
const BLOCK_TOKEN = new RegExp(
  String.raw`\s+|${COMMENT}|${QUOTED}|[[{]|(?:---|[-?:])(?!\S)|[&!]\S*|(?:(?!:\s|:$|[ \t]#).)+|[^]`,
  'y',
);
const FLOW_TOKEN = new RegExp(String.raw`\s+|${COMMENT}|${QUOTED}|[[\]{},]|:|(?:(?!:\s|\s#)[^[\]{},\n])+|[^]`, 'y');

const indentAt = (text: string, offset: number): number =>
  text.slice(text.lastIndexOf('\n', offset) + 1).search(/[^ ]|$/);

/** The end of a `|` or `>` scalar: all the lines that are indented more than the one that starts it. */
function endOfBlockScalar(text: string, start: number): number {
  const lines = new RegExp(String.raw`.*(?:\n(?: {${indentAt(text, start) + 1}}.*| *(?=\n)))*`, 'y');
  lines.lastIndex = start;
  return start + lines.exec(text)![0].length;
}

export function toStandardYaml(written: string): string {
  // A tab indents by one column.
  const text = written.replace(/\r\n?/g, '\n').replace(/^[ \t]+/gm, (indent) => ' '.repeat(indent.length));
  const parts: string[] = [];
  let depth = 0;
  /** LLVM minds no indentation within brackets and quotes, where the standard asks for more than the key has. */
  let newLine = '\n';
  /** The last token within brackets that is neither space nor comment. */
  let last = '';
  for (let offset = 0; offset < text.length;) {
    const pattern = depth > 0 ? FLOW_TOKEN : BLOCK_TOKEN;
    pattern.lastIndex = offset;
    let token = pattern.exec(text)![0];
    const first = token[0];
    if (depth === 0 && /^[|>]/.test(token)) token = text.slice(offset, endOfBlockScalar(text, offset));
    if (depth === 0 && /^[[{"']/.test(token)) {
      const column = offset - text.lastIndexOf('\n', offset) - 1;
      newLine = `\n${' '.repeat(Math.min(column, MAX_INDENT) + 1)}`;
    }
    const needsSpace = first === '#' && offset > 0 && /\S/.test(text[offset - 1]);
    offset += token.length;

    // An empty item, as in `[a,,b]`, is passed over.
    if (depth > 0 && token === ',' && (last === ',' || last === '[' || last === '{')) continue;
    if (depth > 0 || first === '"' || first === "'") token = token.replaceAll('\n', newLine);
    parts.push(needsSpace ? ` ${token}` : token);
    if (first === '[' || first === '{') depth++;
    else if (depth > 0 && (first === ']' || first === '}')) depth--;
    if (!/^[\s#]/.test(token)) last = token;
  }
  return parts.join('');
}
