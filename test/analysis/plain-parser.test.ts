import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { SourceFile } from '../../engine/analysis/1-preprocess/source-file.ts';
import { parsePiece } from '../../engine/analysis/2-parse/piece.ts';
import { parsePlainly } from '../../engine/analysis/2-parse/plain-parser.ts';
import { shapeParser } from '../../engine/analysis/2-parse/shape-parser.ts';
import type { Context } from '../../engine/analysis/2-parse/smoother.ts';
import { TokenStream } from '../../engine/analysis/2-parse/token-stream.ts';
import { seededRandom, type Random } from '../support/random.ts';

function shapeOf(text: string, context: Context) {
  const { tokens } = new SourceFile('piece.cpp', Buffer.from(text));
  const stream = new TokenStream(Int32Array.from([...tokens].flatMap((token) => [token, 0])), true);
  let shape = new Uint8Array(0);
  const spy = vi.spyOn(shapeParser, 'parse').mockImplementation((all, length) => void (shape = all.slice(0, length)));
  parsePiece(stream, 0, stream.length, context);
  spy.mockRestore();
  return shape;
}

/** Returns how many of the texts the short cut took. */
function compare(texts: Iterable<string>, context: Context) {
  let taken = 0;
  for (const text of texts) {
    const shape = shapeOf(text, context);
    const tree = parsePlainly(shape);
    if (!tree) continue;
    taken++;
    expect(tree, text).toEqual(shapeParser.parseInFull(shape));
  }
  return taken;
}

function expressionOf(random: Random, depth: number): string {
  const inner = () => expressionOf(random, depth - 1);
  if (depth === 0) return random.pick(['x', '1', 'n::x', 'this->x', 'x[i]', 'f()']);
  return random.pick([
    () => `${inner()} ${random.pick('+ - * / << == <= > & | ^ ||'.split(' '))} ${inner()}`,
    () => `${random.pick(['!', '-', '*', '&', '(int) ', '(T *) '])} ${inner()}`,
    () => `f(${inner()}, ${inner()}).m`,
    () => `(x = ${inner()})`,
    () => `(${inner()} ? ${inner()} : ${inner()})`,
    () => `f<T *, 1>(${inner()})`,
    () => `g(new T(${inner()}))`,
  ])();
}

test('it gives the trees of tree-sitter for generated expressions', () => {
  const random = seededRandom(1);
  expect(
    compare(
      random.times(2000, () => expressionOf(random, 3)),
      'expression',
    ),
  ).toBeGreaterThan(1500);
});

test.each<Context>(['statement', 'declaration', 'definition'])('and for each %s in the cases', (context) => {
  const folder = join(import.meta.dirname, 'cases');
  const texts = readdirSync(folder)
    .filter((name) => name.endsWith('.case'))
    .flatMap((name) =>
      readFileSync(join(folder, name), 'utf8')
        .replace(/^(#|\/\/).*/gm, '')
        .split(/[;{}]/),
    );
  expect(compare(new Set(texts.map((text) => text.trim()).filter(Boolean)), context)).toBeGreaterThan(300);
});

test('it is right where the grammar is not', () => {
  const parse = (text: string) => parsePlainly(shapeOf(text, 'expression'));
  expect(parse('!n--')).toMatchObject({ kind: 'unary', at: 0, operand: { kind: 'unary', at: 2 } });
  expect(parse('make<A, pair<B, C>>(x)')).toMatchObject({ callee: { parts: [{ arguments: [{}, {}] }] } });
});

test.each(['(T) * x', '(T)(x)', 'a < b > c', 'f(', 'x +'])('it leaves %s to tree-sitter', (text) => {
  expect(parsePlainly(shapeOf(text, 'expression'))).toBeUndefined();
});
