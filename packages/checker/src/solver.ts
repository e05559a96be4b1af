import { isScalar, type Solver, TRUE } from "@dtinv/core";
import { type Channel, Context } from "./context.js";
import { DIALECTS, type Purpose } from "./dialects.js";
import { preparer } from "./script.js";

/** A step of nonlinear arithmetic takes far longer than a linear one. */
const NONLINEAR_WEIGHT = 30;
/** Instantiating quantifiers costs more than its steps show. */
const QUANTIFIED_WEIGHT = 10;
/** Those of a linear query's first try, and of its second with the other arithmetic. */
const FIRST_WEIGHT = 2;
const SECOND_WEIGHT = 4;

/** A solver that talks SMT-LIB. It calls `open` for a new channel when it first meets linear arithmetic, products or bits. */
export function createSmtSolver(name: keyof typeof DIALECTS, open: () => Channel): Solver {
  const dialect = DIALECTS[name];
  const prepare = preparer(dialect.readable);
  const contexts = new Map<Purpose, Context>();
  const contextFor = (purpose: Purpose): Context => {
    const context = contexts.get(purpose) ?? new Context(open(), dialect, purpose, prepare);
    contexts.set(purpose, context);
    return context;
  };
  return {
    arrays: true,
    bits: true,
    check: (query) => {
      const { background = TRUE, formulas, tracked = [] } = query;
      const given = [background, ...formulas, ...tracked];
      if (given.some((term) => prepare(term).bits)) {
        // A solver hardly ever decides bits among integers, so a query that has arrays too is not even asked.
        if (!isScalar([...given, ...(query.wanted ?? [])])) return { status: "unknown" };
        return contextFor("bits").checkBits(query);
      }
      if (given.some((term) => prepare(term).nonlinear)) return contextFor("products").check(query, NONLINEAR_WEIGHT);
      if (formulas.some((term) => prepare(term).text.includes("(forall ")))
        return contextFor("linear").check(query, QUANTIFIED_WEIGHT);
      const first = contextFor("linear").check(query, FIRST_WEIGHT);
      if (first.status !== "unknown" || !dialect.hasSecondArithmetic) return first;
      // What is hard for one of the two is often easy for the other.
      const second = contextFor("products").check(query, SECOND_WEIGHT);
      return { ...second, work: (first.work ?? 0) + (second.work ?? 0) };
    },
    close: () => {
      for (const context of contexts.values()) context.close();
    },
  };
}
