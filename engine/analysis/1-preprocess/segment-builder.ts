import { basename } from 'node:path';
import { evaluateCondition } from './condition.ts';
import { Expander, type ExpanderHost } from './expander.ts';
import { answerFeatureTest } from './features.ts';
import { Macro } from './macro.ts';
import type { MacroTable } from './macro-table.ts';
import { headerNameOf, type BraceEffect, type HeaderName, type Segment } from './segment.ts';
import { continuesConditional, isInclude, opensConditional, type Directive, type SourceFile } from './source-file.ts';
import { spellings } from './spellings.ts';
import { spell } from './substitution.ts';
import { Flag, Kind, Punct } from './tokens.ts';

const TRUE = spellings.idOf('true');
const CPLUSPLUS = spellings.idOf('__cplusplus');
const NOTHING = new Int32Array(0);
const NO_BRACES: BraceEffect = { closed: 0, opened: [], unfinished: undefined };

const SETTING_PRAGMA =
  /^((GCC|clang)\s+(diagnostic|visibility|optimize|target|(push|pop|reset)_options)|warning|STDC)\b/;

const numberId = (value: number): number => spellings.idOf(String(value), Kind.Number);
const stringId = (text: string): number => spellings.idOf(JSON.stringify(text), Kind.String);

/** Runs the directives and expands the text of one stretch of a file. */
export class SegmentBuilder implements ExpanderHost {
  segment!: Segment;
  private readonly expander: Expander;
  private source!: SourceFile;
  private headerExists!: (header: HeaderName) => boolean;
  /** The directive that follows the current text. */
  private upcoming = 0;
  private finished = false;

  constructor(private readonly table: MacroTable) {
    this.expander = new Expander(table, this);
  }

  build(source: SourceFile, previous: Segment | undefined, headerExists: (header: HeaderName) => boolean): Segment {
    const { table, expander } = this;
    this.source = source;
    this.headerExists = headerExists;
    this.finished = false;
    table.startSegment();
    expander.startSegment(source);
    const segment: Segment = (this.segment = {
      source,
      macrosRead: table.macrosRead,
      namesUndefined: NOTHING,
      probes: [],
      writes: table.writes,
      output: NOTHING,
      braces: NO_BRACES,
      macroUses: [],
      ownMacrosUsed: [],
      testedUndefined: [],
      droppedNames: [],
      skipped: [],
      once: false,
      linkerPragma: false,
      settings: undefined,
      systemHeader: false,
      packDepth: 0,
      flaw: undefined,
      include: undefined,
      counter: previous?.counter ?? 0,
      variants: [],
    });
    this.continueAfter(previous?.include?.directive ?? -1);
    do expander.run();
    while (this.advance());
    if (table.namesUndefined.length > 0) segment.namesUndefined = table.namesUndefined.toArray();
    if (expander.output.length > 0) {
      segment.output = expander.output.toArray();
      segment.braces = braceEffectOf(segment.output);
    }
    return segment;
  }

  advance(): boolean {
    const index = this.upcoming;
    const directive = this.source.directives[index] as Directive | undefined;
    if (this.finished || !directive) return false;
    if (isInclude(directive)) {
      this.segment.include = { directive: index, header: this.headerOf(directive) };
      this.finished = true;
      return false;
    }
    if (opensConditional(directive)) this.continueAfter(this.skipBranches(index, (branch) => !this.holds(branch)));
    else if (continuesConditional(directive)) this.continueAfter(this.skipBranches(index, () => true));
    else {
      this.runDirective(directive);
      this.continueAfter(index);
    }
    return true;
  }

  builtinValue(name: string, operand: string, offset: number): number | undefined {
    const { source, segment } = this;
    switch (name) {
      case '__LINE__':
        return numberId(source.text.lineAt(offset));
      case '__COUNTER__':
        return numberId(segment.counter++);
      case '__INCLUDE_LEVEL__':
        return numberId(0);
      case '__FILE__':
      case '__BASE_FILE__':
        return stringId(source.path);
      case '__FILE_NAME__':
        return stringId(basename(source.path));
      case '__DATE__':
      case '__TIME__':
      case '__TIMESTAMP__':
        return stringId('?');
      case '_Pragma':
        this.runPragma(operand.replace(/^\w*"|"$/g, '').replace(/\\(["\\])/g, '$1'));
        return undefined;
      case '__has_include':
      case '__has_include_next': {
        const header = { ...headerNameOf(operand), next: name.endsWith('next') };
        const found = this.headerExists(header);
        segment.probes.push({ header, found });
        return numberId(+found);
      }
      default:
        return numberId(answerFeatureTest(name, operand, this.table));
    }
  }

  private continueAfter(index: number): void {
    const { directives, tokens } = this.source;
    const from = index < 0 ? 0 : (directives[index]?.end ?? tokens.length);
    this.upcoming = index + 1;
    this.expander.setText(from, directives[index + 1]?.hash ?? tokens.length);
  }

  /** Returns the first branch that is not skipped, or the `#endif`. */
  private skipBranches(first: number, skips: (branch: Directive) => boolean): number {
    const { directives } = this.source;
    let index = first;
    while (index < directives.length && directives[index].kind !== 'endif' && skips(directives[index])) {
      this.segment.skipped.push(index, directives[index].next);
      index = directives[index].next;
    }
    return index;
  }

  private holds({ kind, start, end, hash }: Directive): boolean {
    const { source, expander, segment } = this;
    if (kind === 'else') return true;
    if (kind !== 'if' && kind !== 'elif') {
      return start < end && expander.test(source.tokens[start], source.offsets[start]) !== kind.endsWith('ndef');
    }
    const { data, length } = expander.expandOperands(start, end);
    const ids: number[] = [];
    for (let at = 0; at < length; at += 2) ids.push(data[at] >> Flag.Bits);
    const value = evaluateCondition(ids, (index) => {
      if (ids[index] === TRUE) return this.table.read(CPLUSPLUS) !== undefined;
      segment.testedUndefined.push(ids[index], data[2 * index + 1]);
      return false;
    });
    if (value === undefined) segment.flaw ??= { offset: source.offsets[hash], message: `#${kind} cannot be evaluated` };
    return value ?? false;
  }

  private headerOf(directive: Directive): HeaderName | undefined {
    const written = spellings.textOf(this.source.operandOf(directive));
    const text = /^["<]./.test(written)
      ? written
      : spell(this.expander.expandOperands(directive.start, directive.end), 0);
    const spelling = /^("[^"]+"|<[^>]+>)/.exec(text)?.[0];
    return spelling ? { ...headerNameOf(spelling), next: directive.kind === 'include_next' } : undefined;
  }

  private runDirective(directive: Directive): void {
    const { source, table } = this;
    const name = source.operandOf(directive);
    if (directive.kind === 'pragma') {
      const text = source.operandText(directive);
      this.runPragma(text);
      // These take expressions, which count only under some compilers and options.
      if (!/^(omp|acc|pack|(GCC\s+)?unroll|clang\s+loop)\b/.test(text)) return;
      for (let at = directive.start + 1; at < directive.end; at++) {
        if (source.idAt(at + 1) !== Punct.OpenParen)
          this.segment.droppedNames.push(source.idAt(at), source.offsets[at]);
      }
    } else if (directive.kind === 'error') {
      this.segment.flaw ??= {
        offset: source.offsets[directive.hash],
        message: `#error ${source.operandText(directive)}`,
      };
    } else if (spellings.kinds[name] !== Kind.Identifier) return;
    else if (directive.kind === 'define')
      table.write((directive.macro ??= new Macro(name, source, directive.start, directive.end)));
    else if (directive.kind === 'undef') {
      if (table.read(name)) this.expander.test(source.tokens[directive.start], source.offsets[directive.start]);
      table.write(name);
    }
  }

  private runPragma(text: string): void {
    const { segment, table } = this;
    if (/^once\b/.test(text)) segment.once = true;
    else if (/^(comment|weak|redefine_extname|init_seg|detect_mismatch)\b/.test(text)) segment.linkerPragma = true;
    else if (/^((GCC|clang)\s+)?system_header\b/.test(text)) segment.systemHeader = true;
    else if (SETTING_PRAGMA.test(text))
      (segment.settings ??= []).push(
        /\b(push|push_options)\b/.test(text) ? 1 : /\b(pop|pop_options|reset_options)\b/.test(text) ? -1 : 0,
      );
    else if (/^pack\b/.test(text)) {
      if (/\bpush\b/.test(text)) segment.packDepth++;
      else if (/\bpop\b|\(\s*\)/.test(text)) segment.packDepth--;
      else if (segment.packDepth === 0) segment.packDepth = 1;
    } else {
      const [, action, macroName] = /^(push|pop)_macro\s*\(\s*"(\w+)"/.exec(text) ?? [];
      if (!action) return;
      // The stack lives in the table, under a name that no code can write, so that segments depend on it.
      const name = spellings.idOf(macroName);
      const stack = spellings.idOf(`pushed ${macroName}`);
      const top = table.read(stack);
      if (action === 'push') {
        const entry = new Macro(stack, this.source, 0, 0);
        entry.pushed = { saved: table.read(name), under: top };
        table.write(entry);
      } else if (top?.pushed) {
        table.write(top.pushed.saved ?? name);
        table.write(top.pushed.under ?? stack);
      }
    }
  }
}

function braceEffectOf(output: Int32Array): BraceEffect {
  const opened: boolean[] = [];
  let closed = 0;
  let previous = 0;
  for (let at = 0; at < output.length; at += 2) {
    const id = output[at] >> Flag.Bits;
    if (id === Punct.OpenBrace) opened.push(spellings.kinds[previous] === Kind.String);
    else if (id === Punct.CloseBrace && opened.pop() === undefined) closed++;
    previous = id;
  }
  // After a word or a `)`, what is unfinished is most likely a macro from a header that was not found.
  const unfinished = previous === Punct.Assign || previous === Punct.Comma || previous === Punct.OpenParen;
  return { closed, opened, unfinished: unfinished || spellings.kinds[previous] === Kind.String };
}
