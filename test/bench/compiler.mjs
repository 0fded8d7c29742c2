// A compilation database, and what its compiler says of each entry.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { run } from './tools.mjs';

const QUOTED = /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/gs;
const WORD = new RegExp(`(?:[^\\s'"\\\\]|${QUOTED.source})+`, 'gs');
const unquote = (_, escaped, single, double) => escaped ?? single ?? double.replace(/\\(["\\$`])/g, '$1');
const wordsOf = (command) => command.match(WORD).map((word) => word.replace(QUOTED, unquote));

/** The C and C++ entries in order of path, each with an absolute `file`, and `flags`: the command less its files. */
export function readDatabase(buildFolder) {
  return JSON.parse(readFileSync(join(buildFolder, 'compile_commands.json'), 'utf8'))
    .map(({ directory, file, command, arguments: words = wordsOf(command) }) => {
      const path = resolve(directory, file);
      const namesOutput = (word) => /^-(o|MF|MT|MQ)$/.test(word);
      const isFlag = (word, index) =>
        !/^-(c|MD|MMD|MP|Werror|Wp,-MM?D,.*)$/.test(word) &&
        !namesOutput(word) &&
        !namesOutput(words[index - 1]) &&
        resolve(directory, word) !== path;
      return { directory, file: path, arguments: words, flags: words.filter(isFlag) };
    })
    .filter(({ file }) => /\.(c|cc|cpp|cxx|c\+\+)$/.test(file) && existsSync(file))
    .sort((a, b) => Number(a.file > b.file) - Number(a.file < b.file));
}

export const onePerFile = (entries) => [...new Map(entries.map((entry) => [entry.file, entry])).values()];

export const isC = ({ file }) => file.endsWith('.c');

/** A header's `__FILE__` depends on who included it first. */
const PINNED = ['__FILE__', '__TIME__', '__DATE__', '__TIMESTAMP__'].map((macro) => `-D${macro}="${macro}"`);

/** With no warnings, debug information or dates. gcc 12 only warns of a call to an undeclared C function. */
export function compile(entry, ...args) {
  const flags = entry.flags.filter((flag) => !/^-(W(?!p,-[DU])|g|flto|pedantic-errors)/.test(flag));
  const strict = isC(entry) ? ['-Werror=implicit-function-declaration'] : [];
  return run([...flags, ...strict, ...PINNED, ...args], { cwd: entry.directory });
}

export const firstError = (stderr) => stderr.match(/^.*error[: ].*$/m)?.[0] ?? stderr.trim();

export const compiles = async (entry) => (await compile(entry, '-fsyntax-only', entry.file)).status === 0;

/** User and system time of compiling it with the build's own flags. The shell counts milliseconds; GNU time does not. */
export async function cpuSeconds({ flags, file, directory }) {
  const timed = ['bash', '-c', 'LC_ALL=C; TIMEFORMAT="%3U %3S"; time "$@"', 'bash'];
  const { status, stderr } = await run([...timed, ...flags, '-c', file, '-o', '/dev/null'], { cwd: directory });
  if (status !== 0) throw new Error(`${file} does not compile: ${firstError(stderr)}`);
  const [user, system] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
  return user + system;
}
