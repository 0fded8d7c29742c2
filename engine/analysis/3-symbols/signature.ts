import { HASH_PRIME, spellings } from '../1-preprocess/spellings.ts';
import { Punct } from '../1-preprocess/tokens.ts';
import type { Declaration, FunctionLayer } from '../2-parse/ast.ts';
import { Role } from '../2-parse/roles.ts';
import type { NamedDecl } from './model.ts';

const VOID = spellings.idOf('void');

export interface Signature {
  parameters: Declaration[];
  fewest: number;
  most: number;
  /** Equal for two declarations of one function, where they spell their parameters' types alike. */
  key: number;
}

export const functionLayerOf = ({ declarator }: NamedDecl): FunctionLayer => declarator!.layers.at(-1) as FunctionLayer;

export function signatureOf(declared: NamedDecl): Signature {
  return (declared.signature ??= readSignature(declared));
}

function readSignature(declared: NamedDecl): Signature {
  const { stream } = declared.decl.variant;
  const { tokens } = declared.piece;
  const layer = functionLayerOf(declared);
  const open = tokens[layer.at];
  const close = stream.partner[open];
  const parameters = close === open + 2 && stream.idAt(open + 1) === VOID ? [] : layer.parameters;
  if (!stream.cplusplus) return { parameters, fewest: 0, most: Infinity, key: 0 };
  const isVariadic = layer.variadic || stream.find(Punct.Ellipsis, open + 1, close) < close;
  const required = parameters.filter(({ declarators }) => !declarators[0].value).length;
  const names = parameters.map(({ declarators }) => tokens[declarators[0].name?.parts[0].at ?? -1]);
  const bounds = parameters.length > 0 ? stream.split(open + 1, close) : [];
  let key = parameters.length;
  for (let i = 0; i < bounds.length; i += 2) {
    for (let at = bounds[i], end = stream.find(Punct.Assign, at, bounds[i + 1]); at < end; at++) {
      const role = stream.roles[at];
      const isQualifier =
        role === Punct.Scope || stream.roles[at + 1] === Punct.Scope || role === Role.Class || role === Role.Const;
      if (!isQualifier && !names.includes(at)) key = Math.imul(key ^ spellings.hashes[stream.idAt(at)], HASH_PRIME);
    }
  }
  return {
    parameters,
    fewest: isVariadic ? required - 1 : required,
    most: isVariadic ? Infinity : parameters.length,
    key,
  };
}
