// GitHub Actions workflow commands, which become annotations on a pull request.
import { checkoutOf } from '../../project/paths.ts';
import type { CheckResult } from '../findings.ts';
import { portablePath } from '../paths.ts';
import { summary } from './text.ts';

type Properties = Record<string, string | number | undefined>;

export function format(result: CheckResult): string {
  // GitHub names files from the top of the repository, which may lie above the project.
  const root = checkoutOf(result.root) ?? result.root;
  const problems = result.problems.map(({ path, line, message }) =>
    annotation('notice', { file: portablePath(root, path), line, title: 'inclean' }, message),
  );
  const findings = result.findings.map(({ path, line, span, rule, message }) => {
    const columns = span && { col: span.column, endColumn: span.column + span.length };
    return annotation('warning', { file: portablePath(root, path), line, ...columns, title: rule }, message);
  });
  return [...findings, ...problems, summary(result), ''].join('\n');
}

function annotation(level: string, properties: Properties, message: string): string {
  const written = Object.entries(properties)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
  return `::${level} ${written.join(',')}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`;
}
