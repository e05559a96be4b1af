import type { Outcome, Problem, Result } from "@dtinv/core";
import { type Report, toReport } from "@dtinv/emit";
import { type SearchOptions, type Stages, solve } from "@dtinv/engine";
import { withAdvice } from "./advice.js";
import { CrossChecker, type CrossCheckOptions, searchTime } from "./cross-check.js";
import type { FunctionMemory } from "./function-memory.js";
import { type AttemptOptions, type ProblemSolver, verifyFunctions } from "./functions.js";
import { freeze } from "./plugins.js";
import { type ReadOptions, read, type Source } from "./read.js";
import { refusedAnalysis } from "./refused.js";
import { hasPlugins, type StageOptions, stagesFor } from "./stages.js";
import type { Team } from "./team.js";

/** Options of `verify`. */
export interface VerifyOptions
  extends ReadOptions,
    StageOptions,
    CrossCheckOptions,
    Omit<SearchOptions, "hints" | "guesses" | "variants" | "onLongSearch"> {
  /** Spares the functions that have not changed since an earlier call that was given the same object. */
  readonly memory?: FunctionMemory;
  /** Shares a file's functions with other calls. For such a file, it takes the place of `onProvisional`. */
  readonly team?: Team;
  /** Gets the report to give if the search has to be ended from outside, each time that it changes. */
  readonly onProvisional?: (report: Report) => void;
}

/** A report, with what `emit` needs. `problem` and `outcome` are absent for an error. */
export interface Analysis {
  readonly report: Report;
  readonly problem?: Problem;
  readonly outcome?: Outcome;
  /** Set for a function whose outcome a `FunctionMemory` has supplied. */
  readonly isUnchanged?: boolean;
  /** Set if the solver broke down. Later calls need a new worker or process. */
  readonly solverAborted?: true;
}

/** Searches for the verdict on one problem, and cross-checks it. `started` is when the reading of its file began. */
async function solveProblem(
  problem: Problem,
  stages: Stages,
  options: VerifyOptions & AttemptOptions,
  started: number,
  parsing: number,
): Promise<Analysis> {
  const { file = "input", onEvent, onProvisional, timeout, explored } = options;
  const checker = CrossChecker.of(problem, options);
  const explorer = explored ? undefined : checker;
  if (hasPlugins(options)) freeze([problem.system, problem.hints]);
  const names = {
    sampler: stages.sampler.name,
    features: stages.features.map(({ name }) => name),
    learners: stages.learners.map(({ name }) => name),
  };
  const reportOf = ({ statistics, ...outcome }: Result): Report =>
    toReport(file, problem, outcome, {
      totalSeconds: (performance.now() - started) / 1000,
      ...statistics,
      seconds: { ...statistics.seconds, parse: parsing, ...(checker && { crossCheck: checker.seconds }) },
      stages: names,
    });
  // Someone who names a learner wants to see that learner at work.
  const isDefault = [options.learner ?? "default"].flat().includes("default") && options.preset !== "paper";
  const guesses = isDefault ? problem.guesses : undefined;
  const searched = await solve(problem.system, stages, {
    ...options,
    timeout: explorer ? searchTime(timeout) : timeout,
    onLongSearch: () => explorer?.interlude() ?? false,
    hints: problem.hints,
    guesses: guesses && (() => guesses().map((own) => own.map(({ formula }) => formula))),
    variants: problem.program?.c?.entry !== undefined,
    onEvent: (event) => {
      if (event.kind === "provisional") onProvisional?.(reportOf(event.result));
      onEvent?.(event);
    },
  });
  const { statistics, solverAborted } = searched;
  const outcome =
    explored && searched.verdict === "unknown" ? { ...searched, crossCheck: explored } : checker?.judge(searched);
  options.signal?.throwIfAborted();
  const result = outcome ? { ...outcome, statistics, ...(solverAborted && { solverAborted }) } : searched;
  return { report: reportOf(result), problem, outcome: result, solverAborted };
}

/** Reads a program or a Horn problem and searches for a verdict. Bad input is a report with the verdict `error`. */
export async function verify(source: Source, options: VerifyOptions = {}): Promise<Analysis> {
  const started = performance.now();
  const elapsed = (): number => (performance.now() - started) / 1000;
  try {
    const stages = stagesFor(options);
    const problem = read(source, options);
    const parsing = elapsed();
    const timeout = (options.timeout ?? 60) - parsing;
    const solver: ProblemSolver = (each, own) => solveProblem(each, stages, { ...options, ...own }, started, parsing);
    if (problem.functions)
      return await verifyFunctions(problem.functions, solver, { ...options, source, timeout, elapsed });
    const analysis = await solver(problem, { timeout });
    return withAdvice(analysis, { ranOut: elapsed() - parsing >= searchTime(timeout) });
  } catch (error) {
    return refusedAnalysis(error, { ...options, source, elapsed, timeout: (options.timeout ?? 60) - elapsed() });
  }
}
