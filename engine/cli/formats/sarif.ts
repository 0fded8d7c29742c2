// SARIF 2.1.0, for code scanning services.
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { version } from '../../../package.json';
import type { LineEdit } from '../../../protocol/fix.ts';
import type { Removal } from '../../apply/single-fixes.ts';
import { checkoutOf, isInside } from '../../project/paths.ts';
import { decode, splitLines } from '../../text/encoding.ts';
import type { PlannedFile, Workspace } from '../../workspace/types.ts';
import type { CheckResult, Finding } from '../findings.ts';
import { portablePath } from '../paths.ts';
import type { ProgressBar } from '../progress.ts';
import { RULES } from './sarif-rules.ts';

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';
const ROOT_ID = 'SRCROOT';

export async function format(result: CheckResult, workspace: Workspace, progress: ProgressBar): Promise<string> {
  const root = checkoutOf(result.root) ?? result.root;
  const fixFor = await planFixes(result, workspace, progress);
  progress.clear();
  const results = result.findings.map((finding) => resultOf(finding, fixFor(finding), root));
  const rules = Object.entries(RULES).map(([id, { short, full, help }]) => ({
    id,
    shortDescription: { text: short },
    fullDescription: { text: full },
    help: { text: help },
    defaultConfiguration: { level: 'warning' },
    properties: { tags: ['maintainability'] },
  }));
  const notifications = result.problems.map(({ path, line, message }) => ({
    level: 'warning',
    message: plainMessage(message),
    locations: [location(root, path, line === undefined ? undefined : { startLine: line })],
  }));
  const run = {
    tool: { driver: { name: 'inclean', version, rules } },
    originalUriBaseIds: { [ROOT_ID]: { uri: pathToFileURL(join(root, sep)).href } },
    columnKind: 'utf16CodeUnits',
    invocations: [{ executionSuccessful: true, toolExecutionNotifications: notifications }],
    results,
  };
  return `${JSON.stringify({ $schema: SCHEMA, version: '2.1.0', runs: [run] }, null, 2)}\n`;
}

/** One plan serves every finding. Each gets the part that is safe alone, since a reader may accept no other. */
async function planFixes(
  { findings, reports }: CheckResult,
  workspace: Workspace,
  { onProgress }: ProgressBar,
): Promise<(finding: Finding) => PlannedFile[]> {
  const includes = new Map(reports.map((report) => [report.path, report.includes]));
  const removals = new Map<Finding, Removal>();
  for (const finding of findings.filter(({ rule }) => rule === 'unused-includes')) {
    const include = includes.get(finding.path)?.find(({ line }) => line === finding.line);
    if (include) removals.set(finding, { ...include, path: finding.path });
  }
  const remove = [...removals.values()].map(({ path, line }) => ({ path, line }));
  const add = findings
    .filter(({ rule }) => rule === 'missing-includes')
    .map(({ path, spelling }) => ({ path, spelling }));
  const paths = [...new Set([...remove, ...add].map(({ path }) => path))];
  if (paths.length === 0) return () => [];

  const { SingleFixes } = await import('../../apply/single-fixes.ts');
  const { files } = await workspace.planFix({ paths, remove, ...(add.length > 0 && { add }) }, { onProgress });
  const mayRepair = remove.length > 0 && files.some(({ edits }) => edits.some(({ text }) => text));
  const reaches = mayRepair
    ? await workspace.reach(
        files.map(({ path }) => path),
        { onProgress },
      )
    : [];
  const fixes = new SingleFixes(files, [...removals.values()], reaches);
  return (finding) => {
    const removal = removals.get(finding);
    if (removal) return fixes.removing(removal);
    return finding.rule === 'missing-includes' ? fixes.inserting(finding.path, finding.spelling) : [];
  };
}

function resultOf(
  { rule, path, line, span, spelling, message, saving }: Finding,
  fix: PlannedFile[],
  root: string,
): object {
  const columns = span && { startColumn: span.column, endColumn: span.column + span.length };
  const description = plainMessage(`${rule === 'unused-includes' ? 'Remove' : 'Add'} #include ${spelling}`);
  const artifactChanges = fix.map((file) => ({
    artifactLocation: artifact(root, file.path),
    replacements: replacementsOf(file),
  }));
  return {
    ruleId: rule,
    ruleIndex: Object.keys(RULES).indexOf(rule),
    level: 'warning',
    message: plainMessage(message),
    locations: [location(root, path, { startLine: line, ...columns })],
    fixes: fix.length > 0 ? [{ description, artifactChanges }] : undefined,
    properties: saving,
  };
}

function replacementsOf({ before, edits }: PlannedFile): object[] {
  const lines = splitLines(decode(before));
  const last = lines.at(-1) ?? '';
  // Without a final line end there is no line after the last, so the file ends in a column of that line.
  const startOf = (line: number): [number, number] =>
    line > lines.length && /[^\r\n]$/.test(last) ? [lines.length, last.length + 1] : [line, 1];
  return edits.map(({ line, removedLines, text }: LineEdit) => {
    const [startLine, startColumn] = startOf(line);
    const [endLine, endColumn] = startOf(line + removedLines);
    return { deletedRegion: { startLine, startColumn, endLine, endColumn }, insertedContent: { text } };
  });
}

function location(root: string, path: string, region?: object): object {
  return { physicalLocation: { artifactLocation: artifact(root, path), region } };
}

function artifact(root: string, path: string): object {
  if (!isInside(path, root)) return { uri: pathToFileURL(path).href };
  return { uri: portablePath(root, path).split('/').map(encodeURIComponent).join('/'), uriBaseId: ROOT_ID };
}

/** In a SARIF message, square brackets make a link and braces a placeholder. */
function plainMessage(text: string): { text: string } {
  return { text: text.replace(/[[\]]/g, '\\$&').replace(/[{}]/g, '$&$&') };
}
