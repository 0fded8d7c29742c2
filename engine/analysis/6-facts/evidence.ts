import { spellings } from '../1-preprocess/spellings.ts';
import type { SourceLine, SymbolUse } from '../../../protocol/report.ts';
import { compareText } from '../../collections.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import type { NamedDecl } from '../3-symbols/model.ts';
import { isCertain, RANK, type Use } from '../4-uses/use-log.ts';

export function declarationOf(
  { macro, preferred, declarations }: Use,
  candidates: NamedDecl[] = [...preferred, ...declarations],
): SourceLine | undefined {
  if (macro) return { path: macro.source.path, line: macro.source.text.lineAt(macro.source.offsets[macro.start]) };
  const declared = candidates.find(({ kind, isDefinition }) => kind === 'class' && isDefinition) ?? candidates.at(0);
  return declared?.decl.variant.locate(declared.token);
}

/** Each symbol once, in the order of the file. `declaredBy` picks the declarations to point at. */
export function evidenceOf(file: SourceFile, uses: Use[], declaredBy?: (use: Use) => NamedDecl[]): SymbolUse[] {
  const byName = new Map<string, Use>();
  for (const use of uses) {
    const known = byName.get(use.name);
    if (
      !known ||
      RANK[use.certainty] < RANK[known.certainty] ||
      (use.certainty === known.certainty && use.offset < known.offset)
    )
      byName.set(use.name, use);
  }
  return [...byName.values()]
    .sort((a, b) => a.offset - b.offset || compareText(a.name, b.name))
    .map((use) => {
      const { name, certainty, offset } = use;
      const { length } = spellings.textOf(file.idAt(file.tokenAt(offset)));
      const kind = isCertain(certainty) ? certainty : use.namespace ? 'spelled' : 'implicit';
      return {
        name,
        use: kind,
        line: file.text.lineAt(offset),
        column: file.text.columnAt(offset),
        length,
        declaration: declarationOf(use, declaredBy?.(use)),
      };
    });
}
