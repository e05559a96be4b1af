import { InputError, type Position } from "@dtinv/core";
import { LIMITS } from "../../../limits.js";
import { spell, type Token } from "../../../tokens.js";
import { libraryFunction } from "../../library/functions.js";
import { characterLiteral, numberLiteral, stringBytes } from "../constants.js";
import { offsetOfMember, sizeOfType } from "../sizes.js";
import type { Expression } from "../syntax.js";
import { type CType, INT, longType, pathToMember, type RecordType } from "../types.js";
import { typeOf } from "../typing.js";
import { parseInitialiser } from "./initialiser.js";
import type { Parser } from "./parser.js";
import { parseBlock } from "./statement.js";
import { parseTypeName, startsType } from "./type.js";

const PRECEDENCE = new Map(
  ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"].flatMap((level, index) =>
    level.split(" ").map((operator) => [operator, index] as const),
  ),
);
const KEYWORDS = new Set("if else while do for switch case default break continue return goto".split(" "));

function unsupported(construct: string, position: Position, inert = false): Expression {
  return { kind: "unsupported", construct, position, inert };
}

function increment(operator: string, target: Expression, position: Position, postfix: boolean): Expression {
  return {
    kind: "assign",
    operator: operator[0],
    target,
    value: { kind: "literal", value: 1n, type: INT, position },
    postfix,
    position,
  };
}

function offsetOf(parser: Parser, position: Position): Expression {
  const { cursor, model } = parser;
  cursor.expect("(");
  const type = parseTypeName(parser);
  cursor.expect(",");
  const name = cursor.name().text;
  const path =
    (type.kind === "struct" || type.kind === "union") && cursor.at(")") ? pathToMember(type, name) : undefined;
  while (!cursor.accept(")")) cursor.at("[") ? cursor.skipGroup() : cursor.next();
  const value = path && offsetOfMember(type, path, model);
  return value === undefined
    ? unsupported("this use of offsetof", position)
    : { kind: "literal", value, type: longType(model, false), position };
}

/** Reads the arguments of a call whose callee starts at the token `start`, with the cursor after the `(`. */
function callParts(parser: Parser, start: number): { args: Expression[]; text: string; end: Position } {
  const { cursor } = parser;
  const args: Expression[] = [];
  if (!cursor.at(")")) {
    do args.push(parseAssignment(parser));
    while (cursor.accept(","));
  }
  const end = cursor.expect(")").position;
  return { args, end, text: spell(cursor.tokens.slice(start, Math.min(cursor.index, start + 200))) };
}

function member(operand: Expression, { text: name, position: at }: Token): Expression {
  const { position } = operand;
  const type = typeOf(operand);
  if (operand.kind === "unsupported") return { ...operand, inert: false, type: undefined };
  if (type?.kind === "unsupported") return unsupported(type.construct, position);
  if (type?.kind !== "struct" && type?.kind !== "union") {
    if (!type) return unsupported("a member of this expression", position);
    throw new InputError(`"${name}" is asked of what is no struct`, at);
  }
  if (!type.members) return unsupported(`a member of "${type.name}", which the file does not define,`, position);
  const path = pathToMember(type, name);
  if (!path) throw new InputError(`there is no member "${name}" here`, at);
  return path.reduce((outer: Expression, index): Expression => {
    const { members = [] } = typeOf(outer) as RecordType;
    return { kind: "member", operand: outer, index, type: members[index].type, position };
  }, operand);
}

function named(parser: Parser): Expression {
  const { cursor } = parser;
  const start = cursor.index;
  if (KEYWORDS.has(cursor.peek().text) || startsType(parser)) cursor.fail("an expression");
  const { text, position } = cursor.next();
  const symbol = parser.scopes.lookup(text);
  if (symbol?.kind === "enumerator") return { kind: "literal", value: symbol.value, type: symbol.type, position };
  if (symbol?.kind === "variable") {
    symbol.mentioned = true;
    return { kind: "variable", symbol, position };
  }
  if (/^(__func__|__FUNCTION__|__PRETTY_FUNCTION__|__FILE__)$/.test(text))
    return unsupported("a string", position, true);
  if (text === "__builtin_offsetof") return offsetOf(parser, position);
  if (/^(_Generic|_Alignof|__alignof__|__builtin_(va_arg|types_compatible_p))$/.test(text)) {
    cursor.skipGroup();
    return unsupported(text, position);
  }
  if (!symbol && !libraryFunction(text) && parser.system.withholds(text)) {
    if (cursor.at("(")) cursor.skipGroup();
    return unsupported(`the standard macro "${text}"`, position);
  }
  if (!cursor.accept("(")) {
    if (symbol?.kind === "function") return { kind: "function", symbol, position };
    if (text === "true" || text === "false")
      return { kind: "literal", value: text === "true" ? 1n : 0n, type: INT, position };
    throw new InputError(`"${text}" is not declared`, position);
  }
  return { kind: "call", callee: parser.functionNamed(text), position, ...callParts(parser, start) };
}

function primary(parser: Parser): Expression {
  const { cursor } = parser;
  const { kind, position } = cursor.peek();
  if (kind === "number") return numberLiteral(cursor.next(), parser.model, parser.inDirective);
  if (kind === "character") return characterLiteral(cursor.next());
  if (kind === "name") return named(parser);
  if (kind === "string") {
    const parts: Token[] = [];
    while (cursor.peek().kind === "string" || /^(PRI|SCN)\w+$/.test(cursor.peek().text)) parts.push(cursor.next());
    const bytes = stringBytes(parts);
    return bytes ? { kind: "string", bytes, position } : unsupported("a string", position, true);
  }
  if (!cursor.accept("(")) cursor.fail("an expression");
  const inner: Expression = cursor.at("{")
    ? { kind: "block", body: parseBlock(parser), position }
    : parseExpression(parser);
  cursor.expect(")");
  return inner;
}

function bracketedType(parser: Parser): CType {
  parser.cursor.expect("(");
  const type = parseTypeName(parser);
  parser.cursor.expect(")");
  return type;
}

/** `first` is the operand, if it has been read already. */
function postfix(parser: Parser, first?: Expression): Expression {
  const { cursor } = parser;
  const start = cursor.index;
  let expression = first ?? primary(parser);
  for (let length = 0; ; length++) {
    const { text } = cursor.peek();
    const { position } = expression;
    if (length > LIMITS.nesting)
      throw new InputError(`this expression has more than ${LIMITS.nesting} operators in a row`, position);
    if (cursor.accept("++") || cursor.accept("--")) expression = increment(text, expression, position, true);
    else if (cursor.accept("[")) {
      expression = { kind: "index", array: expression, index: parseExpression(parser), position };
      cursor.expect("]");
    } else if (cursor.accept(".")) expression = member(expression, cursor.name());
    else if (cursor.accept("->"))
      expression = member({ kind: "dereference", operand: expression, position }, cursor.name());
    else if (cursor.accept("("))
      expression = { kind: "indirect", pointer: expression, position, ...callParts(parser, start) };
    else return expression;
  }
}

function sizeOf(
  parser: Parser,
  measured: Expression | undefined,
  type: CType | undefined,
  position: Position,
): Expression {
  const result = longType(parser.model, false);
  const value = type && sizeOfType(type, parser.model);
  if (value !== undefined) return { kind: "literal", value, type: result, measured: type, position };
  // The operand is evaluated if it is an array of variable length.
  if (measured && type?.kind === "array") return { kind: "size", operand: measured, type: result, position };
  return unsupported("the size of this type", position, true);
}

function prefixed(parser: Parser): Expression {
  const { cursor } = parser;
  const { text, position } = cursor.peek();
  const operand = (): Expression => cursor.depth.within(position, () => prefixed(parser));
  const typeFollows = (): boolean => cursor.at("(") && startsType(parser, 1);
  if (cursor.accept("__extension__")) return operand();
  if (cursor.accept("++") || cursor.accept("--")) return increment(text, operand(), position, false);
  if (/^[-+~!]$/.test(text)) return { kind: "unary", operator: cursor.next().text, operand: operand(), position };
  if (cursor.accept("&")) return { kind: "address", operand: operand(), position };
  if (cursor.accept("*")) return { kind: "dereference", operand: operand(), position };
  if (cursor.accept("sizeof")) {
    const measured = typeFollows() ? undefined : operand();
    return sizeOf(parser, measured, measured ? typeOf(measured) : bracketedType(parser), position);
  }
  if (!typeFollows()) return postfix(parser);
  const type = bracketedType(parser);
  return cursor.at("{")
    ? postfix(parser, parseInitialiser(parser, type).value)
    : { kind: "cast", type, operand: operand(), position };
}

function binary(parser: Parser, lowest: number): Expression {
  const { cursor } = parser;
  let left = prefixed(parser);
  for (let length = 0; ; length++) {
    const level = PRECEDENCE.get(cursor.peek().text) ?? -1;
    if (level < lowest) return left;
    const { text, position } = cursor.next();
    if (length > LIMITS.nesting)
      throw new InputError(`this expression has more than ${LIMITS.nesting} operators in a row`, position);
    left = {
      kind: "binary",
      operator: text,
      left,
      right: binary(parser, level + 1),
      position,
      difference: longType(parser.model, true),
    };
  }
}

/** An expression without a top-level assignment or comma. */
export function parseConditional(parser: Parser): Expression {
  const { cursor } = parser;
  const condition = binary(parser, 0);
  const { position } = cursor.peek();
  if (!cursor.accept("?")) return condition;
  const whenTrue = cursor.at(":") ? unsupported('"?:" without a middle operand', position) : parseExpression(parser);
  cursor.expect(":");
  return {
    kind: "conditional",
    condition,
    whenTrue,
    whenFalse: cursor.depth.within(position, () => parseConditional(parser)),
    position,
  };
}

/** An expression without a top-level comma. */
export function parseAssignment(parser: Parser): Expression {
  const { cursor } = parser;
  return cursor.depth.within(cursor.peek().position, () => {
    const target = parseConditional(parser);
    if (!/^([-+*/%&|^]|<<|>>)?=$/.test(cursor.peek().text)) return target;
    const { text, position } = cursor.next();
    return { kind: "assign", operator: text.slice(0, -1), target, value: parseAssignment(parser), position };
  });
}

/** Any expression. */
export function parseExpression(parser: Parser): Expression {
  let left = parseAssignment(parser);
  while (parser.cursor.accept(","))
    left = { kind: "binary", operator: ",", left, right: parseAssignment(parser), position: left.position };
  return left;
}
