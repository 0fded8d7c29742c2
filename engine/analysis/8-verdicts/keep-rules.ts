// The reasons to keep an include that can be told without trying its removal.
import { isForwarding } from '../1-preprocess/preprocessor.ts';
import type { Edge } from '../1-preprocess/translation-unit.ts';
import type { FileOptions } from '../../project/types.ts';
import { isAssociated, isPrecompiled, laterReaderOf, type Keep } from '../5-providers/leading-includes.ts';
import { matchesAny } from '../5-providers/suggestions.ts';
import type { Program } from '../3-symbols/program.ts';

/** What the user has asked to keep. These hold even for a repeated include. */
export function keptOnRequest({ graph }: Program, edge: Edge, options: FileOptions): Keep | undefined {
  const { source } = edge.from;
  const target = edge.target!;
  const line = source.pragmas.marks.get(edge.directive)?.keep;
  const { alwaysKeepLine } = target.pragmas;
  if (line) return { reason: 'pragma', detail: 'IWYU pragma: keep', pragma: { path: source.path, line } };
  if (alwaysKeepLine)
    return {
      reason: 'pragma',
      detail: 'IWYU pragma: always_keep',
      pragma: { path: target.path, line: alwaysKeepLine },
    };
  if (graph.standardNameOf(edge)) {
    if (!options.stdlib) return { reason: 'stdlib', detail: 'standard headers are judged only with --stdlib' };
  } else if (graph.isSystem(target) && !options.system)
    return { reason: 'system', detail: 'system headers are judged only with --system' };
  if (options.keepIncludes) return { reason: 'ignored', detail: 'the configuration keeps the includes of this file' };
  if (!options.unused) return { reason: 'ignored', detail: 'the configuration turns off unused includes' };
  return matchesAny(options.ignoreHeaders, target.path)
    ? { reason: 'ignored', detail: 'the configuration ignores this header' }
    : undefined;
}

export function isTextual({ graph }: Program, edge: Edge): boolean {
  const { target, entered, insideDeclaration } = edge;
  if (insideDeclaration || entered?.inlined) return true;
  if (!target || !entered?.system || target.guard || graph.standardNameOf(edge) || isForwarding(target)) return false;
  const isOnce =
    entered.segments.some(({ once }) => once) || edge.from.source.directives[edge.directive].kind === 'import';
  // System headers are often guarded in ways of their own.
  return (
    !isOnce &&
    !target.directives.some(
      (directive, index) =>
        directive.kind === 'ifndef' &&
        target.operandOf(target.directives[index + 1] ?? directive) === target.operandOf(directive),
    )
  );
}

export function keptByRule(program: Program, edge: Edge): Keep | undefined {
  if (isAssociated(edge)) return { reason: 'associated', detail: "it is the file's own header" };
  if (isPrecompiled(edge, program.unit.environment))
    return { reason: 'prerequisite', detail: 'it is the precompiled header' };
  if (edge.header?.next) return { reason: 'prerequisite', detail: 'the file wraps it by #include_next' };
  const reader = edge.insideDeclaration ? undefined : laterReaderOf(program, edge);
  if (reader) return reader;
  return isTextual(program, edge)
    ? {
        reason: 'textual',
        detail: edge.insideDeclaration ? 'it is included inside a declaration' : 'it has no include guard',
      }
    : undefined;
}
