/** A fault in what the user gave us. Its message names the file and the cause, and is shown without a stack. */
export class InputError extends Error {
  readonly isInputError = true;
}

/** An error that comes from another thread keeps its properties, but not its class. */
export function withItsClass(error: Error): Error {
  return 'isInputError' in error ? new InputError(error.message) : error;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
