/** A fault in what the user gave us. Its message names the file and the cause, and is shown without a stack. */
export class InputError extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
