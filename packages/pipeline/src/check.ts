import {
  and,
  type Candidate,
  type Checker,
  type Condition,
  conditionOf,
  type FunctionProblem,
  holds,
  InputError,
  ifEvaluable,
  isRecursive,
  type Outcome,
  type Predicate,
  type Problem,
  type Solver,
  SolverAbort,
  TRUE,
} from "@dtinv/core";
import { bareReport, type ConditionReport, placeOf, stateReport, toReport } from "@dtinv/emit";
import { certify, type Stages, variantsOf, withFactsOnEntry } from "@dtinv/engine";
import { CrossChecker, type CrossCheckOptions } from "./cross-check.js";
import { initialAnalyses, joined, withTermination } from "./functions.js";
import { errorReport, type ReadOptions, read, type Source } from "./read.js";
import { type StageOptions, stagesFor } from "./stages.js";
import type { Analysis } from "./verify.js";

/** Options of `checkInvariants`. */
export interface CheckInvariantsOptions
  extends ReadOptions,
    CrossCheckOptions,
    Pick<StageOptions, "openSolver" | "openCertifier"> {
  /** Each is `EXPR`, `LINE:EXPR` or `PREDICATE:EXPR`. Without any, the file's own annotations are checked. */
  readonly invariants?: readonly string[];
}

type Checked = Analysis & { readonly candidate?: Candidate };

const CONDITIONS: readonly Condition[] = ["initiation", "consecution", "safety"];

const FAILURES: Record<Condition, string> = {
  initiation: "initiation fails: the invariant does not hold on entry to",
  consecution: "consecution fails: a step does not keep the invariant of",
  safety: "safety fails: the invariant does not rule out a failure of the assertion at",
};

function candidateOf(problem: Problem, invariants: readonly string[]): Candidate {
  const { predicates } = problem.system;
  // A recursive function's line stands for its summary. What its calls keep to is given by the predicate's name.
  const lineOf = ({ position, procedure }: Predicate): number | undefined =>
    procedure?.role === "call" ? undefined : position?.line;
  const lines = [...new Set(predicates.flatMap((predicate) => lineOf(predicate) ?? []))];
  if (invariants.length === 0 && !problem.hints && predicates.length > 0)
    throw new InputError("there is no invariant to check: give one, or annotate the loops");
  const candidate = [...(invariants.length === 0 && problem.hints ? problem.hints : predicates.map(() => TRUE))];
  for (const given of invariants) {
    const label =
      /^\s*(\d+)\s*:/.exec(given)?.[0] ??
      predicates.map(({ name }) => `${name}:`).find((prefix) => given.startsWith(prefix));
    const targets = [...predicates.keys()].filter((i) =>
      label
        ? label === `${predicates[i].name}:` || Number.parseInt(label, 10) === lineOf(predicates[i])
        : predicates[i].procedure?.role !== "call",
    );
    if (targets.length === 0)
      throw new InputError(
        label
          ? `no loop is at line ${Number.parseInt(label, 10)}; loops are at ${lines.join(", ") || "no line"}`
          : "the program has no loop",
      );
    if (!label && lines.length > 1)
      throw new InputError(`there are loops at lines ${lines.join(", ")}: write each invariant as LINE:EXPR`);
    try {
      for (const index of targets)
        candidate[index] = and(candidate[index], problem.parseFormula(given.slice(label?.length), index));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(
        `in the invariant "${given.slice(0, 200)}" at column ${(error.position?.column ?? 1) + (label?.length ?? 0)}: ${error.message}`,
      );
    }
  }
  return candidate;
}

function judge(
  { system, secondReading }: Problem,
  checker: Checker,
  candidate: Candidate,
  condition: Condition,
  annotations: Problem["annotations"],
): ConditionReport {
  const result = checker.check(candidate, {
    clauses: [...system.clauses.keys()].filter((index) => conditionOf(system.clauses[index]) === condition),
    effort: 10,
  });
  if (result.status === "valid") return { condition, status: "holds" };
  const { body, head, position, assertion } = system.clauses[result.clause];
  const line = (head ? system.predicates[head.predicate].position : position)?.line;
  if (result.status === "undecided") return { condition, status: "undecided", line };
  const { before, after, premises = [] } = result.contents ?? result;
  const broken =
    head &&
    annotations?.[head.predicate].find(({ formula }) => ifEvaluable(() => holds(formula, after ?? [])) === false);
  const culprit = head ? broken : assertion;
  return {
    condition,
    status: "fails",
    line,
    clause: culprit?.position && { ...placeOf(culprit.position), text: culprit.text },
    before: before && stateReport(system, body[0], before, secondReading),
    ...(premises.length > 1 && {
      premises: premises.map((state, i) => stateReport(system, body[i], state, secondReading)),
    }),
    after: after && head && stateReport(system, head.predicate, after, secondReading),
  };
}

/** Does some work with a new solver. */
async function withSolver<Result>(
  openSolver: Stages["openSolver"],
  work: (solver: Solver) => Result | Promise<Result>,
): Promise<Result> {
  const solver = await openSolver();
  try {
    return await work(solver);
  } finally {
    solver.close();
  }
}

function objectionTo(conditions: readonly ConditionReport[]): string | undefined {
  const failed = conditions.find(({ status }) => status === "fails");
  if (failed) return `${FAILURES[failed.condition]} line ${failed.line}`;
  const open = conditions.find(({ status }) => status === "undecided");
  return open && `the solver could not decide ${open.condition} at line ${open.line}`;
}

async function checkProblem(
  problem: Problem,
  invariants: readonly string[],
  options: CheckInvariantsOptions,
  started: number,
): Promise<Checked> {
  const { system } = problem;
  const given = candidateOf(problem, invariants);
  const candidate = problem.program?.c?.entry && !isRecursive(system) ? withFactsOnEntry(system, given) : given;
  const stages = stagesFor({ openSolver: options.openSolver, openCertifier: options.openCertifier });
  const { createChecker } = stages;
  const clauses = invariants.length === 0 ? problem.annotations : undefined;
  const { conditions, certification } = await withSolver(stages.openSolver, async (solver) => {
    const checker = createChecker(system, solver);
    const judged = CONDITIONS.map((condition) => judge(problem, checker, candidate, condition, clauses));
    if (objectionTo(judged)) return { conditions: judged };
    const certified = await withSolver(stages.openCertifier ?? stages.openSolver, (own) =>
      certify(system, candidate, { solver: own, createChecker }),
    );
    return { conditions: judged, certification: certified };
  });
  const reason = objectionTo(conditions) ?? "the certifier could not confirm the proof";
  const proof: Outcome | undefined =
    certification?.status === "certified"
      ? { verdict: "safe", invariants: candidate, trees: [], certificate: certification.certificate }
      : undefined;
  const outcome: Outcome = proof
    ? (CrossChecker.of(problem, options)?.judge(proof) ?? proof)
    : { verdict: "unknown", reason, facts: candidate.map(() => TRUE), open: [] };
  const report = toReport(options.file ?? "input", problem, outcome, {
    totalSeconds: (performance.now() - started) / 1000,
  });
  return { report: { ...report, conditions }, problem, outcome, candidate };
}

/** Checks each function with the invariants that are given for its loops, or else with its own annotations. */
async function checkFunctions(
  functions: readonly FunctionProblem[],
  source: Source,
  options: CheckInvariantsOptions,
  started: number,
): Promise<Checked> {
  const { invariants = [] } = options;
  const setting = { ...options, source, elapsed: (): number => (performance.now() - started) / 1000 };
  const problems = functions.map(({ problem, withLoopClauses }) =>
    problem instanceof InputError ? undefined : (withLoopClauses?.() ?? problem),
  );
  const lines = problems.map((problem) => problem?.system.predicates.map(({ position }) => position?.line) ?? []);
  const owners = invariants.map((given) => {
    const line = /^\s*(\d+)\s*:/.exec(given)?.[1];
    const own = [...lines.keys()].filter((index) =>
      line ? lines[index].includes(Number(line)) : lines[index].length > 0,
    );
    if (own.length === 0 || (!line && own.length > 1))
      throw new InputError(`loops are at ${lines.flat().join(", ") || "no line"}: write each invariant as LINE:EXPR`);
    return own;
  });
  const analyses: Checked[] = initialAnalyses(functions, setting);
  for (const [index, problem] of problems.entries()) {
    if (!problem) continue;
    const own = invariants.filter((_, i) => owners[i].includes(index));
    const hints = problem.hints ?? problem.system.predicates.map(() => TRUE);
    analyses[index] = await checkProblem({ ...problem, hints }, own, options, started);
    const { outcome } = analyses[index];
    if (outcome?.verdict !== "safe" || !functions[index].termination || isRecursive(problem.system)) continue;
    const variants = await variantsOf(
      problem.system,
      outcome.invariants,
      stagesFor({ openSolver: options.openSolver, openCertifier: options.openCertifier }),
    );
    analyses[index] = withTermination(functions[index], { ...analyses[index], outcome: { ...outcome, ...variants } });
  }
  const whole = joined(functions, analyses, setting);
  return { ...whole, candidate: analyses.find(({ problem }) => problem === whole.problem)?.candidate };
}

/** Judges a person's own invariants. The verdict is `safe` if they are a proof, and otherwise `unknown`: the program may still be safe. */
export async function checkInvariants(
  source: Source,
  options: CheckInvariantsOptions = {},
): Promise<Analysis & { readonly candidate?: Candidate }> {
  const started = performance.now();
  try {
    const problem = read(source, options);
    if (problem.functions) return await checkFunctions(problem.functions, source, options, started);
    return await checkProblem(problem, options.invariants ?? [], options, started);
  } catch (error) {
    if (error instanceof SolverAbort)
      return { report: bareReport(options.file ?? "input", "unknown", error.message), solverAborted: true };
    return { report: errorReport(error, source, options) };
  }
}
