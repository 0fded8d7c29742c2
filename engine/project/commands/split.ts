// Splits a command into words. Nothing is expanded: `$HOME`, `*` and `;` are plain text in a compilation database.

const POSIX_WORD = /(?:[^\s\\'"]+|\\[^]?|'[^']*'?|"(?:[^"\\]+|\\[^]?)*"?)+/g;
const POSIX_QUOTING = /\\([^]?)|'([^']*)'?|"((?:[^"\\]+|\\[^]?)*)"?/g;

function unquotePosix(word: string): string {
  return word.replace(POSIX_QUOTING, (_, escaped?: string, single?: string, double?: string) => {
    return escaped ?? single ?? double!.replace(/\\(["\\$`])/g, '$1');
  });
}

export function splitPosix(command: string): string[] {
  const words = command.replace(/\\\r?\n/g, '').match(POSIX_WORD) ?? [];
  return words.map((word) => (/[\\'"]/.test(word) ? unquotePosix(word) : word));
}

/** The rules of Microsoft's C runtime: a backslash is special only before a double quote. */
export function splitWindows(command: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quoted = false;
  for (let at = 0; at < command.length;) {
    const piece = pieceAt(command, at);
    at += piece.length;
    if (piece === '"') {
      const doubled = quoted && command[at] === '"';
      word = (word ?? '') + (doubled ? command[at++] : '');
      if (!doubled) quoted = !quoted;
    } else if (piece[0] === '\\' && command[at] === '"') {
      word = (word ?? '') + piece.slice(0, piece.length >> 1) + (piece.length % 2 ? command[at++] : '');
    } else if (quoted || piece.trim() !== '') {
      word = (word ?? '') + piece;
    } else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return word === undefined ? words : [...words, word];
}

const WINDOWS_PIECE = /"|\\+|\s+|[^"\\\s]+/y;

function pieceAt(command: string, at: number): string {
  WINDOWS_PIECE.lastIndex = at;
  return WINDOWS_PIECE.exec(command)![0];
}

const WINDOWS_PROGRAM = /^\s*"?(?:[A-Za-z]:[\\/]|(?:[^\s"]*[\\/])?(?:clang-)?cl"?(?:\s|$)|[^\s"]*\.(?:exe|bat|cmd)\b)/i;

/** Whether a command was written for Windows, wherever it is read. */
export function isWindowsCommand(command: string): boolean {
  // clang-cl also runs on Linux, where Meson quotes its arguments for a POSIX shell.
  return process.platform === 'win32' || (WINDOWS_PROGRAM.test(command) && !command.includes(" '"));
}

export function splitCommand(command: string): string[] {
  return isWindowsCommand(command) ? splitWindows(command) : splitPosix(command);
}
