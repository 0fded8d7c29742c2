import type { CheckResult } from '../findings.ts';

/** Raised only when a field goes or changes its meaning. */
const FORMAT_VERSION = 1;

export function format({ root, reports, findings }: CheckResult): string {
  const listed = findings.map(({ rule, path, line, spelling, message, saving }) => ({
    rule,
    path,
    line,
    spelling,
    message,
    ...saving,
  }));
  return `${JSON.stringify({ version: FORMAT_VERSION, root, files: reports, findings: listed })}\n`;
}
