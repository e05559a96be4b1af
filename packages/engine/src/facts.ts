import {
  all,
  type Candidate,
  type Checker,
  conjuncts,
  distinctTerms,
  type HornSystem,
  holds,
  type Meter,
  not,
  type Solver,
  type Term,
  TermIds,
} from "@dtinv/core";

const BUDGET = 50_000;

/** Houdini: the largest inductive part of some conjunctions, given facts that are already proved. Those alone if the budget runs out. */
export function inductivePart(
  system: HornSystem,
  checker: Checker,
  meter: Meter,
  facts: Candidate,
  guesses: Candidate,
): Candidate {
  const clauses = [...system.clauses.keys()].filter((index) => system.clauses[index].head);
  const ids = new TermIds();
  const parts = guesses.map((guess) => distinctTerms(conjuncts(guess)));
  while (!meter.exhausted) {
    const candidate = parts.map((list, predicate) => all(distinctTerms([...conjuncts(facts[predicate]), ...list])));
    const result = checker.check(candidate, { clauses, effort: 0.3 });
    if (result.status === "valid") return candidate;
    const predicate = system.clauses[result.clause].head?.predicate as number;
    const survives = (part: Term): boolean =>
      result.status === "refuted"
        ? holds(part, result.after ?? [])
        : result.goal !== undefined && ids.of(part) !== ids.of(result.goal);
    const before = parts[predicate].length;
    parts[predicate] = parts[predicate].filter(survives);
    if (parts[predicate].length === before) break;
  }
  return facts;
}

/** The same facts without the conjuncts that the others imply. Later conjuncts go first. */
export function withoutImplied(facts: Candidate, solver: Solver, meter: Meter): Candidate {
  return facts.map((fact) => {
    let parts = conjuncts(fact);
    for (const part of parts.toReversed()) {
      const others = parts.filter((other) => other !== part);
      if (
        others.length > 0 &&
        !meter.exhausted &&
        solver.check({ formulas: [...others, not(part)], budget: BUDGET }).status === "unsat"
      )
        parts = others;
    }
    return all(parts);
  });
}
