import type { Position } from "@dtinv/core";
import type { Token } from "../../tokens.js";
import { parseAssignment, parseExpression } from "./expression.js";
import { parseDesignators } from "./initialiser.js";
import { STATEMENT_WORDS } from "./keywords.js";
import type { Parser } from "./parser.js";
import { parseTypeName, startsType } from "./specifiers.js";
import { parseBlock } from "./statement.js";
import type { Expression, Of } from "./syntax.js";

function offsetOf(parser: Parser, position: Position): Expression {
  const type = parseTypeName(parser);
  parser.cursor.expect(",");
  const name = parser.cursor.name();
  return { kind: "offsetof", type, path: [{ kind: "member", name }, ...parseDesignators(parser)], position };
}

function compatible(parser: Parser, position: Position): Expression {
  const left = parseTypeName(parser);
  parser.cursor.expect(",");
  return { kind: "compatible", left, right: parseTypeName(parser), position };
}

function nextArgument(parser: Parser, position: Position): Expression {
  const list = parseAssignment(parser);
  parser.cursor.expect(",");
  return { kind: "nextArgument", list, type: parseTypeName(parser), position };
}

function generic(parser: Parser, position: Position): Expression {
  const { cursor } = parser;
  const subject = parseAssignment(parser);
  const choices: Of<"generic">["choices"][number][] = [];
  while (cursor.accept(",")) {
    const type = cursor.accept("default") ? undefined : parseTypeName(parser);
    cursor.expect(":");
    choices.push({ type, value: parseAssignment(parser) });
  }
  return { kind: "generic", subject, choices, position };
}

/** The forms that look like calls and take types, each with the reader of what its brackets hold. */
const SPECIAL_FORMS = new Map([
  ["__builtin_offsetof", offsetOf],
  ["__builtin_types_compatible_p", compatible],
  ["__builtin_va_arg", nextArgument],
  ["_Generic", generic],
]);

/** Those that nothing covers. They cannot be read as calls, since they take types or formulas. */
const UNSUPPORTED_FORMS = /^__(builtin_(convertvector|has_attribute)|CPROVER_(forall|exists))$/;

function named(parser: Parser): Expression {
  const { cursor } = parser;
  if (STATEMENT_WORDS.has(cursor.peek().text) || startsType(parser)) cursor.fail("an expression");
  const { text: name, position } = cursor.next();
  const read = SPECIAL_FORMS.get(name);
  if (read) return parser.bracketed(() => read(parser, position));
  if (!UNSUPPORTED_FORMS.test(name)) return { kind: "name", name, position };
  cursor.skipGroup();
  return { kind: "unsupported", construct: `the intrinsic "${name}"`, position };
}

/** Reads a name, a literal, or what stands in round brackets. */
export function parsePrimary(parser: Parser): Expression {
  const { cursor } = parser;
  const { kind, position } = cursor.peek();
  if (kind === "number" || kind === "character") return { kind, text: cursor.next().text, position };
  if (kind === "name") return named(parser);
  if (kind === "string") {
    const parts: Token[] = [];
    while (cursor.peek().kind === "string") parts.push(cursor.next());
    return { kind: "string", parts, position };
  }
  if (!cursor.accept("(")) cursor.fail("an expression");
  const inner: Expression = cursor.at("{")
    ? { kind: "statements", body: parseBlock(parser), position }
    : parseExpression(parser);
  cursor.expect(")");
  return inner;
}
