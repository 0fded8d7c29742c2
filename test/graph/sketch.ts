// Describes a project's reports and reaches in a few lines, with no engine.
import { GraphAssembly, type GraphInput } from '../../engine/graph/assemble.ts';
import type { Ownership } from '../../engine/project/types.ts';
import type { Reach } from '../../engine/workspace/types.ts';
import type { ProjectGraph } from '../../protocol/graph.ts';
import type { FileReport } from '../../protocol/report.ts';
import { seededRandom } from '../support/random.ts';

export const ROOT = '/p';

/**
 * Each file's line count, then what it includes. A leading `!` marks an unused include, a `?` a missing one, and a `~`
 * one that a forward declaration can replace, to save its header's lines.
 * Names that end in `.c` are compiled, and those that start with `/` are system headers.
 */
export type Sketch = Record<string, [lines: number, ...includes: string[]]>;

export const pathOf = (name: string) => (name.startsWith('/') ? name : `${ROOT}/${name}`);
const bare = (include: string) => include.replace(/^[!?~]/, '');
const spell = (name: string) => (name.startsWith('/') ? `<${name.split('/').at(-1)}>` : `"${name}"`);

function written(sketch: Sketch, name: string) {
  const [, ...includes] = sketch[name];
  return includes
    .filter((it) => !it.startsWith('?'))
    .map((it, order) => ({
      name: bare(it),
      line: order + 1,
      unused: it.startsWith('!'),
      isReplaceable: it.startsWith('~'),
    }));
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
      forwardDeclaration: it.isReplaceable
        ? { declarations: ['struct Part;'], replacements: [], savedLines: sketch[it.name][0], savedRebuilds: 1 }
        : undefined,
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

/** Files are foreign or public by their top folder. */
function ownershipOf(path: string): Ownership {
  const plain = { isPublic: false, isConfigurationHeader: false };
  if (!path.startsWith(`${ROOT}/`)) return { ...plain, owner: 'outside', why: 'it is outside the project' };
  if (path.startsWith(pathOf('vendor/'))) return { ...plain, owner: 'vendored', why: 'it is under vendor/' };
  if (path.startsWith(pathOf('build/'))) return { ...plain, owner: 'generated', why: 'it is in the build folder' };
  if (path.startsWith(pathOf('api/'))) return { ...plain, owner: 'own', isPublic: true, why: 'the build installs it' };
  return { ...plain, owner: 'own', why: '' };
}

export function graphOf(
  sketch: Sketch,
  changes: Partial<GraphInput> & { reaches?: Iterable<Reach> } = {},
): ProjectGraph {
  const names = Object.keys(sketch);
  const assembly = new GraphAssembly({
    root: ROOT,
    notes: [],
    reports: names.filter((name) => ownershipOf(pathOf(name)).owner === 'own').map((name) => reportOf(sketch, name)),
    fixes: [],
    ownershipOf,
    onlyFromReports: false,
    ...changes,
  });
  if (changes.reaches) for (const reach of changes.reaches) assembly.addReach(reach);
  else for (const name of names) if (name.endsWith('.c')) assembly.addReach(reachOf(sketch, name));
  return assembly.finish();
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

/**
 * The shape of an operating system's kernel. At scale 1: 2,700 source files and 4,500 headers, about 60,000 includes
 * of which 5,000 are unused, and a tangled core of some 650 headers that every source file reads.
 */
export function kernelSketch(scale = 1): Sketch {
  const { below, chance, pick, times } = seededRandom(7);
  const areas = [
    'arch/x86',
    'block',
    'crypto',
    'drivers/gpu',
    'drivers/net',
    'drivers/usb',
    'fs',
    'kernel',
    'mm',
    'net',
  ];
  const folders = times(Math.ceil(150 * scale), (order) => `${areas[order % areas.length]}/part${order}`);
  const core = times(650, (order) => `${['include/core', 'include/core', 'api', 'build'][order % 4]}/base${order}.h`);
  const shared = times(2050 * scale, (order) => `${order % 20 ? 'include/core' : 'vendor/zip'}/shared${order}.h`);
  const marked = (names: string[]) =>
    [...new Set(names)].map((name) => (chance(0.093) ? '!' : chance(0.005) ? '~' : '') + name);
  const sketch: Sketch = {};
  core.forEach((name, order) => {
    const earlier = order === 0 ? [] : [core[order - 1], ...times(6, () => core[below(order)])];
    const later = order % 40 === 1 ? [core[Math.min(order + 9, core.length - 1)]] : [];
    sketch[name] = [40 + below(400), ...marked([...earlier, ...later]), ...times(2, () => `?${core[below(order)]}`)];
  });
  shared.forEach((name, order) => {
    sketch[name] = [
      40 + below(400),
      ...marked([...times(5, () => pick(core)), ...times(Math.min(order, 1), () => shared[below(order)])]),
    ];
  });
  for (const folder of folders) {
    const local = times(12, (order) => `${folder}/local${order}.h`);
    for (const name of local)
      sketch[name] = [30 + below(200), ...marked([...times(3, () => pick(core)), pick(shared)])];
    for (let order = 0; order < 18; order++) {
      const includes = [...times(7, () => pick(core)), ...times(4, () => pick(shared)), ...times(2, () => pick(local))];
      sketch[`${folder}/unit${order}.c`] = [200 + below(2000), core[core.length - 1], ...marked(includes)];
    }
  }
  return sketch;
}
