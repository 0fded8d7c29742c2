// Findings as compilers print them, so that editors and terminals can jump to each.
import type { FileReport, KeepReason, Problem } from '../../../protocol/report.ts';
import { listOf } from '../../server/wording.ts';
import type { CheckResult, Finding, Rule } from '../findings.ts';
import { sourceLine } from '../source-lines.ts';
import { count, displayPath, paint, printable } from '../terminal.ts';

/** A longer line is generated code, and would bury the findings. */
const LONGEST_LINE_SHOWN = 400;

const NOUNS: Record<Rule, string> = {
  'unused-includes': 'unused include',
  'missing-includes': 'missing include',
  'forward-declarations': 'replaceable include',
};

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

export function summary({ reports, findings, baselined, problems, allowsAllRepairs }: CheckResult): string {
  const kinds = Object.entries(NOUNS).flatMap(([rule, noun]) => {
    const amount = findings.filter((finding) => finding.rule === rule).length;
    return amount > 0 ? count(amount, noun) : [];
  });
  const files = new Set(findings.map(({ path }) => path)).size;
  const verdict =
    findings.length === 0
      ? paint('green', `No ${baselined > 0 ? 'new ' : ''}findings in ${count(reports.length, 'file')}.`)
      : paint('bold', `${listOf(kinds)} in ${files} of ${count(reports.length, 'file')}.`);
  const totals = [
    verdict,
    baselined > 0 && `The baseline accepts ${count(baselined, 'finding')}.`,
    problems.length > 0 && `${count(problems.length, 'problem')} limited the analysis; see "inclean doctor FILE".`,
  ]
    .filter(Boolean)
    .join(' ');
  return [totals, ...heldBackLines(reports, allowsAllRepairs)].join('\n');
}

/** The includes in which no use was found, and that only a cautious default keeps. */
function heldBackLines(reports: FileReport[], allowsAllRepairs = false): string[] {
  const kinds: [KeepReason, cause: string, option: string][] = [
    ['public', 'in public headers', '--public releases them'],
    allowsAllRepairs
      ? ['relied-on', 'that other files rely on', 'those files may not be edited']
      : ['relied-on', 'that other files rely on', '--max-repairs all releases those whose users may be edited'],
  ];
  return kinds.flatMap(([reason, cause, option]) => {
    const amount = reports.reduce(
      (sum, { includes }) => sum + includes.filter((include) => include.reason === reason).length,
      0,
    );
    return amount > 0 ? `Held back ${count(amount, 'include')} ${cause}; ${option}.` : [];
  });
}
