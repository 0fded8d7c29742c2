import type { FileReport } from '../../../protocol/report.ts';
import { distinctBy } from '../../collections.ts';
import type { Evidence } from '../6-facts/model.ts';

/** Fills in a report from the evidence of each variant of its file. */
export function withEvidence(report: FileReport, evidence: Evidence[]): FileReport {
  for (const include of report.includes) {
    if (include.status !== 'used' && include.status !== 'exported') continue;
    const lists = evidence.map(({ symbols }) => symbols[include.line] ?? []);
    include.symbols = lists.length === 1 ? lists[0] : distinctBy(lists.flat(), ({ name }) => name);
  }
  const missing = report.missing.length > 0 ? evidence.flatMap((variant) => variant.missing) : [];
  report.missing = report.missing.flatMap(({ spelling }) => missing.find((other) => other.spelling === spelling) ?? []);
  return report;
}
