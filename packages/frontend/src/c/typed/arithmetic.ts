// C's arithmetic on integers, for the folding of constants and for the interpreter.
import type { Arithmetic } from "./program.js";
import { type IntegerType, isBool } from "./types.js";

/** Why C gives an operation no result. gcc does define a `negative shift`, which is `<<` of a negative number. */
export type IntegerFault = "overflow" | "division" | "shift" | "negative shift";

/** An integer converted to a type, as gcc does it: modulo the type's width, or to `_Bool` by a test for zero. */
export function wrap(value: bigint, type: IntegerType): bigint {
  if (type.signed) return BigInt.asIntN(type.bits, value);
  if (isBool(type)) return value === 0n ? 0n : 1n;
  return BigInt.asUintN(type.bits, value);
}

/** The result of an operation whose mathematical value is known: an unsigned one wraps, and a signed one must fit. */
export function fitted(value: bigint, type: IntegerType): bigint | "overflow" {
  const wrapped = wrap(value, type);
  return type.signed && wrapped !== value ? "overflow" : wrapped;
}

function shifted(operator: "<<" | ">>", value: bigint, count: bigint, type: IntegerType): bigint | IntegerFault {
  if (count < 0n || count >= type.bits) return "shift";
  if (operator === ">>") return value >> count;
  return value < 0n ? "negative shift" : fitted(value << count, type);
}

/** An operation on two values of a type. The count of a shift may have any type. */
export function integerOperation(
  operator: Arithmetic,
  left: bigint,
  right: bigint,
  type: IntegerType,
): bigint | IntegerFault {
  switch (operator) {
    case "+":
      return fitted(left + right, type);
    case "-":
      return fitted(left - right, type);
    case "*":
      return fitted(left * right, type);
    case "/":
      return right === 0n ? "division" : fitted(left / right, type);
    case "%":
      if (right === 0n) return "division";
      return fitted(left / right, type) === "overflow" ? "overflow" : left % right;
    case "&":
      return left & right;
    case "|":
      return left | right;
    case "^":
      return left ^ right;
    case "<<":
    case ">>":
      return shifted(operator, left, right, type);
  }
}
