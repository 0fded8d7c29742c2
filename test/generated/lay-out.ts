// Turns what each file needs into `#include` lines, as untidily as real code does.
import type { File, Program } from './program.ts';

/** How often a header arrives only through another, which the file has no use for. */
const CARRIED = 0.06;

/** `direct` holds the includes that must be written as they are, each as `file header`. */
export function layOut(program: Program, leaning: number, direct: Set<string>) {
  const { below, chance } = program.random;
  const files: Record<string, string> = {};
  const write = (file: File, includes: File[]) => {
    const text = [...includes.map(({ name }) => `#include "${name}"`), '', ...file.lines, ''].join('\n').trimStart();
    const guard = file.name.replace('.', '_').toUpperCase();
    if (program.sources.includes(file) || (file.isRepeatable && chance(0.5))) files[file.name] = text;
    else
      files[file.name] = chance(0.5) ? `#pragma once\n${text}` : `#ifndef ${guard}\n#define ${guard}\n${text}#endif\n`;
  };
  const carry = (header: File) => {
    const name = program.fresh('carrier');
    const carrier = program.header(name);
    carrier.write(`int ${name}(void);`);
    write(carrier, [header]);
    return carrier;
  };

  for (const file of [...program.sources, ...program.headers]) {
    const indirect = reachedFrom([...file.needs].flatMap(({ needs }) => [...needs]));
    const includes: File[] = [];
    for (const header of file.needs) {
      const isFree = !direct.has(`${file.name} ${header.name}`);
      if (isFree && indirect.has(header) && chance(leaning)) continue;
      const isCarried = isFree && file !== program.library && chance(CARRIED);
      includes.splice(below(includes.length + 1), 0, isCarried ? carry(header) : header);
    }
    write(file, includes);
  }
  return files;
}

function reachedFrom(starts: File[]) {
  const reached = new Set(starts);
  for (const file of reached) for (const header of file.needs) reached.add(header);
  return reached;
}
