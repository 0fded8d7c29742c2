// Ways to name a class, and to come by an object of it, that do not need its definition.
import { pointee, type Class, type File, type Program, type Value } from './program.ts';

/** A spelling of the class that is valid in `file`, where the class may still be incomplete. */
export function nameOf(program: Program, type: Class, file: File): string {
  const { chance, pick } = program.random;
  if (chance(program.overInclusion)) {
    file.need(type.definition);
    return type.name;
  }
  const declaration = type.enclose(`${type.keyword} ${type.identifier};`);
  const alias = (text: (name: string, target: string) => string) =>
    program.declare(file, 'Alias', (name, header) => text(name, nameOf(program, type, header))).name;
  const declaredHere = () => {
    file.write(declaration);
    return type.name;
  };
  const declaredInHeader = () => {
    program.declare(file, 'ahead', () => declaration);
    return type.name;
  };
  const inBoth = [
    declaredHere,
    declaredHere,
    declaredInHeader,
    declaredInHeader,
    () => alias((name, target) => `typedef ${target} ${name};`),
  ];
  const inCpp = [
    () => `${type.keyword} ${declaredInHeader()}`,
    () => alias((name, target) => `using ${name} = ${target};`),
    () => `${alias((name, target) => `struct ${name} { typedef ${target} type; };`)}::type`,
    () => {
      const same = program.declare(file, 'Same', (name) => `template <class T> using ${name} = T;`);
      return `${same.name}<${nameOf(program, type, file)}>`;
    },
  ];
  // In C, a typedef also declares the tag.
  const inC = [() => program.declare(file, 'Alias', (name) => `typedef ${type.name} ${name};`).name];
  return pick([...inBoth, ...(program.language === 'c' ? inC : inCpp)])();
}

/** An object that a header of its own hands out. */
export function objectOf(program: Program, type: Class, file: File): Value & { header: File } {
  const storage = program.storageOf(type);
  const handOut = (declarator: (name: string) => string, definition: string) => {
    const declared = program.declare(
      file,
      'get',
      (name, header) => `extern ${nameOf(program, type, header)} ${declarator(name)};`,
    );
    program.define(`${type.name} ${declarator(declared.name)} ${definition}`, declared.header);
    return declared;
  };
  // The class may overload `&`.
  const address = program.language === 'c' ? `&${storage}` : `__builtin_addressof(${storage})`;
  const form = program.random.below(program.language === 'c' ? 2 : 4);
  if (form === 0) {
    const { name, header } = handOut((name) => `*${name}`, `= ${address};`);
    return { ...pointee(name, type, file), header };
  }
  if (form === 1) {
    const { name, header } = handOut((name) => `*${name}(void)`, `{ return ${address}; }`);
    return { ...pointee(`${name}()`, type, file), header };
  }
  const { name, header } = handOut((name) => `&${name}()`, `{ return ${storage}; }`);
  return { text: `${name}()`, type, site: file, header };
}
