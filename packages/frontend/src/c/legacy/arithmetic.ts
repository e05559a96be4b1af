import {
  add,
  and,
  asBool,
  asInt,
  bitsFor,
  bitwise,
  type Check,
  divide,
  eq,
  ge,
  gt,
  implies,
  int,
  ite,
  le,
  lt,
  mul,
  ne,
  neg,
  not,
  shifted,
  sub,
  type Term,
  TRUE,
  within,
  wrapped,
} from "@dtinv/core";
import { BITWISE, complement, fromConjunction, withConstant } from "../../bits.js";
import { DIVIDES_BY_ZERO } from "../../division.js";
import { BOOL, commonType, guaranteedRange, INT, type IntegerType, promoted, rangeOf } from "./types.js";

/** The value of a C expression. A comparison stays a formula until it is used as a number. */
export interface Operand {
  readonly term: Term;
  readonly type: IntegerType;
  /** Bounds that are tighter than the type's. */
  readonly range?: readonly [bigint, bigint];
}

/** Where an operation reports what its term does not capture. */
export interface Effects {
  /** The run-time errors that are failures. */
  readonly checks: ReadonlySet<Check>;
  /** Whether every signed value is within its type. */
  readonly isBounded: boolean;
  /** Reports a run-time error that happens unless a condition holds. */
  require(check: Check, condition: Term): void;
  /** Reports an operation that a solver can decide only if every value has a range. */
  needBounds(): void;
  /** Any value of a type. With `when`, the value is used only under that condition. */
  approximate(type: IntegerType, reason: string, when?: Term): Operand;
}

const COMPARISONS = new Map([
  ["==", eq],
  ["!=", ne],
  ["<", lt],
  ["<=", le],
  [">", gt],
  [">=", ge],
]);

function boundsOf({ term, type, range }: Operand): readonly [bigint, bigint] | undefined {
  if (term.kind === "constant") return [term.value, term.value];
  return term.sort === "Bool" ? [0n, 1n] : (range ?? guaranteedRange(type));
}

function isBit(operand: Operand): boolean {
  const bounds = boundsOf(operand);
  return bounds !== undefined && bounds[0] >= 0n && bounds[1] <= 1n;
}

function wrap(term: Term, type: IntegerType): Operand {
  const [least, greatest] = rangeOf(type);
  return {
    term: add(wrapped(sub(term, int(least)), greatest - least + 1n), int(least)),
    type,
    range: [least, greatest],
  };
}

/** C's conversion to an integer type. */
export function convert(operand: Operand, type: IntegerType): Operand {
  if (type === BOOL) return { term: isBit(operand) ? operand.term : asBool(operand.term), type };
  const bounds = boundsOf(operand);
  const [least, greatest] = rangeOf(type);
  if (bounds && bounds[0] >= least && bounds[1] <= greatest) return { term: operand.term, type, range: bounds };
  if (operand.type.signed && type.signed && type.bits >= operand.type.bits) return { term: operand.term, type };
  return wrap(asInt(operand.term), type);
}

/** The result of `+`, `-` or `*`: wrapped if unsigned, and otherwise mathematical. */
function arithmetic(term: Term, type: IntegerType, effects: Effects): Operand {
  if (!type.signed) return wrap(term, type);
  effects.require("overflow", within(term, rangeOf(type)));
  return { term, type };
}

/** One of `+`, `-`, `~` and `!`. */
export function unary(operator: string, operand: Operand, effects: Effects): Operand {
  if (operator === "!") return { term: not(asBool(operand.term)), type: INT };
  const value = convert(operand, promoted(operand.type));
  const { type } = value;
  if (operator === "-") return arithmetic(neg(asInt(value.term)), type, effects);
  if (operator === "~")
    return { term: type.signed ? complement(asInt(value.term)) : sub(int(rangeOf(type)[1]), asInt(value.term)), type };
  return value;
}

function shift(operator: string, left: Operand, right: Operand, effects: Effects): Operand {
  const type = promoted(left.type);
  const [value, distance] = [asInt(left.term), asInt(right.term)];
  const [least, greatest] = boundsOf(right) ?? [-1n, 0n];
  const defined = least >= 0n && greatest < type.bits ? TRUE : within(distance, [0n, BigInt(type.bits - 1)]);
  const isSignedLeft = operator === "<<" && type.signed;
  const bounds = boundsOf(left);
  const isNatural = bounds !== undefined && bounds[0] >= 0n;
  effects.require("shift", defined);
  if (isSignedLeft && !isNatural && effects.checks.has("shift")) effects.require("shift", ge(value, int(0)));
  if (distance.kind !== "constant") effects.needBounds();
  const term =
    (defined === TRUE && withConstant(operator, value, distance)) ||
    shifted(operator === "<<" ? "shl" : "shr", value, distance);
  // gcc defines a shift into the sign bit, and programs write `1 << 31` for a mask.
  const wraps = isSignedLeft && value.kind === "constant" && !effects.checks.has("overflow");
  const exact = wraps
    ? wrap(term, type)
    : operator === "<<"
      ? arithmetic(term, type, effects)
      : { term, type, range: isNatural ? ([0n, bounds[1]] as const) : undefined };
  if (defined === TRUE || effects.checks.has("shift")) return exact;
  const other = effects.approximate(type, "shifts by an invalid distance", not(defined));
  return { term: ite(defined, exact.term, other.term), type };
}

function division(operator: string, left: Operand, right: Operand, effects: Effects): Operand {
  const { type } = left;
  const [a, b] = [asInt(left.term), asInt(right.term)];
  effects.require("division", ne(b, int(0)));
  if (type.signed) effects.require("overflow", implies(eq(b, int(-1)), ne(a, int(rangeOf(type)[0]))));
  const natural = [left, right].every((operand) => (boundsOf(operand)?.[0] ?? -1n) >= 0n);
  const term = divide(operator === "/" ? (natural ? "div" : "quot") : natural ? "mod" : "rem", a, b);
  const hasRange = (!type.signed || effects.isBounded) && !effects.checks.has("division");
  if (!hasRange || (b.kind === "constant" && b.value !== 0n)) return { term, type };
  // A value must stay in its range even where it is undefined.
  return { term: ite(eq(b, int(0)), effects.approximate(type, DIVIDES_BY_ZERO, eq(b, int(0))).term, term), type };
}

/** Any binary operator that evaluates both its operands. */
export function binary(operator: string, first: Operand, second: Operand, effects: Effects): Operand {
  if (operator === "<<" || operator === ">>") return shift(operator, first, second, effects);
  const type = commonType(first.type, second.type);
  const [left, right] = [convert(first, type), convert(second, type)];
  const [a, b] = [asInt(left.term), asInt(right.term)];
  const compare = COMPARISONS.get(operator);
  if (compare) return { term: compare(a, b), type: INT };
  if (operator === "/" || operator === "%") return division(operator, left, right, effects);
  if ("+-*".includes(operator))
    return arithmetic(operator === "+" ? add(a, b) : operator === "-" ? sub(a, b) : mul(a, b), type, effects);
  if (isBit(left) && isBit(right)) {
    const both = asInt(and(asBool(left.term), asBool(right.term)));
    return { term: fromConjunction(operator, a, b, both), type, range: [0n, 1n] };
  }
  const masked = withConstant(operator, a, b);
  if (masked) return { term: masked, type };
  effects.needBounds();
  const limits = [left, right].map((operand) => boundsOf(operand) ?? rangeOf(type));
  const width = Math.max(...limits.flat().map(bitsFor));
  const isNatural = limits.every(([least]) => least >= 0n);
  return {
    term: bitwise(BITWISE[operator], a, b, width),
    type,
    range: isNatural ? [0n, (1n << BigInt(width - 1)) - 1n] : undefined,
  };
}
