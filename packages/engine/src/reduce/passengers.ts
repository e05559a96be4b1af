import { all, bodyParameters, conjuncts, type HornSystem, plainMove, type Term } from "@dtinv/core";
import { chain, derive, everyParameter, type Reduction } from "./reduction.js";
import { slice } from "./slice.js";

/** A name for the input of a procedure that a parameter is; nothing for any other parameter. */
function inputOf({ predicates }: HornSystem, predicate: number, parameter: number): string | undefined {
  const { procedure } = predicates[predicate];
  return procedure && parameter < procedure.inputs ? `${procedure.index} ${parameter}` : undefined;
}

/** The system in which a call may take the summary for any value of the inputs that are not `needed`. */
function unlinked(system: HornSystem, needed: ReadonlySet<string | undefined>): Reduction {
  const derived = system.clauses.map((clause, index) => {
    const owners = bodyParameters(system, clause);
    const isIdleLink = (part: Term): boolean => {
      const [side] = part.kind === "eq" ? part.args : [];
      const owner = side?.kind === "variable" ? owners[side.index] : undefined;
      const isSummary = owner && system.predicates[owner.predicate].procedure?.role === "summary";
      return isSummary === true && !needed.has(inputOf(system, owner.predicate, owner.parameter));
    };
    const constraint = all(conjuncts(clause.constraint).filter((part) => !isIdleLink(part)));
    return { clause: { ...clause, constraint }, origin: plainMove(system, index) };
  });
  return derive(system, derived, everyParameter(system));
}

/**
 * Drops the inputs that a recursive function only passes on, such as the length of an array that no check reads. A derivation
 * may then mix runs that differ in those, so it need not carry back. Nothing if there are none.
 */
export function dropPassengers(system: HornSystem): Reduction | undefined {
  const inputs = everyParameter(system).flatMap((own, predicate) =>
    own.map((parameter) => inputOf(system, predicate, parameter)),
  );
  const needed = new Set<string | undefined>([undefined]);
  while (inputs.some((input) => !needed.has(input))) {
    const sliced = chain(unlinked(system, needed), slice);
    const before = needed.size;
    for (const [predicate, own] of sliced.kept.entries())
      for (const parameter of own) needed.add(inputOf(system, predicate, parameter));
    if (needed.size === before) return sliced;
  }
  return undefined;
}
