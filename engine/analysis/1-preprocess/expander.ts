import { LimitError, MAX_EXPANSION_TOKENS, MAX_NESTING, MAX_UNIT_TOKENS } from '../../limits.ts';
import type { Macro } from './macro.ts';
import type { MacroTable } from './macro-table.ts';
import type { Segment } from './segment.ts';
import type { SourceFile } from './source-file.ts';
import { IdSet, spellings } from './spellings.ts';
import { isTakenAsWritten, spell, substitute, VA_OPT, type MacroCall } from './substitution.ts';
import { Flag, IntList, Kind, Punct } from './tokens.ts';

const DEFINED = spellings.idOf('defined');
/** Stands in the pending tokens where a macro's replacement ends. */
const END_OF_MACRO = -1;
const END_OF_INPUT = 0;

/** What the expander needs from the code that runs the directives. */
export interface ExpanderHost {
  segment: Segment;
  /** Runs directives up to the next text and calls `setText`; false at an include or the end of the file. */
  advance(): boolean;
  /** The replacement of a builtin macro, if it has one. */
  builtinValue(name: string, operand: string, offset: number): number | undefined;
}

/** Macro expansion. Lists hold two numbers a token, the token and its offset. */
export class Expander {
  readonly output = new IntList();
  /** Tokens to read before the file's, last one first. */
  private readonly pending = new IntList();
  private readonly rawArguments = new IntList();
  private readonly replacement = new IntList();
  private readonly activeMacros: Macro[] = [];
  private readonly spelledUses = new IdSet();
  private readonly expandedUses = new IdSet();
  private readonly ownUses = new IdSet();
  private source!: SourceFile;
  private textAt = 0;
  private textEnd = 0;
  /** While an argument or a directive is expanded, where its tokens end in `pending`; else -1. */
  private floor = -1;
  private offset = 0;
  private callOffset = 0;
  private work = 0;
  private depth = 0;
  private inDirective = false;

  constructor(
    private readonly table: MacroTable,
    private readonly host: ExpanderHost,
  ) {}

  startSegment(source: SourceFile): void {
    this.source = source;
    // A limit may have stopped the last segment half-way.
    for (const macro of this.activeMacros.splice(0)) macro.active = false;
    this.output.length = this.pending.length = this.rawArguments.length = this.depth = this.textAt = this.textEnd = 0;
    this.floor = -1;
    this.inDirective = false;
    this.spelledUses.clear();
    this.expandedUses.clear();
    this.ownUses.clear();
  }

  setText(from: number, to: number): void {
    this.textAt = from;
    this.textEnd = to;
  }

  /** Expands what is left of the current text, or of the current argument, onto `output`. */
  run(): void {
    const { output, table } = this;
    for (let token = this.next(); token !== END_OF_INPUT; token = this.next()) {
      const id = token >> Flag.Bits;
      const { offset } = this;
      if (spellings.kinds[id] === Kind.Identifier && !(token & Flag.Painted)) {
        if (id === DEFINED && this.inDirective) {
          output.pushPair(this.readDefined(), offset);
          continue;
        }
        const macro = table.read(id);
        if (macro?.active) token |= Flag.Painted;
        else if (macro && this.expand(macro, token, offset)) continue;
      }
      output.pushPair(token, offset);
    }
  }

  /** The operands of a directive, expanded. */
  expandOperands(from: number, to: number): IntList {
    const { output, pending, source, floor } = this;
    const start = output.length;
    this.floor = pending.length;
    this.inDirective = true;
    this.callOffset = source.offsets[from];
    if (this.activeMacros.length === 0) this.work = 0;
    for (let at = to - 1; at >= from; at--) pending.pushPair(source.tokens[at], source.offsets[at]);
    this.run();
    this.floor = floor;
    this.inDirective = false;
    const operands = this.replacement;
    operands.length = 0;
    for (let at = start; at < output.length; at++) operands.push(output.data[at]);
    output.length = start;
    return operands;
  }

  /** Whether a macro is defined, for `defined`, `#ifdef` and `#undef`. */
  test(token: number, offset: number): boolean {
    const macro = this.table.read(token >> Flag.Bits);
    if (macro) this.noteUse(macro, token, offset, true);
    else this.host.segment.testedUndefined.push(token >> Flag.Bits, offset);
    return macro !== undefined;
  }

  private next(): number {
    const { pending } = this;
    while (pending.length > this.floor && pending.length > 0) {
      const token = pending.data[(pending.length -= 2)];
      if (token !== END_OF_MACRO) {
        this.offset = pending.data[pending.length + 1];
        return token;
      }
      this.activeMacros.pop()!.active = false;
    }
    if (this.floor >= 0 || this.textAt >= this.textEnd) return END_OF_INPUT;
    this.offset = this.source.offsets[this.textAt];
    return this.source.tokens[this.textAt++];
  }

  private takesOpenParen(): boolean {
    const token = this.next();
    if (token >> Flag.Bits === Punct.OpenParen) return true;
    if (token !== END_OF_INPUT) this.pending.pushPair(token, this.offset);
    return false;
  }

  private readDefined(): number {
    const parenthesised = this.takesOpenParen();
    const isDefined = this.test(this.next(), this.offset);
    if (parenthesised) this.next();
    return spellings.idOf(isDefined ? '1' : '0', Kind.Number) << Flag.Bits;
  }

  private noteUse(macro: Macro, token: number, offset: number, inDirective: boolean): void {
    if (macro.builtin) return;
    if (macro.source === this.source) {
      const { ownMacrosUsed } = this.host.segment;
      if (!inDirective && this.ownUses.add(macro.name)) ownMacrosUsed.push(macro);
      return;
    }
    const spelled = !(token & Flag.Expanded);
    if ((spelled ? this.spelledUses : this.expandedUses).add(macro.name)) {
      this.host.segment.macroUses.push({ macro, offset, spelled, inDirective });
    }
  }

  /** Returns false for a function-like macro that is not called. */
  private expand(macro: Macro, name: number, offset: number): boolean {
    const { rawArguments, output, pending, replacement } = this;
    if (this.floor < 0 && this.activeMacros.length === 0) {
      this.work = 0;
      this.callOffset = offset;
      if (output.length > 2 * MAX_UNIT_TOKENS) throw new LimitError(`it expands to over ${MAX_UNIT_TOKENS} tokens`);
    }
    if (macro.builtin) return this.expandBuiltin(macro, macro.builtin, name, offset);
    if (macro.functionLike && !this.takesOpenParen()) return false;
    this.noteUse(macro, name, offset, this.inDirective);
    const rawStart = rawArguments.length;
    const outputStart = output.length;
    const call: MacroCall = {
      macro,
      offset,
      own: macro.source === this.source,
      raw: rawArguments,
      rawBounds: [rawStart],
      expanded: output,
      expandedBounds: [],
      omitsVariable: false,
    };
    if (macro.functionLike) {
      if (!this.collectArguments(call)) {
        this.host.segment.flaw ??= { offset, message: `the call of ${spellings.textOf(macro.name)} is not closed` };
        rawArguments.length = rawStart;
        return true;
      }
      this.spend((rawArguments.length - rawStart) / 2);
      this.expandArguments(call);
    }
    replacement.length = 0;
    substitute(call, macro.bodyStart, macro.end, replacement);
    rawArguments.length = rawStart;
    output.length = outputStart;
    this.spend(replacement.length / 2 + 1);
    replacement.data[0] = (replacement.data[0] & ~Flag.Space) | (name & Flag.Space);
    pending.pushPair(END_OF_MACRO, 0);
    this.pushReversed(replacement, 0, replacement.length);
    this.activeMacros.push(macro);
    return (macro.active = true);
  }

  private spend(tokens: number): void {
    if ((this.work += tokens) <= MAX_EXPANSION_TOKENS) return;
    const line = this.source.text.lineAt(this.callOffset);
    throw new LimitError(
      `a macro on line ${line} of ${this.source.path} expands to over ${MAX_EXPANSION_TOKENS} tokens`,
    );
  }

  private expandBuiltin(macro: Macro, builtin: string, name: number, offset: number): boolean {
    const { rawArguments } = this;
    const start = rawArguments.length;
    if (builtin.startsWith('__has_') || builtin.startsWith('__is_') || builtin === '_Pragma') {
      if (!this.takesOpenParen()) return false;
      for (let depth = 1, token = this.next(); token !== END_OF_INPUT; token = this.next()) {
        if (token >> Flag.Bits === Punct.OpenParen) depth++;
        else if (token >> Flag.Bits === Punct.CloseParen && --depth === 0) break;
        rawArguments.pushPair(token, this.offset);
      }
    }
    let operand = spell(rawArguments, start);
    if ((builtin.startsWith('__has_include') || builtin === '_Pragma') && /^\w/.test(operand)) {
      const outputStart = this.output.length;
      this.expandRange(start, rawArguments.length);
      operand = spell(this.output, outputStart);
      this.output.length = outputStart;
    }
    rawArguments.length = start;
    const isInBody = macro.source === this.source || offset < this.callOffset;
    const id = this.host.builtinValue(builtin, operand, isInBody ? this.callOffset : offset);
    if (id !== undefined) this.output.pushPair((id << Flag.Bits) | (name & Flag.Space) | Flag.Expanded, offset);
    return true;
  }

  /** Reads up to the closing parenthesis. Directives may stand among the arguments. */
  private collectArguments(call: MacroCall): boolean {
    const { rawArguments, table } = this;
    const { rawBounds, macro } = call;
    const count = macro.parameters.length;
    for (let depth = 0; ;) {
      let token = this.next();
      const id = token >> Flag.Bits;
      if (token === END_OF_INPUT) {
        if (this.floor >= 0 || !this.host.advance()) return false;
        continue;
      }
      if (id === Punct.OpenParen) depth++;
      else if (id === Punct.CloseParen && depth-- === 0) break;
      else if (id === Punct.Comma && depth === 0 && !(macro.variadic && rawBounds.length === count)) {
        rawBounds.push(rawArguments.length);
        continue;
      } else if (table.peek(id)?.active) token |= Flag.Painted;
      rawArguments.pushPair(token, this.offset);
    }
    call.omitsVariable = rawBounds.length < count || (count === 1 && rawArguments.length === rawBounds[0]);
    do rawBounds.push(rawArguments.length);
    while (rawBounds.length <= count);
    return true;
  }

  private expandArguments({ macro, rawBounds, expandedBounds }: MacroCall): void {
    const slots = macro.parameterSlots();
    const last = macro.parameters.length - 1;
    for (let slot = 0; slot <= last; slot++) {
      let isNamed = false;
      let isExpanded = false;
      for (let i = 0; i < slots.length && !isExpanded; i++) {
        if (slots[i] === slot) {
          isNamed = true;
          isExpanded = !isTakenAsWritten(macro, macro.bodyStart + i);
        } else isExpanded = slot === last && macro.variadic && macro.source.idAt(macro.bodyStart + i) === VA_OPT;
      }
      expandedBounds.push(this.output.length);
      if (isExpanded) this.expandRange(rawBounds[slot], rawBounds[slot + 1]);
      else if (!isNamed) this.noteDropped(rawBounds[slot], rawBounds[slot + 1]);
      expandedBounds.push(this.output.length);
    }
  }

  private expandRange(from: number, to: number): void {
    if (++this.depth > MAX_NESTING)
      throw new LimitError(`macro calls in ${this.source.path} nest over ${MAX_NESTING} deep`);
    const { floor } = this;
    this.floor = this.pending.length;
    this.pushReversed(this.rawArguments, from, to);
    this.run();
    this.floor = floor;
    this.depth--;
  }

  private noteDropped(from: number, to: number): void {
    const { data } = this.rawArguments;
    for (let at = from; at < to; at += 2) {
      if (!(data[at] & Flag.Expanded)) this.host.segment.droppedNames.push(data[at] >> Flag.Bits, data[at + 1]);
    }
  }

  private pushReversed(list: IntList, from: number, to: number): void {
    const { pending } = this;
    pending.reserve(to - from);
    const source = list.data;
    const target = pending.data;
    let length = pending.length;
    for (let at = to - 2; at >= from; at -= 2) {
      target[length++] = source[at];
      target[length++] = source[at + 1];
    }
    pending.length = length;
  }
}
