// Reads the `_HEADERS` variables of `Makefile.am`. Both sides of a conditional count: some build installs them.
import { dirname, join, relative, resolve } from 'node:path';
import { append } from '../../collections.ts';
import { isInside, realPath } from '../paths.ts';
import { readRecord, type Listings } from './folders.ts';
import { emptyPlan, type InstallPlan } from './install-plan.ts';

/** Variables that name each other could otherwise grow without end. */
const MAX_EXPANSIONS = 10_000;

/** Stands for what only configure or make can work out. */
const UNKNOWN = '\0';

class Makefile {
  readonly variables = new Map<string, string[]>();
  private readonly fragments = new Set<string>();
  private expansions = 0;

  constructor(
    private readonly folder: string,
    top: string,
  ) {
    const places = { srcdir: '.', builddir: '.', top_srcdir: relative(folder, top) || '.' };
    for (const [name, path] of Object.entries({ ...places, top_builddir: places.top_srcdir })) {
      this.variables.set(name, [path]).set(`abs_${name}`, [path]);
    }
    this.read(join(folder, 'Makefile.am'));
  }

  wordsOf(name: string): string[] {
    return this.expand(`$(${name})`, []).split(/\s+/).filter(Boolean);
  }

  private read(path: string): void {
    if (this.fragments.has(path)) return;
    this.fragments.add(path);
    const here = relative(this.folder, dirname(path)) || '.';
    const text = readRecord(path)
      .replace(/^[ \t]*##.*\n/gm, '')
      .replace(/\\\r?\n/g, ' ')
      .replace(/%(?:reldir|D)%/g, () => here)
      .replace(/%(?:canon_reldir|C)%/g, here.replace(/\W/g, '_'));
    for (const line of text.split(/\r?\n/)) {
      const statement = line.replace(/#.*/, '');
      const assignment = /^ *([\w@]+)\s*[+:?]?=(.*)/.exec(statement);
      const fragment = /^include\s+(\S+)/.exec(statement)?.[1];
      if (assignment) append(this.variables, assignment[1], assignment[2].trim());
      else if (fragment) this.read(resolve(this.folder, this.expand(fragment, [])));
    }
  }

  private expand(text: string, open: string[]): string {
    return text.replace(/\$[({]([^)}]*)[)}]|@(\w+)@/g, (_, reference: string | undefined, substituted: string) => {
      // `$(sources:.c=.h)` replaces the ending of each word.
      const [, name = '', from, to] = /^(\w+)(?::%?([^=%]*)=%?([^%]*))?$/.exec(reference ?? substituted) ?? [];
      const values = this.variables.get(name);
      if (!values || open.includes(name) || ++this.expansions > MAX_EXPANSIONS) return UNKNOWN;
      const value = this.expand(values.join(' '), [...open, name]);
      if (from === undefined) return value;
      return value.replace(/\S+/g, (word) =>
        word.endsWith(from) ? word.slice(0, word.length - from.length) + to : word,
      );
    });
  }
}

export function readAutomakeInstall(root: string, listings: Listings): InstallPlan {
  const plan = emptyPlan('Automake');
  const folders = new Set([root]);
  for (const folder of folders) {
    if (!listings.of(folder).has('Makefile.am')) continue;
    const makefile = new Makefile(folder, root);
    for (const name of makefile.variables.keys()) {
      const [, place, primary] =
        /^(?:(?:nobase|dist|nodist)_)*(\w+)_(HEADERS|PROGRAMS|(?:LT)?LIBRARIES)$/.exec(name) ?? [];
      // `EXTRA_HEADERS` lists what configure may choose to install.
      if (!primary || place === 'noinst' || place === 'check' || (place === 'EXTRA' && primary !== 'HEADERS')) continue;
      if (primary === 'PROGRAMS') plan.installsProgram = true;
      else if (primary !== 'HEADERS') plan.installsLibrary = true;
      else {
        for (const word of makefile.wordsOf(name)) {
          if (/[\0*]/.test(word)) plan.isPartial = true;
          else plan.files.push(realPath(resolve(folder, word)));
        }
      }
    }
    const listed = ['SUBDIRS', 'DIST_SUBDIRS'].filter((name) => makefile.variables.has(name));
    const named = listed.flatMap((name) => makefile.wordsOf(name));
    const inner = named.flatMap((name) => (name.includes(UNKNOWN) ? [...listings.of(folder)] : name));
    for (const path of inner.map((name) => realPath(resolve(folder, name)))) {
      if (isInside(path, root)) folders.add(path);
    }
  }
  return plan;
}
