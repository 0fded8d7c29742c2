// Asks a compiler for its predefined macros, its search path and its answers to feature tests, in one run.
import { tmpdir } from 'node:os';
import { delimiter, dirname, isAbsolute } from 'node:path';
import { realPath } from '../paths.ts';
import type { Language } from '../types.ts';
import { answersIn, featureProbe, PROBE_PREFIX } from './feature-probe.ts';

const TIMEOUT_MILLISECONDS = 20_000;
/** Each attempt drops the flags that the one before refused. */
const MAX_ATTEMPTS = 4;
const FRAMEWORK_MARK = ' (framework directory)';

export interface Question {
  program: string;
  language: Language;
  flags: string[];
}

export interface Answer {
  /** `#define` lines. */
  macros: string;
  /** Empty if it has no feature tests, or could not take the questions. */
  featureAnswers: string;
  folders: string[];
  frameworkFolders: string[];
  /** Folders that the compiler would search if they existed. */
  absentFolders: string[];
  /** The flags that the compiler does not know, and was asked without. */
  refusedFlags: string[];
}

/** The search-path variables are applied by `environment.ts`, where their kind is known. The rest write files. */
const WITHHELD_VARIABLES =
  /^(?:CPATH|(?:C|CPLUS|OBJC|OBJCPLUS)_INCLUDE_PATH|(?:DEPENDENCIES_OUTPUT|SUNPRO_DEPENDENCIES)|CC_PRINT_.*)$/;

interface Output {
  succeeded: boolean;
  /** False if the program could not start, or had to be stopped. */
  finished: boolean;
  stdout: string;
  stderr: string;
}

async function run(program: string, words: string[], input: string, safeFolders: string[]): Promise<Output> {
  const { execFile } = await import('node:child_process');
  const inherited = Object.entries(process.env).filter(
    ([name]) => !WITHHELD_VARIABLES.test(name) && name.toUpperCase() !== 'PATH',
  );
  const env = { ...Object.fromEntries(inherited), PATH: safeFolders.join(delimiter), LC_ALL: 'C', TMPDIR: tmpdir() };
  return new Promise((resolve) => {
    const options = {
      cwd: dirname(program),
      env,
      timeout: TIMEOUT_MILLISECONDS,
      killSignal: 'SIGKILL',
      maxBuffer: 2 ** 24,
      windowsHide: true,
    } as const;
    const child = execFile(program, words, options, (error, stdout, stderr) => {
      resolve({ succeeded: !error, finished: !error || typeof error.code === 'number', stdout, stderr });
    });
    child.stdin?.on('error', () => {}).end(input);
  });
}

function parseAnswer({ stdout, stderr }: Output, refusedFlags: string[]): Answer | undefined {
  const lines = stdout.split(/\r?\n/).filter((line) => line.startsWith('#define '));
  const macros = lines.filter((line) => !line.startsWith(PROBE_PREFIX));
  if (macros.length === 0) return undefined;
  const list = /#include <\.\.\.> search starts here:([^]*?)End of search list/.exec(stderr)?.[1] ?? '';
  const folders = list
    .split('\n')
    .map((line) => line.trim())
    .filter(isAbsolute);
  return {
    macros: `${macros.sort().join('\n')}\n`,
    featureAnswers: answersIn(lines.filter((line) => line.startsWith(PROBE_PREFIX))),
    folders: folders.filter((line) => !line.endsWith(FRAMEWORK_MARK)).map(realPath),
    frameworkFolders: folders
      .filter((line) => line.endsWith(FRAMEWORK_MARK))
      .map((line) => realPath(line.slice(0, -FRAMEWORK_MARK.length))),
    absentFolders: Array.from(stderr.matchAll(/^ignoring nonexistent directory "(.*)"/gm), (match) => match[1]),
    refusedFlags,
  };
}

function refusedBy(stderr: string, flags: string[]): string[] {
  const errors = stderr
    .split('\n')
    .filter((line) => line.includes('error'))
    .join('\n');
  const quoted = new Set(Array.from(errors.matchAll(/'([^'\n]+)'/g), (match) => match[1]));
  const named = flags.filter((flag) => quoted.has(flag) || quoted.has(flag.slice(flag.indexOf('=') + 1)));
  if (named.length) return named;
  const lesser = flags.filter((flag) => !/^(?:-std=|--sysroot|-nostdinc)/.test(flag));
  return lesser.length ? lesser : flags;
}

/** Undefined if the program gives no answer, even without flags. */
export async function ask({ program, language, flags }: Question, safeFolders: string[]): Promise<Answer | undefined> {
  let accepted = flags;
  for (let attempt = 1; ; attempt++) {
    const words = [...accepted, '-x', language, '-E', '-dM', '-v', '-'];
    let output = await run(program, words, featureProbe(language), safeFolders);
    // A compiler that chokes on the feature tests can still give the rest.
    if (!output.succeeded && output.finished && (accepted.length === 0 || output.stderr.includes('<stdin>:')))
      output = await run(program, words, '', safeFolders);
    if (output.succeeded)
      return parseAnswer(
        output,
        flags.filter((flag) => !accepted.includes(flag)),
      );
    if (!output.finished || accepted.length === 0) return undefined;
    const refused = attempt < MAX_ATTEMPTS ? refusedBy(output.stderr, accepted) : accepted;
    accepted = accepted.filter((flag) => !refused.includes(flag));
  }
}
