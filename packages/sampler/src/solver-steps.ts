import {
  compact,
  constant,
  eq,
  evaluator,
  fullConstraint,
  plainMove,
  type Solver,
  type Term,
  variableTerms,
} from "@dtinv/core";
import { fit, shuffled } from "./habits.js";
import type { Machine } from "./machine.js";
import type { Helper } from "./run.js";

const BUDGET = 100_000;

/** Asks a solver for a step where guessing rarely works, at most `allowance` times in all. */
export function solverSteps({ task }: Machine, solver: Solver, allowance: number): Helper {
  const { system, random } = task;
  const constraints = new Map<number, Term>();
  let left = allowance;
  return ({ actions, queries }, state) => {
    const hard = [...queries, ...actions].filter(
      (action) => action.draws.length > 0 && action.successes * 20 <= action.attempts,
    );
    for (const { clause, arity, target } of shuffled(hard, random, () => 1)) {
      if (left-- <= 0) break;
      const { variables, head } = system.clauses[clause];
      const terms = variableTerms(variables);
      const background = constraints.get(clause) ?? fullConstraint(system.clauses[clause]);
      constraints.set(clause, background);
      const pinned = state.map((value, i) => eq(terms[i], constant(BigInt(value), variables[i].sort)));
      // Left alone, a solver gives the same model each time. Wishes that it cannot meet are dropped by their core.
      let wishes = variables.flatMap((local, i) =>
        i >= arity && random.chance(0.4)
          ? [eq(terms[i], constant(BigInt(fit(BigInt(random.between(-3, 12)), local)), local.sort))]
          : [],
      );
      for (let round = 0; ; round++) {
        const answer = solver.check({ background, formulas: pinned, tracked: wishes, wanted: terms, budget: BUDGET });
        if (answer.status === "sat") {
          const step = { move: plainMove(system, clause), draws: answer.values.slice(arity).map(compact), repeat: 1 };
          return { step, target, next: (head?.args ?? []).map(evaluator(answer.values)).map(compact) };
        }
        if (answer.status === "unknown" || answer.core.length === 0) break;
        wishes = round > 0 ? [] : wishes.filter((_, i) => !answer.core.includes(i));
      }
    }
    return undefined;
  };
}

/** Asks a solver for one failing state of each predicate that has a query but no bad state yet. */
export function seedFailures({ task: { system, sample } }: Machine, solver: Solver): void {
  for (const [index, clause] of system.clauses.entries()) {
    const [predicate] = clause.body;
    if (
      clause.head ||
      predicate === undefined ||
      sample.points.some((point) => point.predicate === predicate && point.label === "bad")
    )
      continue;
    const answer = solver.check({
      formulas: [fullConstraint(clause)],
      wanted: variableTerms(clause.variables),
      budget: BUDGET,
    });
    if (answer.status !== "sat") continue;
    const arity = system.predicates[predicate].parameters.length;
    sample.markBad(sample.point(predicate, answer.values.slice(0, arity)), [
      { move: plainMove(system, index), draws: answer.values.slice(arity).map(compact), repeat: 1 },
    ]);
  }
}
