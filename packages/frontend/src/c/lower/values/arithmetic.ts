// C's operations on integers. Signed arithmetic is mathematical, and unsigned arithmetic wraps.
import {
  add,
  and,
  asBool,
  asInt,
  bitsFor,
  bitwise,
  divide,
  eq,
  ge,
  implies,
  int,
  ite,
  mul,
  ne,
  neg,
  not,
  type Position,
  shifted,
  sub,
  type Term,
  TRUE,
  within,
} from "@dtinv/core";
import { BITWISE, complement, fromConjunction, withConstant } from "../../../bits.js";
import { DIVIDES_BY_ZERO } from "../../../division.js";
import type { Arithmetic } from "../../typed/program.js";
import { type IntegerType, rangeOf } from "../../typed/types.js";
import { boundsOf, isBit, type Operand, wrap } from "../state/numbers.js";
import type { Output } from "../state/output.js";

/** An operation, with the type of its result. */
export interface Operation {
  readonly output: Output;
  readonly type: IntegerType;
  readonly position: Position;
}

function fitted({ output, type, position }: Operation, term: Term): Operand {
  if (!type.signed) return wrap(term, type);
  output.require("overflow", within(term, rangeOf(type)), position);
  return { term, type };
}

export function negated(operation: Operation, operator: "-" | "~", operand: Operand): Operand {
  const { type } = operation;
  const value = asInt(operand.term);
  if (operator === "-") return fitted(operation, neg(value));
  return { term: type.signed ? complement(value) : sub(int(rangeOf(type)[1]), value), type };
}

function shiftedLeft(operation: Operation, value: Term, term: Term): Operand {
  const { output, type, position } = operation;
  if (!type.signed || value.kind !== "constant" || output.rules.checks.has("overflow")) return fitted(operation, term);
  // gcc defines a shift into the sign bit, and programs write `1 << 31` for a mask.
  output.caveat(within(term, rangeOf(type)), "overflows a signed integer", position);
  return wrap(term, type);
}

function shift(operation: Operation, operator: "<<" | ">>", left: Operand, right: Operand): Operand {
  const { output, type, position } = operation;
  const [value, distance] = [asInt(left.term), asInt(right.term)];
  const [least, greatest] = boundsOf(right) ?? [-1n, 0n];
  const isDefined = least >= 0n && greatest < type.bits ? TRUE : within(distance, [0n, BigInt(type.bits - 1)]);
  const bounds = boundsOf(left);
  const isNatural = bounds !== undefined && bounds[0] >= 0n;
  const isChecked = output.rules.checks.has("shift");
  output.require("shift", isDefined, position);
  if (operator === "<<" && !isNatural && isChecked) output.require("shift", ge(value, int(0)), position);
  output.needsBounds ||= distance.kind !== "constant";
  const term =
    (isDefined === TRUE && withConstant(operator, value, distance)) ||
    shifted(operator === "<<" ? "shl" : "shr", value, distance);
  const exact: Operand =
    operator === "<<"
      ? shiftedLeft(operation, value, term)
      : { term, type, range: isNatural ? [0n, bounds[1]] : undefined };
  if (isDefined === TRUE || isChecked) return exact;
  const reason = "shifts by an invalid distance";
  const other = output.approximate({ reason, position, range: output.rangeFor(type), when: not(isDefined) });
  return { term: ite(isDefined, exact.term, other), type };
}

function division({ output, type, position }: Operation, operator: "/" | "%", left: Operand, right: Operand): Operand {
  const [a, b] = [asInt(left.term), asInt(right.term)];
  output.require("division", ne(b, int(0)), position);
  if (type.signed) output.require("overflow", implies(eq(b, int(-1)), ne(a, int(rangeOf(type)[0]))), position);
  const isNatural = [left, right].every((operand) => (boundsOf(operand)?.[0] ?? -1n) >= 0n);
  const term = divide(operator === "/" ? (isNatural ? "div" : "quot") : isNatural ? "mod" : "rem", a, b);
  const range = output.rangeFor(type);
  if (!range || output.rules.checks.has("division")) return { term, type };
  // A value must stay in its range even where it is undefined.
  const when = eq(b, int(0));
  return { term: ite(when, output.approximate({ reason: DIVIDES_BY_ZERO, position, range, when }), term), type };
}

function combinedBits({ output, type }: Operation, operator: "&" | "|" | "^", left: Operand, right: Operand): Operand {
  const [a, b] = [asInt(left.term), asInt(right.term)];
  if (isBit(left) && isBit(right)) {
    const both = asInt(and(asBool(left.term), asBool(right.term)));
    return { term: fromConjunction(operator, a, b, both), type, range: [0n, 1n] };
  }
  const masked = withConstant(operator, a, b);
  if (masked) return { term: masked, type };
  output.needsBounds = true;
  const limits = [left, right].map((operand) => boundsOf(operand) ?? rangeOf(type));
  const width = Math.max(...limits.flat().map(bitsFor));
  const isNatural = limits.every(([least]) => least >= 0n);
  const range = isNatural ? ([0n, (1n << BigInt(width - 1)) - 1n] as const) : undefined;
  return { term: bitwise(BITWISE[operator], a, b, width), type, range };
}

export function calculated(operation: Operation, operator: Arithmetic, left: Operand, right: Operand): Operand {
  const [a, b] = [asInt(left.term), asInt(right.term)];
  switch (operator) {
    case "+":
      return fitted(operation, add(a, b));
    case "-":
      return fitted(operation, sub(a, b));
    case "*":
      return fitted(operation, mul(a, b));
    case "/":
    case "%":
      return division(operation, operator, left, right);
    case "<<":
    case ">>":
      return shift(operation, operator, left, right);
    case "&":
    case "|":
    case "^":
      return combinedBits(operation, operator, left, right);
  }
}
