import { asInt, FALSE, InputError, int } from "@dtinv/core";
import { integerValue } from "../../formula.js";
import type { Token } from "../../tokens.js";
import { binary, convert, type Effects, type Operand, unary } from "./arithmetic.js";
import type { Expression } from "./syntax.js";
import {
  type DataModel,
  FLOATING,
  type FloatingType,
  INT,
  type IntegerType,
  integerType,
  longType,
  rangeOf,
  UNSIGNED,
} from "./types.js";
import { typeOf } from "./typing.js";

function floatingTypeOf(literal: string): FloatingType {
  const suffix = literal.slice(-1).toLowerCase();
  return suffix === "f" || suffix === "l" ? { ...FLOATING, name: suffix === "f" ? "float" : "long double" } : FLOATING;
}

/** An integer or floating literal. In a directive, every integer has the widest type. */
export function numberLiteral({ text, position }: Token, model: DataModel, directive: boolean): Expression {
  const [, digits, suffix] = /^(.*?)(u?l{0,2}|l{1,2}u)$/i.exec(text) as RegExpExecArray;
  const value = integerValue(digits, true);
  if (value === undefined) {
    if (/^\d*\.|^\d+e|^0x.*p/i.test(text)) return { kind: "floating", type: floatingTypeOf(text), position };
    throw new InputError(`"${text.slice(0, 40)}" is not a number`, position);
  }
  const longs = directive ? 2 : suffix.replace(/u/i, "").length;
  const signs = /u/i.test(suffix) ? [false] : /^[1-9]/.test(digits) ? [true] : [true, false];
  const ladder = [
    (signed: boolean) => (signed ? INT : UNSIGNED),
    (signed: boolean) => longType(model, signed),
    (signed: boolean) => integerType("long long", 64, signed),
  ];
  // As in gcc, a decimal too large for `long long` gets the widest signed type that there is.
  const last =
    model === "LP64" && !directive ? integerType("__int128", 128, true) : integerType("long long", 64, false);
  const type = [...ladder.slice(longs).flatMap((make) => signs.map(make)), last].find(
    (each) => value <= rangeOf(each)[1],
  );
  if (!type || value >= 1n << 64n) throw new InputError("this integer is too large for any type", position);
  return { kind: "literal", value, type, position };
}

const ESCAPES = new Map(Object.entries({ n: 10, t: 9, r: 13, a: 7, b: 8, f: 12, v: 11, e: 27 }));

/** A character literal. */
export function characterLiteral({ text, position }: Token): Expression {
  const match = /^'(?:\\x([\da-fA-F]{1,2})|\\([0-7]{1,3})|\\([ -~])|([\t -~]))'$/.exec(text);
  if (!match) return { kind: "unsupported", construct: "a wide or multi-character literal", inert: true, position };
  const [, hex, octal, escaped, plain] = match;
  const code = hex
    ? Number.parseInt(hex, 16)
    : octal
      ? Number.parseInt(octal, 8)
      : (ESCAPES.get(escaped) ?? (escaped ?? plain).charCodeAt(0));
  return { kind: "literal", value: BigInt.asIntN(8, BigInt(code)), type: INT, position };
}

const STRING_PART = /\\x([\da-fA-F]+)|\\([0-7]{1,3})|\\([^uU])|([^\\]+)|\\/gs;

/** The bytes of some adjacent string literals; nothing if one is wide, or has an escape that no byte holds. */
export function stringBytes(tokens: readonly Token[]): bigint[] | undefined {
  const bytes: number[] = [];
  for (const { text } of tokens) {
    if (!text.startsWith('"')) return undefined;
    for (const [, hex, octal, escaped, plain] of text.slice(1, -1).matchAll(STRING_PART)) {
      // What a character beyond ASCII becomes depends on the file's encoding.
      if (plain !== undefined && !/[^\t -~]/.test(plain)) for (const each of plain) bytes.push(each.charCodeAt(0));
      else if (escaped !== undefined) bytes.push(ESCAPES.get(escaped) ?? escaped.charCodeAt(0));
      else if (hex ?? octal) bytes.push(hex ? Number.parseInt(hex, 16) : Number.parseInt(octal, 8));
      else return undefined;
    }
  }
  return bytes.every((byte) => byte < 256) ? bytes.map((byte) => BigInt.asIntN(8, BigInt(byte))) : undefined;
}

/** `wide` makes every value at least 64 bits wide, as in an `#if`. */
function fold(expression: Expression, wide: boolean): Operand | undefined {
  let defined = true;
  const effects: Effects = {
    checks: new Set(),
    isBounded: false,
    require: (_, condition) => {
      defined &&= condition !== FALSE;
    },
    needBounds: () => undefined,
    approximate: (type) => {
      defined = false;
      return { term: int(0), type };
    },
  };
  const widened = (type: IntegerType): IntegerType =>
    wide && type.bits < 64 ? integerType("long long", 64, true) : type;
  const part = (inner: Expression): Operand | undefined => fold(inner, wide);
  const isTrue = ({ term }: Operand): boolean => term.kind === "constant" && term.value !== 0n;
  let result: Operand | undefined;
  if (expression.kind === "literal") result = { term: int(expression.value), type: expression.type };
  else if (expression.kind === "unary" || expression.kind === "cast") {
    const operand = part(expression.operand);
    if (expression.kind === "unary") result = operand && unary(expression.operator, operand, effects);
    else if (expression.type.kind === "integer") result = operand && convert(operand, expression.type);
  } else if (expression.kind === "conditional") {
    const [condition, type] = [part(expression.condition), typeOf(expression)];
    const chosen = condition && part(isTrue(condition) ? expression.whenTrue : expression.whenFalse);
    if (chosen && type?.kind === "integer") result = convert(chosen, widened(type));
  } else if (expression.kind === "binary" && expression.operator !== ",") {
    const { operator } = expression;
    const logical = operator === "&&" || operator === "||";
    const left = part(expression.left);
    const right = left && (logical && isTrue(left) === (operator === "||") ? left : part(expression.right));
    if (left && right)
      result = logical ? { term: int(isTrue(right) ? 1 : 0), type: INT } : binary(operator, left, right, effects);
  }
  return defined && result ? convert(result, widened(result.type)) : undefined;
}

/** The value of an integer constant expression; nothing if it is not one, or if C leaves its value undefined. */
export function constantValue(expression: Expression, inDirective = false): bigint | undefined {
  const operand = fold(expression, inDirective);
  const term = operand && asInt(operand.term);
  return term?.kind === "constant" ? term.value : undefined;
}
