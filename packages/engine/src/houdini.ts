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
import type { Finding, Proving } from "./search.js";

/** Solver steps for asking whether one fact follows from the others. It is only for tidiness. */
const BUDGET = 50_000;
/** A guess that takes more than this share of the checker's usual budget is not worth keeping. */
const EFFORT = 0.3;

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
    const result = checker.check(candidate, { clauses, effort: EFFORT });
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
function withoutImplied(facts: Candidate, solver: Solver, meter: Meter): Candidate {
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

/** Adds what is inductive in some guesses to the facts that are proved. That may be a proof already. */
export async function establish(
  search: Proving,
  known: Candidate,
  guesses: Candidate,
  budget: number,
): Promise<Finding & { kind: "proof" | "facts" }> {
  const { supervisor, checker, solver } = search;
  const { system, meter } = search.task;
  const found = await supervisor.budgeted(budget, () =>
    supervisor.timed("check", () => inductivePart(system, checker, meter, known, guesses)),
  );
  const grew = found.some((formula, predicate) => conjuncts(formula).length > conjuncts(known[predicate]).length);
  const facts = grew
    ? await supervisor.budgeted(budget / 2, () =>
        supervisor.timed("simplify", () => withoutImplied(found, solver, meter)),
      )
    : known;
  const isProof = supervisor.timed("check", () => checker.check(facts)).status === "valid";
  return isProof ? { kind: "proof", candidate: facts, checker } : { kind: "facts", facts, checker };
}
