import {
  type HornSystem,
  Instantiator,
  isBitOperation,
  isScalar,
  openIn,
  plainMove,
  Reads,
  rewriter,
  termsOf,
  variable,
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

/** Gives each bit operation any result. The smaller system can fail where the larger is safe; never the reverse. */
export function withoutBits(system: HornSystem): Reduction {
  const derived = system.clauses.map((clause, index) => {
    const variables = [...clause.variables];
    const loosen = rewriter((term) =>
      isBitOperation(term) && openIn(term).length === 0
        ? variable(variables.push({ name: "bits", sort: "Int" }) - 1)
        : term,
    );
    const loosened = mapDerived({ clause, origin: plainMove(system, index) }, loosen);
    return { ...loosened, clause: { ...loosened.clause, variables } };
  });
  return derive(system, derived, everyParameter(system));
}
