// Files that configure, CMake or Meson write from a template, and the configuration headers among them.
import { basename, dirname, extname, join, resolve } from 'node:path';
import { append } from '../../collections.ts';
import type { Preamble } from '../first-lines.ts';
import { realPath } from '../paths.ts';
import { readRecord, readRecordEnd, type Listings } from './folders.ts';

const TEMPLATE_ENDINGS = ['.cmake.in', '.in.cmake', '.meson.in', '.in', '.cmake', '.cmakein', '.meson'];

/** Ninja's rule for running CMake again is among the last in its file. */
const NINJA_END_BYTES = 2 ** 20;

/** What `config.status` writes: `header` for AC_CONFIG_HEADERS, `file` for AC_CONFIG_FILES. */
export function configureOutputs(folders: string[]): Map<string, 'header' | 'file'> {
  const outputs = new Map<string, 'header' | 'file'>();
  for (const folder of folders) {
    const lists = readRecord(join(folder, 'config.status')).matchAll(/^config_(header|file)s="([^"$]*)"/gm);
    for (const [, kind, list] of lists) {
      // An item is `output`, or `output:template`.
      for (const item of list.split(/\s+/).filter(Boolean))
        outputs.set(realPath(resolve(folder, item.split(':')[0])), kind === 'header' ? 'header' : 'file');
    }
  }
  return outputs;
}

/** The template from which a file of this path would be made. */
export function templateBeside(path: string, listings: Listings): string | undefined {
  const folder = dirname(path);
  const names = listings.of(folder);
  const name = basename(path);
  const extension = extname(name);
  const stem = basename(name, extension);
  const found = [
    ...TEMPLATE_ENDINGS.map((ending) => name + ending),
    `${stem}.in${extension}`,
    `${stem}${extension}in`,
  ].find((candidate) => names.has(candidate));
  return found && join(folder, found);
}

/** The files whose change makes CMake or Meson configure again. */
function configureInputs(folder: string): string[] {
  const quoted = (record: string): string[] =>
    Array.from(readRecord(join(folder, record)).matchAll(/"([^"\n]+)"/g), ([, path]) => path);
  const rule = /: RERUN_CMAKE \| (.*)/.exec(readRecordEnd(join(folder, 'build.ninja'), NINJA_END_BYTES))?.[1] ?? '';
  // Ninja writes `$` before a space or a colon in a path.
  const inRule = rule.match(/(?:\$.|[^\s$])+/g)?.map((word) => word.replace(/\$(.)/g, '$1')) ?? [];
  return [...quoted('CMakeFiles/Makefile.cmake'), ...quoted('meson-info/intro-buildsystem_files.json'), ...inRule];
}

/** The templates that a build recorded, by the name of the file that each would make. */
export function recordedTemplates(buildFolder: string): Map<string, string[]> {
  const templates = new Map<string, string[]>();
  for (const path of configureInputs(buildFolder)) {
    const ending = TEMPLATE_ENDINGS.find((candidate) => path.endsWith(candidate));
    if (ending) append(templates, basename(path, ending), resolve(buildFolder, path));
  }
  return templates;
}

/** A template that has lines for the answers of checks. */
export function asksForChecks(template: string): boolean {
  return /^#\s*(?:cmakedefine|mesondefine)/m.test(readRecord(template));
}

/** All three write a check that failed as a comment around `#undef HAVE_X`. */
export function hasFailedCheck(text: string): boolean {
  return /^[ \t]*\/\* #\s*undef \w+ \*\//m.test(text);
}

export function namesConfigurationTool({ comments }: Preamble): boolean {
  return comments.some((comment) => /generated\b.{0,80}\bby (?:the )?(?:configure|cmake|meson)\b/i.test(comment));
}

/** Nothing but directives, of which at least one sets a macro other than the include guard. */
export function onlySetsMacros({ directives, isFollowedByCode }: Preamble): boolean {
  const guard = /^ifndef\s+(\w+)/.exec(directives[0] ?? '')?.[1];
  const setsMacro = (directive: string): boolean => {
    const name = /^(?:define|undef)\s+(\w+)/.exec(directive)?.[1];
    return name !== undefined && name !== guard;
  };
  return !isFollowedByCode && directives.some(setsMacro);
}
