import { add, type Bounds, divide, ge, int, isDivision, ite, lt, rewriter, type Term } from "@dtinv/core";

/** Moduli from here up come from machine integers, and are worth removing. */
export const SMALLEST_WRAP = 256n;

/**
 * A function that rewrites terms, keeping their value wherever the bounds hold. A `mod` that cannot wrap goes;
 * one that wraps at most once becomes an `ite`; C's division of what is not negative becomes SMT-LIB's.
 */
export function unwrapper(bounds: Bounds): (term: Term) => Term {
  return rewriter((term) => {
    if (!isDivision(term) || term.args[1].kind !== "constant" || term.args[1].value <= 0n) return term;
    const [value, modulus] = [term.args[0], term.args[1].value];
    const [low, high] = bounds.of(value);
    if (low === undefined) return term;
    if (term.kind === "quot" || term.kind === "rem")
      return low >= 0n ? divide(term.kind === "quot" ? "div" : "mod", value, int(modulus)) : term;
    if (term.kind !== "mod" || modulus < SMALLEST_WRAP || high === undefined || low < -modulus || high >= 2n * modulus)
      return term;
    const unlessBelow = high < modulus ? value : ite(ge(value, int(modulus)), add(value, int(-modulus)), value);
    return low >= 0n ? unlessBelow : ite(lt(value, int(0)), add(value, int(modulus)), unlessBelow);
  });
}
