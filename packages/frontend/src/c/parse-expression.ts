import { InputError, type Position } from "@dtinv/core";
import { LIMITS } from "../limits.js";
import { spell } from "../tokens.js";
import { characterLiteral, numberLiteral, typeOf } from "./constants.js";
import { libraryFunction } from "./library/functions.js";
import { parseBlock } from "./parse-statement.js";
import { parseTypeName, startsType } from "./parse-type.js";
import type { Parser } from "./parser.js";
import { type Expression, mayHaveEffects } from "./syntax.js";
import { INT, longType, sizeOfType } from "./types.js";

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
  if (/^(_Generic|_Alignof|__alignof__|__builtin_(va_arg|offsetof|types_compatible_p))$/.test(text)) {
    cursor.skipGroup();
    return unsupported(text, position);
  }
  if (!symbol && !libraryFunction(text) && parser.system.withholds(text)) {
    if (cursor.at("(")) cursor.skipGroup();
    return unsupported(`the standard macro "${text}"`, position);
  }
  if (!cursor.accept("(")) {
    if (symbol) return unsupported("a pointer to a function", position);
    if (text === "true" || text === "false")
      return { kind: "literal", value: text === "true" ? 1n : 0n, type: INT, position };
    throw new InputError(`"${text}" is not declared`, position);
  }
  const args: Expression[] = [];
  if (!cursor.at(")")) {
    do args.push(parseAssignment(parser));
    while (cursor.accept(","));
  }
  const end = cursor.expect(")").position;
  return {
    kind: "call",
    callee: parser.functionNamed(text),
    args,
    text: spell(cursor.tokens.slice(start, Math.min(cursor.index, start + 200))),
    position,
    end,
  };
}

function primary(parser: Parser): Expression {
  const { cursor } = parser;
  const { kind, position } = cursor.peek();
  if (kind === "number") return numberLiteral(cursor.next(), parser.model, parser.inDirective);
  if (kind === "character") return characterLiteral(cursor.next());
  if (kind === "name") return named(parser);
  if (kind === "string") {
    while (cursor.peek().kind === "string" || /^PRI\w+$/.test(cursor.peek().text)) cursor.next();
    return unsupported("a string", position, true);
  }
  if (!cursor.accept("(")) cursor.fail("an expression");
  const inner: Expression = cursor.at("{")
    ? { kind: "block", body: parseBlock(parser), position }
    : parseExpression(parser);
  cursor.expect(")");
  return inner;
}

function postfix(parser: Parser): Expression {
  const { cursor } = parser;
  let expression = primary(parser);
  for (;;) {
    const { text, position } = cursor.peek();
    if (cursor.accept("++") || cursor.accept("--")) expression = increment(text, expression, expression.position, true);
    else if (cursor.accept("[")) {
      expression = { kind: "index", array: expression, index: parseExpression(parser), position: expression.position };
      cursor.expect("]");
    } else if (cursor.accept(".") || cursor.accept("->")) {
      cursor.name();
      expression = unsupported(
        text === "." ? "a struct or union member" : "a struct member behind a pointer",
        expression.position,
      );
    } else if (text === "(") {
      cursor.skipGroup();
      expression = unsupported("a call through a pointer", position);
    } else return expression;
  }
}

function prefixed(parser: Parser): Expression {
  const { cursor } = parser;
  const { text, position } = cursor.peek();
  const operand = (): Expression => cursor.depth.within(position, () => prefixed(parser));
  const typeFollows = (): boolean => cursor.at("(") && startsType(parser, 1);
  const bracketedType = (): ReturnType<typeof parseTypeName> => {
    cursor.expect("(");
    const type = parseTypeName(parser);
    cursor.expect(")");
    return type;
  };
  if (cursor.accept("__extension__")) return operand();
  if (cursor.accept("++") || cursor.accept("--")) return increment(text, operand(), position, false);
  if (/^[-+~!]$/.test(text)) return { kind: "unary", operator: cursor.next().text, operand: operand(), position };
  if (cursor.accept("&")) return { kind: "address", operand: operand(), position };
  if (cursor.accept("*")) {
    operand();
    return unsupported("a pointer dereference", position);
  }
  if (cursor.accept("sizeof")) {
    const measured = typeFollows() ? undefined : operand();
    const type = measured ? typeOf(measured) : bracketedType();
    // The operand is evaluated if it is an array of variable length.
    const isInert = !measured || type?.kind !== "array" || !mayHaveEffects(measured);
    const value = type && sizeOfType(type, parser.model);
    return value === undefined
      ? unsupported("the size of this type", position, isInert)
      : { kind: "literal", value, type: longType(parser.model, false), position };
  }
  if (!typeFollows()) return postfix(parser);
  const type = bracketedType();
  if (!cursor.at("{")) return { kind: "cast", type, operand: operand(), position };
  cursor.skipGroup();
  return unsupported("a compound literal", position);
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
    left = { kind: "binary", operator: text, left, right: binary(parser, level + 1), position };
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

/** What follows the `=` of a declaration. */
export function parseInitialiser(parser: Parser): Expression {
  const { cursor } = parser;
  const { position } = cursor.peek();
  if (!cursor.accept("{")) return parseAssignment(parser);
  const items: Expression[] = [];
  while (!cursor.at("}")) {
    if (cursor.at(".") || cursor.at("[")) {
      while (cursor.at(".") || cursor.at("[")) cursor.accept(".") ? cursor.name() : cursor.skipGroup();
      cursor.expect("=");
      items.push(unsupported("a designator", position, true));
    }
    items.push(cursor.depth.within(position, () => parseInitialiser(parser)));
    if (!cursor.accept(",")) break;
  }
  cursor.expect("}");
  return { kind: "list", items, position };
}
