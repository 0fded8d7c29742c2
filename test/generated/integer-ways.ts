// Expressions that start from nothing: names, macros, attributes, and the places where another expression can stand.
// A way marked "silent" still compiles without the declaration, and means something else.
import { nameOf } from './naming.ts';
import { addressOf, OTHER, type File, type Program } from './program.ts';
import type { Context, IntegerWay, Ways } from './way.ts';

/** Writes a function into the file itself, and returns its call. */
function localFunction({ program, file }: Context, body: string) {
  const name = program.fresh('local');
  file.write(`${program.inline} int ${name}(void) { ${body} }`);
  return `${name}()`;
}

function libraryFunction(program: Program, file: File) {
  const declared = program.declare(file, 'function', (name) => `int ${name}(int);`);
  declared.header.isRepeatable = true;
  program.define(`int ${declared.name}(int n) { return n + ${program.number()}; }`, declared.header);
  return declared;
}

function constant(program: Program, file: File, value: number) {
  const forms = [(name: string) => `enum { ${name} = ${value} };`, (name: string) => `#define ${name} ${value}`];
  return program.declare(file, 'CONSTANT', program.random.pick(forms)).name;
}

/** A new class that the file needs whole, and the file's spelling of it. */
function wholeClass({ program, file }: Context) {
  const type = program.newClass();
  file.need(type.definition);
  return { type, name: nameOf(program, type, file) };
}

const eitherBuild = ({ random }: Program) =>
  random.pick([`#ifdef ${OTHER}`, `#ifndef ${OTHER}`, `#if defined(${OTHER})`, `#if !${OTHER}`]);

export const INTEGER_WAYS: Ways<IntegerWay> = {
  ending: {
    constant: ({ program, file }) => constant(program, file, program.number()),
    sizeOfType: (context) => `(int)sizeof(${wholeClass(context).name})`,
    offset(context) {
      const { type, name } = wholeClass(context);
      context.program.addField(type);
      return `(int)__builtin_offsetof(${name}, ${context.program.addField(type)})`;
    },
    arrayBound({ program, file }) {
      const { name } = program.declare(file, 'table', (name) => `extern int ${name}[];`);
      program.declare(file, 'bound', () => `extern int ${name}[${program.number()}];`);
      return `(int)sizeof(${name})`;
    },
    pastedName({ program, file }) {
      const { name } = libraryFunction(program, file);
      const paste = program.declare(file, 'PASTE', (macro) => `#define ${macro}(a, b) a##b(1)`);
      return `${paste.name}(${name.slice(0, 4)}, ${name.slice(4)})`;
    },
    /** Silent: the function is called without its wrapper. */
    wrappingMacro({ program, file }) {
      const wrapped = libraryFunction(program, file);
      wrapped.header.isRepeatable = false;
      program.declare(file, 'wrapper', (_, header) => {
        header.need(wrapped.header);
        return `#define ${wrapped.name}(n) (${wrapped.name}(n) + 1)`;
      });
      return `${wrapped.name}(1)`;
    },
    /** Silent: the call goes to the function's own symbol. */
    assemblerName({ program, file }) {
      const { name } = libraryFunction(program, file);
      const symbol = program.fresh('renamed');
      const linkage = program.language === 'c' ? '' : 'extern "C" ';
      program.define(`${linkage}int ${symbol}(int n) { return -n; }`);
      program.declare(file, 'label', () => `int ${name}(int) __asm__("${symbol}");`);
      return `${name}(1)`;
    },
    /** Without the attribute it compiles, and does not link. */
    weakAttribute({ program, file }) {
      const { name } = program.declare(file, 'optional', (name) => `int ${name}(void);`);
      program.declare(file, 'weak', () => `int ${name}(void) __attribute__((weak));`);
      return `(${name} ? ${name}() : 0)`;
    },
    alignmentAttribute(context) {
      const alignment = constant(context.program, context.file, 64);
      return localFunction(context, `char c __attribute__((aligned(${alignment}))); return __alignof__(c);`);
    },
    cleanupAttribute(context) {
      const { program, file } = context;
      const text = (name: string) => `${program.inline} void ${name}(int *p) { __builtin_printf("%d\\n", *p); }`;
      const { name } = program.declare(file, 'cleanup', text);
      return localFunction(context, `int n __attribute__((cleanup(${name}))) = 1; return n;`);
    },
    /** Silent: the macro is read as the name of a variable. */
    attributeMacro({ program, file }) {
      const { name } = program.declare(file, 'PACKED', (name) => `#define ${name} __attribute__((packed))`);
      const tag = program.fresh('Record');
      file.write(`struct ${tag} { char c; int n; } ${name};`);
      return `(int)sizeof(struct ${tag})`;
    },
    /** Silent: nothing runs at start-up. */
    registration({ program, file }) {
      const count = program.declare(file, 'count', (name) => `extern int ${name};`);
      program.define(`int ${count.name};`, count.header);
      program.declare(file, 'register', (name, header) => {
        header.need(count.header);
        return `__attribute__((constructor)) static void ${name}(void) { ${count.name} = 1; }`;
      });
      return count.name;
    },
    /** Silent: an undefined macro is 0. The header may define it only in one build. */
    featureMacro(context) {
      const { program, file } = context;
      const { name } = program.declare(file, 'HAVE_FEATURE', (name) =>
        program.random.pick([`#define ${name} 1`, `${eitherBuild(program)}\n#define ${name} 1\n#endif`]),
      );
      const test = program.random.pick([`#if ${name}`, `#ifdef ${name}`]);
      return localFunction(context, `\n${test}\n  return 1;\n#else\n  return 0;\n#endif\n`);
    },
    chosenHeader({ program, file }) {
      const { name } = program.declare(file, 'PLATFORM', (name) => {
        const [first, second] = program.random.times(2, () => {
          const header = program.header(program.fresh('platform'));
          header.write(`enum { ${name} = ${program.number()} };`);
          return `#include "${header.name}"`;
        });
        return `${eitherBuild(program)}\n${first}\n#else\n${second}\n#endif`;
      });
      return name;
    },
  },
  nesting: {
    argument: ({ program, file, integer }) => `${libraryFunction(program, file).name}(${integer(file)})`,
    inlineBody({ program, file, integer }) {
      const text = (name: string, header: File) => `${program.inline} int ${name}(void) { return ${integer(header)}; }`;
      return `${program.declare(file, 'inline', text).name}()`;
    },
    macroBody({ program, file, integer }) {
      const text = (name: string, header: File) => `#define ${name} (${integer(program.random.pick([file, header]))})`;
      return program.declare(file, 'VALUE', text).name;
    },
    branches({ program, file, integer }) {
      const name = program.fresh('branch');
      for (const directive of [eitherBuild(program), '#else']) {
        file.write(directive);
        file.write(`${program.inline} int ${name}(void) { return ${integer(file)}; }`);
      }
      file.write('#endif');
      return `${name}()`;
    },
    macroWithTwoDefinitions({ program, file, integer }) {
      return program.declare(file, 'EITHER', (name) => {
        const [first, second] = program.random.times(2, () => `#define ${name} (${integer(file)})`);
        return `${eitherBuild(program)}\n${first}\n#else\n${second}\n#endif`;
      }).name;
    },
    droppedArgument({ program, file, integer }) {
      const { name } = program.declare(file, 'TRACE', (name) => {
        return `#ifdef ${OTHER}\n#define ${name}(...) (__VA_ARGS__)\n#else\n#define ${name}(...) 0\n#endif`;
      });
      return `${name}(${integer(file)})`;
    },
  },
};

export const C_INTEGER_WAYS: Ways<IntegerWay> = {
  ending: {
    compoundLiteral(context) {
      const { type, name } = wholeClass(context);
      context.program.addField(type);
      return `(&(${name}){1} != 0)`;
    },
    /** Silent: without the prototype the argument is not converted. */
    prototype({ program, file }) {
      const { name } = program.declare(file, 'old', (name) => `int ${name}();`);
      const { header } = program.declare(file, 'prototype', () => `int ${name}(double);`);
      program.define(`int ${name}(double x) { return x == 7; }`, header);
      return `${name}(7)`;
    },
  },
  nesting: {},
};

export const CPP_INTEGER_WAYS: Ways<IntegerWay> = {
  ending: {
    staticMember({ program, file }) {
      const [type, member] = [program.newClass(), program.fresh('member')];
      type.members.push(`static constexpr int ${member} = ${program.number()};`);
      file.need(type.definition);
      const { name } = program.declare(file, 'Alias', (name, header) => {
        return `using ${name} = ${nameOf(program, type, header)};`;
      });
      return `${name}::${member}`;
    },
    bracedArgument({ program, file }) {
      const type = program.newClass();
      const field = program.addField(type);
      const { name, header } = program.declare(file, 'take', (name, header) => {
        return `int ${name}(const ${nameOf(program, type, header)} &);`;
      });
      program.define(`int ${name}(const ${type.name} &given) { return given.${field}; }`, header, type.definition);
      file.need(type.definition);
      return `${name}({${program.number()}})`;
    },
    /** Silent: the argument is converted for the other overload. */
    betterOverload({ program, file }) {
      const { name } = program.declare(file, 'choose', (name) => `inline int ${name}(long) { return 0; }`);
      program.declare(file, 'overload', () => `inline int ${name}(int) { return ${program.number()}; }`);
      return `${name}(1)`;
    },
    literalOperator({ program, file }) {
      const text = (name: string) => `constexpr int operator""_${name}(unsigned long long n) { return n; }`;
      return `(7_${program.declare(file, 'unit', text).name})`;
    },
    usingDirective({ program, file }) {
      const space = program.fresh('ns');
      const { name } = program.declare(file, 'NAME', (name) => `namespace ${space} { enum { ${name} = 1 }; }`);
      program.declare(file, 'using', () => `namespace ${space} {}\nusing namespace ${space};`);
      return name;
    },
    /** Silent: the primary template is taken. */
    variableSpecialization({ program, file }) {
      const primary = program.declare(file, 'rank', (name) => `template <class T> constexpr int ${name} = 0;`);
      const argument = program.declare(file, 'Number', (name) => `typedef unsigned long ${name};`);
      program.declare(file, 'specialization', (_, header) => {
        header.need(primary.header);
        return `template <> inline constexpr int ${primary.name}<long unsigned int> = ${program.number()};`;
      });
      return `${primary.name}<${argument.name}>`;
    },
  },
  nesting: {
    defaultArgument({ program, file, integer }) {
      const { name } = libraryFunction(program, file);
      program.declare(file, 'default', (_, header) => `int ${name}(int = ${integer(header)});`);
      return `${name}()`;
    },
    memberInitializer({ program, file, integer }) {
      const text = (name: string, header: File) => `struct ${name} { int number = ${integer(header)}; };`;
      return `${program.declare(file, 'Defaults', text).name}().number`;
    },
    deducedVariable(context) {
      const { file, object, use } = context;
      const value = object(file);
      const body = use({ text: 'found', type: value.type, site: file }, file);
      return localFunction(context, `auto &found = ${value.text}; return ${body};`);
    },
    rangeFor(context) {
      const { program, file, object, use } = context;
      const range = object(file);
      const element = object(range.type.definition);
      const pointer = `${nameOf(program, element.type, range.type.definition)} *`;
      range.type.members.push(`${pointer}begin() { return ${addressOf(element)}; }`);
      program.declare(file, 'end', (_, header) => {
        header.need(range.type.definition, element.type.definition);
        const parameter = `${range.type.name} &range`;
        return range.type.enclose(
          `inline auto begin(${parameter}) { return range.begin(); }\ninline auto end(${parameter}) { return range.begin() + 1; }`,
        );
      });
      const body = use({ text: 'element', type: element.type, site: file }, file);
      return localFunction(context, `for (auto &element : ${range.text}) return ${body}; return 0;`);
    },
    derivedClass(context) {
      const { program, file, use } = context;
      const base = program.newClass();
      const { name } = program.declare(file, 'Mixin', (name) => `template <class T> struct ${name} : T {};`);
      file.need(base.definition);
      const spelling = nameOf(program, base, file);
      const body = use({ text: 'base', type: base, site: file }, file);
      return localFunction(context, `${name}<${spelling}> whole{}; ${spelling} &base = whole; return ${body};`);
    },
  },
};
