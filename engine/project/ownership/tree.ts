// Every file of the work tree that may hold an `#include`, whether or not a compile command reaches it.
import { readdirSync, type Dirent } from 'node:fs';
import { sep } from 'node:path';
import { isHeaderName, sourceLanguageOf } from '../languages.ts';
import { isFile, isSharedFolder, realPath } from '../paths.ts';
import { holdsBuild } from './folders.ts';

/** Pasted text, grammars and scanners, and other languages that pass through the preprocessor or embed C. */
const OTHER_INCLUDERS =
  /\.(?:inc\w*|def|tbl|[it]cc|ii?|impl|y|yy|ypp|yxx|y\+\+|l|ll|lpp|lxx|l\+\+|lex|lemon|rl|re|re2c|gperf|g4|peg|leg|S|sx|lds|dts[io]?|rc|idl|x|xs|swg|sip|pgc|ec|ino|cl|metal|pch|hin)$/;

/** `config.h.in` is a template for `config.h`. */
const TEMPLATE_ENDING = /(?:\.(?:in|cmake|cmakein|meson|tmpl|tpl|template|j2|jinja2?|m4|erb|mako))+$/;

function mayInclude(name: string): boolean {
  const made = name.replace(TEMPLATE_ENDING, '');
  return isHeaderName(made) || sourceLanguageOf(made) !== undefined || OTHER_INCLUDERS.test(made);
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** In order of path. Links to folders are not followed, and a shared folder such as the home folder is not descended. */
export function filesInTree(root: string, buildDirectories: string[], limit = Infinity): string[] {
  const files = new Set<string>();
  const folders = [root];
  const descends = !isSharedFolder(root);
  for (const folder of folders) {
    if (files.size > limit) break;
    const entries = entriesOf(folder);
    if (folder !== root && holdsBuild(new Set(entries.map(({ name }) => name)))) continue;
    const prefix = folder.endsWith(sep) ? folder : folder + sep;
    for (const entry of entries) {
      const { name } = entry;
      const path = prefix + name;
      if (entry.isDirectory()) {
        const isForTools = name.startsWith('.') || name === 'node_modules' || name === 'CMakeFiles';
        if (descends && !isForTools && !buildDirectories.includes(path)) folders.push(path);
      } else if (mayInclude(name)) {
        if (entry.isFile()) files.add(path);
        else if (isFile(path)) files.add(realPath(path));
      }
    }
  }
  return [...files].sort();
}
