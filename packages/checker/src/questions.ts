import { type Answer, all, FALSE, type Solver, type Term, type Valuation } from "@dtinv/core";
import { askRewritten } from "./arithmetic.js";
import { branchLemmas, hasLongChain, isRefutedByIntervals } from "./branches.js";
import { needsRewriting } from "./rewrite.js";

/** An answer about one clause. A model has a value for each of the clause's variables. */
export type Reply = { readonly status: "sat"; readonly values: Valuation } | { readonly status: "unsat" | "unknown" };

/** Asks a solver about one clause. Each question takes the clause's constraint for granted. */
export interface Questions {
  /** Whether some formulas can hold. */
  ask(formulas: readonly Term[], budget: number, proofOnly?: boolean): Reply;
  /** The indices of those tracked formulas that suffice to contradict the others; nothing if that cannot be found out cheaply. */
  core(formulas: readonly Term[], tracked: readonly Term[], budget: number): readonly number[] | undefined;
}

/** The questions about a clause over integers and Booleans. */
export function scalarQuestions(
  solver: Solver,
  constraint: Term,
  variables: readonly Term[],
  args: readonly Term[],
): Questions {
  const isHard = needsRewriting([constraint, ...args]);
  const isLong = hasLongChain([constraint, ...args]);
  return {
    ask: (given, budget): Answer => {
      if (isLong && isRefutedByIntervals([constraint, ...given])) return { status: "unsat", core: [] };
      const formulas = isLong ? [all([...given, ...branchLemmas([constraint, ...given])])] : given;
      if (all([constraint, ...formulas]) === FALSE) return { status: "unsat", core: [] };
      if (isHard || needsRewriting(formulas))
        return askRewritten(solver, { formulas: [constraint, ...formulas], wanted: variables, budget });
      return solver.check({ background: constraint, formulas, wanted: variables, budget });
    },
    core: (formulas, tracked, budget) => {
      if (isHard || isLong || needsRewriting([...formulas, ...tracked])) return undefined;
      const answer = solver.check({ background: constraint, formulas, tracked, budget });
      return answer.status === "unsat" ? answer.core : undefined;
    },
  };
}
