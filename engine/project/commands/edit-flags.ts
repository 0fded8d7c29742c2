// Adds flags to a command and removes them, by the rules of clangd's `CompileFlags`.
import type { Dialect } from '../types.ts';
import { takesValue } from './flags.ts';

export interface FlagEdit {
  compiler?: string;
  remove: string[];
  add: string[];
  /** It comes from `.clangd`, so the build knows nothing of it. */
  isForEditor?: boolean;
}

function matches(word: string, pattern: string, dialect: Dialect): boolean {
  if (pattern.endsWith('*')) return word.startsWith(pattern.slice(0, -1));
  // A bare option stands for that option with any value.
  return word === pattern || (word.startsWith(pattern) && (pattern.endsWith('=') || takesValue(pattern, dialect)));
}

/** `flags` holds neither the compiler nor the source file. An option goes with its value and its `-Xclang`. */
export function withoutFlags(flags: string[], patterns: string[], dialect: Dialect): string[] {
  const kept: string[] = [];
  for (let start = 0; start < flags.length;) {
    const step = flags[start] === '-Xclang' ? 2 : 1;
    const option = flags[start + step - 1] ?? '';
    const end = start + (takesValue(option, dialect) ? 2 * step : step);
    const spellings = end > start + step ? [option, option + flags[end - 1]] : [option];
    if (!patterns.some((pattern) => spellings.some((word) => matches(word, pattern, dialect)))) {
      kept.push(...flags.slice(start, end));
    }
    start = end;
  }
  return kept;
}

/** The source file goes last, so that an added `-x` applies to it. */
export function editCommand(words: string[], sourceIndex: number, edits: FlagEdit[], dialect: Dialect): string[] {
  let compiler = words[0];
  let flags = words.filter((word, i) => i > 0 && i !== sourceIndex && word !== '--');
  flags = beforeLinkerFlags(flags, dialect);
  for (const edit of edits) {
    compiler = edit.compiler ?? compiler;
    flags = (edit.remove.length ? withoutFlags(flags, edit.remove, dialect) : flags).concat(edit.add);
  }
  return [
    compiler,
    ...flags,
    ...(words.includes('--') ? ['--'] : []),
    ...(sourceIndex > 0 ? [words[sourceIndex]] : []),
  ];
}

/** All that follows MSVC's `/link` is for the linker. */
export function beforeLinkerFlags(flags: string[], dialect: Dialect): string[] {
  const link = flags.findIndex((word) => word === '/link' || word === '-link');
  return link < 0 || dialect !== 'msvc' ? flags : flags.slice(0, link);
}
