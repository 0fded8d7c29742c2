// The feature tests that a compiler is asked, such as `__has_builtin(__builtin_clzg)`, in a fixed order.
// Its answers are numbers in that order, so that an Environment carries a few kilobytes and no names.
import { obtain } from '../../collections.ts';
import * as names from './feature-names.ts';

const ATTRIBUTES = `${names.STANDARD_ATTRIBUTES} ${names.VENDOR_ATTRIBUTES}`;

/** `scoped` are asked about in the namespaces `gnu` and `clang`. */
const OPERANDS: Readonly<Record<string, { plain: string; scoped?: string }>> = {
  __has_builtin: { plain: names.BUILTINS },
  __has_constexpr_builtin: { plain: names.MATH_BUILTINS },
  __has_attribute: { plain: ATTRIBUTES },
  __has_cpp_attribute: { plain: `${ATTRIBUTES} ${names.OTHER_SCOPED_ATTRIBUTES}`, scoped: ATTRIBUTES },
  __has_c_attribute: { plain: ATTRIBUTES, scoped: ATTRIBUTES },
  __has_declspec_attribute: { plain: names.DECLSPEC_ATTRIBUTES },
  __has_feature: { plain: names.FEATURES },
  __has_extension: { plain: names.FEATURES },
  __has_warning: { plain: names.WARNINGS },
  __has_embed: { plain: '' },
  __is_identifier: { plain: names.KEYWORDS },
  __is_target_arch: { plain: names.ARCHITECTURES },
  __is_target_vendor: { plain: names.VENDORS },
  __is_target_os: { plain: names.SYSTEMS },
  __is_target_environment: { plain: names.ENVIRONMENTS },
  __is_target_variant_os: { plain: names.SYSTEMS },
  __is_target_variant_environment: { plain: names.ENVIRONMENTS },
};

export const FEATURE_OPERATORS = Object.keys(OPERANDS);

/** The operators that a compiler is taken to have where it cannot say. */
export const MSVC_OPERATORS = ['__has_cpp_attribute'];
export const GCC_OPERATORS = [...MSVC_OPERATORS, '__has_attribute', '__has_c_attribute', '__has_builtin'];
export const CLANG_OPERATORS = FEATURE_OPERATORS.filter((operator) => operator !== '__has_embed');

/** All that decides the order of the answers, for the key of a cache. */
export const FEATURE_TESTS_SOURCE: unknown = OPERANDS;

function alternativesOf(word: string): string[] {
  const open = word.indexOf('{');
  if (open < 0) return [word];
  const close = word.indexOf('}', open);
  const endings = alternativesOf(word.slice(close + 1));
  const middles = word.slice(open + 1, close).split(',');
  return middles.flatMap((middle) => endings.map((ending) => word.slice(0, open) + middle + ending));
}

const wordsByList = new Map<string, string[]>();
const operandsByOperator = new Map<string, string[]>();

export const wordsOf = (list: string): string[] =>
  obtain(wordsByList, list, () => (list.match(/\S+/g) ?? []).flatMap(alternativesOf));

/** In the order of their answers. */
export function operandsOf(operator: string): string[] {
  return obtain(operandsByOperator, operator, () => {
    const { plain, scoped = '' } = OPERANDS[operator];
    if (operator === '__has_warning') return wordsOf(plain).map((name) => `"-W${name}"`);
    return wordsOf(plain).concat(...['gnu::', 'clang::'].map((scope) => wordsOf(scoped).map((name) => scope + name)));
  });
}

/**
 * For each operator that the compiler has, a number for each operand. As text it is `operator=1,,201907;operator=…`,
 * with nothing for a 0.
 */
export type FeatureAnswers = Map<string, number[]>;

export function writeAnswers(answers: FeatureAnswers): string {
  return Array.from(answers, ([operator, values]) => `${operator}=${values.map((value) => value || '').join()}`).join(
    ';',
  );
}

export function readAnswers(text: string): FeatureAnswers {
  const parts = text.split(';').map((part) => part.split('='));
  return new Map(
    parts
      .filter(([operator]) => operator)
      .map(([operator, list]) => [operator, list ? list.split(',').map(Number) : []]),
  );
}

/** Adds operators that have no answers. */
export function withOperators(text: string, operators: string[]): string {
  return writeAnswers(
    new Map([...operators.map((operator): [string, number[]] => [operator, []]), ...readAnswers(text)]),
  );
}
