// The arguments that LSP lets a client add to the command that the user has set.
import { InputError } from '../errors.ts';
import type { ProjectOptions } from '../project/types.ts';

const APPENDED = /^--(?:stdio|clientProcessId=(.*))$/;

export interface ClientFlags {
  clientProcessId?: string;
}

/** A client puts its own arguments last, so after a `--` they would pass for compiler flags. */
export function takeClientArguments(
  options: ProjectOptions,
  { clientProcessId: id }: ClientFlags,
): { options: ProjectOptions; processId: number | undefined } {
  for (const flag of options.compilerFlags ?? []) id = APPENDED.exec(flag)?.[1] ?? id;
  if (id !== undefined && !/^\d+$/.test(id)) throw new InputError(`--clientProcessId must be a number, not "${id}"`);
  return {
    options: { ...options, compilerFlags: options.compilerFlags?.filter((flag) => !APPENDED.test(flag)) },
    processId: id === undefined ? undefined : Number(id),
  };
}
