// Keeps compilers' answers on disk. The key holds the question, the compiler file's identity and the variables that
// steer it. An entry also goes stale when a folder appears or vanishes on or beside the search path, as when a newer
// standard library is installed for the same clang.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { hashOf } from '../hash.ts';
import { isFolder, realPath, statOf } from '../paths.ts';
import { FEATURE_TESTS_SOURCE } from './feature-tests.ts';
import type { Answer, Question } from './query.ts';

const FORMAT_VERSION = 2;
/** About 25 kB each. */
const MAX_ENTRIES = 256;

const STEERING_VARIABLES =
  /^(?:GCC_EXEC_PREFIX|COMPILER_PATH|SDKROOT|DEVELOPER_DIR|TOOLCHAINS|\w+_DEPLOYMENT_TARGET|INCLUDE|CCC_OVERRIDE_OPTIONS|CLANG_NO_DEFAULT_CONFIG|NIX_(?:CFLAGS|HARDENING|CC)\w*)$/;

function pathOf(folder: string, question: Question): string {
  const program = realPath(question.program);
  const stats = statOf(program);
  const variables = Object.entries(process.env).filter(([name]) => STEERING_VARIABLES.test(name));
  const identity = [program, stats?.ino, stats?.size, stats?.mtimeMs, stats?.ctimeMs];
  return join(folder, `${hashOf([FORMAT_VERSION, FEATURE_TESTS_SOURCE, question, identity, variables.sort()])}.json`);
}

/** Covers the answer itself too, so that a damaged entry is not believed. */
function stampOf(answer: Answer): string {
  const versioned = answer.folders.filter((folder) => /[\\/]\d[\d.]*$/.test(folder));
  const siblings = versioned.map((folder) => statOf(dirname(folder))?.mtimeMs);
  return hashOf([
    answer,
    [...answer.folders, ...answer.frameworkFolders, ...answer.absentFolders].map(isFolder),
    siblings,
  ]);
}

export function recallAnswer(folder: string, question: Question): Answer | undefined {
  try {
    const { version, stamp, answer } = JSON.parse(readFileSync(pathOf(folder, question), 'utf8')) as {
      version: unknown;
      stamp: unknown;
      answer: Answer;
    };
    return version === FORMAT_VERSION && stamp === stampOf(answer) ? answer : undefined;
  } catch {
    return undefined;
  }
}

export function storeAnswer(folder: string, question: Question, answer: Answer): void {
  const path = pathOf(folder, question);
  const draft = `${path}.${process.pid}.tmp`;
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(draft, JSON.stringify({ version: FORMAT_VERSION, stamp: stampOf(answer), answer }));
    renameSync(draft, path);
    const entries = readdirSync(folder).map((name) => ({ name, time: statOf(join(folder, name))?.mtimeMs ?? 0 }));
    for (const { name } of entries.sort((a, b) => b.time - a.time).slice(MAX_ENTRIES)) rmSync(join(folder, name));
  } catch {
    // A cache that cannot be written only costs time.
  }
}
