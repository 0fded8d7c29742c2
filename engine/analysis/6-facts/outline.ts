// The includes of a variant, each with what stands around it.
import { basename } from 'node:path';
import { obtain } from '../../collections.ts';
import { headerNameOf, spellingOf, type Segment } from '../1-preprocess/segment.ts';
import { isInclude, type SourceFile } from '../1-preprocess/source-file.ts';
import { Surrounding, type Edge, type Inclusion } from '../1-preprocess/translation-unit.ts';
import { Role } from '../2-parse/roles.ts';
import type { FileVariant } from '../3-symbols/file-variant.ts';
import type { Providers } from '../5-providers/providers.ts';
import { sortOf } from './decl-words.ts';
import { FORCED, type Directive, type Outline } from './model.ts';

const FORWARDING_NAME = /fwd|forward/i;

export function writtenSpelling(file: SourceFile, directive: number): string {
  const text = file.operandText(file.directives[directive]);
  return /^("[^"]*"|<[^>]*>|\w+)/.exec(text)?.[0] ?? text;
}

/** Every include of a file, as if none were active. */
export function writtenIncludesOf(file: SourceFile): Directive[] {
  const { directives } = file;
  const includes: Directive[] = [];
  let block = 0;
  directives.forEach((directive, index) => {
    const { kind, hash, branch } = directive;
    if (hash !== directives[index - 1]?.end || kind === 'define' || kind === 'undef' || kind === 'pragma') block++;
    if (!isInclude(directive)) return;
    const [line, endLine] = [file.lineOf(index), file.endLineOf(index)];
    const include: Directive = { index, line, spelling: writtenSpelling(file, index), block };
    if (endLine > line) include.endLine = endLine;
    if (file.isConditional(index)) include.branch = [branch, directives[branch].next];
    includes.push(include);
  });
  return includes;
}

/** By directive, the `extern "C"`, packing and settings that the file itself has opened above it. */
function surroundingsIn({ segments, system }: Inclusion): Map<number, number> {
  const surroundings = new Map<number, number>();
  let braces: boolean[] = [];
  let packDepth = 0;
  let isSystemHeader = false;
  const settings = [false];
  for (const segment of segments) {
    braces = braces.slice(0, Math.max(0, braces.length - segment.braces.closed)).concat(segment.braces.opened);
    packDepth += segment.packDepth;
    isSystemHeader ||= segment.systemHeader;
    for (const step of segment.settings ?? []) {
      if (step > 0) settings.push(settings[settings.length - 1]);
      else if (step === 0) settings[settings.length - 1] = true;
      else if (settings.length > 1) settings.pop();
    }
    const bits =
      (braces.includes(true) ? Surrounding.CLinkage : 0) |
      (packDepth > 0 ? Surrounding.Packed : 0) |
      (!system && (isSystemHeader || settings.at(-1)) ? Surrounding.Settings : 0);
    if (bits && segment.include) surroundings.set(segment.include.directive, bits);
  }
  return surroundings;
}

const undefinedNames = new WeakMap<SourceFile, Set<number>>();

/** The macros that a header takes as requests, and undefines once it has served them. */
export const requestsOf = (file: SourceFile): Set<number> =>
  obtain(
    undefinedNames,
    file,
    () =>
      new Set(file.guard?.whole ? [] : file.directives.flatMap((d) => (d.kind === 'undef' ? file.operandOf(d) : []))),
  );

function isPartial({ target }: Edge, above: Segment | undefined): boolean {
  const asks = ({ writes }: Segment, file: SourceFile): boolean =>
    writes.some((macro) => typeof macro !== 'number' && requestsOf(file).has(macro.name));
  return target !== undefined && above !== undefined && asks(above, target);
}

/** For a header such as `fwd.h`: `car::Engine` for each `namespace car { struct Engine; }`. */
function forwardsOf({ decls, stream, source }: FileVariant): string[] | undefined {
  if (!FORWARDING_NAME.test(basename(source.path))) return undefined;
  return decls.flatMap(({ head, headEnd, scope }) => {
    const isBare = stream.roles[head] === Role.Class && stream.afterAttributes(head + 1) === headEnd - 1;
    return isBare && scope.kind === 'namespace' ? scope.prefix + stream.textAt(headEnd - 1) : [];
  });
}

const dependsOnLinkage = (variant: FileVariant): boolean =>
  variant.stream.cplusplus &&
  variant.decls.some((decl) => /function|value/.test(sortOf(decl)) && !variant.hasCLinkage(decl));

export function outlineOf(providers: Providers, inclusion: Inclusion): Outline {
  const { graph, unit, enteredVariantOf } = providers.symbols;
  const { source, edges, segments, system, found, inlined } = inclusion;
  const variant = enteredVariantOf.get(inclusion)?.variant;
  const active = new Map(edges.map((edge, i) => [edge.directive, { edge, above: segments[i] }]));
  const surroundings = surroundingsIn(inclusion);
  const describe = (include: Directive, edge: Edge): Directive => {
    const { header, target, failure, entered, insideDeclaration } = edge;
    return Object.assign(include, {
      spelling: header ? spellingOf(header) : include.spelling,
      target: target?.path,
      failure,
      standard: graph.standardNameOf(edge),
      surroundings: surroundings.get(edge.directive),
      isTextual: entered?.inlined || undefined,
      isInsideDeclaration: insideDeclaration || undefined,
    });
  };
  const forced = inclusion === unit.main ? unit.root.edges.filter(({ header }) => header) : [];
  const includes = forced.map((edge) => describe({ index: FORCED, line: 0, spelling: '', block: -1 }, edge));
  for (const include of writtenIncludesOf(source)) {
    const { edge, above } = active.get(include.index) ?? {};
    if (edge) {
      if (system && isPartial(edge, above)) include.isPartial = true;
      includes.push(describe(include, edge));
    } else if (!system) {
      const isHeaderName = /^["<]/.test(include.spelling);
      include.target = isHeaderName ? unit.search.find(headerNameOf(include.spelling), found)?.path : undefined;
      includes.push({ ...include, isInactive: true });
    }
  }
  const probes = segments.flatMap((segment) => segment.probes.map(({ header }) => spellingOf(header)));
  return {
    path: source.path,
    hash: source.hash,
    directory: found.directory,
    lines: source.text.lineCount,
    isLibrary: system,
    isTextual: !variant,
    isPrivate: providers.isPrivate(source) || (inlined && !system),
    hasOnlyDirectives: variant?.decls.length === 0,
    dependsOnLinkage:
      variant !== undefined && !enteredVariantOf.get(inclusion)?.inStandardLibrary && dependsOnLinkage(variant),
    probes: probes.length > 0 ? probes : undefined,
    forwards: variant && !system ? forwardsOf(variant) : undefined,
    includes,
  };
}
