import {
  Algebra,
  all,
  argumentsOf,
  Bounds,
  type Candidate,
  Cells,
  type Checker,
  type CheckOptions,
  type CheckResult,
  type Clause,
  checkedTerm,
  conditionOf,
  conjuncts,
  FALSE,
  fullConstraint,
  type HornSystem,
  hasBits,
  indices,
  interpreter,
  isNonlinear,
  isScalar,
  not,
  type Refutation,
  type Solver,
  scalarsOf,
  substitution,
  type Term,
  TermIds,
  type Valuation,
  variable,
  variableTerms,
  within,
} from "@dtinv/core";
import { ArrayQuestions } from "./array-questions.js";
import { type Questions, scalarQuestions } from "./questions.js";

const BUDGET = 1_000_000;
const REMEMBERED_PROOFS = 8;

/** One clause, with the proofs found for it so far. */
interface Obligation {
  readonly constraint: Term;
  readonly questions: Questions;
  /** For each of the body's predicates, writes a formula over its parameters as one over the clause's variables. */
  readonly atBody: readonly ((formula: Term) => Term)[];
  /** Writes a formula over the head's parameters as one over the clause's variables. */
  readonly atHead: (formula: Term) => Term;
  /** The bounds on the head's parameters that the constraint alone is not known to keep. */
  readonly ranges: readonly Term[];
  /** Under these premises, these goals hold; all by their structure's number. */
  readonly proofs: { premises: readonly number[]; goals: readonly number[] }[];
}

class ClauseChecker implements Checker {
  readonly arrays = true;
  private readonly ids = new TermIds();
  private readonly obligations: Obligation[] = [];
  private readonly order: number[];
  /** For each predicate, the last formula that was found to be over its parameters. */
  private readonly wellFormed: Term[] = [];
  private hasMetArrays = false;

  constructor(
    private readonly system: HornSystem,
    private readonly solver: Solver,
  ) {
    const rank = (index: number): number =>
      ["safety", "initiation", "consecution"].indexOf(conditionOf(system.clauses[index]));
    this.order = indices(system.clauses.length).sort((a, b) => rank(a) - rank(b));
  }

  private obligation(index: number): Obligation {
    if (!this.obligations[index]) {
      const clause = this.system.clauses[index];
      const constraint = fullConstraint(clause);
      const args = clause.head?.args ?? [];
      const variables = variableTerms(clause.variables);
      const isAbstract = clause.bodyArguments !== undefined;
      const questions =
        isAbstract || !isScalar([constraint, ...args, ...variables]) || this.hasMetArrays
          ? new ArrayQuestions(this.solver, constraint, variables, isAbstract)
          : scalarQuestions(this.solver, constraint, variables, args);
      this.obligations[index] = {
        constraint,
        questions,
        atBody: argumentsOf(this.system, clause).map(substitution),
        atHead: substitution(args),
        ranges: this.openRanges(clause, constraint, questions),
        proofs: [],
      };
    }
    return this.obligations[index];
  }

  /** A head's range is a goal like any other. Nearly all follow from the clause itself, and are proved here once. */
  private openRanges({ head }: Clause, constraint: Term, questions: Questions): Term[] {
    if (!head) return [];
    const bounds = new Bounds(conjuncts(constraint), new Algebra());
    return this.system.predicates[head.predicate].parameters.flatMap(({ range }, i) => {
      if (!range) return [];
      const [least, greatest] = bounds.of(head.args[i]);
      if (least !== undefined && greatest !== undefined && least >= range[0] && greatest <= range[1]) return [];
      const escapes = questions.ask([not(within(head.args[i], range))], BUDGET).status !== "unsat";
      return escapes ? conjuncts(within(variable(i), range)) : [];
    });
  }

  /** A variable past a predicate's parameters would stand for a local of the clause. */
  private requireWellFormed(candidate: Candidate): void {
    for (const [index, { parameters }] of this.system.predicates.entries()) {
      if (this.wellFormed[index] === candidate[index]) continue;
      const needsArrays = !isScalar([checkedTerm(candidate[index], parameters)]);
      // The questions so far may not take what this formula has.
      if (needsArrays && !this.hasMetArrays) this.obligations.length = 0;
      this.hasMetArrays ||= needsArrays;
      this.wellFormed[index] = candidate[index];
    }
  }

  check(candidate: Candidate, { clauses = this.order, effort = 1, proofOnly }: CheckOptions = {}): CheckResult {
    this.requireWellFormed(candidate);
    let undecided: CheckResult | undefined;
    for (const index of clauses) {
      const result = this.checkClause(index, candidate, BUDGET * effort, proofOnly);
      if (result.status === "refuted") return result;
      if (result.status === "undecided") undecided ??= result;
    }
    return undecided ?? { status: "valid" };
  }

  private checkClause(index: number, candidate: Candidate, budget: number, proofOnly?: boolean): CheckResult {
    const { ids } = this;
    const clause = this.system.clauses[index];
    const { constraint, questions, atBody, atHead, ranges, proofs } = this.obligation(index);
    const parts = new Map(clause.body.map((predicate) => [predicate, conjuncts(candidate[predicate])]));
    const premises = clause.body.flatMap((predicate, i) => parts.get(predicate)?.map(atBody[i]) ?? []);
    const given = new Set(premises.map((premise) => ids.of(premise)));
    const proved = new Set(
      proofs.filter((proof) => proof.premises.every((id) => given.has(id))).flatMap((proof) => proof.goals),
    );
    const goals = (clause.head ? [...conjuncts(candidate[clause.head.predicate]), ...ranges] : [FALSE]).filter(
      (goal) => !proved.has(ids.of(goal)),
    );
    const open = goals.filter((goal) => !given.has(ids.of(atHead(goal))));
    if (open.length === 0) return { status: "valid" };
    const terms = [constraint, ...premises, ...open.map(atHead)];
    const separate = this.hasMetArrays || isNonlinear(terms) || hasBits(terms);
    for (const group of separate ? open.map((goal) => [goal]) : [open]) {
      const answer = questions.ask([...premises, not(all(group.map(atHead)))], budget, proofOnly);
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

  private refutation(index: number, clause: Clause, values: Valuation): Refutation {
    const datum = interpreter(values);
    const premises = argumentsOf(this.system, clause).map((args) => args.map(datum));
    const before: Valuation | undefined = premises[0];
    const after = clause.head?.args.map(datum);
    const hasArrays = [...premises.flat(), ...(after ?? [])].some((each) => each instanceof Cells);
    return {
      status: "refuted",
      clause: index,
      values: scalarsOf(values),
      before: before && scalarsOf(before),
      after: after && scalarsOf(after),
      ...((clause.bodyArguments || premises.length > 1) && { premises: premises.map(scalarsOf) }),
      ...(hasArrays && { contents: { before, after, premises } }),
    };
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
        const { questions, atBody, atHead } = this.obligation(index);
        const premises = [...new Set(body)].flatMap((predicate) =>
          parts[predicate].map((part) => {
            const instances = body.flatMap((each, i) => (each === predicate ? atBody[i](part) : []));
            return { predicate, part, formula: all(instances), isUsed: used[predicate].has(part) };
          }),
        );
        const unused = premises.filter(({ isUsed }) => !isUsed);
        const known = premises.filter(({ isUsed }) => isUsed).map(({ formula }) => formula);
        const violation = not(all(goals.slice(Math.max(done[index], 0)).map(atHead)));
        done[index] = goals.length;
        progress = true;
        if (unused.length === 0) continue;
        const tracked = unused.map(({ formula }) => formula);
        const core = questions.core([...known, violation], tracked, BUDGET);
        for (const { predicate, part } of core?.map((i) => unused[i]) ?? unused) used[predicate].add(part);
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
