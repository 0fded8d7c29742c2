// The value of an `#if` expression, in 64-bit arithmetic.
import { LimitError, MAX_NESTING } from '../../limits.ts';
import { spellings } from './spellings.ts';
import { ALTERNATIVE_OPERATORS, Kind } from './tokens.ts';

interface Value {
  number: bigint;
  unsigned: boolean;
}

const PRECEDENCE = new Map(
  [',', '?', '||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'].flatMap((operators, level) =>
    operators.split(' ').map((operator) => [operator, level + 1] as const),
  ),
);
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

const valueOf = (number: bigint, unsigned: boolean): Value => ({
  number: unsigned ? BigInt.asUintN(64, number) : BigInt.asIntN(64, number),
  unsigned,
});
const truth = (holds: boolean): Value => ({ number: holds ? 1n : 0n, unsigned: false });

/** `ids` are expanded already; `wordValue` answers for a name that is left. Undefined when it is malformed. */
export function evaluateCondition(ids: number[], wordValue: (index: number) => boolean): boolean | undefined {
  let at = 0;
  let malformed = false;
  const peek = (): string => {
    const text = at < ids.length ? spellings.textOf(ids[at]) : '';
    return Object.hasOwn(ALTERNATIVE_OPERATORS, text) ? ALTERNATIVE_OPERATORS[text] : text;
  };
  const expect = (text: string): void => {
    malformed ||= peek() !== text;
    at++;
  };

  function operand(depth: number): Value {
    if (depth > MAX_NESTING) throw new LimitError(`an #if nests over ${MAX_NESTING} deep`);
    const text = peek();
    const kind = spellings.kinds[ids[at++] ?? 0];
    if (text === '(') {
      const inner = expression(1, depth + 1);
      expect(')');
      return inner;
    }
    if (text === '!') return truth(operand(depth + 1).number === 0n);
    if (text === '-' || text === '+' || text === '~') {
      const { number, unsigned } = operand(depth + 1);
      return valueOf(text === '-' ? -number : text === '~' ? ~number : number, unsigned);
    }
    if (kind === Kind.Identifier) {
      const value = truth(wordValue(at - 1));
      // An unknown function-like macro, from a header or compiler that we lack, counts as 0.
      for (let open = 0; at < ids.length && (open > 0 || peek() === '('); at++)
        open += +(peek() === '(') - +(peek() === ')');
      return value;
    }
    const value = kind === Kind.Number ? integer(text) : kind === Kind.Character ? character(text) : undefined;
    malformed ||= value === undefined;
    return value ?? truth(false);
  }

  function expression(lowest: number, depth: number): Value {
    let left = operand(depth);
    for (let operator = peek(); (PRECEDENCE.get(operator) ?? 0) >= lowest; operator = peek()) {
      const level = PRECEDENCE.get(operator)!;
      at++;
      if (operator === '?') {
        const ifTrue = expression(1, depth + 1);
        expect(':');
        const ifFalse = expression(level, depth + 1);
        left = valueOf((left.number ? ifTrue : ifFalse).number, ifTrue.unsigned || ifFalse.unsigned);
      } else left = apply(operator, left, expression(level + 1, depth + 1));
    }
    return left;
  }

  const { number } = expression(1, 0);
  return malformed || at !== ids.length ? undefined : number !== 0n;
}

function apply(operator: string, left: Value, right: Value): Value {
  if (operator === '<<' || operator === '>>') {
    const count = operator === '<<' ? right.number : -right.number;
    return valueOf(left.number << (count > 64n ? 64n : count < -64n ? -64n : count), left.unsigned);
  }
  const unsigned = left.unsigned || right.unsigned;
  const a = valueOf(left.number, unsigned).number;
  const b = valueOf(right.number, unsigned).number;
  const result = OPERATIONS[operator](a, b);
  return typeof result === 'boolean' ? truth(result) : valueOf(result, unsigned);
}

/** Division by zero gives 0, since it may stand in an operand that is not evaluated. */
const OPERATIONS: Readonly<Record<string, (a: bigint, b: bigint) => bigint | boolean>> = {
  ',': (_, b) => b,
  '||': (a, b) => a !== 0n || b !== 0n,
  '&&': (a, b) => a !== 0n && b !== 0n,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&': (a, b) => a & b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b ? a / b : 0n),
  '%': (a, b) => (b ? a % b : 0n),
};

function integer(text: string): Value | undefined {
  const [, digits, suffix] =
    /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)([ulz]*|u?i\d+)$/i.exec(text.replaceAll("'", '')) ?? [];
  if (!digits) return undefined;
  const number = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  return valueOf(number, /u/i.test(suffix) || number >= 1n << 63n);
}

function character(text: string): Value {
  const plain = text.startsWith("'");
  const units = text.slice(text.indexOf("'") + 1, text.lastIndexOf("'")).match(/\\(x[\da-f]+|[0-7]{1,3}|.)|./giu) ?? [];
  let number = 0n;
  for (const unit of units) {
    const escape = unit.startsWith('\\') ? unit.slice(1) : '';
    if (/^x./.test(escape)) number = (number << 8n) | BigInt(`0${escape}`);
    else if (/^[0-7]/.test(escape)) number = (number << 8n) | BigInt(`0o${escape}`);
    else number = (number << 8n) | BigInt(ESCAPES[escape] ?? (escape || unit).codePointAt(0));
  }
  return valueOf(plain && units.length === 1 ? BigInt.asIntN(8, number) : number, false);
}
