// A YAML value that knows its file and line, so that every complaint about it can name them.
import type { Document, Node } from 'yaml';
import { InputError, messageOf } from '../../errors.ts';
import { faultAt } from '../journal.ts';
import { yaml } from '../libraries.ts';
import { toStandardYaml } from './llvm-yaml.ts';
import { compileRegex } from './patterns.ts';

interface Source {
  path: string;
  text: string;
  document: Document;
}

export interface Field {
  name: string;
  key: YamlValue;
  value: YamlValue;
}

export class YamlValue {
  /** Undefined for an alias that nothing defines. */
  private readonly resolved: unknown;
  private readonly offset: number;

  private constructor(
    private readonly source: Source,
    node: unknown,
    /** What a message calls this value. */
    private readonly label: string,
    fallbackOffset: number,
  ) {
    this.offset = (node as Node | null)?.range?.[0] ?? fallbackOffset;
    this.resolved = yaml().isAlias(node) ? node.resolve(source.document) : node;
  }

  private get node(): unknown {
    if (this.resolved === undefined) throw this.fault('a value that starts with * needs quotes');
    return this.resolved;
  }

  /** One value for each document. `lenient` reads as LLVM's tools do: every scalar is text, and keys may repeat. */
  static parse(path: string, text: string, lenient: boolean): YamlValue[] {
    return [...YamlValue.documents(path, text, lenient)];
  }

  /** Gives the documents before a broken one, and then throws. */
  static *documents(path: string, written: string, lenient: boolean): Generator<YamlValue> {
    let text: string;
    let documents: Document.Parsed[];
    try {
      text = lenient ? toStandardYaml(written) : written;
      documents = yaml().parseAllDocuments(text, {
        prettyErrors: false,
        uniqueKeys: !lenient,
        schema: lenient ? 'failsafe' : 'core',
      });
    } catch (error) {
      throw new InputError(`${path}: not valid YAML: ${messageOf(error)}`);
    }
    for (const document of documents) {
      const [error] = document.errors;
      if (error) throw faultAt(path, text, error.pos[0], `not valid YAML: ${error.message}`);
      yield new YamlValue({ path, text, document }, document.contents, 'the file', 0);
    }
  }

  fault(cause: string): InputError {
    return faultAt(this.source.path, this.source.text, this.offset, cause);
  }

  get isEmpty(): boolean {
    const { node } = this;
    return (
      node === null || (yaml().isScalar(node) && (node.value === null || (node.value === '' && node.type === 'PLAIN')))
    );
  }

  /** A key with no value counts as absent. */
  fields(): Field[] {
    if (this.isEmpty) return [];
    if (!yaml().isMap(this.node)) throw this.fault(`${this.label} must hold keys and values`);
    return this.node.items.map((pair) => {
      const key = this.child(pair.key, 'a key');
      const name = yaml().isScalar(key.node) ? String(key.node.value) : key.string();
      return { name, key, value: key.child(pair.value, name) };
    });
  }

  field(name: string): YamlValue | undefined {
    const value = this.fields().find((field) => field.name === name)?.value;
    return value?.isEmpty ? undefined : value;
  }

  /** A single value stands for a list of one. */
  items(): YamlValue[] {
    if (this.isEmpty) return [];
    if (!yaml().isSeq(this.node)) return [this];
    return this.node.items.map((item) => this.child(item, `an item of ${this.label}`));
  }

  string(): string {
    const value = this.scalar();
    if (typeof value !== 'string' || value === '') throw this.fault(`${this.label} must be a text`);
    return value;
  }

  strings(): string[] {
    return this.items().map((item) => item.string());
  }

  boolean(): boolean {
    const value = this.scalar();
    if (typeof value !== 'boolean') throw this.fault(`${this.label} must be true or false`);
    return value;
  }

  positiveInteger(): number {
    const value = this.scalar();
    if (typeof value !== 'number' || !Number.isInteger(value) || value < 1)
      throw this.fault(`${this.label} must be a whole number above 0`);
    return value;
  }

  /** Case does not matter. */
  oneOf<Meaning>(meanings: Record<string, Meaning>): Meaning {
    const word = String(this.scalar()).toLowerCase();
    const match = Object.keys(meanings).find((name) => name.toLowerCase() === word);
    if (match === undefined) throw this.fault(`${this.label} must be one of ${Object.keys(meanings).join(', ')}`);
    return meanings[match];
  }

  /** The source of a regular expression, anchored at its end, or at both. */
  regex(anchor: 'suffix' | 'whole', written: string = this.string()): string {
    const result = compileRegex(written, anchor);
    if ('fault' in result) throw this.fault(result.fault);
    return result.source;
  }

  suffixRegexes(): string[] {
    return this.items().map((item) => item.regex('suffix'));
  }

  private scalar(): unknown {
    return yaml().isScalar(this.node) ? this.node.value : undefined;
  }

  private child(node: unknown, label: string): YamlValue {
    return new YamlValue(this.source, node, label, this.offset);
  }
}
