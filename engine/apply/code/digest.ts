// What a source file compiles to, in a form that does not depend on labels, local names or order.
import { createHash } from 'node:crypto';
import type { Assembly, Definition } from './assembly.ts';

/** Plain data, so that it can wait on disk while the fix is written. */
export interface CodeDigest {
  /** The functions and objects that other files can use. */
  exported: [name: string, digest: string][];
  /** Inline functions and instantiations, which come and go with the code that uses them. */
  shared: [name: string, digest: string][];
  /** The symbols that it leaves to other files. */
  imported: string[];
  /** What acts by being there: constructor functions, and tables in sections of their own. */
  registered: string[];
  /** The initialisers of its static objects: their instructions, and only what they call and touch. */
  startUp: { code: string; references: string; initialisesStreams: boolean };
}

/** A string, or a symbol. `$` starts an immediate on x86, and `%` a register. */
const WORD = /"(?:[^"\\]|\\.)*"|(?<![\w.%@\x80-\xff])[A-Za-z_.\x80-\xff][\w.$\x80-\xff]*/g;
const PLAIN_SECTION =
  /^(\.(text|[ls]?data|[ls]?bss|[ls]?ro?data|tbss|tdata|tls|xdata|gcc_except_table|ARM\.extab|toc)\b|__TEXT,|__DATA,__(data|const|bss|common|thread)|$)/;
const START_UP_SECTION = /^(\.init_array|\.ctors|\.CRT\$XC|__DATA,__mod_init_func)/;
const START_UP_FUNCTION = /_GLOBAL__sub_I|__static_initialization_and_destruction|__cxx_global_var_init/;
/** `<iostream>` defines an object whose constructor sets up the streams; the library does that for itself too. */
const STREAM_INITIALISER = /StL?8__ioinit|8ios_base4Init|ios_base_library_init/;
const START_UP_HELPER = /^_*(cxa_atexit|atexit|dso_handle|GLOBAL_OFFSET_TABLE_|tcf_)/;

const hashOf = (parts: string[]): string => createHash('sha1').update(parts.join('\n')).digest('base64').slice(0, 16);

interface Body {
  /** With a mark in place of each reference to something local. */
  lines: string[];
  hash: string;
  locals: Definition[];
}

export function digestOf(assembly: Assembly): CodeDigest {
  const symbols = new Symbols(assembly);
  const digest: Omit<CodeDigest, 'startUp' | 'imported'> = { exported: [], shared: [], registered: [] };
  const startUp: Definition[] = [];
  for (const definition of assembly.definitions) {
    const { name, section } = definition;
    if (START_UP_FUNCTION.test(name)) startUp.push(definition);
    else if (symbols.isGlobal(name))
      digest[symbols.isShared(definition) ? 'shared' : 'exported'].push([name, symbols.digestOf(definition)]);
    else if (START_UP_SECTION.test(section)) {
      const { locals, lines } = symbols.bodyOf(definition);
      const named = locals.filter((local) => !START_UP_FUNCTION.test(local.name));
      digest.registered.push(...named.map((local) => section + symbols.digestOf(local)));
      digest.registered.push(...lines.filter((line) => !line.includes('\0')));
    } else if (!PLAIN_SECTION.test(section)) digest.registered.push(symbols.digestOf(definition));
  }
  digest.registered.sort();
  return { ...digest, startUp: startUpOf(startUp, symbols), imported: [...symbols.imported] };
}

/** Objects are initialised in the order of their includes, which a fix may change; so lines are compared as a heap. */
function startUpOf(functions: Definition[], symbols: Symbols): CodeDigest['startUp'] {
  const words = functions.flatMap(({ lines }) => lines.flatMap((line) => line.replace(/^\S+/, '').match(WORD) ?? []));
  const references = words.flatMap((word) => {
    if (START_UP_FUNCTION.test(word) || STREAM_INITIALISER.test(word) || START_UP_HELPER.test(word)) return [];
    const local = symbols.localNamed(word);
    // On most processors a register looks like a symbol with a short name.
    return local ? symbols.digestOf(local) : /^_|^[A-Za-z]\w{4}/.test(word) ? word : [];
  });
  const lines = functions.flatMap((definition) =>
    symbols.bodyOf(definition).lines.filter((line) => !line.endsWith(':')),
  );
  return {
    code: hashOf(lines.map((line) => line.replace(/\0\d+/g, '')).sort()),
    references: hashOf(references.sort()),
    initialisesStreams: words.some((word) => STREAM_INITIALISER.test(word)),
  };
}

/** A global symbol is known by its name, and a local one by what it holds: its name may come from a counter. */
class Symbols {
  readonly imported = new Set<string>();
  private readonly byName = new Map<string, Definition>();
  /** A function's inner labels, each with its place among them. */
  private readonly labels = new Map<string, { owner: Definition; ordinal: number }>();
  private readonly bodies = new Map<Definition, Body>();

  constructor(private readonly assembly: Assembly) {
    for (const owner of assembly.definitions) {
      this.byName.set(owner.name, owner);
      owner.lines
        .filter((line) => line.endsWith(':'))
        .forEach((line, ordinal) => this.labels.set(line.slice(0, -1), { owner, ordinal }));
    }
  }

  isGlobal(name: string): boolean {
    return this.attributesOf(name).some((word) => /^\.(globa?l|weak)$/.test(word));
  }

  isShared({ name, section, isShared }: Definition): boolean {
    const attributes = this.attributesOf(name);
    if (section === '') return attributes.includes('.weak');
    return isShared || attributes.some((word) => word.startsWith('.weak_def'));
  }

  localNamed(name: string): Definition | undefined {
    return this.isGlobal(name) ? undefined : this.byName.get(name);
  }

  /** Covers every local that it reaches. They are numbered as they are met, which a cycle cannot upset. */
  digestOf(root: Definition): string {
    const numbers = new Map([[root, 0]]);
    const parts = this.attributesOf(root.name).toSorted();
    for (const [definition] of numbers) {
      const { hash, locals } = this.bodyOf(definition);
      for (const local of locals) if (!numbers.has(local)) numbers.set(local, numbers.size);
      parts.push(hash, locals.map((local) => numbers.get(local)).join());
    }
    return hashOf(parts);
  }

  bodyOf(definition: Definition): Body {
    let body = this.bodies.get(definition);
    if (body) return body;
    const { name, section } = definition;
    const locals: Definition[] = [];
    const canonical = (word: string): string => {
      const label = this.labels.get(word);
      const local = label?.owner ?? this.localNamed(word);
      if (local) {
        if (local !== definition) locals.push(local);
        return `\0${label?.ordinal ?? ''}`;
      }
      if (word.startsWith('"') && !this.byName.has(word)) return this.canonicalString(word, name);
      if (!this.byName.has(word)) this.imported.add(word);
      return this.byName.has(word) ? word : word + this.attributesOf(word).join('');
    };
    const lines = definition.lines.map((line) => {
      // A mnemonic is no symbol, though a function may have its name.
      const operands = line.indexOf(' ') + 1;
      return line.slice(0, operands) + line.slice(operands).replace(WORD, canonical);
    });
    const place = PLAIN_SECTION.test(section) && (name.startsWith('.L') || section.includes(name)) ? '' : section;
    this.bodies.set(definition, (body = { lines, locals, hash: hashOf([place, ...lines]) }));
    return body;
  }

  private canonicalString(text: string, owner: string): string {
    // The name of a type that is local to the file may come from a counter too.
    if (/^_+ZTS/.test(owner) && !this.isGlobal(owner)) return text.replace(/\d+/g, '');
    // `__FILE__` spells a header by the way in which it was first reached.
    return text.replace(/[\w.+/-]*\/(?=[\w.+-]+\.(?:h|hh|[hit]pp|hxx|h\+\+|inl|inc|tcc|def)\b)/g, '');
  }

  private attributesOf(name: string): string[] {
    return this.assembly.attributes.get(name) ?? [];
  }
}

/** The first difference that matters, as a phrase; undefined when there is none. */
export function differenceBetween(before: CodeDigest, after: CodeDigest): string | undefined {
  const definedIn = ({ exported, shared }: CodeDigest): Map<string, string> => new Map([...exported, ...shared]);
  const [was, is] = [definedIn(before), definedIn(after)];
  const lost = [...before.exported.map(([name]) => name), ...after.imported].find(
    (name) => was.has(name) && !is.has(name),
  );
  if (lost) return `${lost} is no longer defined`;
  const gained = [...after.exported.map(([name]) => name), ...before.imported].find(
    (name) => is.has(name) && !was.has(name),
  );
  if (gained) return `${gained} is newly defined`;
  for (const [name, digest] of was) if ((is.get(name) ?? digest) !== digest) return `${name} changed`;
  if (before.registered.join() !== after.registered.join())
    return 'a constructor function or a special section changed';
  const [early, late] = [before.startUp, after.startUp];
  const isSame =
    early.references === late.references &&
    (early.initialisesStreams !== late.initialisesStreams || early.code === late.code);
  return isSame ? undefined : 'the initialisation of static objects changed';
}
