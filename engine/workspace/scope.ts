// Which files a request is about.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { compareText } from '../collections.ts';
import { InputError } from '../errors.ts';
import { isHeaderName, sourceLanguageOf } from '../project/languages.ts';
import { isFolder, isInside, realPath } from '../project/paths.ts';
import type { CompileCommand, Project } from '../project/types.ts';
import type { FileStore } from './file-store.ts';

export class Scope {
  readonly named: string[];
  /** Nothing includes the files that it is about, so no other command bears on them. */
  readonly isSourcesOnly: boolean;
  private readonly files: Set<string>;
  private readonly folders: string[];

  constructor(
    private readonly project: Project,
    paths: string[],
  ) {
    const named = (this.named = paths.map(realPath));
    const sources = new Set(project.commands.map(({ file }) => file));
    this.files = new Set(named.filter((path) => !isFolder(path)));
    this.folders = named.filter((path) => !this.files.has(path));
    this.isSourcesOnly =
      named.length > 0 &&
      named.every((path) => sources.has(path) && sourceLanguageOf(path)) &&
      !isAnyIncluded(named, sources);
  }

  /** The members of a unity build may lean on each other. */
  get commands(): CompileCommand[] {
    const { commands } = this.project;
    if (!this.isSourcesOnly) return commands;
    const unityFiles = new Set(
      commands.flatMap(({ file, unityFile }) => (unityFile && this.files.has(file) ? unityFile : [])),
    );
    return commands.filter(({ file, unityFile }) => this.files.has(file) || unityFiles.has(unityFile ?? ''));
  }

  isNamed(path: string): boolean {
    return this.files.has(path);
  }

  covers(path: string): boolean {
    return this.named.length === 0 || this.files.has(path) || this.folders.some((folder) => isInside(path, folder));
  }

  isReported(path: string): boolean {
    const { project } = this;
    return (
      (this.files.has(path) || (this.covers(path) && project.ownershipOf(path).owner === 'own')) &&
      !project.optionsFor(path).excluded
    );
  }

  /** Named files that no command reaches, and the code of a folder in which it reaches nothing. */
  strays(reached: ReadonlySet<string>, store: FileStore): string[] {
    const files = [...this.files].filter((path) => !reached.has(path));
    const absent = files.find((path) => !store.locate(path));
    if (absent) throw new InputError(`${absent}: no such file or folder`);
    const all = [...reached];
    const untouched = (this.named.length > 0 ? this.folders : [this.project.root]).filter(
      (folder) => !all.some((path) => isInside(path, folder)),
    );
    return [...files, ...untouched.flatMap(codeIn).sort(compareText)];
  }
}

/** `#include "parser.c"` in a test, or in an amalgamation. */
function isAnyIncluded(paths: string[], sources: Iterable<string>): boolean {
  const names = new Set(paths.map((path) => basename(path)));
  const endings = [...new Set(paths.flatMap((path) => [`${extname(path)}"`, `${extname(path)}>`]))];
  for (const source of sources) {
    let bytes: Buffer;
    try {
      bytes = readFileSync(source);
    } catch {
      continue;
    }
    if (!endings.some((ending) => bytes.includes(ending))) continue;
    for (const [, name] of bytes.toString('utf8').matchAll(/^\s*#\s*include\s*["<](?:.*[/\\])?([^">\n]+)/gm))
      if (names.has(name)) return true;
  }
  return false;
}

function codeIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const { name } = entry;
    if (name.startsWith('.') || name === 'node_modules') return [];
    if (entry.isDirectory()) return codeIn(join(folder, name));
    return entry.isFile() && (isHeaderName(name) || sourceLanguageOf(name)) ? join(folder, name) : [];
  });
}
