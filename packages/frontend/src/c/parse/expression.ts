import { InputError, type Position } from "@dtinv/core";
import { LIMITS } from "../../limits.js";
import { spell } from "../../tokens.js";
import { parseInitialiserList } from "./initialiser.js";
import { usualSpelling } from "./keywords.js";
import type { Parser } from "./parser.js";
import { parsePrimary } from "./primary.js";
import { parseTypeName, startsType } from "./specifiers.js";
import type { Expression, TypeName } from "./syntax.js";

const PRECEDENCE = new Map(
  ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"].flatMap((level, index) =>
    level.split(" ").map((operator) => [operator, index] as const),
  ),
);
const ASSIGNMENTS = new Set("= += -= *= /= %= &= |= ^= <<= >>=".split(" "));
const PREFIXES = new Map<string, "address" | "dereference" | "real" | "imaginary">([
  ["&", "address"],
  ["*", "dereference"],
  ["__real__", "real"],
  ["__imag__", "imaginary"],
]);

/** A report quotes no more tokens of a call than this. */
const LONGEST_QUOTE = 200;

function limitRow(length: number, position: Position): void {
  if (length > LIMITS.nesting)
    throw new InputError(`this expression has more than ${LIMITS.nesting} operators in a row`, position);
}

/** The names of the variables that an lvalue may be, or be a part of without a pointer between. */
export function rootsOf(lvalue: Expression): string[] {
  if (lvalue.kind === "name") return [lvalue.name];
  if (lvalue.kind === "member") return rootsOf(lvalue.record);
  if (lvalue.kind === "real" || lvalue.kind === "imaginary") return rootsOf(lvalue.operand);
  if (lvalue.kind === "generic") return lvalue.choices.flatMap(({ value }) => rootsOf(value));
  // `__builtin_choose_expr` is one of its arguments.
  return lvalue.kind === "call" ? lvalue.args.flatMap(rootsOf) : [];
}

function noted(names: Set<string>, lvalue: Expression): Expression {
  for (const name of rootsOf(lvalue)) names.add(name);
  return lvalue;
}

/** Reads the arguments of a call whose callee starts at the token `start`, with the cursor after the `(`. */
function call(parser: Parser, callee: Expression, start: number): Expression {
  const { cursor } = parser;
  const args: Expression[] = [];
  if (!cursor.at(")")) {
    do args.push(parseAssignment(parser));
    while (cursor.accept(","));
  }
  const end = cursor.expect(")").position;
  const text = spell(cursor.tokens.slice(start, Math.min(cursor.index, start + LONGEST_QUOTE)));
  return { kind: "call", callee, args, text, end, position: callee.position };
}

/** Reads what follows an operand that starts at the token `start`. */
function postfix(parser: Parser, start: number, operand: Expression): Expression {
  const { cursor } = parser;
  const { position } = operand;
  let expression = operand;
  for (let length = 0; ; length++) {
    limitRow(length, position);
    const operator = cursor.at("++") ? "+" : "-";
    if (cursor.accept("++") || cursor.accept("--"))
      expression = {
        kind: "increment",
        operator,
        isPostfix: true,
        target: noted(parser.survey.assigned, expression),
        position,
      };
    else if (cursor.accept("[")) {
      expression = { kind: "subscript", array: expression, index: parseExpression(parser), position };
      cursor.expect("]");
    } else if (cursor.accept(".")) expression = { kind: "member", record: expression, name: cursor.name(), position };
    else if (cursor.accept("->")) {
      const record = { kind: "dereference", operand: expression, position } as const;
      expression = { kind: "member", record, name: cursor.name(), position };
    } else if (cursor.accept("(")) expression = call(parser, expression, start);
    else return expression;
  }
}

/** Reads a type in brackets, and the compound literal that it may start. Nothing if no type follows. */
function typeOrLiteral(parser: Parser): TypeName | Expression | undefined {
  const { cursor } = parser;
  if (!cursor.at("(") || !startsType(parser, 1)) return undefined;
  const [start, { position }] = [cursor.index, cursor.peek()];
  const type = parser.bracketed(() => parseTypeName(parser));
  if (!cursor.at("{")) return type;
  return postfix(parser, start, { kind: "literal", type, list: parseInitialiserList(parser), position });
}

function operandOf(parser: Parser, position: Position): Expression {
  return parser.cursor.depth.within(position, () => prefixed(parser));
}

/** Reads an operator that stands before its operand, with that operand. Nothing if none is at the cursor. */
function prefixOperation(parser: Parser): Expression | undefined {
  const { cursor } = parser;
  const { text, position } = cursor.peek();
  const word = usualSpelling(text);
  const operand = (): Expression => {
    cursor.next();
    return operandOf(parser, position);
  };
  const kind = PREFIXES.get(word);
  if (kind === "address") return { kind, operand: noted(parser.survey.addressed, operand()), position };
  if (kind) return { kind, operand: operand(), position };
  if (word === "__extension__") return operand();
  if (word === "+" || word === "-" || word === "~" || word === "!")
    return { kind: "unary", operator: word, operand: operand(), position };
  if (word === "++" || word === "--") {
    const target = noted(parser.survey.assigned, operand());
    return { kind: "increment", operator: word === "++" ? "+" : "-", isPostfix: false, target, position };
  }
  if (cursor.accept("&&")) {
    cursor.name();
    return { kind: "unsupported", construct: "the address of a label", position };
  }
  if (word !== "sizeof" && word !== "_Alignof" && word !== "__alignof__") return undefined;
  cursor.next();
  const measured = typeOrLiteral(parser) ?? operandOf(parser, position);
  if (word === "sizeof") return { kind: "sizeof", operand: measured, position };
  return { kind: "alignof", operand: measured, isPreferred: word === "__alignof__", position };
}

function prefixed(parser: Parser): Expression {
  const [start, { position }] = [parser.cursor.index, parser.cursor.peek()];
  const read = prefixOperation(parser) ?? typeOrLiteral(parser) ?? postfix(parser, start, parsePrimary(parser));
  return read.kind === "type" ? { kind: "cast", type: read, operand: operandOf(parser, position), position } : read;
}

function binary(parser: Parser, lowest: number): Expression {
  const { cursor } = parser;
  let left = prefixed(parser);
  for (let length = 0; ; length++) {
    const level = PRECEDENCE.get(cursor.peek().text) ?? -1;
    if (level < lowest) return left;
    const { text: operator, position } = cursor.next();
    limitRow(length, position);
    const right = binary(parser, level + 1);
    if (operator === "&&" || operator === "||") left = { kind: "logical", operator, left, right, position };
    else left = { kind: "binary", operator, left, right, position };
  }
}

/** An expression without a top-level assignment or comma. */
export function parseConditional(parser: Parser): Expression {
  const { cursor } = parser;
  const condition = binary(parser, 0);
  const { position } = cursor.peek();
  if (!cursor.accept("?")) return condition;
  const whenTrue = cursor.at(":") ? undefined : parseExpression(parser);
  cursor.expect(":");
  const whenFalse = cursor.depth.within(position, () => parseConditional(parser));
  return { kind: "conditional", condition, whenTrue, whenFalse, position };
}

/** An expression without a top-level comma. */
export function parseAssignment(parser: Parser): Expression {
  const { cursor } = parser;
  return cursor.depth.within(cursor.peek().position, (): Expression => {
    const target = parseConditional(parser);
    if (!ASSIGNMENTS.has(cursor.peek().text)) return target;
    const { text, position } = cursor.next();
    noted(parser.survey.assigned, target);
    return { kind: "assign", operator: text.slice(0, -1), target, value: parseAssignment(parser), position };
  });
}

/** Any expression. */
export function parseExpression(parser: Parser): Expression {
  const operands = [parseAssignment(parser)];
  while (parser.cursor.accept(",")) operands.push(parseAssignment(parser));
  return operands.length === 1 ? operands[0] : { kind: "comma", operands, position: operands[0].position };
}
