// Whether a source file compiles to the same code after a fix. It shares nothing with `fix --verify-code`.
import { compile, firstError } from './compiler.mjs';
import { digestOf, withoutRoot } from './store.mjs';

/** From a name to a directive that starts something else, the next name or the next literal. */
const DEFINITION =
  /^([A-Za-z_][\w.]*):.*\n([^]*?)(?=^\t?\.(?:size|hidden|ident|globl|weak|section|text|data|bss|type|local|l?comm|def|seh_endproc)\b|^(?:[A-Za-z_][\w.]*|\.LC\d+):)/gm;
const LITERAL =
  /^(\.LC\d+|\.L\.str[.\d]*|\.LCPI\w+):.*\n((?:\t\.(?:string|asci[iz]|long|quad|value|short|byte)\s.*\n)+)/gm;
/** `<iostream>` and the like add start-up code without changing the program. */
const START_UP = /^DW\.|__static_initialization|^_GLOBAL__sub_|^__cxx_global_var_init|^__tcf_/;
/** The compiler numbers local statics, as in `__func__.3`, so the same name may be another object after a fix. */
const NUMBERED = /[._]\d+$/;
const INSTRUCTION = /^\t(?!\.(cfi|seh|loc|file|p2align|align|ident|addrsig)|#)/;
const NUMBERING = /\s+#.*|\.L[\w.]+|\.\d+\b|(?<=_)\d+\b/g;

/** A digest of each function and variable in an assembly listing, blind to the numbering and order of labels. */
function definitionsIn(assembly) {
  const globals = new Set(Array.from(assembly.matchAll(/^\t\.(?:globl|weak)\t(\S+)/gm), ([, name]) => name));
  // On Windows an inline function is global, and comes and goes with its header.
  for (const [, name] of assembly.matchAll(/^\t\.section\t\.\w+\$([^,\s]+).*\n\t\.linkonce/gm)) globals.delete(name);
  const literals = new Map(Array.from(assembly.matchAll(LITERAL), ([, label, value]) => [label, digestOf(value)]));
  const definitions = [];
  for (const [, name, body] of assembly.matchAll(DEFINITION)) {
    const isGlobal = globals.has(name);
    if (START_UP.test(name) || (!isGlobal && NUMBERED.test(name) && !/\t(ret|call)q?\b/.test(body))) continue;
    const instructions = body.split('\n').filter((line) => INSTRUCTION.test(line));
    const code = instructions.map((line) => line.replace(NUMBERING, (label) => literals.get(label) ?? ''));
    definitions.push({ name, isGlobal, code: digestOf(code.sort().join()) });
  }
  return definitions;
}

/** `definitions`, or the compiler's `error`. The same command on the same preprocessed text is compiled only once. */
export function codeOf({ entry, text }, root, remember) {
  return remember({ question: `code ${text}`, entry, root }, async () => {
    const { status, stdout, stderr } = await compile(entry, '-O0', '-S', '-o', '-', entry.file);
    return status === 0 ? { definitions: definitionsIn(withoutRoot(stdout, root)) } : { error: firstError(stderr) };
  });
}

/** A phrase such as `changes main`, or undefined. A static definition may go with its header. */
export function harmOf(before, after) {
  if (after.error) return `breaks: ${after.error}`;
  const codes = new Map(after.definitions.map(({ name, code }) => [name, code]));
  const harmed = before.definitions.find(({ name, isGlobal, code }) =>
    codes.has(name) ? codes.get(name) !== code : isGlobal,
  );
  return harmed && `${codes.has(harmed.name) ? 'changes' : 'loses'} ${harmed.name}`;
}
