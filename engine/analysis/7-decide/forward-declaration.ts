import type { ForwardDeclaration } from '../1-preprocess/translation-unit.ts';

export type Namespaces = ForwardDeclaration['namespaces'];

/** `template <class T> struct Engine;` */
export function unqualifiedText({ templateHead, classKey, name }: ForwardDeclaration): string {
  return `${templateHead ? `${templateHead} ` : ''}${classKey} ${name};`;
}

export const namespaceHead = ({ name, isInline }: Namespaces[number]): string =>
  `${isInline ? 'inline ' : ''}namespace ${name}`;

/** On one line, and valid in every version of C++: `namespace car { namespace parts { struct Engine; } }` */
export function declarationText(declaration: ForwardDeclaration): string {
  return declaration.namespaces.reduceRight(
    (inner, namespace) => `${namespaceHead(namespace)} { ${inner} }`,
    unqualifiedText(declaration),
  );
}
