// Splits the assembly that GCC or Clang prints, for ELF, COFF or Mach-O, into the functions and objects it defines.

export interface Definition {
  /** Empty for content that follows no label. */
  name: string;
  section: string;
  /** Its instructions and data. An inner label is a line of its own, ending in a colon. */
  lines: string[];
  /** It is in a COMDAT group, as an inline function or an instantiation is: each file that needs it has a copy. */
  isShared: boolean;
}

export interface Assembly {
  definitions: Definition[];
  /** By symbol: its directives such as `.globl`, `.weak` and `.hidden`. */
  attributes: Map<string, string[]>;
}

interface Section {
  name: string;
  isCode: boolean;
  isShared: boolean;
  open?: Definition;
}

const LABEL = /^("[^"]+"|[A-Za-z_.$\x80-\xff][\w.$\x80-\xff]*):\s*(.*)$/;
const PRIVATE_LABEL = /^(\.L|L[A-Za-z_]*\d|\$)/;
const ATTRIBUTE = /^\.(globa?l|weak\w*|hidden|protected|internal|private_extern)$/;
/** Debug and unwind information, and what tells of the compiler or of the symbols rather than the code. */
const NO_CODE =
  /^\.(file|loc|ident|size|local|addrsig\w*|cfi_(?!lsda)\w+|seh_\w+|cv_\w+|scl|endef|loh|subsections_via_symbols)$/;
const NO_CODE_SECTION = /^(\.debug|\.note|\.comment|\.GCC\.command|\.llvm_addrsig|__DWARF)/;

export function parseAssembly(text: string): Assembly {
  const reader = new Reader();
  for (const line of text.split('\n')) reader.read(line.trim());
  return reader;
}

class Reader implements Assembly {
  readonly definitions: Definition[] = [];
  readonly attributes = new Map<string, string[]>();
  private readonly sections = new Map<string, Section>();
  /** The symbols that `.type` or `.def` announced. Mach-O announces none. */
  private readonly announced = new Set<string>();
  private section = this.sectionOf('.text');
  private previous = this.section;
  private readonly pushed: Section[] = [];
  private alignment: string | undefined;

  read(line: string): void {
    if (line === '' || /^(#|\/\/|[@;]\s)/.test(line)) return;
    const label = LABEL.exec(line);
    if (label) {
      this.label(label[1]);
      return this.read(label[2]);
    }
    const alias = /^(?:\.(?:set|equ|weakref)\s+([^,\s]+)\s*,|([^\s=]+)\s*=)\s*(.*)$/.exec(line);
    if (alias)
      return void this.definitions.push({ name: alias[1] ?? alias[2], section: '', lines: [alias[3]], isShared: true });
    const [, word = '', rest = ''] = /^(\S+)\s*(.*)$/.exec(line) ?? [];
    if (word.startsWith('.') && this.directive(word, rest)) return;
    if (!NO_CODE_SECTION.test(this.section.name)) (this.section.open ?? this.define('')).lines.push(`${word} ${rest}`);
  }

  /** Returns false for one that is content, such as `.long`. */
  private directive(word: string, rest: string): boolean {
    const operands = rest.split(/\s*[,;]\s*/);
    if (ATTRIBUTE.test(word)) this.attributes.set(operands[0], [...(this.attributes.get(operands[0]) ?? []), word]);
    else if (word === '.type' || word === '.def') this.announced.add(operands[0]);
    else if (word === '.comm' || word === '.lcomm' || word === '.zerofill') {
      const [name = '', ...size] = word === '.zerofill' ? operands.slice(2) : operands;
      this.definitions.push({ name, section: '.bss', lines: [size.join()], isShared: false });
      if (word === '.comm' && !this.attributes.has(name)) this.attributes.set(name, ['.globl']);
    } else if (word === '.linkonce') this.section.isShared = true;
    else if (/^\.(p2|b)?align$/.test(word)) this.alignment = this.section.isCode ? undefined : `${word} ${rest}`;
    else if (word === '.text' || word === '.data' || word === '.bss') this.enter(this.sectionOf(word));
    else if (word === '.section' || word === '.pushsection') {
      if (word === '.pushsection') this.pushed.push(this.section);
      this.enter(this.sectionOf(rest));
    } else if (word === '.popsection') this.enter(this.pushed.pop() ?? this.section);
    else if (word === '.previous') this.enter(this.previous);
    else if (word === '.local') this.attributes.set(operands[0], []);
    else return NO_CODE.test(word);
    return true;
  }

  private label(name: string): void {
    const { isCode, open } = this.section;
    const isInner = PRIVATE_LABEL.test(name) || (this.announced.size > 0 && !this.announced.has(name));
    if (isCode && open && isInner && !this.attributes.has(name)) open.lines.push(`${name}:`);
    else if (!NO_CODE_SECTION.test(this.section.name)) this.define(name);
  }

  private define(name: string): Definition {
    const { section, alignment } = this;
    const lines = alignment && name && !PRIVATE_LABEL.test(name) ? [alignment] : [];
    this.alignment = undefined;
    this.definitions.push((section.open = { name, section: section.name, lines, isShared: section.isShared }));
    return section.open;
  }

  /** A function goes on after the jump table in its middle. Data does not. */
  private enter(section: Section): void {
    [this.previous, this.section] = [this.section, section];
    if (!section.isCode) section.open = undefined;
  }

  private sectionOf(operands: string): Section {
    const [first, ...others] = operands.split(/\s*,\s*/);
    const name =
      first.startsWith('__') && others[0]?.startsWith('__') ? `${first},${others[0]}` : first.replaceAll('"', '');
    const section = this.sections.get(name) ?? { name, isCode: false, isShared: false };
    section.isCode ||= /^(\.text|__TEXT,__(text|StaticInit))/.test(name) || /^"\w*x\w*"$/.test(others[0] ?? '');
    section.isShared = others.includes('comdat') || others.includes('discard');
    this.sections.set(name, section);
    return section;
  }
}
