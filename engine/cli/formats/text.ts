// Findings as compilers print them, so that editors and terminals can jump to each.
import type { Problem } from '../../../protocol/report.ts';
import type { CheckResult, Finding } from '../findings.ts';
import { sourceLine } from '../source-lines.ts';
import { count, displayPath, paint, printable } from '../terminal.ts';

/** A longer line is generated code, and would bury the findings. */
const LONGEST_LINE_SHOWN = 400;

export function format(result: CheckResult): string {
  return [...result.problems.map(problemLine), ...result.findings.flatMap(findingLines), summary(result), ''].join(
    '\n',
  );
}

export function problemLine({ path, line, message }: Problem): string {
  const place = line === undefined ? displayPath(path) : `${displayPath(path)}:${line}`;
  return `${paint('bold', `${place}:`)} ${paint(['bold', 'cyan'], 'note:')} ${printable(message)}`;
}

function findingLines(finding: Finding): string[] {
  const text = sourceLine(finding.path, finding.line) ?? '';
  const { column, length } = finding.span ?? directiveSpan(text, finding.spelling);
  const place = paint('bold', `${displayPath(finding.path)}:${finding.line}:${column}:`);
  const heading = `${place} ${paint(['bold', 'magenta'], 'warning:')} ${printable(finding.message)} [${finding.rule}]`;
  if (text === '' || text.length > LONGEST_LINE_SHOWN) return [heading];
  const number = String(finding.line).padStart(5);
  const marker = paint(['bold', 'green'], '^'.padEnd(length, '~'));
  return [
    heading,
    `${number} | ${printable(text)}`,
    `${' '.repeat(number.length)} | ${blanksUnder(text.slice(0, column - 1))}${marker}`,
  ];
}

function directiveSpan(text: string, spelling: string): { column: number; length: number } {
  const start = Math.max(0, text.indexOf('#'));
  const name = text.indexOf(spelling, start);
  const end = name < 0 ? text.trimEnd().length : name + spelling.length;
  return { column: start + 1, length: end - start };
}

/** White space as wide as the text: tabs stay, combining marks take no column, East Asian letters take two. */
function blanksUnder(text: string): string {
  return text.replace(/[^\t]/gu, (character) => {
    if (character < '\u0300') return ' ';
    if (/\p{M}/u.test(character)) return '';
    return /[\u2e80-\ua4cf\uac00-\ud7a3\uff01-\uff60\p{Emoji_Presentation}]/u.test(character) ? '  ' : ' ';
  });
}

export function summary({ reports, findings, baselined, problems }: CheckResult): string {
  const unused = findings.filter(({ rule }) => rule === 'unused-includes').length;
  const missing = findings.length - unused;
  const kinds = [unused > 0 && count(unused, 'unused include'), missing > 0 && count(missing, 'missing include')];
  const files = new Set(findings.map(({ path }) => path)).size;
  const verdict =
    findings.length === 0
      ? paint('green', `No ${baselined > 0 ? 'new ' : ''}findings in ${count(reports.length, 'file')}.`)
      : paint('bold', `${kinds.filter(Boolean).join(' and ')} in ${files} of ${count(reports.length, 'file')}.`);
  return [
    verdict,
    baselined > 0 && `The baseline accepts ${count(baselined, 'finding')}.`,
    problems.length > 0 && `${count(problems.length, 'problem')} limited the analysis; see "inclean doctor FILE".`,
  ]
    .filter(Boolean)
    .join(' ');
}
