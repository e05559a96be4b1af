import { add, type Bitwise, bitwise, divide, int, mod, mul, neg, shifted, sub, sum, type Term } from "@dtinv/core";

/** `~term` in two's complement of any width. */
export function complement(term: Term): Term {
  return sub(neg(term), int(1));
}

/** `term & mask`: the sum of the bit fields that the mask selects. */
function masked(term: Term, mask: bigint): Term {
  if (mask < 0n) return sub(term, masked(term, ~mask));
  const fields: Term[] = [];
  for (const run of [...mask.toString(2)].reverse().join("").matchAll(/1+/g)) {
    const unit = int(1n << BigInt(run.index));
    fields.push(mul(unit, mod(divide("div", term, unit), 1n << BigInt(run[0].length))));
  }
  return sum(fields);
}

/** Combines `&`'s result into that of `&`, `|` or `^`. */
export function fromConjunction(operator: string, left: Term, right: Term, both: Term): Term {
  return operator === "&" ? both : add(left, right, mul(int(operator === "|" ? -1 : -2), both));
}

/** A bit operation on mathematical integers, if it has an exact form: one with a constant mask or distance. */
export function withConstant(operator: string, left: Term, right: Term): Term | undefined {
  if (operator === "<<" || operator === ">>") {
    if (right.kind !== "constant" || right.value < 0n || right.value > 4096n) return undefined;
    return operator === "<<" ? mul(left, int(1n << right.value)) : divide("div", left, int(1n << right.value));
  }
  if (right.kind === "constant") return fromConjunction(operator, left, right, masked(left, right.value));
  return left.kind === "constant" ? withConstant(operator, right, left) : undefined;
}

/** The operator behind each of C's. */
export const BITWISE: Readonly<Record<string, Bitwise>> = { "&": "bitand", "|": "bitor", "^": "bitxor" };

/** A formula's operands have no type, so they get the width that holds every value of C's 64-bit types. */
export const FORMULA_WIDTH = 65;

/** A bit operation in a formula. */
export function bitOperation(operator: string, left: Term, right: Term): Term {
  const plain = withConstant(operator, left, right);
  if (plain) return plain;
  return operator in BITWISE
    ? bitwise(BITWISE[operator], left, right, FORMULA_WIDTH)
    : shifted(operator === "<<" ? "shl" : "shr", left, right);
}
