import type { BuildCost } from '../../protocol/fix.ts';
import { grouped } from './terminal.ts';

/** `Lines read by a full build: 1,200 -> 900 (-25.0%)`, and the same for rebuilds. */
export function gainLines({ before, after }: { before: BuildCost; after: BuildCost }): string[] {
  const change = (key: keyof BuildCost): string => {
    if (before[key] === after[key]) return `${grouped(before[key])}, as before`;
    const percent = (100 * (after[key] - before[key])) / before[key];
    const share = before[key] === 0 ? '' : ` (${percent < 0 ? '-' : '+'}${Math.abs(percent).toFixed(1)}%)`;
    return `${grouped(before[key])} -> ${grouped(after[key])}${share}`;
  };
  return [
    `Lines that the compiler reads: ${change('lines')}`,
    `Rebuilds if each header changes once: ${change('rebuilds')}`,
  ];
}
