// How words reach a person: colour, short paths, and nothing from a file that a terminal would obey.
import { relative } from 'node:path';
import { styleText } from 'node:util';
import { isInside } from '../project/paths.ts';

export type Style = Parameters<typeof styleText>[0];

let colorChoice: boolean | undefined;

/** `--color` and `--no-color`; with neither, the environment and the stream decide. */
export function chooseColor(choice: boolean | undefined): void {
  colorChoice = choice;
}

function hasColor(stream: NodeJS.WriteStream): boolean {
  if (colorChoice !== undefined) return colorChoice;
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR) return FORCE_COLOR !== '0';
  return !NO_COLOR && TERM !== 'dumb' && stream.isTTY;
}

/** Control characters become visible, one column each. Tabs stay. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, '\uFFFD');
}

export function paint(style: Style, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  return hasColor(stream) ? styleText(style, printable(text), { validateStream: false }) : printable(text);
}

/** Relative to the current folder where the file is inside it, so that editors and terminals can follow it. */
export function displayPath(path: string): string {
  return isInside(path, process.cwd()) ? relative(process.cwd(), path) || '.' : path;
}

/** `1,200`. `toLocaleString` would load the locale's data, which takes longer than the rest of a warm run's output. */
export function grouped(amount: number): string {
  return String(amount).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

export function printLines(lines: string[]): void {
  if (lines.length > 0) process.stdout.write(`${lines.join('\n')}\n`);
}

export function printNote(message: string): void {
  printLabelled('note', 'cyan', message);
}

export function printWarning(message: string): void {
  printLabelled('warning', 'magenta', message);
}

export function printError(message: string): void {
  printLabelled('error', 'red', message);
}

function printLabelled(label: string, color: 'cyan' | 'magenta' | 'red', message: string): void {
  const text = message.split('\n').map(printable).join('\n');
  process.stderr.write(`inclean: ${paint(['bold', color], `${label}:`, process.stderr)} ${text}\n`);
}
