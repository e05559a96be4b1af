// Runs a program on drawn inputs, to test a proof or to find a failure.
import { describeLine, type Evidence, type Exploration, type Predicate, Random, type SourceRun } from "@dtinv/core";
import { InvariantTester } from "./invariants.js";
import type { Made, Runner } from "./runner.js";

/** What things cost, in the units of a budget. */
const COSTS = { step: 0.5, run: 40, conjunct: 10 };
/** The steps that most runs are given. */
const SHORT_RUN = 1000;
/** A report lists so many things that could not be told. */
const MOST_UNTOLD = 4;

/** What a proof is of. */
export interface Claimant {
  readonly predicates: readonly Predicate[];
  /** Set if it takes the contracts of the entry's callees for granted. */
  readonly trustsContracts: boolean;
}

/** 1, 2, 1, 4, 1, 2, 1, 8 and so on, so that each length of run gets an equal share of the budget. */
function stretch(count: number): number {
  return count & -count;
}

class Explorer {
  private readonly random: Random;
  private readonly tester: InvariantTester | undefined;
  private readonly untold = new Set<string>();
  /** By line, in how many runs a clause could not be evaluated. */
  private readonly undecided = new Map<string, number>();
  private failure: SourceRun | undefined;
  private contradiction: string | undefined;
  private spent = 0;
  private attempts = 0;
  private runs = 0;
  private finished = 0;
  private exhausted = 0;

  constructor(
    private readonly runner: Runner,
    private readonly claimant: Claimant,
    private readonly exploration: Exploration,
  ) {
    const { seed, round, invariants } = exploration;
    this.random = new Random(new Random(seed).between(0, 2 ** 31) + round);
    this.tester = invariants && new InvariantTester(claimant.predicates, invariants, claimant.trustsContracts);
  }

  private get stepsLeft(): number {
    const spent = this.spent + COSTS.conjunct * (this.tester?.evaluations ?? 0);
    return Math.floor((this.exploration.budget - spent) / COSTS.step);
  }

  private attempt(steps: number): Made {
    const { tester } = this;
    const before = tester?.states;
    const made = this.runner.run({
      seed: this.random.between(0, 2 ** 31),
      steps: Math.min(steps, this.stepsLeft),
      // A proof covers all that an approximation allows, though no such run is a counterexample.
      explores: tester !== undefined && this.attempts++ % 2 === 1,
      trustsContracts: tester !== undefined && this.claimant.trustsContracts,
      watcher:
        tester &&
        (() => {
          tester.startRun();
          return tester;
        }),
    });
    this.spent += COSTS.run + COSTS.step * made.steps;
    this.note(made, tester?.states !== before);
    return made;
  }

  private note({ ending, leansOn, undecided, describe }: Made, hasTestedInvariant: boolean): void {
    const { kind } = ending;
    if (kind === "finished" || kind === "failed" || kind === "exhausted" || hasTestedInvariant) this.runs++;
    if (kind === "finished") this.finished++;
    if (kind === "exhausted") this.exhausted++;
    if (kind === "unknown") this.untold.add(`a run ${ending.reason} (${describeLine(ending.position)})`);
    for (const line of new Set(undecided.map(({ position }) => describeLine(position))))
      this.undecided.set(line, (this.undecided.get(line) ?? 0) + 1);
    this.contradiction ??= this.tester?.contradiction;
    if (kind === "failed" && leansOn && this.tester)
      this.contradiction ??= `the search found a proof, but a run that ${leansOn.reason} fails at ${describeLine(ending.assertion.position)}`;
    this.failure = describe?.();
  }

  explore(): Evidence {
    const { tester, exploration } = this;
    let isFixed = false;
    while (this.stepsLeft > 0 && !this.failure && !this.contradiction && exploration.mayContinue()) {
      const made = this.attempt(isFixed ? this.stepsLeft : SHORT_RUN * stretch(this.exhausted + 1));
      // Without inputs there is one run, or one of each kind that is made for a proof.
      const isFirst = !isFixed;
      isFixed = made.inputs.every(({ kind }) => kind === "object") && !made.leansOn;
      if (isFixed && made.ending.kind !== "exhausted" && !(tester && isFirst)) break;
    }
    const { failure, contradiction, runs, finished } = this;
    const unfinished = tester && finished === 0 && !failure && !contradiction ? ["no run came to its end"] : [];
    const clauses = [...this.undecided].map(
      ([line, count]) => `the clause at ${line} could not be evaluated${count < finished ? " in some runs" : ""}`,
    );
    const untold = [...this.untold, ...clauses, ...(tester?.untold ?? []), ...unfinished].slice(0, MOST_UNTOLD);
    return { failure, contradiction, runs, states: tester?.states ?? 0, untold };
  }
}

/** Makes runs until one fails or breaks an invariant, or the budget is used. */
export function explore(runner: Runner, claimant: Claimant, exploration: Exploration): Evidence {
  return new Explorer(runner, claimant, exploration).explore();
}
