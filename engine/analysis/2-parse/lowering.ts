// Turns tree-sitter's concrete tree into the small one of ast.ts.
import type { Declaration, Declarator, Expression, FunctionLayer, Lambda, Name, Syntax, TypeSpecifier } from './ast.ts';
import { newDeclarator } from './ast.ts';

export interface Node {
  type: string;
  field: string | undefined;
  /** The place in the shape of its first token. */
  at: number;
  /** Named nodes only. */
  children: Node[];
  /** The place of its operator; -1 when it has none. */
  operatorAt: number;
  hasEllipsis: boolean;
}

/** A form that the grammar accepts, but that cannot be what the code means. */
export class Unsupported extends Error {}

const optional = (node: Node, field: string): Node | undefined => node.children.find((child) => child.field === field);
const ofType = (node: Node, type: string): Node | undefined => node.children.find((child) => child.type === type);

function required(node: Node, field: string): Node {
  const child = optional(node, field);
  if (!child) throw new Unsupported(node.type);
  return child;
}

const SIMPLE_NAMES = new Set(['identifier', 'type_identifier', 'field_identifier', 'namespace_identifier']);
const TEMPLATE_NAMES = new Set(['template_type', 'template_function', 'template_method']);
const isName = ({ type }: Node): boolean =>
  SIMPLE_NAMES.has(type) || TEMPLATE_NAMES.has(type) || type === 'qualified_identifier';

export function lowerStatement(node: Node): Syntax {
  switch (node.type) {
    case 'declaration':
    case 'function_definition':
      return declaration(node);
    case 'struct_specifier':
    case 'enum_specifier':
      return { kind: 'declaration', type: typeSpecifier(node), declarators: [] };
    case 'alias_declaration':
      return typeId(required(node, 'type'));
    case 'expression_statement':
    case 'return_statement':
      return node.children.length > 0 ? expression(node.children[0]) : { kind: 'sequence', items: [] };
    case 'compound_statement':
      if (node.children.length === 1) return lowerStatement(node.children[0]);
  }
  throw new Unsupported(node.type);
}

function name(node: Node): Name {
  const result: Name = { kind: 'name', global: false, parts: [] };
  for (let rest: Node | undefined = node; rest;) {
    const part: Node | undefined = rest.type === 'qualified_identifier' ? optional(rest, 'scope') : rest;
    rest = rest === part ? undefined : required(rest, 'name');
    if (!part) result.global = true;
    else if (SIMPLE_NAMES.has(part.type)) result.parts.push({ at: part.at });
    else if (TEMPLATE_NAMES.has(part.type))
      result.parts.push({ at: part.at, arguments: required(part, 'arguments').children.map(templateArgument) });
    else throw new Unsupported(part.type);
  }
  return result;
}

function templateArgument(node: Node): Syntax {
  if (node.type === 'parameter_pack_expansion') return templateArgument(node.children[0]);
  return node.type === 'type_descriptor' ? typeId(node) : expression(node);
}

function typeSpecifier(node: Node): TypeSpecifier {
  switch (node.type) {
    case 'primitive_type':
      return { kind: 'builtin' };
    case 'placeholder_type_specifier': {
      const constraint = optional(node, 'constraint');
      return { kind: 'auto', constraint: constraint && name(constraint) };
    }
    case 'struct_specifier':
    case 'enum_specifier': {
      const named = optional(node, 'name');
      const bases =
        ofType(node, 'base_class_clause')?.children ?? node.children.filter(({ field }) => field === 'base');
      return {
        kind: 'tag',
        at: node.at,
        name: named && name(named),
        bases: bases.filter(isName).map(name),
        body: optional(node, 'body')?.at,
      };
    }
    default:
      return name(node);
  }
}

function declaration(node: Node): Declaration {
  const declarators = node.children.filter(({ field }) => field === 'declarator').map((child) => declarator(child));
  return { kind: 'declaration', type: typeSpecifier(required(node, 'type')), declarators };
}

/** A type or a parameter. */
function typeId(node: Node): Declaration {
  const only = declarator(optional(node, 'declarator'));
  const value = optional(node, 'default_value');
  if (value) only.value = expression(value);
  return { kind: 'declaration', type: typeSpecifier(required(node, 'type')), declarators: [only] };
}

const bareType = (node: Node): Declaration => ({
  kind: 'declaration',
  type: typeSpecifier(node),
  declarators: [{ layers: [] }],
});

function declarator(outermost: Node | undefined): Declarator {
  const result = newDeclarator();
  for (let node = outermost; node;) {
    let inner = optional(node, 'declarator');
    switch (node.type.replace(/^abstract_/, '')) {
      case 'init_declarator': {
        const value = required(node, 'value');
        if (value.type === 'argument_list') result.arguments = value.children.map(expression);
        else result.value = expression(value);
        break;
      }
      case 'pointer_declarator':
        result.layers.push({ kind: 'pointer' });
        break;
      case 'reference_declarator':
        result.layers.push({ kind: 'reference' });
        inner = node.children[0];
        break;
      case 'array_declarator': {
        const size = optional(node, 'size');
        result.layers.push({ kind: 'array', size: size && expression(size) });
        break;
      }
      case 'function_declarator':
        result.layers.push(functionLayer(node));
        break;
      case 'parenthesized_declarator':
      case 'variadic_declarator':
        inner = node.children[0];
        break;
      case 'structured_binding_declarator':
        result.bindings = node.children.map(({ at }) => at);
        break;
      default:
        result.name = name(node);
    }
    node = inner;
  }
  return result;
}

function functionLayer(node: Node): FunctionLayer {
  const list = required(node, 'parameters');
  const trailing = ofType(node, 'trailing_return_type');
  return {
    kind: 'function',
    at: list.at,
    parameters: list.children.map(typeId),
    variadic: list.hasEllipsis || list.children.some(({ type }) => type === 'variadic_parameter_declaration'),
    trailing: trailing && typeId(trailing.children[0]),
  };
}

function lambda(node: Node): Lambda {
  const signature = optional(node, 'declarator');
  const captures = required(node, 'captures').children.flatMap((capture) => {
    if (capture.type === 'identifier') return [{ at: capture.at, value: expression(capture) }];
    if (capture.type !== 'lambda_capture_initializer') return [];
    return [{ at: required(capture, 'left').at, value: expression(required(capture, 'right')) }];
  });
  return {
    kind: 'lambda',
    captures,
    signature: signature && functionLayer(signature),
    body: required(node, 'body').at,
  };
}

function expression(node: Node): Expression {
  const { at, children, operatorAt } = node;
  const child = (field: string): Expression => expression(required(node, field));
  switch (node.type) {
    case 'number_literal':
      return { kind: 'literal', at };
    case 'this':
      return { kind: 'this' };
    case 'parenthesized_expression':
    case 'comma_expression':
      return { kind: 'sequence', items: children.map(expression) };
    case 'fold_expression':
      return { kind: 'fold', at: operatorAt, items: children.map(expression) };
    case 'parameter_pack_expansion':
      return expression(children[0]);
    case 'call_expression': {
      const list = required(node, 'arguments');
      const callee = required(node, 'function');
      const values = list.children.map(expression);
      if (callee.type === 'primitive_type')
        return { kind: 'cast', at, type: bareType(callee), value: { kind: 'sequence', items: values } };
      return { kind: 'call', callee: expression(callee), arguments: values, at: list.at };
    }
    case 'field_expression':
      return { kind: 'member', object: child('argument'), at: operatorAt, name: name(required(node, 'field')) };
    case 'unary_expression':
    case 'pointer_expression':
    case 'update_expression':
      return { kind: 'unary', at: operatorAt, operand: child('argument') };
    case 'binary_expression':
    case 'assignment_expression':
      return { kind: 'binary', at: operatorAt, left: child('left'), right: child('right') };
    case 'conditional_expression': {
      const ifTrue = optional(node, 'consequence');
      return {
        kind: 'conditional',
        condition: child('condition'),
        ifTrue: ifTrue && expression(ifTrue),
        ifFalse: child('alternative'),
      };
    }
    case 'subscript_expression': {
      const indices = required(node, 'indices');
      return {
        kind: 'subscript',
        at: indices.at,
        object: child('argument'),
        indices: indices.children.map(expression),
      };
    }
    case 'cast_expression':
      return { kind: 'cast', at, type: typeId(required(node, 'type')), value: child('value') };
    case 'initializer_list':
      return { kind: 'braces', at };
    case 'compound_literal_expression': {
      const type = required(node, 'type');
      return {
        kind: 'braces',
        at: required(node, 'value').at,
        type: type.type === 'type_descriptor' ? typeId(type) : bareType(type),
      };
    }
    case 'compound_statement':
      return { kind: 'block', at };
    case 'new_expression':
      return newExpression(node);
    case 'delete_expression':
      return { kind: 'delete', at, operand: expression(children[0]) };
    case 'lambda_expression':
      return lambda(node);
    default:
      return name(node);
  }
}

function newExpression(node: Node): Expression {
  const type = bareType(required(node, 'type'));
  for (let bound = optional(node, 'declarator'); bound; bound = ofType(bound, 'new_declarator')) {
    type.declarators[0].layers.push({ kind: 'array', size: expression(required(bound, 'length')) });
  }
  const list = optional(node, 'arguments');
  const values = !list ? [] : list.type === 'argument_list' ? list.children.map(expression) : [expression(list)];
  return {
    kind: 'new',
    at: node.at,
    placement: optional(node, 'placement')?.children.map(expression) ?? [],
    type,
    arguments: values,
  };
}
