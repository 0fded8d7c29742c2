// Checks the shape of incoming JSON. The first messages must be checked before anything is answered, and loading zod
// would add a quarter to the time to the first diagnostics.
import { ResponseError } from 'vscode-jsonrpc/node';
import { ErrorCode } from '../../protocol/methods.ts';

/** Returns the value with its type, or throws an error that names `place`. */
export type Shape<Value> = (value: unknown, place: string) => Value;

export function invalidParams(message: string): ResponseError {
  return new ResponseError(ErrorCode.invalidParams, message);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function satisfying<Value>(expected: string, test: (value: unknown) => value is Value): Shape<Value> {
  return (value, place) => {
    if (!test(value)) throw invalidParams(`${place} must be ${expected}.`);
    return value;
  };
}

export const string = satisfying('a string', (value) => typeof value === 'string');
export const boolean = satisfying('true or false', (value) => typeof value === 'boolean');
export const integer = satisfying('an integer', (value): value is number => Number.isInteger(value));

export function integerFrom(least: number): Shape<number> {
  return satisfying(
    `an integer from ${least}`,
    (value): value is number => Number.isInteger(value) && Number(value) >= least,
  );
}

export function oneOf<const Value extends string>(...values: Value[]): Shape<Value> {
  return satisfying(`one of ${values.join(', ')}`, (value): value is Value => values.includes(value as Value));
}

/** Clients differ in whether they leave a field out or send null. */
export function optional<Value>(shape: Shape<Value>): Shape<Value | undefined> {
  return (value, place) => (value === undefined || value === null ? undefined : shape(value, place));
}

export function arrayOf<Value>(shape: Shape<Value>): Shape<Value[]> {
  return (value, place) => {
    if (!Array.isArray(value)) throw invalidParams(`${place} must be an array.`);
    return value.map((item, index) => shape(item, `${place}[${index}]`));
  };
}

/** Other fields are dropped, since each version of LSP adds some. */
export function object<Fields>(shapes: { [Name in keyof Fields]: Shape<Fields[Name]> }): Shape<Fields> {
  return (value, place) => {
    // Lua cannot tell an empty object from an empty array.
    const fields = Array.isArray(value) && value.length === 0 ? {} : value;
    if (!isRecord(fields)) throw invalidParams(`${place} must be an object.`);
    const entries = Object.entries<Shape<unknown>>(shapes);
    return Object.fromEntries(
      entries.map(([name, shape]) => [name, shape(fields[name], `${place}.${name}`)]),
    ) as Fields;
  };
}
