// SARIF 2.1.0, for code scanning services.
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { version } from '../../../package.json';
import type { LineEdit } from '../../../protocol/fix.ts';
import { checkoutOf, isInside } from '../../project/paths.ts';
import { decode, splitLines } from '../../text/encoding.ts';
import type { PlannedFile, Workspace } from '../../workspace/types.ts';
import type { CheckResult, Finding, Rule } from '../findings.ts';
import { portablePath } from '../paths.ts';
import type { ProgressBar } from '../progress.ts';

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';
const ROOT_ID = 'SRCROOT';

const RULES: Record<Rule, string> = {
  'unused-includes': 'An included header provides nothing that the file uses.',
  'missing-includes': 'A symbol is used, but no header that provides it is included directly.',
};

export async function format(result: CheckResult, workspace: Workspace, progress: ProgressBar): Promise<string> {
  const root = checkoutOf(result.root) ?? result.root;
  const results: object[] = [];
  for (const finding of result.findings) {
    results.push(resultOf(finding, await fixFor(finding, workspace), root));
    progress.show('planning', results.length, result.findings.length);
  }
  progress.clear();
  const rules = Object.entries(RULES).map(([id, text]) => ({
    id,
    shortDescription: { text },
    defaultConfiguration: { level: 'warning' },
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

/** Each fix is planned alone, with its insertions and repairs, since a reader may accept one and not the others. */
async function fixFor({ rule, path, line, spelling }: Finding, workspace: Workspace): Promise<PlannedFile[]> {
  const edit = rule === 'unused-includes' ? { remove: [{ path, line }] } : { add: [{ path, spelling }] };
  return (await workspace.planFix({ paths: [path], ...edit })).files;
}

function resultOf({ rule, path, line, span, spelling, message }: Finding, fix: PlannedFile[], root: string): object {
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
