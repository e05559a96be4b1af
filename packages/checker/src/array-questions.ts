import {
  Algebra,
  all,
  Bounds,
  conjuncts,
  FALSE,
  holds,
  Instantiator,
  ifEvaluable,
  indices,
  int,
  limitsOf,
  openIn,
  Reads,
  type Solver,
  type Sort,
  subterms,
  type Term,
  type Thoroughness,
  variable,
  within,
} from "@dtinv/core";
import { askRewritten } from "./arithmetic.js";
import type { Questions, Reply } from "./questions.js";
import { needsRewriting } from "./rewrite.js";
import { unwrapper } from "./unwrap.js";

/** The tries at a proof, cheapest first. Most need one round, and a chain such as `a[b[k]]` needs more. */
const TRIES: readonly Thoroughness[] = [{ rounds: 1 }, { rounds: 2 }, { rounds: 3, ends: true }];
/** A counterexample is looked for among the states whose ranges end at this index at most. */
const SHORT = 5;

/** The ends of the ranges that some formulas quantify or sum over. */
function rangeEnds(formulas: readonly Term[]): Term[] {
  const ends = subterms(formulas).flatMap((term) => {
    if (term.kind === "total") return term.args.slice(1);
    return term.kind === "forall" ? [...limitsOf(term).least, ...limitsOf(term).greatest] : [];
  });
  return ends.filter((end) => end.kind !== "constant" && openIn(end).length === 0);
}

/** Some formulas without the wrap-around that their own bounds rule out. Indices that wrap would slow every query down. */
function withoutWraps(formulas: readonly Term[]): readonly Term[] {
  if (!needsRewriting(formulas)) return formulas;
  const parts = formulas.map(conjuncts);
  const bounds = new Bounds(parts.flat(), new Algebra());
  const rewrite = unwrapper(bounds);
  return parts.map((own) => all(own.map((part) => (bounds.sources.has(part) ? part : rewrite(part)))));
}

/** The questions about a clause with arrays. No quantifier reaches the solver: instances stand in for each. */
export class ArrayQuestions implements Questions {
  private readonly sorts: Sort[];
  private readonly instantiator: Instantiator;
  private readonly reads: Reads;

  /** With `isAbstract`, a model of the instances counts as a model, as befits a clause of rows. */
  constructor(
    private readonly solver: Solver,
    private readonly constraint: Term,
    private readonly variables: readonly Term[],
    private readonly isAbstract: boolean,
  ) {
    this.sorts = variables.map(({ sort }) => sort);
    this.instantiator = Instantiator.over(this.sorts);
    this.reads = new Reads(this.sorts);
  }

  /** The constraint and some formulas, without quantifiers or arrays. The constraint comes first. */
  private ground(formulas: readonly Term[], thoroughness: Thoroughness): Term[] {
    const { instantiator, reads } = this;
    const given = withoutWraps([this.constraint, ...formulas]);
    const isQuantified = given.some((formula) => instantiator.hasQuantifier(formula));
    const instances = isQuantified ? instantiator.instantiate(given, thoroughness) : given;
    const scalar = instances.map((formula) => reads.scalar(formula));
    return [...scalar, ...reads.sumSteps(scalar, thoroughness.values ?? [])];
  }

  private askInstances(formulas: readonly Term[], thoroughness: Thoroughness, budget: number): Reply {
    const { solver } = this;
    const ground = this.ground(formulas, thoroughness);
    if (all(ground) === FALSE) return { status: "unsat" };
    const reads = this.reads.in(ground);
    const used = this.reads.variablesIn(ground);
    const isWanted = (index: number): boolean =>
      this.sorts[index] !== "Array" && (index < this.variables.length || used.has(index));
    const wanted = this.sorts.map((sort, index) => (isWanted(index) ? variable(index, sort) : int(0)));
    const isHard = needsRewriting([...ground, ...reads.map(({ index }) => index)]);
    const ties = solver.arrays && !isHard ? reads.map(({ definition }) => definition) : this.reads.agreements(reads);
    const answer = isHard
      ? askRewritten(solver, { formulas: [...ground, ...ties], wanted, budget })
      : solver.check({ background: ground[0], formulas: [...ground.slice(1), ...ties], wanted, budget });
    if (answer.status !== "sat") return answer;
    return { status: "sat", values: this.reads.valuation(answer.values, reads, this.variables.length) };
  }

  /** A real model whose ranges are so short that the instances cover them. */
  private shortModel(formulas: readonly Term[], budget: number): Reply | undefined {
    const given = [this.constraint, ...formulas];
    const short = rangeEnds(given).map((end) => within(end, [-1n, BigInt(SHORT)]));
    const values = indices(SHORT + 2).map((index) => int(index - 1));
    const reply = this.askInstances([...formulas, ...short], { rounds: 1, values }, budget);
    return reply.status === "sat" && ifEvaluable(() => holds(all(given), reply.values)) ? reply : undefined;
  }

  ask(formulas: readonly Term[], budget: number, proofOnly?: boolean): Reply {
    const given = [this.constraint, ...formulas];
    const isExact = (): boolean =>
      !subterms(given.map((formula) => this.instantiator.skolemise(formula))).some(
        ({ kind }) => kind === "forall" || kind === "total",
      );
    if (this.isAbstract || isExact()) return this.askInstances(formulas, TRIES[0], budget);
    for (const thoroughness of proofOnly ? TRIES.slice(0, 2) : TRIES) {
      if (this.askInstances(formulas, thoroughness, budget).status === "unsat") return { status: "unsat" };
      const model = thoroughness === TRIES[1] && !proofOnly ? this.shortModel(formulas, budget) : undefined;
      if (model) return model;
    }
    return { status: "unknown" };
  }

  core(formulas: readonly Term[], tracked: readonly Term[], budget: number): readonly number[] | undefined {
    // Rewriting would make one tracked formula lean on another without the core's knowing.
    if (needsRewriting([this.constraint, ...tracked, ...formulas])) return undefined;
    const [background, ...ground] = this.ground([...tracked, ...formulas], TRIES[0]);
    const reads = this.reads.in([background, ...ground]);
    const ties = this.solver.arrays ? reads.map(({ definition }) => definition) : this.reads.agreements(reads);
    const answer = this.solver.check({
      background,
      formulas: [...ground.slice(tracked.length), ...ties],
      tracked: ground.slice(0, tracked.length),
      budget,
    });
    return answer.status === "unsat" ? answer.core : undefined;
  }
}
