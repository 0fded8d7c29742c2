import { lastAtOrBefore } from '../../collections.ts';
import type { Segment } from '../1-preprocess/segment.ts';
import type { SourceFile } from '../1-preprocess/source-file.ts';
import { IdSet } from '../1-preprocess/spellings.ts';
import { IntList, Punct } from '../1-preprocess/tokens.ts';
import { Role } from '../2-parse/roles.ts';
import { TokenStream } from '../2-parse/token-stream.ts';
import type { LazyDecl, Namespace } from './model.ts';

/** A name under which a decl is filed. */
export interface Listing {
  decl: LazyDecl;
  name: number;
  /** The map that it is filed in. */
  table: Map<number, LazyDecl[]>;
}

const seen = new IdSet();
const scratch = new IntList();

/**
 * The code of one file under one set of macros, with that of the textual files that it includes. It is shared by
 * every translation unit in which the file preprocesses to the same segments.
 */
export class FileVariant {
  readonly stream: TokenStream;
  /** The index in the stream at which each part starts. */
  readonly starts: number[] = [];
  readonly decls: LazyDecl[] = [];
  readonly listings: Listing[] = [];
  readonly directives: LazyDecl[] = [];
  readonly namespaces = new Set<Namespace>();
  readonly inlineNamespaces: Namespace[] = [];
  /** The `{` of each. */
  readonly unnamedNamespaces: number[] = [];
  /** The `{` of each `extern "C" {`. */
  readonly linkageBlocks: number[] = [];
  hasNamespaceFromMacro = false;
  private words: { names: Int32Array; members: Int32Array } | undefined;

  constructor(
    /** Counts the variants of one index from 0. */
    readonly id: number,
    readonly source: SourceFile,
    readonly parts: Segment[],
    cplusplus: boolean,
  ) {
    let length = 0;
    for (const { output } of parts) {
      this.starts.push(length / 2);
      length += output.length;
    }
    let data = parts.find(({ output }) => output.length === length)?.output;
    if (!data) {
      const joined = (data = new Int32Array(length));
      parts.forEach(({ output }, part) => joined.set(output, 2 * this.starts[part]));
    }
    this.stream = new TokenStream(data, cplusplus);
  }

  partAt(token: number): number {
    return lastAtOrBefore(this.starts, token);
  }

  isInUnnamedNamespace({ start }: LazyDecl): boolean {
    return this.unnamedNamespaces.some((open) => open < start && start < this.stream.partner[open]);
  }

  hasCLinkage({ start }: LazyDecl): boolean {
    const { stream } = this;
    if (stream.roles[start] === Role.Extern && stream.isString(start + 1)) return true;
    return this.linkageBlocks.some((open) => open < start && start < stream.partner[open]);
  }

  locate(token: number): { path: string; line: number } {
    const { source } = this.parts[this.partAt(token)];
    return { path: source.path, line: source.text.lineAt(this.stream.offsetAt(token)) };
  }

  /** The distinct identifiers in it, other than after `.` or `->`. */
  get names(): Int32Array {
    return (this.words ??= { names: this.distinctWords(false), members: this.distinctWords(true) }).names;
  }

  /** The distinct identifiers after `.` or `->`. */
  get members(): Int32Array {
    return (this.words ??= { names: this.distinctWords(false), members: this.distinctWords(true) }).members;
  }

  private distinctWords(asMember: boolean): Int32Array {
    const { stream } = this;
    const { roles } = stream;
    seen.clear();
    scratch.length = 0;
    for (let at = 0, previous = 0; at < stream.length; previous = roles[at++]) {
      if (roles[at] !== Role.Identifier) continue;
      // After `) ->` comes a member or a trailing return type.
      const isMember = previous === Punct.Dot || previous === Punct.Arrow;
      const isEither = previous === Punct.Arrow && roles[at - 2] !== Role.Identifier;
      if ((isMember === asMember || isEither) && seen.add(stream.idAt(at))) scratch.push(stream.idAt(at));
    }
    return scratch.toArray();
  }
}
