/// <reference types="tree-sitter-runtime" />
// Loads tree-sitter with the C++ grammar: the native build, or the WebAssembly one where that does not load, as on
// ARM Linux or with an old libstdc++.
import { createRequire } from 'node:module';
import type NativeParser from 'tree-sitter';
import { InputError, messageOf } from '../../errors.ts';

export type ParserKind = 'native' | 'wasm';

/** What the cursors of the two builds have in common. */
export interface Cursor {
  readonly nodeType: string;
  readonly nodeTypeId: number;
  readonly nodeIsNamed: boolean;
  readonly currentFieldId: number;
  readonly currentFieldName: string | null;
  readonly startIndex: number;
  gotoFirstChild(): boolean;
  gotoNextSibling(): boolean;
  gotoParent(): boolean;
}

export interface TreeSitter {
  kind: ParserKind;
  /** Gives `read` a cursor at the root, which lasts for that call. Undefined when the text has a syntax error. */
  parse<Result>(text: string, read: (cursor: Cursor) => Result): Result | undefined;
}

/** The part of web-tree-sitter that is used. Its objects are not collected as garbage. */
interface WasmLibrary {
  Language: { load(path: string): Promise<unknown> };
  Parser: {
    init(): Promise<void>;
    new (): {
      setLanguage(language: unknown): void;
      parse(text: string): { rootNode: { hasError: boolean }; walk(): Cursor & Deletable } & Deletable;
    };
  };
}

interface Deletable {
  delete(): void;
}

const require = createRequire(import.meta.url);
let loaded: TreeSitter | undefined;
let loading: Promise<ParserKind> | undefined;

function nativeBuild(): TreeSitter {
  const parser = new (require('tree-sitter-runtime') as typeof NativeParser)();
  const grammar = require('tree-sitter-cpp') as NativeParser.Language;
  // Given the types of nodes, the binding compiles a class for each. That takes as long as 2,000 parses.
  parser.setLanguage({ ...grammar, nodeTypeInfo: [] });
  return {
    kind: 'native',
    parse(text, read) {
      const { rootNode } = parser.parse(text);
      return rootNode.hasError ? undefined : read(rootNode.walk());
    },
  };
}

export async function wasmBuild(): Promise<TreeSitter> {
  const { Language, Parser } = require('web-tree-sitter') as WasmLibrary;
  await Parser.init();
  const parser = new Parser();
  parser.setLanguage(await Language.load(require.resolve('#grammar')));
  return {
    kind: 'wasm',
    parse(text, read) {
      const tree = parser.parse(text);
      const cursor = tree.walk();
      try {
        return tree.rootNode.hasError ? undefined : read(cursor);
      } finally {
        cursor.delete();
        tree.delete();
      }
    },
  };
}

const firstLineOf = (error: unknown): string => messageOf(error).trim().split('\n')[0];

/** To be awaited in each thread before it parses. Throws an InputError where neither build loads. */
export async function loadParser(): Promise<ParserKind> {
  return (loading ??= loadEitherBuild());
}

async function loadEitherBuild(): Promise<ParserKind> {
  try {
    return treeSitter().kind;
  } catch (nativeFault) {
    loaded = await wasmBuild().catch((wasmFault: unknown) => {
      throw new InputError(
        `the C++ parser cannot be loaded, neither as native code (${firstLineOf(nativeFault)}) nor as WebAssembly (${firstLineOf(wasmFault)}). Install inclean again`,
      );
    });
    return loaded.kind;
  }
}

/** The build in use. Without `loadParser`, only the native one can be had, as WebAssembly loads asynchronously. */
export function treeSitter(): TreeSitter {
  return (loaded ??= nativeBuild());
}
