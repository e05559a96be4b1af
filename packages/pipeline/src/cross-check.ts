// Holds a search's verdict against the problem's second reading, and decides what the two come to.
import {
  type Counterexample,
  type CrossCheck,
  describeLine,
  type Evidence,
  type Outcome,
  type Problem,
  type SecondReading,
  type SourceRun,
  TRUE,
} from "@dtinv/core";
import { printedConjuncts } from "@dtinv/emit";

/** The work that a proof is tested with. It is small beside that of the shortest search, since every proof pays it. */
const PROOF_BUDGET = 6_000;
/** The work that a long search is interrupted with: about a tenth of what it has done by then. */
const INTERLUDE_BUDGET = 150_000;
/** The work that goes to an input which has no other verdict. */
const LAST_BUDGET = 1_000_000;

/** The share of its time that a search leaves for those last runs, and the most seconds that this comes to. */
const RESERVE = { share: 0.02, seconds: 1 };

const NO_EVIDENCE: Evidence = { runs: 0, states: 0, untold: [] };

/** The options of a cross-check. */
export interface CrossCheckOptions {
  /** With `false`, a verdict on C is not held against the interpreter. */
  readonly crossCheck?: boolean;
}

/** What a cross-check takes from the search that it goes with. */
export interface Limits {
  readonly seed?: number;
  readonly signal?: AbortSignal;
  /** Wall seconds from now. */
  readonly timeout?: number;
}

/** The seconds of a time limit that are the search's own. */
export function searchTime(timeout: number): number {
  return timeout - Math.min(RESERVE.share * timeout, RESERVE.seconds);
}

function counterexampleOf(run: SourceRun): Counterexample {
  const { assertion, steps, branches, choices } = run;
  return { clause: -1, assertion, steps, visits: [], branches, choices, run };
}

/** The cross-check of one problem. It sums up all the runs that it makes. */
export class CrossChecker {
  private evidence = NO_EVIDENCE;
  private explorations = 0;
  private readonly deadline: number;
  /** The wall seconds that it has taken. */
  seconds = 0;

  private constructor(
    private readonly problem: Problem,
    private readonly reading: SecondReading,
    private readonly limits: Limits,
  ) {
    this.deadline = performance.now() + 1000 * (limits.timeout ?? Number.POSITIVE_INFINITY);
  }

  /** Nothing if the problem has no second reading, or none is wanted. */
  static of(problem: Problem, options: CrossCheckOptions & Limits): CrossChecker | undefined {
    const { secondReading } = problem;
    return secondReading && options.crossCheck !== false
      ? new CrossChecker(problem, secondReading, options)
      : undefined;
  }

  private gather(work: () => Evidence): void {
    const started = performance.now();
    const [before, added] = [this.evidence, work()];
    this.seconds += (performance.now() - started) / 1000;
    this.evidence = {
      failure: before.failure ?? added.failure,
      contradiction: before.contradiction ?? added.contradiction,
      runs: before.runs + added.runs,
      states: before.states + added.states,
      untold: [...new Set([...before.untold, ...added.untold])],
    };
  }

  /** Makes runs that no earlier call has made, unless one has failed already. */
  private explore(budget: number, invariants?: readonly (readonly string[])[]): void {
    if (this.evidence.failure) return;
    const { seed = 0, signal } = this.limits;
    const mayContinue = (): boolean => !signal?.aborted && performance.now() < this.deadline;
    const round = this.explorations++;
    this.gather(() => this.reading.explore({ seed, round, budget, mayContinue, invariants }));
  }

  /** Looks for a failure while a long search waits, and says whether it has found one. */
  interlude(): boolean {
    this.explore(INTERLUDE_BUDGET);
    return this.evidence.failure !== undefined;
  }

  private summary(status: CrossCheck["status"], disagreement?: string): CrossCheck {
    const { runs, states, untold } = this.evidence;
    return { status, runs, states, untold, ...(disagreement !== undefined && { disagreement }) };
  }

  /** What is left of a verdict that the runs contradict. */
  private overruled(disagreement: string): Outcome {
    const { failure } = this.evidence;
    const crossCheck = this.summary("disagreed", disagreement);
    if (failure) return { verdict: "unsafe", counterexample: counterexampleOf(failure), crossCheck };
    const { predicates, clauses } = this.problem.system;
    return {
      verdict: "unknown",
      reason: `dtinv has a bug, since its two readings of the file disagree: ${disagreement}`,
      facts: predicates.map(() => TRUE),
      open: [...clauses.keys()].filter((index) => !clauses[index].head),
      crossCheck,
    };
  }

  private judgeProof(outcome: Outcome & { verdict: "safe" }): Outcome {
    const printed = outcome.invariants.map((each, predicate) => printedConjuncts(this.problem, predicate, each));
    this.explore(PROOF_BUDGET, printed);
    if (this.evidence.contradiction) this.explore(LAST_BUDGET);
    const { failure, contradiction, runs } = this.evidence;
    if (failure)
      return this.overruled(`the search found a proof, but a run fails at ${describeLine(failure.assertion.position)}`);
    if (contradiction) return this.overruled(contradiction);
    return { ...outcome, crossCheck: this.summary(runs > 0 ? "agreed" : "inconclusive") };
  }

  private judgeFailure(outcome: Outcome & { verdict: "unsafe" }): Outcome {
    const { counterexample } = outcome;
    // Earlier runs that did not fail say nothing about this one.
    this.evidence = NO_EVIDENCE;
    this.gather(() => this.reading.reproduce(counterexample));
    const { failure: run, contradiction } = this.evidence;
    if (run) return { ...outcome, counterexample: { ...counterexample, run }, crossCheck: this.summary("agreed") };
    if (!contradiction) return { ...outcome, crossCheck: this.summary("inconclusive") };
    this.explore(LAST_BUDGET);
    return this.overruled(contradiction);
  }

  /** Unsafe, if one of many runs fails. */
  findFailure(): Outcome | undefined {
    this.explore(LAST_BUDGET);
    const { failure } = this.evidence;
    return (
      failure && { verdict: "unsafe", counterexample: counterexampleOf(failure), crossCheck: this.summary("found") }
    );
  }

  /** The outcome that stands, once a search's own has been held against the second reading. */
  judge(outcome: Outcome): Outcome {
    switch (outcome.verdict) {
      case "safe":
        return this.judgeProof(outcome);
      case "unsafe":
        return this.judgeFailure(outcome);
      case "unknown":
        return this.findFailure() ?? { ...outcome, crossCheck: this.summary("inconclusive") };
    }
  }
}
