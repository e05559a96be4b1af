import {
  type Assertion,
  type Candidate,
  type Certificate,
  type Counterexample,
  conditionOf,
  countAtoms,
  type Decision,
  declaredNames,
  type HornSystem,
  namesOf,
  type Outcome,
  type Position,
  type Problem,
  type State,
  smtSymbol,
  type Term,
  toInfix,
  toSmt,
  type Variable,
} from "@dtinv/core";
import { withPlainDivision } from "./division.js";
import type {
  BranchReport,
  CertificateReport,
  CounterexampleReport,
  InvariantReport,
  Place,
  Report,
  StateReport,
} from "./report-types.js";
import { toModel } from "./smt.js";

const MOST_INPUTS = 1000;

/** A position without its offset. */
export function placeOf({ line, column, file }: Position): Place {
  return file === undefined ? { line, column } : { line, column, file };
}

/** A formula in the syntax of an input. */
export function showFormula(
  { language }: Pick<Problem, "language">,
  variables: readonly Variable[],
  formula: Term,
): string {
  if (language === "horn" || language === "sygus") return toSmt(formula, declaredNames(variables));
  return toInfix(withPlainDivision(formula, variables), namesOf(variables), {
    booleans: language === "c" ? ["0", "1"] : ["false", "true"],
  });
}

function invariantReports(problem: Problem, formulas: Candidate): InvariantReport[] {
  return problem.system.predicates.map(({ name, position, parameters }, index) => ({
    predicate: name,
    line: position?.line ?? 0,
    variables: namesOf(parameters),
    text: showFormula(problem, parameters, formulas[index]),
    atoms: countAtoms(formulas[index]),
  }));
}

/** A state with its variables' names. */
export function stateReport(system: HornSystem, predicate: number, state: State): StateReport {
  const { name, position, parameters } = system.predicates[predicate];
  const values = Object.fromEntries(
    parameters.map((each, i) => [each.name, each.sort === "Bool" ? `${state[i] !== 0n}` : `${state[i]}`]),
  );
  return { predicate: name, line: position?.line ?? 0, values };
}

function assertionReport(assertion: Assertion | undefined): Place & { text: string } {
  return assertion ? { ...placeOf(assertion.position), text: assertion.text } : { line: 0, column: 0, text: "" };
}

function counterexampleReport(
  system: HornSystem,
  { choices, assertion, steps, visits, branches }: Counterexample,
): CounterexampleReport {
  const inputs: CounterexampleReport["inputs"][number][] = [];
  let omittedInputs = 0;
  for (const { choices: block, repeat } of choices) {
    const entries = block.map(({ site, value }) => ({
      name: site.kind === "call" ? `${site.name}()` : site.name,
      ...placeOf(site.position),
      value: `${value}`,
    }));
    let left = repeat;
    for (; left > 0 && inputs.length < MOST_INPUTS; left = entries.length === 1 ? 0 : left - 1) {
      inputs.push(...(entries.length === 1 && repeat > 1 ? [{ ...entries[0], repeat }] : entries));
    }
    omittedInputs += left * entries.length;
  }
  const decisions = (list: readonly Decision[]): BranchReport[] =>
    list.map(({ position, taken }) => ({ line: position.line, taken }));
  const states = visits.map((visit) => ({
    step: visit.step,
    ...stateReport(system, visit.predicate, visit.state),
    branches: decisions(visit.branches),
  }));
  return { inputs, omittedInputs, assertion: assertionReport(assertion), steps, states, branches: decisions(branches) };
}

function certificateReport({ clauses }: HornSystem, { rewritten }: Certificate): CertificateReport {
  return {
    method: rewritten.length > 0 ? "rewritten" : "plain",
    clauses: clauses.length,
    rewritten: rewritten.map((index) => ({
      condition: conditionOf(clauses[index]),
      line: clauses[index].position?.line ?? 0,
    })),
  };
}

/** The report for an outcome. */
export function toReport(file: string, problem: Problem, outcome: Outcome, stats: Report["stats"]): Report {
  const { system, language, warnings, assumptions, idleVariables = [] } = problem;
  const property = problem.program?.c?.property?.kind;
  const head = { schemaVersion: 1, file, verdict: outcome.verdict, language, property } as const;
  if (outcome.verdict === "unsafe")
    return { ...head, counterexample: counterexampleReport(system, outcome.counterexample), warnings, stats };
  if (outcome.verdict === "unknown") {
    const open = [...new Set(outcome.open.map((clause) => system.clauses[clause].assertion))].map(assertionReport);
    return {
      ...head,
      reason: outcome.reason,
      open,
      facts: invariantReports(problem, outcome.facts).filter(({ atoms }) => atoms > 0),
      warnings,
      stats,
    };
  }
  const invariants = invariantReports(problem, outcome.invariants);
  const atomsPerPredicate = invariants.map(({ atoms }) => atoms);
  // With these, the model and the file's own definitions make a closed SMT-LIB script. No clause depends on their values.
  const idle = idleVariables.map(
    ({ name, sort }) => `\n(define-fun ${smtSymbol(name)} () ${sort} ${sort === "Int" ? "0" : "false"})`,
  );
  const model = toModel(problem, outcome.invariants) + idle.join("");
  return {
    ...head,
    invariants,
    model,
    certificate: outcome.certificate && certificateReport(system, outcome.certificate),
    assumptions,
    warnings,
    stats: { ...stats, atoms: atomsPerPredicate.reduce((a, b) => a + b, 0), atomsPerPredicate },
  };
}
