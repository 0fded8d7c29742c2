// The language nests in itself: a type holds expressions (`decltype(x)`), an expression holds statements (a lambda),
// and a statement holds types. The modules form a stack, and a lower one reaches a higher one only through this table.
import { requireCompleteType } from './completeness.ts';
import { declareLocal, declareParameters } from './declarations.ts';
import { evaluate, evaluateArguments, evaluateOperand, evaluateRange } from './expressions.ts';
import { containerOf, noteMeaning, resolveName, throughUsing } from './names.ts';
import { pass } from './overloads.ts';
import { walkBlock, walkHandlers } from './statements.ts';
import { typesNamedIn } from './words.ts';

export const ACTIONS = {
  containerOf,
  declareLocal,
  declareParameters,
  evaluate,
  evaluateArguments,
  evaluateOperand,
  evaluateRange,
  noteMeaning,
  pass,
  requireCompleteType,
  resolveName,
  throughUsing,
  typesNamedIn,
  walkBlock,
  walkHandlers,
};

export type Actions = typeof ACTIONS;
