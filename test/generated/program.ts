// A program under construction: one declaration a header, and a record of what each file needs.
import type { Random } from '../support/random.ts';

export type Language = 'c' | 'c++';

/** The macro that the other configuration defines. The compilation database never has it. */
export const OTHER = 'OTHER_BUILD';

export class File {
  /** What must be reachable from this file. `layOut` chooses the directives that make it so. */
  readonly needs = new Set<File>();
  readonly lines: string[] = [];
  /** It may be read twice, so it can do without a guard. */
  isRepeatable = false;

  constructor(readonly name: string) {}

  need(...files: File[]) {
    for (const file of files) this.needs.add(file);
  }

  write(...lines: string[]) {
    this.lines.push(...lines);
  }
}

/** It gains bases and members as the ways ask for them, and is written out last. */
export interface Class {
  keyword: 'struct' | 'class';
  identifier: string;
  /** As any file can spell it: `ns1::Type2`, or in C `struct Type2`. */
  name: string;
  /** Puts a declaration in the class's namespace. */
  enclose(declaration: string): string;
  definition: File;
  bases: string[];
  members: string[];
  /** C has no default member initialisers, so its objects get these designated ones. */
  initializers: (() => string)[];
  /** Some code takes the address of such an object, or of a derived one, so the class must not overload `&`. */
  isAddressTaken: boolean;
}

/** An lvalue of class type. */
export interface Value {
  text: string;
  /** Its address, where that is what the code has at hand. */
  pointer?: string;
  type: Class;
  /**
   * The file that must reach what the value needs without naming it: its class's definition, its operators, its
   * specialisations. Inside a template, that is the file that instantiates it.
   */
  site: File;
}

export function addressOf({ text, pointer, type }: Value) {
  if (pointer) return pointer;
  type.isAddressTaken = true;
  return `&${text}`;
}

export const memberOf = ({ text, pointer }: Value, member: string) =>
  pointer ? `${pointer}->${member}` : `${text}.${member}`;
export const pointee = (pointer: string, type: Class, site: File): Value => ({
  text: `(*${pointer})`,
  pointer,
  type,
  site,
});
export const initializerOf = ({ initializers }: Class) => `{ ${initializers.map((make) => make()).join(', ') || 0} }`;

export class Program {
  readonly headers: File[] = [];
  readonly sources: File[] = [];
  /** Defines what the headers only declare, so that a file can have an object without its class's definition. */
  readonly library: File;
  /** What makes a function's definition fit for a header. */
  readonly inline: string;
  private readonly classes: Class[] = [];
  private readonly stored = new Set<Class>();
  private counter = 0;

  /** `overInclusion` is how often a file includes a class's definition where a declaration would do. */
  constructor(
    readonly random: Random,
    readonly language: Language,
    readonly overInclusion: number,
  ) {
    this.inline = language === 'c' ? 'static inline' : 'inline';
    this.library = this.source('library');
  }

  fresh(stem: string) {
    return `${stem}${++this.counter}`;
  }

  /** No two are the same, so a call that lands on another declaration shows in the output. */
  number() {
    return ++this.counter;
  }

  source(stem: string) {
    const file = new File(`${stem}.${this.language === 'c' ? 'c' : 'cpp'}`);
    this.sources.push(file);
    return file;
  }

  header(stem: string) {
    const file = new File(`${stem}.h`);
    this.headers.push(file);
    return file;
  }

  /** Declares a fresh name in a header of its own, which `user` needs. */
  declare(user: File, stem: string, text: (name: string, header: File) => string) {
    const name = this.fresh(stem);
    const header = this.header(name);
    header.write(text(name, header));
    user.need(header);
    return { name, header };
  }

  /** Adds a definition to the library, which needs these headers for it. */
  define(text: string, ...headers: File[]) {
    this.library.need(...headers);
    this.library.write(text);
  }

  newClass() {
    const isC = this.language === 'c';
    const identifier = this.fresh('Type');
    const space = this.fresh('ns');
    const [qualifier, open, close] = isC
      ? ['struct ', '', '']
      : this.random.pick([
          ['', '', ''],
          [`${space}::`, `namespace ${space} { `, ' }'],
          [`${space}::inner::`, `namespace ${space}::inner { `, ' }'],
          [`${space}::`, `namespace ${space} { inline namespace v1 { `, ' } }'],
        ]);
    const type: Class = {
      keyword: isC || this.random.chance(0.7) ? 'struct' : 'class',
      identifier,
      name: qualifier + identifier,
      enclose: (declaration) => open + declaration + close,
      definition: this.header(identifier),
      bases: [],
      members: [],
      initializers: [],
      isAddressTaken: false,
    };
    this.classes.push(type);
    return type;
  }

  /** A new base class. Another comes before it, so that a conversion to it must adjust the pointer. */
  addBase(type: Class) {
    const [first, base] = [this.newClass(), this.newClass()];
    this.addField(first);
    base.isAddressTaken = true;
    type.bases.push(first.name, base.name);
    type.definition.need(first.definition, base.definition);
    return base;
  }

  addField(type: Class) {
    const [field, value] = [this.fresh('field'), this.number()];
    type.members.push(this.language === 'c' ? `int ${field};` : `int ${field} = ${value};`);
    type.initializers.push(() => `.${field} = ${value}`);
    return field;
  }

  /** The name of the library's object of this class. */
  storageOf(type: Class) {
    this.stored.add(type);
    return `stored${type.identifier}`;
  }

  /** Writes out the classes and their objects. Nothing may be added to a class after this. */
  finish() {
    for (const type of this.classes) {
      const bases = type.bases.length > 0 ? ` : ${type.bases.map((base) => `public ${base}`).join(', ')}` : '';
      const members = [...type.members, `char padding[${this.number()}];`].map((member) => `  ${member}\n`).join('');
      const access = type.keyword === 'class' ? 'public:\n' : '';
      type.definition.write(type.enclose(`${type.keyword} ${type.identifier}${bases} {\n${access}${members}};`));
    }
    // An object refers only to those of later classes.
    for (const type of this.classes.filter((candidate) => this.stored.has(candidate))) {
      const initializer = this.language === 'c' ? ` = ${initializerOf(type)}` : '';
      this.library.need(type.definition);
      this.library.lines.unshift(`static ${type.name} ${this.storageOf(type)}${initializer};`);
    }
  }
}
