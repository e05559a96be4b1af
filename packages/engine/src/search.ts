import {
  all,
  type Candidate,
  type Checker,
  compact,
  conjuncts,
  type HornSystem,
  type Learning,
  type Proposal,
  plainMove,
  type Refutation,
  Sample,
  type Sampling,
  type SamplingTask,
  type Solver,
  TRUE,
  type Trace,
  type Undecided,
  vocabularyOf,
} from "@dtinv/core";
import { asLearner } from "./classify.js";
import type { Context } from "./context.js";
import { inductivePart, withoutImplied } from "./facts.js";
import { featuresAt } from "./features.js";
import { unroll } from "./unroll.js";

/** What a search on the reduced system turns up. The caller confirms it on the system as given. */
export type Finding =
  | { readonly kind: "proof"; readonly candidate: Candidate; readonly proposal?: Proposal; readonly checker: Checker }
  | { readonly kind: "failure"; readonly trace: Trace | undefined }
  | { readonly kind: "facts"; readonly facts: Candidate; readonly checker: Checker };

/** A learner's budget at level 0. */
const FIRST_BUDGET = 500_000;
/** After this many rounds the problem is not an easy one, and deep runs are worth their time. */
const PATIENCE = 30;
const GROWTH = 1.6;

/** The sample of one reduced system, and the stages at work on it. */
export class Search {
  readonly task: SamplingTask;
  readonly refutations: Refutation[] = [];
  private readonly sampling: Sampling;
  private facts: Candidate;
  private ownChecker: Checker | undefined;

  constructor(
    readonly context: Context,
    readonly system: HornSystem,
    private readonly hints?: Candidate,
  ) {
    const sample = new Sample();
    this.task = {
      system,
      sample,
      vocabulary: context.timed("reduce", () => vocabularyOf(system, hints)),
      random: context.random,
      meter: context.meter,
    };
    this.sampling = context.stages.sampler.start(this.task);
    this.facts = system.predicates.map(() => TRUE);
    context.sample = sample;
    context.options.onEvent?.({ kind: "system", system, sample });
  }

  async checker(): Promise<Checker> {
    this.ownChecker ??= this.context.stages.createChecker(this.system, await this.context.openSolver());
    return this.ownChecker;
  }

  private conflict(): Finding | undefined {
    const { sample } = this.task;
    return sample.conflicts.length > 0
      ? { kind: "failure", trace: sample.conflicts.map((point) => sample.traceThrough(point)).find(Boolean) }
      : undefined;
  }

  /** Samples more states. */
  grow(): Finding | undefined {
    const trace = this.context.timed("sample", () => this.sampling.grow(this.context.solver));
    return trace ? { kind: "failure", trace } : this.conflict();
  }

  /** Looks for a shallow failure, deeper at each level. */
  async unroll(level: number): Promise<Finding | undefined> {
    const solver = await this.context.openSolver();
    const scale = 2 ** Math.min(level, 10);
    const trace = this.context.timed("unroll", () =>
      unroll(
        this.system,
        solver,
        (6 + Math.min(this.system.predicates.length, 12)) * scale,
        4000 * scale,
        150_000 * scale,
      ),
    );
    return trace && { kind: "failure", trace };
  }

  /** Puts a refutation's states into the sample, and runs on from them to settle their labels. */
  private learnFrom(refutation: Refutation): Finding | undefined {
    const { system, sample } = this.task;
    const { clause, values, before, after } = refutation;
    const { body, head } = system.clauses[clause];
    const steps = [
      { move: plainMove(system, clause), draws: values.slice(before?.length ?? 0).map(compact), repeat: 1 },
    ];
    const source = before && sample.point(body[0], before);
    const target = after && head && sample.point(head.predicate, after);
    this.refutations.push(refutation);
    if (source && target) sample.link(source, target, steps);
    else if (source) sample.markBad(source, steps);
    else if (target) sample.markGood(target, steps);
    else return { kind: "failure", trace: steps };
    if (target && target.label !== "bad" && target.successors.length === 0)
      this.context.timed("sample", () => this.sampling.follow?.(target));
    return this.conflict();
  }

  /** Starts a learner on the sample as it is now. */
  startLearner(index: number, solver: Solver, level: number): Learning {
    const { context, task } = this;
    const learner = asLearner(context.stages.learners[index]);
    context.learner = learner.name;
    return learner.start({ ...task, features: featuresAt(context, task, level), facts: this.facts, solver, level });
  }

  /** One round: the learner proposes, and the checker judges. Nothing if the learner gives up. */
  round(
    learning: Learning,
    checker: Checker,
    failure?: Refutation | Undecided,
  ): Finding | Refutation | Undecided | undefined {
    const { context } = this;
    const proposal = context.timed("learn", () => learning.propose(failure));
    if (!proposal) return undefined;
    const candidate = proposal.candidate.map((formula, predicate) => all([this.facts[predicate], formula]));
    const result = context.timed("check", () => checker.check(candidate));
    context.rounds++;
    context.options.onEvent?.({ kind: "round", learner: context.learner ?? "", proposal, candidate, result });
    return result.status === "valid" ? { kind: "proof", candidate, proposal, checker } : result;
  }

  /** Lets a learner and the checker take turns, with each counterexample fed back, until the budget is used. */
  private async refine(learning: Learning, checker: Checker): Promise<Finding | undefined> {
    let failure: Refutation | Undecided | undefined;
    for (let stalls = 0; !this.context.meter.exhausted && stalls < 20; ) {
      const result = this.round(learning, checker, failure);
      if (!result || "kind" in result) return result;
      const repeats =
        result.status === "refuted" && failure?.status === "refuted" && `${result.values}` === `${failure.values}`;
      stalls = repeats ? stalls + 1 : 0;
      failure = result;
      const finding =
        (result.status === "refuted" && this.learnFrom(result)) || (this.context.rounds === PATIENCE && this.grow());
      if (finding) return finding;
      await this.context.pause();
    }
    return undefined;
  }

  /** Keeps what is inductive in some guesses. That may be a proof already. */
  private async establish(guesses: Candidate, budget: number): Promise<Finding> {
    const { context, system } = this;
    const [checker, solver] = [await this.checker(), await context.openSolver()];
    const before = this.facts;
    const found = await context.budgeted(budget, () =>
      context.timed("check", () => inductivePart(system, checker, context.meter, before, guesses)),
    );
    const grew = found.some((formula, predicate) => conjuncts(formula).length > conjuncts(before[predicate]).length);
    if (grew)
      this.facts = await context.budgeted(budget / 2, () =>
        context.timed("simplify", () => withoutImplied(found, solver, context.meter)),
      );
    const proved = context.timed("check", () => checker.check(this.facts)).status === "valid";
    return proved ? { kind: "proof", candidate: this.facts, checker } : { kind: "facts", facts: this.facts, checker };
  }

  /** The default search. Each level samples more, widens the features, and gives every learner a larger budget. */
  async *findings(): AsyncGenerator<Finding | undefined> {
    const { context } = this;
    yield this.grow();
    const [checker, solver] = [await this.checker(), await context.openSolver()];
    if (this.hints) yield await this.establish(this.hints, 4 * FIRST_BUDGET);
    for (let level = 0; ; level++) {
      const budget = FIRST_BUDGET * GROWTH ** level * Math.max(1, this.system.clauses.length / 12);
      for (const index of context.stages.learners.keys()) {
        const learning = this.startLearner(index, solver, level);
        yield await context.budgeted(index === 0 ? budget : budget / 3, () => this.refine(learning, checker));
        if (index === 0) yield this.grow();
        if (index === 0) yield await this.unroll(level);
        if (learning.guesses)
          yield await this.establish(
            context.timed("learn", () => learning.guesses?.() ?? this.facts),
            budget / 2,
          );
        await context.pause();
      }
    }
  }

  /** A search for failures alone, for a system that has no invariant to find. */
  async *failures(levels: number): AsyncGenerator<Finding | undefined> {
    for (let level = 0; level < levels; level++) {
      yield this.grow();
      yield await this.unroll(level);
      await this.context.pause();
    }
  }
}
