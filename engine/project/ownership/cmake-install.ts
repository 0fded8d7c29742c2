// Reads the `cmake_install.cmake` scripts that CMake writes, in which every variable of the project is already expanded.
import { dirname, join, resolve } from 'node:path';
import { isInside, realPath, withForwardSlashes } from '../paths.ts';
import { readRecord } from './folders.ts';
import { emptyPlan, type InstallPlan } from './install-plan.ts';

const COMMAND = /^[ \t]*(file|include)\(((?:[^")]|"(?:[^"\\]|\\.)*")*)\)/gm;

interface Word {
  text: string;
  /** Keywords are bare, and paths and patterns are quoted. */
  isQuoted: boolean;
}

function wordsOf(list: string): Word[] {
  return Array.from(list.matchAll(/"((?:[^"\\]|\\.)*)"|[^\s"]+/g), ([bare, quoted]) =>
    quoted === undefined ? { text: bare, isQuoted: false } : { text: quoted.replace(/\\(.)/g, '$1'), isQuoted: true },
  );
}

function valuesAfter(words: Word[], keyword: string): string[] {
  const start = words.findIndex(({ text, isQuoted }) => !isQuoted && text === keyword) + 1;
  const end = words.findIndex(({ isQuoted }, i) => i >= start && !isQuoted);
  return start === 0 ? [] : words.slice(start, end < 0 ? undefined : end).map(({ text }) => text);
}

/** CMake has turned each PATTERN into a REGEX. One that is followed by EXCLUDE also prunes folders. */
function filterOf(folder: string, words: Word[]): (file: string) => boolean {
  const wanted: RegExp[] = [];
  const excluded: RegExp[] = [];
  // Where names are not case-sensitive, CMake writes the expressions in lower case.
  const flags = process.platform === 'linux' ? '' : 'i';
  for (const [i, { text, isQuoted }] of words.entries()) {
    if (isQuoted || text !== 'REGEX' || i + 1 === words.length) continue;
    const list = words[i + 2]?.text === 'EXCLUDE' ? excluded : wanted;
    try {
      list.push(new RegExp(words[i + 1].text, flags));
    } catch {
      // In doubt, a header is public.
      wanted.push(/^/);
    }
  }
  const needsMatch = words.some(({ text }) => text === 'FILES_MATCHING');
  const matches = (list: RegExp[], path: string): boolean => list.some((regex) => regex.test(withForwardSlashes(path)));
  return (file) => {
    for (let at = file; at !== folder && isInside(at, folder); at = dirname(at)) {
      if (matches(excluded, at)) return false;
    }
    return !needsMatch || matches(wanted, file);
  };
}

export function readCMakeInstall(buildFolder: string): InstallPlan {
  const plan = emptyPlan('CMake');
  const scripts = new Set([join(buildFolder, 'cmake_install.cmake')]);
  for (const script of scripts) {
    for (const [, command, list] of readRecord(script).matchAll(COMMAND)) {
      const words = wordsOf(list);
      const first = words[0]?.text ?? '';
      if (command === 'include' && first.endsWith('/cmake_install.cmake')) scripts.add(resolve(buildFolder, first));
      if (command !== 'file' || first !== 'INSTALL') continue;
      const type = words[words.findIndex(({ text }) => text === 'TYPE') + 1]?.text ?? '';
      const paths = (): string[] => valuesAfter(words, 'FILES').map((path) => realPath(resolve(buildFolder, path)));
      if (type === 'EXECUTABLE') plan.installsProgram = true;
      else if (/LIBRARY|MODULE/.test(type)) plan.installsLibrary = true;
      else if (type === 'DIRECTORY')
        plan.folders.push(...paths().map((path) => ({ path, takes: filterOf(path, words) })));
      else plan.files.push(...paths());
    }
  }
  return plan;
}
