import {
  and,
  type Candidate,
  type Checker,
  type Condition,
  conditionOf,
  describeLine,
  type FunctionProblem,
  holds,
  InputError,
  ifEvaluable,
  isRecursive,
  type Outcome,
  type Position,
  type Problem,
  type Solver,
  SolverAbort,
  TRUE,
} from "@dtinv/core";
import { bareReport, type ConditionReport, lineOf, placeOf, stateReport, toReport } from "@dtinv/emit";
import { certify, type Stages, variantsOf, withFactsOnEntry } from "@dtinv/engine";
import { CrossChecker, type CrossCheckOptions } from "./cross-check.js";
import { initialAnalyses, joined, withTermination } from "./functions.js";
import { labelOf, labelsOf, placeOfPredicate, placesNamed } from "./labels.js";
import { errorReport, type ReadOptions, read, type Source } from "./read.js";
import { type StageOptions, stagesFor } from "./stages.js";
import type { Analysis } from "./verify.js";

/** Options of `checkInvariants`. */
export interface CheckInvariantsOptions
  extends ReadOptions,
    CrossCheckOptions,
    Pick<StageOptions, "openSolver" | "openCertifier"> {
  /** Each is `EXPR`, `LINE:EXPR`, `FILE:LINE:EXPR` or `PREDICATE:EXPR`. Without any, the file's own annotations are checked. */
  readonly invariants?: readonly string[];
}

type Checked = Analysis & { readonly candidate?: Candidate };

const CONDITIONS: readonly Condition[] = ["initiation", "consecution", "safety"];

const FAILURES: Record<Condition, string> = {
  initiation: "initiation fails: the invariant does not hold on entry to",
  consecution: "consecution fails: a step does not keep the invariant of",
  safety: "safety fails: the invariant does not rule out a failure of the assertion at",
};

function placesIn({ system }: Problem): Position[] {
  return system.predicates.flatMap((predicate) => placeOfPredicate(predicate) ?? []);
}

function candidateOf(problem: Problem, invariants: readonly string[], file: string | undefined): Candidate {
  const { predicates } = problem.system;
  const places = placesIn(problem);
  const lines = labelsOf(places);
  if (invariants.length === 0 && !problem.hints && predicates.length > 0)
    throw new InputError("there is no invariant to check: give one, or annotate the loops");
  const candidate = [...(invariants.length === 0 && problem.hints ? problem.hints : predicates.map(() => TRUE))];
  for (const given of invariants) {
    const byPlace = labelOf(given);
    const named = new Set<Position | undefined>(byPlace && placesNamed(byPlace, places, file));
    const label = byPlace?.text ?? predicates.map(({ name }) => `${name}:`).find((prefix) => given.startsWith(prefix));
    const targets = [...predicates.keys()].filter((i) =>
      label
        ? label === `${predicates[i].name}:` || named.has(placeOfPredicate(predicates[i]))
        : predicates[i].procedure?.role !== "call",
    );
    if (targets.length === 0)
      throw new InputError(
        byPlace
          ? `no loop is at ${describeLine(byPlace)}; loops are at ${lines.join(", ") || "no line"}`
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
  const place = head ? system.predicates[head.predicate].position : position;
  const line = place && lineOf(place);
  if (result.status === "undecided") return { condition, status: "undecided", ...line };
  const { before, after, premises = [] } = result.contents ?? result;
  const broken =
    head &&
    annotations?.[head.predicate].find(({ formula }) => ifEvaluable(() => holds(formula, after ?? [])) === false);
  const culprit = head ? broken : assertion;
  return {
    condition,
    status: "fails",
    ...line,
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

function placeText({ line = 0, file }: ConditionReport): string {
  return describeLine({ line, file });
}

function objectionTo(conditions: readonly ConditionReport[]): string | undefined {
  const failed = conditions.find(({ status }) => status === "fails");
  if (failed) return `${FAILURES[failed.condition]} ${placeText(failed)}`;
  const open = conditions.find(({ status }) => status === "undecided");
  return open && `the solver could not decide ${open.condition} at ${placeText(open)}`;
}

async function checkProblem(
  problem: Problem,
  invariants: readonly string[],
  options: CheckInvariantsOptions,
  started: number,
): Promise<Checked> {
  const { system } = problem;
  const given = candidateOf(problem, invariants, options.file);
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
  const places = problems.map((problem) => problem?.system.predicates.flatMap(({ position }) => position ?? []) ?? []);
  const owners = invariants.map((given) => {
    const label = labelOf(given);
    const named = new Set(label ? placesNamed(label, places.flat(), options.file) : places.flat());
    const own = [...places.keys()].filter((index) => places[index].some((place) => named.has(place)));
    if (own.length === 0 || (!label && own.length > 1))
      throw new InputError(
        `loops are at ${labelsOf(places.flat()).join(", ") || "no line"}: write each invariant as LINE:EXPR`,
      );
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
