// Describes a project's reports and reaches in a few lines, with no engine.
import { assembleGraph, type GraphInput } from '../../engine/graph/assemble.ts';
import type { Reach } from '../../engine/workspace/types.ts';
import type { ProjectGraph } from '../../protocol/graph.ts';
import type { FileReport } from '../../protocol/report.ts';
import { seededRandom } from '../support/random.ts';

export const ROOT = '/p';

/**
 * Each file's line count, then what it includes. A leading `!` marks an unused include and a `?` a missing one.
 * Names that end in `.c` are compiled, and those that start with `/` are system headers.
 */
export type Sketch = Record<string, [lines: number, ...includes: string[]]>;

export const pathOf = (name: string) => (name.startsWith('/') ? name : `${ROOT}/${name}`);
const bare = (include: string) => include.replace(/^[!?]/, '');
const spell = (name: string) => (name.startsWith('/') ? `<${name.split('/').at(-1)}>` : `"${name}"`);

function written(sketch: Sketch, name: string) {
  const [, ...includes] = sketch[name];
  return includes
    .filter((it) => !it.startsWith('?'))
    .map((it, order) => ({ name: bare(it), line: order + 1, unused: it.startsWith('!') }));
}

export function reachOf(sketch: Sketch, source: string, forcedIncludes: string[] = []): Reach {
  const indexes = new Map([source, ...forcedIncludes].map((name, index) => [name, index]));
  for (const name of indexes.keys()) {
    for (const include of written(sketch, name))
      if (!indexes.has(include.name)) indexes.set(include.name, indexes.size);
  }
  return {
    command: { file: pathOf(source), environment: { forcedIncludes } } as Reach['command'],
    files: [...indexes.keys()].map((name) => ({
      path: pathOf(name),
      lines: sketch[name][0],
      system: name.startsWith('/'),
      includes: written(sketch, name).map((it) => ({
        line: it.line,
        spelling: spell(it.name),
        target: indexes.get(it.name)!,
      })),
    })),
  };
}

export function reportOf(sketch: Sketch, name: string): FileReport {
  const [, ...includes] = sketch[name];
  return {
    path: pathOf(name),
    includes: written(sketch, name).map((it) => ({
      line: it.line,
      spelling: spell(it.name),
      resolved: pathOf(it.name),
      status: it.unused ? 'unused' : 'used',
      symbols: [],
    })),
    missing: includes
      .filter((it) => it.startsWith('?'))
      .map((it) => ({
        spelling: spell(bare(it)),
        resolved: pathOf(bare(it)),
        symbols: [{ name: 'Symbol', use: 'spelled', line: 99, column: 1, length: 6 }],
        chain: [],
      })),
    problems: [],
  };
}

export function graphOf(sketch: Sketch, changes: Partial<GraphInput> = {}): ProjectGraph {
  const names = Object.keys(sketch);
  return assembleGraph({
    root: ROOT,
    notes: [],
    reports: names.filter((name) => !name.startsWith('/')).map((name) => reportOf(sketch, name)),
    reaches: names.filter((name) => name.endsWith('.c')).map((name) => reachOf(sketch, name)),
    fixes: [],
    onlyFromReports: false,
    ...changes,
  });
}

/** Modules in layered folders: each has a header and a source file, and includes some that come before it. */
export function layeredSketch(modules: number, folders: number): Sketch {
  const { below } = seededRandom(modules);
  const stem = (module: number) => `part${Math.floor((module * folders) / modules)}/module${module}`;
  const sketch: Sketch = {};
  for (let module = 0; module < modules; module++) {
    const earlier = (count: number) =>
      [...new Set(Array.from({ length: module === 0 ? 0 : count }, () => below(module)))].map(
        (other) => `${below(8) === 0 ? '!' : ''}${stem(other)}.h`,
      );
    sketch[`${stem(module)}.h`] = [20, ...earlier(2)];
    sketch[`${stem(module)}.c`] = [100, `${stem(module)}.h`, ...earlier(4)];
  }
  return sketch;
}
