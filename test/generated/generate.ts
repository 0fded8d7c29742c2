// Composes the ways into a program that prints what each of its expressions gives.
import { seededRandom } from '../support/random.ts';
import { C_INTEGER_WAYS, CPP_INTEGER_WAYS, INTEGER_WAYS } from './integer-ways.ts';
import { layOut } from './lay-out.ts';
import { objectOf } from './naming.ts';
import { C_OBJECT_WAYS, CPP_OBJECT_WAYS, OBJECT_WAYS } from './object-ways.ts';
import { File, Program, type Language, type Value } from './program.ts';
import type { Context, Ways } from './way.ts';

const EXPRESSIONS = 14;
const MAX_DEPTH = 4;

/** An `#include` that a good fix takes out. */
export interface Needless {
  /**
   * `plain`: a lone declaration that nothing names. `lookalike`: what the ways declare, for an expression that was
   * thrown away. `definition`: a class's definition, in a header that only names the class.
   */
  kind: 'plain' | 'lookalike' | 'definition';
  file: string;
  header: string;
}

export interface GeneratedProject {
  language: Language;
  files: Record<string, string>;
  sources: string[];
  needless: Needless[];
}

export interface Style {
  /** How often a file includes a class's definition where a declaration would do. */
  overInclusion: number;
  /** How often a file leaves out an include because another brings the header. */
  leaning: number;
}

const PLAIN_DECOYS = [
  (name: string) => `int ${name}(int);`,
  (name: string) => `struct ${name} { int ${name}_field; };`,
  (name: string) => `typedef unsigned ${name};`,
  (name: string) => `enum { ${name} };`,
  (name: string) => `extern int ${name};`,
  (name: string) => `#define ${name}(x) (x)`,
];

class Composer {
  /** The objects that the expressions start from. */
  readonly objects: ReturnType<typeof objectOf>[] = [];

  constructor(private readonly program: Program) {}

  integer(file: File, depth: number): string {
    const { random, language } = this.program;
    if (random.chance(0.4)) return this.use(this.object(file), file, depth);
    const way = this.pick([INTEGER_WAYS, language === 'c' ? C_INTEGER_WAYS : CPP_INTEGER_WAYS], depth);
    return way(this.context(file, depth - 1));
  }

  use(value: Value, file: File, depth: number): string {
    const way = this.pick([OBJECT_WAYS, this.program.language === 'c' ? C_OBJECT_WAYS : CPP_OBJECT_WAYS], depth);
    return way(this.context(file, depth - 1), value) ?? this.use(value, file, depth);
  }

  object(file: File, type = this.program.newClass()) {
    const object = objectOf(this.program, type, file);
    this.objects.push(object);
    return object;
  }

  private pick<Way>(sets: Ways<Way>[], depth: number) {
    return this.program.random.pick(sets.flatMap((ways) => Object.values(depth > 0 ? ways.nesting : ways.ending)));
  }

  private context(file: File, depth: number): Context {
    return {
      program: this.program,
      file,
      integer: (place) => this.integer(place, depth),
      use: (value, place) => this.use(value, place, depth),
      object: (place, type) => this.object(place, type),
    };
  }
}

/** Every third seed gives a C program. */
export function generateProject(seed: number, style: Style): GeneratedProject {
  const random = seededRandom(seed);
  const program = new Program(random, seed % 3 === 0 ? 'c' : 'c++', style.overInclusion);
  const composer = new Composer(program);

  const main = program.source('main');
  const prints = random.times(EXPRESSIONS, (index) => {
    const expression = composer.integer(main, random.below(MAX_DEPTH));
    return `  __builtin_printf("${index}: %d\\n", (int)(${expression}));`;
  });
  main.write('int main(void) {', ...prints, '  return 0;', '}');

  const definitions = addBystander(program, composer.objects);
  const decoys = addDecoys(program, main);
  program.finish();
  const needless = [...definitions, ...decoys];
  const files = layOut(program, style.leaning, new Set(needless.map(({ file, header }) => `${file} ${header}`)));
  return { language: program.language, files, sources: program.sources.map(({ name }) => name).reverse(), needless };
}

/** A source file that only holds on to the objects, so that a forward declaration has something to save. */
function addBystander(program: Program, objects: Composer['objects']): Needless[] {
  const overIncluded = objects.filter(({ header, type }) => header.needs.has(type.definition));
  if (overIncluded.length === 0) return [];
  const bystander = program.source('bystander');
  return overIncluded.map(({ header, type, text, pointer }) => {
    bystander.need(header);
    const variable = pointer ? `*held = ${pointer}` : `&held = ${text}`;
    bystander.write(`void ${program.fresh('hold')}(void) { ${type.name} ${variable}; }`);
    return { kind: 'definition', file: header.name, header: type.definition.name };
  });
}

function addDecoys(program: Program, main: File): Needless[] {
  const { pick, times } = program.random;
  // A header that only chooses between others passes on whatever it includes.
  const headers = program.headers.filter(({ lines }) => !lines.some((line) => line.includes('#include')));
  const users = (count: number) => [...times(count, () => main), ...times(count, () => pick(headers))];
  const plain = users(4).map((user): Needless => {
    const { header } = program.declare(user, 'decoy', pick(PLAIN_DECOYS));
    return { kind: 'plain', file: user.name, header: header.name };
  });
  const lookalikes = users(1).flatMap((user) => {
    const [composer, scratch] = [new Composer(program), new File('')];
    composer.use(composer.object(scratch), scratch, 1);
    user.need(...scratch.needs);
    return [...scratch.needs].map(({ name }): Needless => ({ kind: 'lookalike', file: user.name, header: name }));
  });
  return [...plain, ...lookalikes];
}
