// Parses shapes. A shape is a piece of code with every name written `a` and every literal `1`.
// The grammar never looks at a name, so one parse serves all the code of that shape.
import { HASH_PRIME, HASH_SEED } from '../1-preprocess/spellings.ts';
import { Punct, PUNCTUATORS } from '../1-preprocess/tokens.ts';
import type { Syntax } from './ast.ts';
import { FRAMES } from './frame.ts';
import { lowerStatement, Unsupported, type Node } from './lowering.ts';
import { parsePlainly } from './plain-parser.ts';
import { Role } from './roles.ts';
import { treeSitter, type Cursor } from './tree-sitter.ts';

const TEXTS: string[] = [...PUNCTUATORS];
TEXTS[Punct.OpenBrace] = '{}';
TEXTS[Role.Identifier] = 'a';
TEXTS[Role.Literal] = '1';
TEXTS[Role.Builtin] = 'int';
TEXTS[Role.Auto] = 'auto';
TEXTS[Role.Class] = 'struct';
TEXTS[Role.Enum] = 'enum';
TEXTS[Role.New] = 'new';
TEXTS[Role.Delete] = 'delete';
TEXTS[Role.This] = 'this';

/** Most projects have under ten thousand. */
const MAX_SHAPES = 30_000;
/** A longer one seldom comes again, and is parsed sooner than it is kept. */
const MAX_KEPT_PLAIN_LENGTH = 24;

interface NodeKind {
  type: string;
  named: boolean;
}

class ShapeParser {
  /** By the hash of the shape; one that collides takes the next number. */
  private readonly trees = new Map<number, { shape: Uint8Array; tree: Syntax | undefined }>();
  private readonly kinds: (NodeKind | undefined)[] = [];
  private readonly fields: (string | undefined)[] = [];
  /** By offset in the text, the place in the shape; -1 in the frame. */
  private places: number[] = [];

  /** Undefined when the shape does not parse. */
  parse(shape: Uint8Array, length: number): Syntax | undefined {
    let hash = HASH_SEED;
    for (let i = 0; i < length; i++) hash = Math.imul(hash ^ shape[i], HASH_PRIME);
    for (hash >>>= 3; ; hash++) {
      const known = this.trees.get(hash);
      if (!known) break;
      let same = 0;
      while (same < known.shape.length && known.shape[same] === shape[same]) same++;
      if (same === length && known.shape.length === length) return known.tree;
    }
    const plain = parsePlainly(shape, length);
    if (plain && length > MAX_KEPT_PLAIN_LENGTH) return plain;
    if (this.trees.size >= MAX_SHAPES) this.trees.clear();
    const copy = shape.slice(0, length);
    const tree = plain ?? this.parseInFull(copy);
    this.trees.set(hash, { shape: copy, tree });
    return tree;
  }

  parseInFull(shape: Uint8Array): Syntax | undefined {
    return this.parseText(this.render(shape));
  }

  private render(shape: Uint8Array): string {
    const [before, after] = FRAMES[shape[0]];
    const { places } = this;
    let text = before;
    for (let at = 0; at < before.length; at++) places[at] = -1;
    for (let place = 1; place < shape.length; place++) {
      const word = TEXTS[shape[place]] ?? '@';
      for (let i = 0; i <= word.length; i++) places[text.length + i] = place - 1;
      text += `${word} `;
    }
    for (let i = 0; i < after.length; i++) places[text.length + i] = -1;
    return text + after;
  }

  private parseText(text: string): Syntax | undefined {
    const children = treeSitter().parse(text, (cursor) => this.readNode(cursor, 'translation_unit').children) ?? [];
    try {
      return children.length === 1 ? lowerStatement(children[0]) : undefined;
    } catch (error) {
      if (error instanceof Unsupported) return undefined;
      throw error;
    }
  }

  /** Each call into the cursor crosses to native code, so types and fields go by number, and leaves are not entered. */
  private readNode(cursor: Cursor, type: string): Node {
    const fieldId = cursor.currentFieldId;
    const field = fieldId ? (this.fields[fieldId] ??= cursor.currentFieldName ?? undefined) : undefined;
    const node: Node = {
      type,
      field,
      at: this.places[cursor.startIndex],
      children: [],
      operatorAt: -1,
      hasEllipsis: false,
    };
    if (LEAVES.has(type) || !cursor.gotoFirstChild()) return node;
    do {
      const kind = (this.kinds[cursor.nodeTypeId] ??= { type: cursor.nodeType, named: cursor.nodeIsNamed });
      if (kind.named) node.children.push(this.readNode(cursor, kind.type));
      else if (kind.type === '...') node.hasEllipsis = true;
      else if (HAS_OPERATOR.has(type) && kind.type !== ')') node.operatorAt = this.places[cursor.startIndex];
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
    return node;
  }
}

const LEAVES = new Set(
  'identifier type_identifier field_identifier namespace_identifier number_literal primitive_type initializer_list storage_class_specifier'.split(
    ' ',
  ),
);
const HAS_OPERATOR = new Set(
  'field unary pointer update binary assignment fold'.split(' ').map((kind) => `${kind}_expression`),
);

export const shapeParser = new ShapeParser();
