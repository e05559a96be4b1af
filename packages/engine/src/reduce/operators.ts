import {
  and,
  type HornSystem,
  Instantiator,
  implies,
  int,
  isBitOperation,
  isScalar,
  le,
  openIn,
  operands,
  plainMove,
  Reads,
  rewriter,
  type Term,
  TRUE,
  termsOf,
  variable,
  within,
} from "@dtinv/core";
import { mapDerived } from "./eliminate.js";
import { derive, everyParameter, type Reduction } from "./reduction.js";

/** Replaces each read of a constant table by a choice among its entries, in the clauses that have no other array. */
export function withoutTables(system: HornSystem): Reduction {
  const derived = system.clauses.map((clause, index) => {
    const same = { clause, origin: plainMove(system, index) };
    const sorts = clause.variables.map(({ sort }) => sort);
    const terms = termsOf(clause);
    const instantiator = Instantiator.over(sorts);
    const isPlain =
      !sorts.includes("Array") && terms.every((term) => term.sort !== "Array" && !instantiator.hasQuantifier(term));
    if (!isPlain || isScalar(terms)) return same;
    const reads = new Reads(sorts);
    return mapDerived(same, (term) => reads.scalar(term));
  });
  return derive(system, derived, everyParameter(system));
}

/** What is sure of the result of `&`, `|` or `^`: it keeps to its width, and is not negative unless an operand is. */
function limitsOn(result: Term, operation: Term): Term {
  const [left, right, width] = operands(operation);
  if (width?.kind !== "constant") return TRUE;
  const half = 1n << (width.value - 1n);
  const areNatural = and(within(left, [0n, half - 1n]), within(right, [0n, half - 1n]));
  return and(within(result, [-half, half - 1n]), implies(areNatural, le(int(0), result)));
}

/** Gives each bit operation any result of its width. The smaller system can fail where the larger is safe; never the reverse. */
export function withoutBits(system: HornSystem): Reduction {
  const derived = system.clauses.map((clause, index) => {
    const variables = [...clause.variables];
    const limits: Term[] = [];
    const loosen = rewriter((term) => {
      if (!isBitOperation(term) || openIn(term).length > 0) return term;
      const result = variable(variables.push({ name: "bits", sort: "Int" }) - 1);
      limits.push(limitsOn(result, term));
      return result;
    });
    const loosened = mapDerived({ clause, origin: plainMove(system, index) }, loosen);
    const constraint = limits.length > 0 ? and(loosened.clause.constraint, ...limits) : loosened.clause.constraint;
    return { ...loosened, clause: { ...loosened.clause, variables, constraint } };
  });
  return derive(system, derived, everyParameter(system));
}
