// The macros that have no definition to print: `__LINE__`, `__has_builtin` and their kin.
import { obtain } from '../../collections.ts';
import { operandsOf, readAnswers, type FeatureAnswers } from '../../project/compiler/feature-tests.ts';
import { Macro } from './macro.ts';
import type { MacroTable } from './macro-table.ts';
import { SourceFile } from './source-file.ts';
import { spellings } from './spellings.ts';

const ALWAYS_DEFINED = `__FILE__ __LINE__ __COUNTER__ __DATE__ __TIME__ __TIMESTAMP__ __BASE_FILE__ __FILE_NAME__
  __INCLUDE_LEVEL__ _Pragma __has_include __has_include_next`.split(/\s+/);

/** The compiler's answers live in the macro table, under a name that no code can write, so that segments depend on them. */
const ANSWERS = spellings.idOf('feature answers');

const answersByEntry = new WeakMap<Macro, FeatureAnswers>();
const indexesByOperator = new Map<string, Map<string, number>>();

/** Commands get the same objects where they have the same compiler, as a segment's reuse depends on that. */
export class BuiltinMacros {
  private readonly byName = new Map<string, Macro>();
  private readonly byAnswers = new Map<string, Macro[]>();

  constructor(private readonly commandLine: SourceFile) {}

  /** For an Environment's `featureAnswers`. */
  macrosFor(text: string): Macro[] {
    return obtain(this.byAnswers, text, () => {
      const answers = readAnswers(text);
      // With the answers as its body, two entries mean the same only where the answers are the same.
      const entry = new Macro(ANSWERS, new SourceFile(this.commandLine.path, Buffer.from(`_ "${text}"`)), 0, 2);
      answersByEntry.set(entry, answers);
      return [entry, ...[...ALWAYS_DEFINED, ...answers.keys()].map((name) => this.macroNamed(name))];
    });
  }

  private macroNamed(name: string): Macro {
    return obtain(this.byName, name, () => {
      const macro = new Macro(spellings.idOf(name), this.commandLine, 0, 0);
      macro.builtin = name;
      return macro;
    });
  }
}

/** `__cold__` is `cold`, and `_Clang::` is `clang::`. The parts of a target have no case. */
function normalised(operator: string, written: string): string {
  const operand = written.replaceAll(' ', '');
  if (operator.startsWith('__is_target_')) return operand.toLowerCase();
  if (!/attribute|feature|extension/.test(operator)) return operand;
  const name = operand.replace(/^_Clang::/, 'clang::').replace(/\b__(\w+)__\b/g, '$1');
  return operator === '__has_attribute' ? name.replace(/^gnu::/, '') : name;
}

/**
 * What the compiler said. Where it was not asked, the answer is no: the branch that this skips still counts, as any
 * inactive one does.
 */
export function answerFeatureTest(operator: string, operand: string, table: MacroTable): number {
  const entry = table.read(ANSWERS);
  const indexes = obtain(indexesByOperator, operator, () => new Map(operandsOf(operator).map((name, i) => [name, i])));
  const index = indexes.get(normalised(operator, operand));
  const answer = entry && index !== undefined ? answersByEntry.get(entry)?.get(operator)?.[index] : undefined;
  // For `__is_identifier`, it is being a keyword that is the feature.
  return answer ?? +(operator === '__is_identifier');
}
