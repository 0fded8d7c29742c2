// Parses one declaration, statement or expression: its tokens become a shape, and the shape gets a frame.
import { Punct } from '../1-preprocess/tokens.ts';
import { Frame } from './frame.ts';
import { Role } from './roles.ts';
import { shapeParser } from './shape-parser.ts';
import { angleStep, NO_ASIDES, shape, Smoother, Specifier, SPECIFIERS, type Context, type Piece } from './smoother.ts';
import type { TokenStream } from './token-stream.ts';

export { Specifier, type Piece };

export function parsePiece(stream: TokenStream, from: number, to: number, context: Context): Piece {
  const tokens: number[] = [];
  const piece: Piece = { syntax: undefined, tokens, specifiers: 0, asides: NO_ASIDES };
  if (!new Smoother(stream, piece, to, context).run(from)) return piece;
  const { length } = tokens;
  shape[length + 1] = Punct.None;
  shape[0] = frameOf(piece, context, stream.roles[from]);
  piece.syntax = shapeParser.parse(shape, length + 1);
  return piece;
}

/** For an operand that may be a type or an expression. A lone name parses as an expression. */
export function parseOperand(stream: TokenStream, from: number, to: number): Piece {
  const first = stream.roles[from];
  const last = stream.roles[to - 1];
  const looksLikeType =
    last === Punct.Star ||
    last === Punct.Amp ||
    first === Role.Builtin ||
    first === Role.Class ||
    first === Role.Enum ||
    first === Role.Const;
  const piece = parsePiece(stream, from, to, looksLikeType ? 'type' : 'expression');
  return piece.syntax ? piece : parsePiece(stream, from, to, looksLikeType ? 'expression' : 'type');
}

function frameOf(piece: Piece, context: Context, firstRole: number): Frame {
  if (context === 'expression') return Frame.Expression;
  if (context === 'type') return Frame.Type;
  if (context === 'parameters') return Frame.Parameters;
  if ((shape[1] === Role.Class || shape[1] === Role.Enum) && context !== 'definition') return Frame.Tag;
  const open = afterLeadingName();
  const wrapsPointer =
    shape[open] === Punct.OpenParen && (shape[open + 1] === Punct.Star || shape[open + 1] === Punct.Amp);
  const next = shape[open] === Punct.OpenParen ? afterParens(open) : 0;
  const isSuffixed = next > 0 && (shape[next] === Punct.OpenParen || shape[next] === Punct.OpenBracket);
  if (context === 'statement') {
    const startsWithType = firstRole === Role.Builtin || firstRole === Role.Auto || SPECIFIERS[firstRole] !== 0;
    return startsWithType || (open > 1 && wrapsPointer && isSuffixed) ? Frame.Declaration : Frame.Statement;
  }
  const isUntyped = open > 1 && next > 0 && !wrapsPointer && !isSuffixed && !(piece.specifiers & Specifier.Typedef);
  if (isUntyped) piece.specifiers |= Specifier.Untyped;
  if (context === 'definition') return isUntyped ? Frame.UntypedDefinition : Frame.Definition;
  return isUntyped ? Frame.Untyped : Frame.Declaration;
}

function afterLeadingName(): number {
  let place = shape[1] === Punct.Scope ? 2 : 1;
  while (shape[place] === Role.Identifier) {
    place++;
    for (let depth = 0; shape[place] !== Punct.None && (depth > 0 || shape[place] === Punct.Less); place++)
      depth += angleStep(shape[place]);
    if (shape[place] !== Punct.Scope) break;
    place++;
  }
  return place;
}

function afterParens(open: number): number {
  let place = open + 1;
  for (let depth = 1; depth > 0 && shape[place] !== Punct.None; place++) {
    if (shape[place] === Punct.OpenParen) depth++;
    else if (shape[place] === Punct.CloseParen) depth--;
  }
  return place;
}
