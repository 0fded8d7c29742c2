import { CommanderError } from 'commander';
import { InputError } from '../errors.ts';
import { ExitCode } from './exit-code.ts';
import { runProgram } from './program.ts';
import { printError } from './terminal.ts';

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early. Any other loss of output must not pass for success.
    if (error.code === 'EPIPE') return;
    if (stream === process.stdout) printError(`cannot write the output: ${error.message}`);
    process.once('exit', () => (process.exitCode = ExitCode.failed));
  });
}

// The process is left to end by itself: `process.exit` would cut off output that a pipe has not taken yet.
try {
  process.exitCode = await runProgram(process.argv.slice(2));
} catch (error) {
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? ExitCode.ok : ExitCode.failed;
  if (error instanceof InputError) printError(error.message);
  else if (!(error instanceof CommanderError)) console.error('inclean: internal error:', error);
}
