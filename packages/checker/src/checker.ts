import {
  Algebra,
  type Answer,
  all,
  bodyArity,
  type Candidate,
  type Checker,
  type CheckOptions,
  type CheckResult,
  type Clause,
  checkedTerm,
  conditionOf,
  conjuncts,
  evaluator,
  FALSE,
  fullConstraint,
  type HornSystem,
  indices,
  isNonlinear,
  not,
  type Solver,
  substitution,
  type Term,
  TermIds,
  variable,
  variableTerms,
  within,
} from "@dtinv/core";
import { askRewritten } from "./arithmetic.js";
import { Bounds } from "./bounds.js";
import { needsRewriting } from "./rewrite.js";

const BUDGET = 1_000_000;
const REMEMBERED_PROOFS = 8;

/** One clause, with the proofs found for it so far. */
interface Obligation {
  readonly constraint: Term;
  readonly hard: boolean;
  readonly variables: readonly Term[];
  /** Writes a formula over the head's parameters as one over the clause's variables. */
  readonly atHead: (formula: Term) => Term;
  /** The bounds on the head's parameters that the constraint alone is not known to keep. */
  readonly ranges: readonly Term[];
  /** Under these premises, these goals hold; all by their structure's number. */
  readonly proofs: { premises: readonly number[]; goals: readonly number[] }[];
}

class ClauseChecker implements Checker {
  private readonly ids = new TermIds();
  private readonly obligations: Obligation[] = [];
  private readonly order: number[];
  /** For each predicate, the last formula that was found to be over its parameters. */
  private readonly wellFormed: Term[] = [];

  constructor(
    private readonly system: HornSystem,
    private readonly solver: Solver,
  ) {
    if (system.clauses.some(({ body }) => body.length > 1))
      throw new Error("a clause has several predicates in its body");
    const rank = (index: number): number =>
      ["safety", "initiation", "consecution"].indexOf(conditionOf(system.clauses[index]));
    this.order = indices(system.clauses.length).sort((a, b) => rank(a) - rank(b));
  }

  private obligation(index: number): Obligation {
    if (!this.obligations[index]) {
      const clause = this.system.clauses[index];
      const [constraint, args] = [fullConstraint(clause), clause.head?.args ?? []];
      this.obligations[index] = {
        constraint,
        hard: needsRewriting([constraint, ...args]),
        variables: variableTerms(clause.variables),
        atHead: substitution(args),
        ranges: this.openRanges(clause, constraint),
        proofs: [],
      };
    }
    return this.obligations[index];
  }

  /** A head's range is a goal like any other. Nearly all follow from the clause itself, and are proved here once. */
  private openRanges({ head }: Clause, constraint: Term): Term[] {
    if (!head) return [];
    const bounds = new Bounds(conjuncts(constraint), new Algebra());
    return this.system.predicates[head.predicate].parameters.flatMap(({ range }, i) => {
      if (!range) return [];
      const [least, greatest] = bounds.of(head.args[i]);
      if (least !== undefined && greatest !== undefined && least >= range[0] && greatest <= range[1]) return [];
      const escapes = [constraint, not(within(head.args[i], range))];
      return this.solver.check({ formulas: escapes, budget: BUDGET }).status === "unsat"
        ? []
        : conjuncts(within(variable(i), range));
    });
  }

  /** A variable past a predicate's parameters would stand for a local of the clause. */
  private requireWellFormed(candidate: Candidate): void {
    for (const [index, { parameters }] of this.system.predicates.entries()) {
      if (this.wellFormed[index] !== candidate[index]) checkedTerm(candidate[index], parameters);
      this.wellFormed[index] = candidate[index];
    }
  }

  check(candidate: Candidate, { clauses = this.order, effort = 1 }: CheckOptions = {}): CheckResult {
    this.requireWellFormed(candidate);
    let undecided: CheckResult | undefined;
    for (const index of clauses) {
      const result = this.checkClause(index, candidate, BUDGET * effort);
      if (result.status === "refuted") return result;
      if (result.status === "undecided") undecided ??= result;
    }
    return undecided ?? { status: "valid" };
  }

  private checkClause(index: number, candidate: Candidate, budget: number): CheckResult {
    const { ids } = this;
    const clause = this.system.clauses[index];
    const { constraint, hard, variables, atHead, ranges, proofs } = this.obligation(index);
    const premises = clause.body.flatMap((predicate) => conjuncts(candidate[predicate]));
    const given = new Set(premises.map((premise) => ids.of(premise)));
    const proved = new Set(
      proofs.filter((proof) => proof.premises.every((id) => given.has(id))).flatMap((proof) => proof.goals),
    );
    const goals = (clause.head ? [...conjuncts(candidate[clause.head.predicate]), ...ranges] : [FALSE]).filter(
      (goal) => !proved.has(ids.of(goal)),
    );
    const open = goals.filter((goal) => !given.has(ids.of(atHead(goal))));
    const rewriting = hard || needsRewriting([...premises, ...open]);
    const separate = rewriting && isNonlinear([constraint, ...premises, ...open.map(atHead)]);
    for (const group of separate ? open.map((goal) => [goal]) : [open]) {
      const formulas = [...premises, not(all(group.map(atHead)))];
      const answer: Answer =
        all([constraint, ...formulas]) === FALSE
          ? { status: "unsat", core: [] }
          : rewriting
            ? askRewritten(this.solver, { formulas: [constraint, ...formulas], wanted: variables, budget })
            : this.solver.check({ background: constraint, formulas, wanted: variables, budget });
      if (answer.status === "sat") return this.refutation(index, clause, answer.values);
      if (answer.status === "unknown")
        return { status: "undecided", clause: index, goal: clause.head && group.length === 1 ? group[0] : undefined };
      if (
        group.length > 0 &&
        proofs.push({ premises: [...given], goals: group.map((goal) => ids.of(goal)) }) >
          REMEMBERED_PROOFS + open.length
      )
        proofs.shift();
    }
    return { status: "valid" };
  }

  private refutation(index: number, clause: Clause, values: readonly bigint[]): CheckResult {
    const before = clause.body.length > 0 ? values.slice(0, bodyArity(this.system, clause)) : undefined;
    return { status: "refuted", clause: index, values, before, after: clause.head?.args.map(evaluator(values)) };
  }

  needed(candidate: Candidate): Candidate {
    const parts = candidate.map(conjuncts);
    const used = parts.map(() => new Set<Term>());
    const done = this.system.clauses.map(() => -1);
    for (let progress = true; progress; ) {
      progress = false;
      for (const index of this.order) {
        const { body, head } = this.system.clauses[index];
        const goals = head ? [...used[head.predicate]] : [FALSE];
        if (body.length === 0 || goals.length === 0 || goals.length === done[index]) continue;
        const { constraint, hard, atHead } = this.obligation(index);
        const unused = parts[body[0]].filter((part) => !used[body[0]].has(part));
        const formulas = [...used[body[0]], not(all(goals.slice(Math.max(done[index], 0)).map(atHead)))];
        [done[index], progress] = [goals.length, true];
        if (unused.length === 0) continue;
        const answer =
          hard || needsRewriting(parts[body[0]])
            ? undefined
            : this.solver.check({ background: constraint, formulas, tracked: unused, budget: BUDGET });
        for (const part of answer?.status === "unsat" ? answer.core.map((i) => unused[i]) : unused)
          used[body[0]].add(part);
      }
    }
    return parts.map((list, predicate) => all(list.filter((part) => used[predicate].has(part))));
  }
}

/**
 * A checker of initiation, consecution and safety. It remembers its proofs, so that similar candidates are quick.
 * It throws a `TypeError` for a formula that is not over its predicate's parameters.
 */
export function createChecker(system: HornSystem, solver: Solver): Checker {
  return new ClauseChecker(system, solver);
}
