import {
  all,
  type Candidate,
  type Caveat,
  EVERY_CHECK,
  FALSE,
  type HornSystem,
  hasArrays,
  hasBits,
  hasJoins,
  Interruption,
  isRecursive,
  isScalar,
  not,
  type Outcome,
  Random,
  type Result,
  SolverAbort,
  TRUE,
  termsOf,
} from "@dtinv/core";
import { arraySchedule } from "./array-schedule.js";
import { certify } from "./certify.js";
import { conclude, describeCaveat, narrowHints, progressOf } from "./conclude.js";
import { proveByGuesses } from "./guesses/prove.js";
import { hasTables, reachableStates } from "./guesses/states.js";
import type { SearchOptions, Stages } from "./options.js";
import { reduce } from "./reduce/index.js";
import { replay } from "./replay/index.js";
import { failureSchedule, scalarSchedule } from "./schedule.js";
import { type Findings, type Search, type Setting, startSearch } from "./search.js";
import { Solvers } from "./solvers.js";
import { OUT_OF_TIME, Supervisor } from "./supervisor.js";
import { unrollAt } from "./unroll.js";
import { findVariants } from "./variants.js";

/** How many levels to look for a real failure, once one that leans on an approximation has shown that no invariant exists. */
const FAILURE_LEVELS = 4;
/** How deep to unroll for a failure that the sample shows without a run. */
const UNROLLING_LEVEL = 2;
/** The steps of a schedule, about three levels, that go to proving the other checks once one is known to stay open. */
const SALVAGE_STEPS = 20;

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

/** The system in which some queries cannot fail. Each clause keeps its number. */
function withoutQueries({ predicates, clauses }: HornSystem, queries: readonly number[]): HornSystem {
  return {
    predicates,
    clauses: clauses.map((clause, index) => (queries.includes(index) ? { ...clause, constraint: FALSE } : clause)),
  };
}

/** Confirms what the searches find, on the system as it was given. No other code here gives a verdict. */
class Solving {
  private progress: { facts: Candidate; open: number[] };
  private caveat: Caveat | undefined;
  /** The query at which the run with that caveat fails. */
  private hopeless: number | undefined;

  constructor(
    private readonly system: HornSystem,
    private readonly setting: Setting,
    /** Set for a search that is only to shorten the list of open checks. */
    private readonly salvages = false,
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
        .map(({ file, line, column }) => `${file ? `${file}:` : ""}${line}:${column}`),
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
    if (this.salvages) return;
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

  /** The whole search: the guesses, then learning, and for a proof the variants. */
  async start(): Promise<Outcome> {
    const { system, setting } = this;
    this.report();
    const outcome =
      (await this.guess()) ??
      (hasTables(system) && setting.options.guesses && system.predicates.length > 0
        ? this.unknown("no guess made a proof")
        : await this.run(false));
    if (outcome.verdict !== "safe" || !setting.options.variants || isRecursive(system)) return outcome;
    try {
      return { ...outcome, ...(await findVariants(setting, system, outcome.invariants)) };
    } catch (error) {
      if (!(error instanceof Interruption) || error instanceof SolverAbort) throw error;
      return outcome;
    }
  }

  private async guess(): Promise<Outcome | undefined> {
    const { system, setting } = this;
    const { options, stages, supervisor } = setting;
    if (!options.guesses || system.predicates.length === 0 || hasJoins(system)) return undefined;
    const { states, failure } = supervisor.timed("sample", () => reachableStates(setting, system));
    const replayed = failure && supervisor.timed("replay", () => replay(system, failure, supervisor.meter));
    if (replayed?.counterexample) return { verdict: "unsafe", counterexample: replayed.counterexample };
    const invariants = states && (await proveByGuesses(setting, system, states, options.guesses));
    if (!invariants) return undefined;
    const tools = { solver: await setting.solvers.of("certifier"), createChecker: stages.createChecker };
    const result = supervisor.timed("check", () => certify(system, invariants, tools));
    return result.status === "certified"
      ? { verdict: "safe", invariants, trees: [], certificate: result.certificate }
      : undefined;
  }

  /** `exactly` rules out the reductions whose verdicts may not carry back. After a caveat, only failures without one are looked for. */
  async run(exactly: boolean): Promise<Outcome> {
    const { system, setting, caveat } = this;
    const { supervisor, options } = setting;
    this.report();
    const reduction = supervisor.timed("reduce", () =>
      reduce(caveat ? withoutCaveats(system) : system, exactly, setting.stages.bits === true),
    );
    const hints = options.hints && narrowHints(options.hints, reduction);
    const { findings, search } = this.schedule(reduction.system, hints);
    let steps = 0;
    for await (const finding of findings) {
      if (this.salvages && ++steps > SALVAGE_STEPS) break;
      const origin = (finding?.kind !== "failure" && finding?.origin) || { search: search as Search };
      if (finding?.kind === "proof") {
        const outcome = await conclude(system, reduction, origin, finding);
        if (outcome) return outcome;
        if (!reduction.exact) return this.run(true);
      } else if (finding?.kind === "facts")
        this.advance(supervisor.timed("check", () => progressOf(system, reduction, origin, finding)));
      else if (finding) {
        const trace = finding.trace ?? (await unrollAt(setting, reduction.system, UNROLLING_LEVEL))?.trace;
        const lifted = trace && reduction.liftTrace(trace);
        const replayed = lifted ? supervisor.timed("replay", () => replay(system, lifted, supervisor.meter)) : {};
        if (replayed.counterexample) return { verdict: "unsafe", counterexample: replayed.counterexample };
        this.caveat ??= replayed.caveat;
        if (replayed.caveat) this.hopeless ??= lifted?.at(-1)?.move.at(-1)?.clause;
        if (this.salvages && this.caveat) break;
        if (!reduction.exact || this.caveat !== caveat) return this.run(true);
        if (!setting.stages.bits && hasBits(system.clauses.flatMap(termsOf)))
          return this.unknown(
            "a plug-in does not declare that it takes bit operations, so their results were arbitrary",
          );
        return this.unknown("the sampler labelled a state both good and bad, but gave no run that fails");
      }
      this.report();
    }
    if (!this.salvages) await this.salvage();
    return this.unknown("the search ended");
  }

  /** Searches on arrays take turns, and the latest need not have come furthest. */
  private advance(progress: Solving["progress"]): void {
    if (progress.open.length <= this.progress.open.length) this.progress = progress;
  }

  /** Proves what run-time checks it can, leaving out one query after another that an approximation keeps open. */
  private async salvage(): Promise<void> {
    if (
      !this.system.clauses.some(({ assertion }) => assertion && EVERY_CHECK.some((check) => check === assertion.kind))
    )
      return;
    const left: number[] = [];
    for (let next = this.hopeless; next !== undefined && !left.includes(next); ) {
      left.push(next);
      const rest = new Solving(withoutQueries(this.system, left), this.setting, true);
      const outcome = await rest.run(true);
      if (outcome.verdict === "safe") this.advance({ facts: outcome.invariants, open: left.toSorted((a, b) => a - b) });
      next = rest.hopeless;
    }
  }
}

/** Searches for invariants or a failing run. Safe comes with the solver's proof, and unsafe with an exact replay. */
export async function solve(system: HornSystem, stages: Stages, options: SearchOptions = {}): Promise<Result> {
  if (stages.learners.length === 0) throw new RangeError("at least one learner is needed");
  options.signal?.throwIfAborted();
  const supervisor = new Supervisor(options);
  const solvers = new Solvers(stages, supervisor);
  const solving = new Solving(system, { stages, options, supervisor, solvers, random: new Random(options.seed ?? 0) });
  try {
    return { ...(await solving.start()), statistics: supervisor.statistics() };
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

/** Looks for a variant for each loop, given invariants that are a proof. It may add bounds to them. */
export async function variantsOf(
  system: HornSystem,
  invariants: Candidate,
  stages: Stages,
): ReturnType<typeof findVariants> {
  const supervisor = new Supervisor({});
  const solvers = new Solvers(stages, supervisor);
  try {
    return await findVariants({ stages, options: {}, supervisor, solvers, random: new Random(0) }, system, invariants);
  } finally {
    solvers.close();
  }
}
