import {
  all,
  type Candidate,
  type Caveat,
  type HornSystem,
  hasArrays,
  hasBits,
  InputError,
  Interruption,
  isScalar,
  not,
  type Outcome,
  Random,
  type Result,
  SolverAbort,
  TRUE,
  termsOf,
} from "@dtinv/core";
import { arraySchedule } from "./arrays/schedule.js";
import { conclude, describeCaveat, narrowHints, progressOf } from "./conclude.js";
import type { SearchOptions, Stages } from "./options.js";
import { reduce } from "./reduce/index.js";
import { replay } from "./replay.js";
import { failureSchedule, scalarSchedule } from "./schedule.js";
import { type Findings, type Search, type Setting, startSearch } from "./search.js";
import { Solvers } from "./solvers.js";
import { OUT_OF_TIME, Supervisor } from "./supervisor.js";
import { unrollAt } from "./unroll.js";

/** How many levels to look for a real failure, once one that leans on an approximation has shown that no invariant exists. */
const FAILURE_LEVELS = 4;
/** How deep to unroll for a failure that the sample shows without a run. */
const UNROLLING_LEVEL = 2;

/** The system whose runs are those that meet no caveat. */
function withoutCaveats({ predicates, clauses }: HornSystem): HornSystem {
  return {
    predicates,
    clauses: clauses.map((clause) => ({
      ...clause,
      constraint: all([clause.constraint, ...(clause.caveats ?? []).map(({ when }) => not(when))]),
    })),
  };
}

/** Confirms what the searches find, on the system as it was given. No other code here gives a verdict. */
class Solving {
  private progress: { facts: Candidate; open: number[] };
  private caveat: Caveat | undefined;

  constructor(
    private readonly system: HornSystem,
    private readonly setting: Setting,
  ) {
    this.progress = {
      facts: system.predicates.map(() => TRUE),
      open: [...system.clauses.keys()].filter((index) => !system.clauses[index].head),
    };
  }

  unknown(cause: string): Outcome {
    const places = new Set(
      this.progress.open
        .flatMap((index) => this.system.clauses[index].position ?? [])
        .map(({ line, column }) => `${line}:${column}`),
    );
    const listed = [...places].slice(0, 5).join(", ") + (places.size > 5 ? " and others" : "");
    const subject =
      places.size === 0
        ? ""
        : places.size === 1
          ? `the assertion at ${listed} is open: `
          : `the assertions at ${listed} are open: `;
    return {
      verdict: "unknown",
      reason: subject + (this.caveat ? describeCaveat(this.caveat) : cause),
      ...this.progress,
    };
  }

  private report(): void {
    const { options, supervisor } = this.setting;
    options.onEvent?.({
      kind: "provisional",
      result: { ...this.unknown(OUT_OF_TIME), statistics: supervisor.statistics() },
    });
  }

  private schedule(system: HornSystem, hints: Candidate | undefined): { findings: Findings; search?: Search } {
    const { setting, caveat } = this;
    if (hasArrays(system) || !isScalar(hints ?? []))
      return { findings: arraySchedule(setting, system, hints, caveat && FAILURE_LEVELS) };
    const search = startSearch(setting, system, hints);
    return { findings: caveat ? failureSchedule(search, FAILURE_LEVELS) : scalarSchedule(search, hints), search };
  }

  /** `exactly` rules out the reduction that can add failures. After a caveat, only failures without one are looked for. */
  async run(exactly: boolean): Promise<Outcome> {
    const { system, setting, caveat } = this;
    const { supervisor, options } = setting;
    this.report();
    const reduction = supervisor.timed("reduce", () =>
      reduce(caveat ? withoutCaveats(system) : system, exactly, setting.stages.bits === true),
    );
    const hints = options.hints && narrowHints(options.hints, reduction);
    const { findings, search } = this.schedule(reduction.system, hints);
    for await (const finding of findings) {
      const origin = (finding?.kind !== "failure" && finding?.origin) || { search: search as Search };
      if (finding?.kind === "proof") {
        const outcome = await conclude(system, reduction, origin, finding);
        if (outcome) return outcome;
      } else if (finding?.kind === "facts")
        this.progress = supervisor.timed("check", () => progressOf(system, reduction, origin, finding));
      else if (finding) {
        const trace = finding.trace ?? (await unrollAt(setting, reduction.system, UNROLLING_LEVEL))?.trace;
        const lifted = trace && reduction.liftTrace(trace);
        const replayed = lifted ? supervisor.timed("replay", () => replay(system, lifted, supervisor.meter)) : {};
        if (replayed.counterexample) return { verdict: "unsafe", counterexample: replayed.counterexample };
        this.caveat ??= replayed.caveat;
        if (!reduction.exact || this.caveat !== caveat) return this.run(true);
        if (!setting.stages.bits && hasBits(system.clauses.flatMap(termsOf)))
          return this.unknown(
            "a plug-in does not declare that it takes bit operations, so their results were arbitrary",
          );
        return this.unknown("the sampler labelled a state both good and bad, but gave no run that fails");
      }
      this.report();
    }
    return this.unknown("the search ended");
  }
}

/** Searches for invariants or a failing run. Safe comes with the solver's proof, and unsafe with an exact replay. */
export async function solve(system: HornSystem, stages: Stages, options: SearchOptions = {}): Promise<Result> {
  const nonlinear = system.clauses.find(({ body }) => body.length > 1);
  if (nonlinear)
    throw new InputError("a clause with several predicates in its body is not supported", nonlinear.position);
  if (stages.learners.length === 0) throw new RangeError("at least one learner is needed");
  options.signal?.throwIfAborted();
  const supervisor = new Supervisor(options);
  const solvers = new Solvers(() => stages.openSolver(), supervisor);
  const solving = new Solving(system, { stages, options, supervisor, solvers, random: new Random(options.seed ?? 0) });
  try {
    return { ...(await solving.run(false)), statistics: supervisor.statistics() };
  } catch (error) {
    options.signal?.throwIfAborted();
    const exhausted =
      error instanceof RangeError &&
      /call stack|maximum size|too (big|many)|Invalid (string|array) length/i.test(error.message);
    const cause =
      error instanceof Interruption ? error.message : exhausted ? "the problem is too large for the search" : undefined;
    if (!cause) throw error;
    const result = { ...solving.unknown(cause), statistics: supervisor.statistics() };
    return error instanceof SolverAbort ? { ...result, solverAborted: true } : result;
  } finally {
    solvers.close();
  }
}
