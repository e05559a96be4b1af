import {
  type CrossCheck,
  describeLine,
  type FunctionProblem,
  InputError,
  type Outcome,
  type Problem,
} from "@dtinv/core";
import { bareReport, type FunctionPart, lineOf, placeOf, type Report, toFileReport, toReport } from "@dtinv/emit";
import { MORE_TIME, withAdvice } from "./advice.js";
import { Agenda, type Attempt } from "./agenda.js";
import { CrossChecker, searchTime } from "./cross-check.js";
import type { Version } from "./function-memory.js";
import { errorReport, type ReadOptions, type Source } from "./read.js";
import { refusedAnalysis } from "./refused.js";
import { alone } from "./team.js";
import type { Analysis, VerifyOptions } from "./verify.js";

/** What differs from one attempt at a problem to the next. */
export interface AttemptOptions extends Pick<VerifyOptions, "onProvisional"> {
  readonly timeout: number;
  /** Set if the second reading has already looked for a failure of the same function, in vain. */
  readonly explored?: CrossCheck;
}

/** Searches for the verdict on one problem. */
export type ProblemSolver = (problem: Problem, options: AttemptOptions) => Promise<Analysis>;

/** What the analyses of a file's functions share. */
export interface FileSetting
  extends ReadOptions,
    Pick<VerifyOptions, "onProvisional" | "memory" | "team" | "crossCheck" | "seed" | "signal"> {
  readonly source: Source;
  readonly elapsed: () => number;
}

/** A first try of the last attempt leaves this share of its time for a search with the callees' bodies. */
const SHARE_FOR_FAILURES = 0.4;

/** In fewer seconds than this, hardly any search ends, and all of a file's time would go to starting them. */
const SHORTEST_TURN = 0.5;

/** A function that has to end is safe only with a variant for each of its loops. */
export function withTermination({ termination }: FunctionProblem, analysis: Analysis): Analysis {
  const { report, problem, outcome } = analysis;
  if (!termination || !problem || outcome?.verdict !== "safe") return analysis;
  const endless = problem.system.predicates.find((_, index) => !outcome.variants?.[index]);
  if (!endless) return analysis;
  const reason = `all else is proved, but no variant was found for the loop at ${describeLine(lineOf(endless.position))}`;
  const { invariants: facts, model: _model, certificate: _certificate, assumptions: _assumptions, ...rest } = report;
  return {
    ...analysis,
    report: {
      ...rest,
      verdict: "unknown",
      reason,
      facts,
      open: [{ ...placeOf(termination.position), text: termination.text }],
    },
    outcome: { verdict: "unknown", reason, facts: outcome.invariants, open: [] },
  };
}

/** For each function, the analysis that stands until there is a better one: its error, or that it has had no turn. */
export function initialAnalyses(functions: readonly FunctionProblem[], setting: FileSetting): Analysis[] {
  return functions.map(({ problem }) => ({
    report:
      problem instanceof InputError
        ? errorReport(problem, setting.source, setting)
        : { ...bareReport(setting.file ?? "input", "unknown", "the time limit was reached"), advice: [MORE_TIME] },
  }));
}

/** The analysis of a function that has not changed since the memory last saw it. */
function recalledAnalysis(own: FunctionProblem, setting: FileSetting): Analysis | undefined {
  const { memory, file = "input" } = setting;
  const known = memory?.recall(own);
  if (!known) return undefined;
  const { problem } = known;
  // Only the clauses are known to be the same, and the second reading does not take those for granted.
  const checker = known.outcome.verdict === "safe" ? CrossChecker.of(problem, setting) : undefined;
  const outcome = checker?.judge(known.outcome) ?? known.outcome;
  const report = toReport(file, problem, outcome, { totalSeconds: 0 });
  return { ...withTermination(own, { problem, outcome, report }), isUnchanged: true };
}

function partsOf(functions: readonly FunctionProblem[], analyses: readonly Analysis[]): FunctionPart[] {
  return functions.map(({ name, position, reliesOn }, index) => {
    const { report, isUnchanged } = analyses[index];
    return { name, position, reliesOn, report, isUnchanged };
  });
}

/** The analysis of a file, from those of its functions. */
export function joined(
  functions: readonly FunctionProblem[],
  analyses: readonly Analysis[],
  { elapsed }: FileSetting,
): Analysis {
  const report = toFileReport(partsOf(functions, analyses), elapsed());
  const deciding = analyses.find((each) => each.report.verdict === report.verdict);
  const outcomes = analyses.flatMap(({ problem, outcome }, index) =>
    problem && outcome ? { name: functions[index].name, problem, outcome } : [],
  );
  const { problem } = deciding?.problem ? deciding : (outcomes[0] ?? {});
  const outcome = deciding?.outcome ?? { verdict: "unknown", reason: report.reason ?? "", facts: [], open: [] };
  const solverAborted = analyses.some((each) => each.solverAborted) || undefined;
  return { report, problem, outcome: problem && { ...outcome, functions: outcomes }, solverAborted };
}

/**
 * Verifies each function by itself. Each attempt first gets an equal share of the time that is left, and those that use it
 * up go again at the end, so a hard function does not starve the others.
 */
export async function verifyFunctions(
  functions: readonly FunctionProblem[],
  solver: ProblemSolver,
  setting: FileSetting & { readonly timeout: number },
): Promise<Analysis> {
  const deadline = setting.elapsed() + setting.timeout;
  const analyses = initialAnalyses(functions, setting);
  const recalled = functions.map((own) => recalledAnalysis(own, setting));
  for (const [index, analysis] of recalled.entries()) analyses[index] = analysis ?? analyses[index];
  const latest = new Map<FunctionProblem, { version: Version; outcome: Outcome }>();
  const team = setting.team ?? alone();
  team.onFunctions(partsOf(functions, analyses));
  const announce = (index: number): void => team.onReport(index, analyses[index].report);
  const firsts = functions.map(({ problem }, index): Attempt | undefined =>
    problem instanceof InputError || recalled[index] ? undefined : { index, make: () => problem, version: "problem" },
  );
  const agenda = new Agenda(firsts, team, announce);
  const tried = new Map<Attempt, Problem>();
  const provisional = (index: number, report: Report): void =>
    setting.team
      ? team.onReport(index, report)
      : setting.onProvisional?.(joined(functions, analyses.with(index, { report }), setting).report);

  for (let attempt = agenda.shift(); attempt && setting.elapsed() < deadline; attempt = agenda.shift()) {
    const { index, version } = attempt;
    const own = functions[index];
    const { verdict, crossCheck: explored } = analyses[index].report;
    if (verdict !== "unknown" || explored?.status === "disagreed") continue;
    // The callees' bodies can make a large problem, so none is made before its turn.
    const problem = tried.get(attempt) ?? attempt.make();
    if (!problem) continue;
    const isFirst = !tried.has(attempt);
    const share = isFirst && version === "problem" && own.hidesFailures ? 1 - SHARE_FOR_FAILURES : 1;
    const left = deadline - setting.elapsed();
    const timeout = share * Math.max(left / (agenda.waiting + 1), Math.min(left, SHORTEST_TURN));
    const began = setting.elapsed();
    const found = await solver(problem, { timeout, explored, onProvisional: (report) => provisional(index, report) });
    const ranOut = setting.elapsed() - began >= searchTime(timeout);
    const analysis = withTermination(own, withAdvice(found, { ranOut, reliesOn: own.reliesOn }));
    // What the second reading decides does not follow from the clauses, by which the memory knows a function.
    const status = found.outcome?.crossCheck?.status;
    const isOverruled = status === "disagreed" || status === "found";
    if (version !== "inlined" || analysis.report.verdict !== "unknown" || isOverruled) {
      analyses[index] = analysis;
      if (isOverruled) latest.delete(own);
      else if (!found.solverAborted && found.outcome) latest.set(own, { version, outcome: found.outcome });
    }
    announce(index);
    if (found.solverAborted) return { ...joined(functions, analyses, setting), solverAborted: true };
    tried.set(attempt, problem);
    if (found.report.verdict !== "unknown") continue;
    const isOpening = isFirst && version === "problem";
    const withLemmas = isOpening ? own.withLemmas?.() : undefined;
    if (withLemmas) agenda.urgent.push({ index, make: () => withLemmas, version: "withLemmas" });
    if (isOpening && own.inlined && (own.hidesFailures || !ranOut))
      agenda.later.push({ index, make: own.inlined, version: "inlined" });
    if (isFirst && ranOut) agenda.later.push(attempt);
  }
  for (const index of agenda.taken) {
    const { problem } = functions[index];
    if (!(problem instanceof InputError)) continue;
    analyses[index] = refusedAnalysis(problem, { ...setting, timeout: deadline - setting.elapsed() });
    announce(index);
  }
  for (const [own, { version, outcome }] of latest) setting.memory?.remember(own, version, outcome);
  return joined(functions, analyses, setting);
}
