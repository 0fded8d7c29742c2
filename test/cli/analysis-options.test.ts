import { Command } from 'commander';
import { expect, test } from 'vitest';
import { addAnalysisOptions, analysisArguments, projectOptions } from '../../engine/cli/analysis-options.ts';

function parse(args: string[]) {
  const command = addAnalysisOptions(new Command()).exitOverride().parse(args, { from: 'user' });
  return projectOptions([], command.opts());
}

test.for([
  '',
  '-p . --missing --include-cleaner-stdlib --no-system --no-cache -j 3',
  '--ignore-header=-a --ignore-header b --mapping-file m.imp --query-driver /opt/*',
])('the dashboard hands on "%s" to its server unchanged', (line) => {
  const options = parse(line.split(' ').filter(Boolean));
  expect(parse(analysisArguments(options))).toEqual(options);
});

test('compiler flags are handed on last', () => {
  expect(analysisArguments({ ...parse(['--stdlib']), compilerFlags: ['-DA'] })).toEqual(['--stdlib', '--', '-DA']);
});
