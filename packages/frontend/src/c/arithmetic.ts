import {
  add,
  and,
  asBool,
  asInt,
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
  sub,
  type Term,
  TRUE,
  within,
  wrapped,
} from "@dtinv/core";
import { bitOperation, complement, fromConjunction } from "../bits.js";
import { DIVIDES_BY_ZERO } from "../division.js";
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
  /** Whether an overflow is a failure. Every signed value is then within its type. */
  readonly checksOverflow: boolean;
  caveat(unless: Term, reason: string): void;
  /** Any value of a type. With `when`, the value is used only under that condition. */
  approximate(type: IntegerType, reason: string, when?: Term): Operand;
}

/** Completes "the run ...". */
export const OVERFLOWS = "overflows a signed integer";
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
  if (type.bits === 1) return { term: isBit(operand) ? operand.term : asBool(operand.term), type };
  const bounds = boundsOf(operand);
  const [least, greatest] = rangeOf(type);
  if (bounds && bounds[0] >= least && bounds[1] <= greatest) return { term: operand.term, type, range: bounds };
  if (operand.type.signed && type.signed && type.bits >= operand.type.bits) return { term: operand.term, type };
  return wrap(asInt(operand.term), type);
}

/** The result of `+`, `-` or `*`: wrapped if unsigned, and otherwise mathematical. */
function arithmetic(term: Term, type: IntegerType, effects: Effects): Operand {
  if (!type.signed) return wrap(term, type);
  effects.caveat(within(term, rangeOf(type)), OVERFLOWS);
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
  const defined = within(distance, [0n, BigInt(type.bits - 1)]);
  const term = defined === TRUE ? bitOperation(operator, value, distance) : undefined;
  const mayOverflow = operator === "<<" && type.signed;
  if (!term) {
    const reason = "depends on a shift by a variable or undefined distance, which is approximated";
    if (mayOverflow && effects.checksOverflow)
      effects.caveat(asBool(effects.approximate(BOOL, reason).term), OVERFLOWS);
    return effects.approximate(type, reason);
  }
  // gcc defines a shift into the sign bit, and programs write `1 << 31` for a mask.
  if (mayOverflow && term.kind === "constant" && !effects.checksOverflow) return wrap(term, type);
  return operator === "<<"
    ? arithmetic(term, type, effects)
    : { term, type, range: left.range && left.range[0] >= 0n ? [0n, left.range[1]] : undefined };
}

function division(operator: string, left: Operand, right: Operand, effects: Effects): Operand {
  const { type } = left;
  const [a, b] = [asInt(left.term), asInt(right.term)];
  effects.caveat(ne(b, int(0)), DIVIDES_BY_ZERO);
  if (type.signed) effects.caveat(implies(eq(b, int(-1)), ne(a, int(rangeOf(type)[0]))), OVERFLOWS);
  const natural = [left, right].every((operand) => (boundsOf(operand)?.[0] ?? -1n) >= 0n);
  const term = divide(operator === "/" ? (natural ? "div" : "quot") : natural ? "mod" : "rem", a, b);
  const hasRange = !type.signed || effects.checksOverflow;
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
  const term = bitOperation(operator, a, b);
  return term
    ? { term, type }
    : effects.approximate(type, `depends on "${operator}" of two variables, which is approximated`);
}
