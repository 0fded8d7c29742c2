// The input that makes a compiler answer the feature tests. `-dM` prints nothing but macros, so each answer is one.
import { obtain } from '../../collections.ts';
import { isCxx } from '../languages.ts';
import type { Language } from '../types.ts';
import { STANDARD_ATTRIBUTES } from './feature-names.ts';
import { FEATURE_OPERATORS, operandsOf, wordsOf, writeAnswers, type FeatureAnswers } from './feature-tests.ts';

/** A macro's name goes on with the operator's number, and then the operand's and a part of the value, if any. */
export const PROBE_PREFIX = '#define __inclean_';

/** Enough for a date such as 202311. */
const BITS = Array.from({ length: 18 }, (_, bit) => 2 ** bit);

/** In C, `::` is a token only since C23, or as an extension. Elsewhere it is an error in an operand. */
const C_HAS_SCOPES =
  '__STDC_VERSION__ > 201710L || __clang_major__ >= 17 || (__GNUC__ >= 10 && !defined __clang__ && !defined __STRICT_ANSI__)';

const when = (condition: string, text: string): string => `#if ${condition}\n${text}#endif\n`;

const probes = new Map<boolean, string>();

export const featureProbe = (language: Language): string =>
  obtain(probes, isCxx(language), () => FEATURE_OPERATORS.map((_, number) => sectionFor(number, language)).join(''));

function sectionFor(number: number, language: Language): string {
  const operator = FEATURE_OPERATORS[number];
  const dated = new Set(wordsOf(STANDARD_ATTRIBUTES));
  let [plain, scoped] = ['', ''];
  operandsOf(operator).forEach((operand, index) => {
    const test = `${operator}(${operand})`;
    const macro = `${PROBE_PREFIX}${number}_${index}_`;
    if (operand.includes('::')) scoped += when(test, `${macro}1\n`);
    else if (!dated.has(operand)) plain += when(test, `${macro}1\n`);
    else plain += when(test, BITS.map((bit) => when(`${test} & ${bit}`, `${macro}${bit}\n`)).join(''));
  });
  const tests = plain + (isCxx(language) ? scoped : when(C_HAS_SCOPES, scoped));
  return when(`defined ${operator}`, `${PROBE_PREFIX}${number}\n${tests}`);
}

/** `lines` are those of the compiler's macros that start with the prefix. */
export function answersIn(lines: string[]): string {
  const values = FEATURE_OPERATORS.map((): number[] | undefined => undefined);
  for (const line of lines) {
    const [number, index, value] = line.slice(PROBE_PREFIX.length).split('_').map(Number);
    if (!(number in FEATURE_OPERATORS)) continue;
    const list = (values[number] ??= operandsOf(FEATURE_OPERATORS[number]).map(() => 0));
    if (index in list) list[index] += value;
  }
  const answers: FeatureAnswers = new Map();
  for (const [number, list] of values.entries()) if (list) answers.set(FEATURE_OPERATORS[number], list);
  return writeAnswers(answers);
}
