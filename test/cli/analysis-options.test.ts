import { Command } from 'commander';
import { expect, test } from 'vitest';
import { addAnalysisOptions, analysisArguments, projectOptions } from '../../engine/cli/analysis-options.ts';

function parse(args: string[]) {
  const command = addAnalysisOptions(new Command())
    .exitOverride()
    .configureOutput({ writeErr() {} })
    .parse(args, { from: 'user' });
  return projectOptions([], command.opts());
}

test.for([
  '',
  '-p . --missing --include-cleaner-stdlib --no-system --no-cache -j 3',
  '-p . -p .. --public --forward-declare --max-repairs all',
  '--no-public --no-forward-declare --max-repairs 0',
  '--ignore-header=-a --ignore-header b --mapping-file m.imp --query-driver /opt/*',
])('the dashboard hands on "%s" to its server unchanged', (line) => {
  const options = parse(line.split(' ').filter(Boolean));
  expect(parse(analysisArguments(options))).toEqual(options);
});

test('-p repeats, and --max-repairs takes a number or all', () => {
  expect(parse(['-p', '/', '-p', '.', '--public', '--forward-declare', '--max-repairs', 'all'])).toMatchObject({
    buildDirectory: '/',
    moreBuildDirectories: [process.cwd()],
    public: true,
    forwardDeclare: true,
    maxRepairs: Infinity,
  });
  expect(() => parse(['--max-repairs', '-1'])).toThrow(/whole number from 0, or "all"/);
});

test('compiler flags are handed on last', () => {
  expect(analysisArguments({ ...parse(['--stdlib']), compilerFlags: ['-DA'] })).toEqual(['--stdlib', '--', '-DA']);
});
