import {
  all,
  type Candidate,
  type Checker,
  conjuncts,
  distinctTerms,
  type HornSystem,
  holds,
  ifEvaluable,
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

/** The guesses that Houdini works on. */
export interface Pool {
  /** Those that are being tried. */
  candidate(): Candidate;
  /** Drops those of a predicate that fail, and may take others in their place. Says whether any failed. */
  drop(predicate: number, fails: (guess: Term) => boolean): boolean;
}

/** Houdini: drops the guesses that a step breaks until the rest are inductive. Nothing if the budget runs out first. */
export function houdini(
  system: HornSystem,
  checker: Checker,
  meter: Meter,
  pool: Pool,
  effort: number,
): Candidate | undefined {
  const clauses = [...system.clauses.keys()].filter((index) => system.clauses[index].head);
  const ids = new TermIds();
  while (!meter.exhausted) {
    const candidate = pool.candidate();
    const result = checker.check(candidate, { clauses, effort });
    if (result.status === "valid") return candidate;
    const fails = (guess: Term): boolean => {
      if (result.status === "refuted")
        return ifEvaluable(() => holds(guess, result.contents?.after ?? result.after ?? [])) !== true;
      const { goal } = result;
      return goal === undefined || conjuncts(guess).some((part) => ids.of(part) === ids.of(goal));
    };
    if (!pool.drop(system.clauses[result.clause].head?.predicate as number, fails)) break;
  }
  return undefined;
}

/** The largest inductive part of some conjunctions, given facts that are already proved. Those alone if the budget runs out. */
export function inductivePart(
  system: HornSystem,
  checker: Checker,
  meter: Meter,
  facts: Candidate,
  guesses: Candidate,
): Candidate {
  const parts = guesses.map((guess) => distinctTerms(conjuncts(guess)));
  const pool: Pool = {
    candidate: () => parts.map((list, predicate) => all(distinctTerms([...conjuncts(facts[predicate]), ...list]))),
    drop: (predicate, fails) => {
      const before = parts[predicate].length;
      parts[predicate] = parts[predicate].filter((part) => !fails(part));
      return parts[predicate].length < before;
    },
  };
  return houdini(system, checker, meter, pool, EFFORT) ?? facts;
}

/** Houdini on lists of ever weaker guesses, in which the next takes the place of one that fails. Nothing if the budget runs out. */
export function climbed(
  system: HornSystem,
  checker: Checker,
  meter: Meter,
  ladders: readonly (readonly (readonly Term[])[])[],
): Candidate | undefined {
  const left = ladders.map((own) => [...own]);
  const pool: Pool = {
    candidate: () => left.map((own) => all(own.map(([strongest]) => strongest))),
    drop: (predicate, fails) => {
      const hasFailed = left[predicate].some(([strongest]) => fails(strongest));
      left[predicate] = left[predicate].flatMap((ladder) => {
        const first = ladder.findIndex((guess) => !fails(guess));
        return first < 0 ? [] : [ladder.slice(first)];
      });
      return hasFailed;
    },
  };
  return houdini(system, checker, meter, pool, EFFORT);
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
