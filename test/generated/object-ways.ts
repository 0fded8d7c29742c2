// What code does with an object, where that needs a declaration that it does not name.
// A way marked "silent" still compiles without the declaration, and means something else.
import { nameOf } from './naming.ts';
import { addressOf, initializerOf, memberOf, OTHER, pointee, type Value } from './program.ts';
import type { Context, ObjectWay, Ways } from './way.ts';

const needWhole = ({ site, type }: Value) => site.need(type.definition);

/** Gives the value's class a member that leads to an object of a new class. */
function leadOn(context: Context, value: Value, member: (type: string, object: Value) => string) {
  const inner = context.object(value.type.definition);
  value.type.members.push(member(nameOf(context.program, inner.type, value.type.definition), inner));
  needWhole(value);
  return inner.type;
}

/** Declares a class template and a function that reads its `value` for its argument. */
function trait({ program, file }: Context, argument: string) {
  const name = program.fresh('Trait');
  const header = program.header(name);
  header.write(`template <class T> struct ${name} { enum { value = 0 }; };`);
  const reader = program.declare(file, 'trait_of', (reader, readerHeader) => {
    readerHeader.need(header);
    return `template <class T> int ${reader}(T &) { return ${name}<${argument}>::value; }`;
  });
  return { name, header, reader: reader.name };
}

/** Declares a function of the library that takes the value's address. */
function libraryFunction({ program, file }: Context, value: Value, result: (type: string) => string, body: string) {
  const { name, header } = program.declare(file, 'make', (name, header) => {
    const type = nameOf(program, value.type, header);
    return `${result(type)} ${name}(${type} *);`;
  });
  program.define(
    `${result(value.type.name)} ${name}(${value.type.name} *p) { ${body} }`,
    header,
    value.type.definition,
  );
  return { call: `${name}(${addressOf(value)})`, header };
}

function addDestructor({ type }: Value) {
  type.members.push(`~${type.identifier}() { __builtin_puts("~${type.identifier}"); }`);
}

export const OBJECT_WAYS: Ways<ObjectWay> = {
  ending: {
    field({ program }, value) {
      needWhole(value);
      return memberOf(value, program.addField(value.type));
    },
    size(_, value) {
      needWhole(value);
      return `(int)sizeof(${value.text})`;
    },
    pointerArithmetic(_, value) {
      needWhole(value);
      return `(int)((char *)(${addressOf(value)} + 1) - (char *)${addressOf(value)})`;
    },
    returnedByValue(context, value) {
      needWhole(value);
      return `(${libraryFunction(context, value, (type) => type, 'return *p;').call}, 0)`;
    },
    passedByValue({ program, file }, value) {
      const { type } = value;
      const take = program.declare(file, 'take', (name, header) => `int ${name}(${nameOf(program, type, header)});`);
      const body = `{ return copy.${program.addField(type)}; }`;
      program.define(`int ${take.name}(${type.name} copy) ${body}`, take.header, type.definition);
      needWhole(value);
      return `${take.name}(${value.text})`;
    },
  },
  nesting: {
    nestedField({ program, file, use }, value) {
      const [inner, field] = [program.newClass(), program.fresh('part')];
      value.type.definition.need(inner.definition);
      value.type.members.push(`${inner.name} ${field};`);
      value.type.initializers.push(() => `.${field} = ${initializerOf(inner)}`);
      needWhole(value);
      return use({ text: memberOf(value, field), type: inner, site: value.site }, file);
    },
    inlineFunction({ program, file, use }, value) {
      const { name } = program.declare(file, 'inline', (name, header) => {
        const type = nameOf(program, value.type, header);
        return `${program.inline} int ${name}(${type} *p) { return ${use(pointee('p', value.type, header), header)}; }`;
      });
      return `${name}(${addressOf(value)})`;
    },
    macro({ program, file, use }, value) {
      const { name } = program.declare(file, 'APPLY', (name, header) => {
        const body = use({ text: '(x)', type: value.type, site: value.site }, program.random.pick([file, header]));
        return `#define ${name}(x) (${body})`;
      });
      return `${name}((${value.text}))`;
    },
    macroInOtherBuild({ program, file, use }, value) {
      const { name } = program.declare(file, 'INSPECT', (name) => {
        const body = use({ text: '(x)', type: value.type, site: value.site }, file);
        return `#ifdef ${OTHER}\n#define ${name}(x) (${body})\n#else\n#define ${name}(x) 0\n#endif`;
      });
      return `${name}((${value.text}))`;
    },
    castFromVoid({ program, file, use }, value) {
      const pointer = `((${nameOf(program, value.type, file)} *)(void *)${addressOf(value)})`;
      return use(pointee(pointer, value.type, file), file);
    },
  },
};

export const C_OBJECT_WAYS: Ways<ObjectWay> = {
  ending: {
    genericSelection({ program, file }, value) {
      return `_Generic(${addressOf(value)}, ${nameOf(program, value.type, file)} *: ${program.number()}, default: 0)`;
    },
    assignment({ object, file }, value) {
      needWhole(value);
      return `(${value.text} = ${object(file, value.type).text}, 0)`;
    },
  },
  nesting: {
    pointerField({ program, file, use }, value) {
      const [inner, field] = [program.newClass(), program.fresh('next')];
      const storage = program.storageOf(inner);
      value.type.members.push(`${nameOf(program, inner, value.type.definition)} *${field};`);
      value.type.initializers.push(() => `.${field} = &${storage}`);
      needWhole(value);
      return use(pointee(memberOf(value, field), inner, value.site), file);
    },
    copy({ program, file, use }, value) {
      const copy = program.fresh('copy');
      const type = program.random.pick(['__auto_type', `__typeof__(${value.text})`]);
      needWhole(value);
      return `({ ${type} ${copy} = ${value.text}; ${use({ text: copy, type: value.type, site: file }, file)}; })`;
    },
  },
};

export const CPP_OBJECT_WAYS: Ways<ObjectWay> = {
  ending: {
    conversionFunction({ program, file }, value) {
      value.type.members.push(`operator int() const { return ${program.number()}; }`);
      needWhole(value);
      const { name } = program.declare(file, 'take', (name) => `inline int ${name}(int n) { return n; }`);
      return `${name}(${value.text})`;
    },
    convertingConstructor({ program, file }, value) {
      const target = program.newClass();
      target.members.push(`${target.identifier}(${nameOf(program, value.type, target.definition)} &) {}`);
      value.site.need(target.definition);
      const { name } = program.declare(file, 'take', (name, header) => {
        return `inline int ${name}(const ${nameOf(program, target, header)} &) { return ${program.number()}; }`;
      });
      return `${name}(${value.text})`;
    },
    /** Silent: the pointer converts to `void *` instead. */
    overloadOnBase({ program, file }, value) {
      const base = program.addBase(value.type);
      const { name } = program.declare(file, 'choose', (name) => `inline int ${name}(void *) { return 0; }`);
      program.declare(file, 'overload', (_, header) => {
        return `inline int ${name}(${nameOf(program, base, header)} *) { return ${program.number()}; }`;
      });
      needWhole(value);
      return `${name}(${addressOf(value)})`;
    },
    /** Silent: the built-in operator is taken. */
    addressOperator({ program }, value) {
      if (value.type.isAddressTaken) return undefined;
      value.type.members.push(`void *operator&() { return nullptr; }`);
      needWhole(value);
      return `(&${value.text} ? 0 : ${program.number()})`;
    },
    /** Silent: no destructor runs. */
    deletion(context, value) {
      addDestructor(value);
      needWhole(value);
      return `(delete ${libraryFunction(context, value, (type) => `${type} *`, `return new ${value.type.name};`).call}, 0)`;
    },
    /** Silent: the holder's implicit destructor deletes an incomplete type. */
    owningMember(context, value) {
      const { program } = context;
      const holder = program.newClass();
      const owner = program.declare(holder.definition, 'Owner', (name) => {
        return `template <class T> struct ${name} {\n  T *pointer;\n  ~${name}() { delete pointer; }\n};`;
      });
      holder.members.push(`${owner.name}<${nameOf(program, value.type, holder.definition)}> owned;`);
      const body = `return {{new ${value.type.name}}};`;
      const { call, header } = libraryFunction(context, value, () => holder.name, body);
      header.need(holder.definition);
      addDestructor(value);
      needWhole(value);
      return `(${call}, 0)`;
    },
    /** Silent: substitution fails for an incomplete type. */
    detectedMember({ program, file }, value) {
      const field = program.addField(value.type);
      const found = program.number();
      const { name } = program.declare(file, 'detect', (name) =>
        program.random.pick([
          `template <class T> auto ${name}(T *p) -> decltype(p->${field} + 0) { return ${found}; }\ninline int ${name}(...) { return 0; }`,
          `template <class T> int ${name}(T *) { return requires(T &t) { t.${field}; } ? ${found} : 0; }`,
          `template <class T, int = sizeof(T)> int ${name}(T *) { return ${found}; }\ninline int ${name}(...) { return 0; }`,
        ]),
      );
      needWhole(value);
      return `${name}(${addressOf(value)})`;
    },
    /** Silent: an incomplete class has no bases. */
    convertibilityTrait({ program, file }, value) {
      const base = program.addBase(value.type);
      const { name } = program.declare(file, 'derives', (name, header) => {
        const test = `requires(T *p, void (*take)(${nameOf(program, base, header)} *)) { take(p); }`;
        return `template <class T> int ${name}(T &) { return ${test}; }`;
      });
      needWhole(value);
      return `${name}(${value.text})`;
    },
    builtinTrait({ program, file }, value) {
      const builtin = program.random.pick(['__is_empty', '__is_polymorphic', '__is_trivially_copyable', 'alignof']);
      const text = (name: string) => `template <class T> int ${name}(T &) { return ${builtin}(T); }`;
      needWhole(value);
      return `${program.declare(file, 'ask', text).name}(${value.text})`;
    },
    freeOperator({ program }, value) {
      const operator = program.random.pick(['+', '<<', '==', '%', '|', '<']);
      program.declare(value.site, 'operator', (_, header) => {
        const parameters = `${nameOf(program, value.type, header)} &, int`;
        return value.type.enclose(`inline int operator${operator}(${parameters}) { return ${program.number()}; }`);
      });
      return `(${value.text} ${operator} 1)`;
    },
    /** Silent: the built-in comma is taken. */
    commaOperator({ program }, value) {
      program.declare(value.site, 'operator', (_, header) => {
        const parameters = `${nameOf(program, value.type, header)} &, char`;
        return value.type.enclose(`inline int operator,(${parameters}) { return ${program.number()}; }`);
      });
      return `(int)(${value.text}, '\\0')`;
    },
    /** Silent: the general overload is taken. The special one may be for a base, in the base's namespace. */
    argumentDependentLookup({ program, file }, value) {
      const { name } = program.declare(file, 'describe', (name) => `inline int ${name}(void *) { return 0; }`);
      const type = program.random.chance(0.5) ? value.type : program.addBase(value.type);
      if (type !== value.type) needWhole(value);
      program.declare(value.site, 'overload', (_, header) =>
        type.enclose(`inline int ${name}(${nameOf(program, type, header)} *) { return ${program.number()}; }`),
      );
      return `${name}(${addressOf(value)})`;
    },
    /** Silent: the general overload is taken. */
    hiddenFriend({ program, file }, value) {
      const { name } = program.declare(file, 'describe', (name) => `inline int ${name}(void *) { return 0; }`);
      value.type.members.push(`friend int ${name}(${value.type.identifier} *) { return ${program.number()}; }`);
      needWhole(value);
      return `${name}(${addressOf(value)})`;
    },
    /** Silent: the primary template is taken. */
    specialization(context, value) {
      const { program } = context;
      const wrap = program.random.pick([(type: string) => type, (type: string) => `const ${type} *`]);
      const primary = trait(context, wrap('T'));
      program.declare(value.site, 'specialization', (_, header) => {
        header.need(primary.header);
        const argument = wrap(nameOf(program, value.type, header));
        return `template <> struct ${primary.name}<${argument}> { enum { value = ${program.number()} }; };`;
      });
      return `${primary.reader}(${value.text})`;
    },
    /** Silent, and it names none of the file's classes. */
    partialSpecialization(context, value) {
      const { program } = context;
      const [argument, parameters, pattern] = program.random.pick([
        ['T *', 'class U', 'U *'],
        ['void(T &, int)', 'class... Us', 'void(Us...)'],
        ['T *[2]', 'class U, int N', 'U[N]'],
      ]);
      const primary = trait(context, argument);
      program.declare(value.site, 'specialization', (_, header) => {
        header.need(primary.header);
        return `template <${parameters}> struct ${primary.name}<${pattern}> { enum { value = ${program.number()} }; };`;
      });
      return `${primary.reader}(${value.text})`;
    },
    /** Silent: the primary template is taken. */
    functionSpecialization({ program, file }, value) {
      const primary = program.declare(file, 'hash', (name) => `template <class T> int ${name}(T &) { return 0; }`);
      program.declare(value.site, 'specialization', (_, header) => {
        header.need(primary.header);
        const type = nameOf(program, value.type, header);
        return `template <> inline int ${primary.name}(${type} &) { return ${program.number()}; }`;
      });
      return `${primary.name}(${value.text})`;
    },
    /** Silent: the constructor's own guide is taken. */
    deductionGuide({ program, file }, value) {
      const primary = program.declare(file, 'Guided', (name) => {
        return `template <class T = char> struct ${name} {\n  ${name}(void *) {}\n  int size = sizeof(T);\n};`;
      });
      program.declare(file, 'guide', (_, header) => {
        header.need(primary.header);
        return `${primary.name}(${nameOf(program, value.type, header)} *) -> ${primary.name}<long>;`;
      });
      return `${primary.name}(${addressOf(value)}).size`;
    },
  },
  nesting: {
    memberFunction(context, value) {
      const name = context.program.fresh('method');
      const type = leadOn(context, value, (type, { text }) => `${type} &${name}() { return ${text}; }`);
      return context.use({ text: `${memberOf(value, name)}()`, type, site: value.site }, context.file);
    },
    memberOperator(context, value) {
      const [operator, call] = context.program.random.pick([
        ['[](int)', '[0]'],
        ['()()', '()'],
      ]);
      const type = leadOn(context, value, (type, { text }) => `${type} &operator${operator} { return ${text}; }`);
      return context.use({ text: value.text + call, type, site: value.site }, context.file);
    },
    conversionToClass(context, value) {
      const { program, file, use } = context;
      const type = leadOn(context, value, (type, { text }) => `operator ${type} &() { return ${text}; }`);
      const { name } = program.declare(file, 'convert', (name, header) => {
        const target = nameOf(program, type, header);
        return `inline ${target} &${name}(${target} &object) { return object; }`;
      });
      return use({ text: `${name}(${value.text})`, type, site: value.site }, file);
    },
    conversionToBase({ program, file, use }, value) {
      const base = program.addBase(value.type);
      const { name } = program.declare(file, 'upcast', (name, header) => {
        const target = nameOf(program, base, header);
        return `inline ${target} *${name}(${target} *p) { return p; }`;
      });
      needWhole(value);
      return use(pointee(`${name}(${addressOf(value)})`, base, value.site), file);
    },
    /** Silent in the C style, which falls back on `reinterpret_cast`. */
    castToBase({ program, file, use }, value) {
      const base = program.addBase(value.type);
      const [target, address] = [`${nameOf(program, base, file)} *`, addressOf(value)];
      const cast = program.random.chance(0.7) ? `((${target})${address})` : `static_cast<${target}>(${address})`;
      needWhole(value);
      return `(int)((char *)${cast} - (char *)${address} + ${use(pointee(cast, base, file), file)})`;
    },
    functionTemplate({ program, file, use }, value) {
      const { name } = program.declare(file, 'generic', (name, header) => {
        const body = use({ text: 'object', type: value.type, site: value.site }, header);
        return `template <class T> int ${name}(T &object) { return ${body}; }`;
      });
      return `${name}(${value.text})`;
    },
    pack({ program, file, use }, value) {
      const { name } = program.declare(file, 'fold', (name, header) => {
        const body = use({ text: 'objects', type: value.type, site: value.site }, header);
        // A macro in the body may drop its argument, and a fold needs a pack.
        const fold = `(first + ... + ((void)objects, ${body}))`;
        return `template <class... Ts> int ${name}(int first, Ts &...objects) { return ${fold}; }`;
      });
      return `${name}(1, ${value.text})`;
    },
    genericLambda({ program, file, use }, value) {
      const name = program.fresh('each');
      const body = use({ text: name, type: value.type, site: value.site }, file);
      return `[](auto &${name}) -> int { return ${body}; }(${value.text})`;
    },
    /** Without the member's definition it compiles, and does not link. */
    outOfLineMember({ program, file, use }, value) {
      const runner = program.declare(file, 'Runner', (name) => {
        return `template <class T> struct ${name} {\n  ${name}(T &given) : object(given) {}\n  int run();\n  T &object;\n};`;
      });
      program.declare(value.site, 'member', (_, header) => {
        header.need(runner.header);
        const body = use({ text: 'object', type: value.type, site: value.site }, header);
        return `template <class T> int ${runner.name}<T>::run() { return ${body}; }`;
      });
      return `${runner.name}(${value.text}).run()`;
    },
    /** The value comes back out of a class template that is only declared where it is made. */
    wrapper({ program, file, use }, value) {
      const box = program.declare(value.site, 'Box', (name) => {
        return `template <class T> struct ${name} {\n  T *pointer;\n  T &operator*() const { return *pointer; }\n};`;
      });
      const { name } = program.declare(file, 'wrap', (name) => {
        const definition = `template <class T> ${box.name}<T> ${name}(T *p) { return {p}; }`;
        return `template <class T> struct ${box.name};\n${definition}`;
      });
      return use({ text: `(*${name}(${addressOf(value)}))`, type: value.type, site: value.site }, file);
    },
  },
};
