import { existsSync } from 'node:fs';
import type { FileReport, IncludeReport, IncludeStatus, MissingInclude, SymbolUse } from '../../../protocol/report.ts';
import { InputError } from '../../errors.ts';
import { withForwardSlashes } from '../../project/paths.ts';
import type { ProjectOptions } from '../../project/types.ts';
import { KEEP_REASONS, listOf, overrideOf, savingOf } from '../../server/wording.ts';
import { ExitCode } from '../exit-code.ts';
import { problemsOf } from '../findings.ts';
import { problemLine } from '../formats/text.ts';
import { shortestChain } from '../include-chain.ts';
import { existingPath, requireFile } from '../paths.ts';
import { displayPath, paint, printable, printLines, type Style } from '../terminal.ts';
import { withWorkspace } from '../with-workspace.ts';

/** How many symbols each include shows, unless it is the one that was asked about. */
const SYMBOLS_IN_OVERVIEW = 5;

const STATUS_STYLES: Record<IncludeStatus | 'missing', Style> = {
  used: 'green',
  exported: 'blue',
  kept: 'yellow',
  unused: ['bold', 'red'],
  unresolved: 'cyan',
  missing: ['bold', 'magenta'],
};

type HeaderTest = (header: { spelling: string; resolved: string | null }) => boolean;

export function why(options: ProjectOptions, header: string | undefined): Promise<ExitCode> {
  const path = requireFile(options.paths[0]);
  // What the file uses from an indirect header is part of the answer about that header.
  const missing = options.missing ?? (header === undefined ? undefined : true);
  return withWorkspace({ ...options, missing }, async (workspace, progress) => {
    const report = (await workspace.check([path], progress)).find((candidate) => candidate.path === path);
    if (!report) throw new InputError(`${path}: not checked: it is excluded, generated or outside the project`);
    progress.clear();
    printLines(problemsOf([report]).map(problemLine));
    if (header === undefined) {
      const lines = reportLines(report, () => true, SYMBOLS_IN_OVERVIEW);
      printLines(lines.length > 0 ? lines : [printable(`${displayPath(path)} has no includes.`)]);
      return ExitCode.ok;
    }

    const isAsked = headerTest(header);
    const lines = reportLines(report, isAsked, Infinity);
    if (!report.includes.some(isAsked)) {
      const chain = shortestChain(await workspace.reach([path], progress), path, isAsked);
      progress.clear();
      if (chain) {
        lines.push(
          printable(`${displayPath(chain[chain.length - 1].resolved)} arrives indirectly:`),
          ...chain.map(({ path, line, spelling }) => printable(`  ${displayPath(path)}:${line}: #include ${spelling}`)),
        );
      }
    }
    if (lines.length > 0) printLines(lines);
    else printLines([printable(`${displayPath(path)} does not include ${header}, directly or indirectly.`)]);
    return lines.length > 0 ? ExitCode.ok : ExitCode.findings;
  });
}

/** A header may be named as it is spelled, with or without its quotes, by its path, or by the end of its path. */
function headerTest(header: string): HeaderTest {
  const name = header.replace(/^["<](.*)[">]$/, '$1');
  const file = existsSync(name) ? existingPath(name) : undefined;
  return ({ spelling, resolved }) =>
    spelling.slice(1, -1) === name ||
    (resolved !== null && (resolved === file || withForwardSlashes(resolved).endsWith(`/${name}`)));
}

export function reportLines(
  { path, includes, missing }: FileReport,
  isShown: HeaderTest,
  symbolLimit: number,
): string[] {
  return [
    ...includes
      .filter(isShown)
      .flatMap((include) => [
        includeLine(path, include),
        ...symbolLines(include.symbols, symbolLimit),
        ...adviceLines(include),
      ]),
    ...missing
      .filter(isShown)
      .flatMap((include) => [missingLine(path, include), ...symbolLines(include.symbols, symbolLimit)]),
  ];
}

function includeLine(path: string, include: IncludeReport): string {
  const { line, spelling, status, reason, detail, pragma, replacements = [] } = include;
  const remarks = [
    detail ?? (reason && KEEP_REASONS[reason]),
    pragma && `see ${displayPath(pragma.path)}:${pragma.line}`,
    replacements.length > 0 && `replace with ${listOf(replacements)}`,
  ].filter(Boolean);
  const verdict = paint(STATUS_STYLES[status], reason ? `${status} (${reason})` : status);
  const place = paint('bold', `${displayPath(path)}:${line}: ${spelling}`);
  return `${place} is ${verdict}${remarks.length > 0 ? printable(`: ${remarks.join('; ')}`) : ''}`;
}

/** What the user can do about it. */
function adviceLines({ reason, detail, forwardDeclaration: advice }: IncludeReport): string[] {
  const override = reason && overrideOf(reason, detail ?? KEEP_REASONS[reason]);
  const lines = [
    ...(override ? [`${override}.`] : []),
    ...(reason === 'convention'
      ? ['No option overrides this; remove the line by hand if the convention does not apply.']
      : []),
    ...(advice
      ? [
          `Only names are used. To save ${savingOf(advice)}, "inclean fix --forward-declare" writes instead:`,
          ...advice.replacements.map((spelling) => `  #include ${spelling}`),
          ...advice.declarations.map((declaration) => `  ${declaration}`),
        ]
      : []),
  ];
  return lines.map((line) => printable(`    ${line}`));
}

function missingLine(path: string, { spelling, chain }: MissingInclude): string {
  const route = chain.length > 0 ? printable(`: reached by ${chain.map(displayPath).join(' -> ')}`) : '';
  return `${paint('bold', `${displayPath(path)}: ${spelling}`)} is ${paint(STATUS_STYLES.missing, 'missing')}${route}`;
}

function symbolLines(symbols: SymbolUse[], limit: number): string[] {
  const shown = symbols.slice(0, limit);
  const width = shown.reduce((widest, { name }) => Math.max(widest, name.length), 0);
  const lines = shown.map(({ name, use, line, declaration }) => {
    const origin = declaration ? `, declared at ${displayPath(declaration.path)}:${declaration.line}` : '';
    return `    ${printable(name.padEnd(width))}  ${use} on line ${line}${paint('dim', origin)}`;
  });
  const hidden = symbols.length - shown.length;
  return hidden > 0 ? [...lines, paint('dim', `    and ${hidden} more; name the header to see them all`)] : lines;
}
