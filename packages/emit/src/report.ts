import {
  type Candidate,
  type Certificate,
  type Counterexample,
  conditionOf,
  conjuncts,
  countAtoms,
  declaredNames,
  distinctBy,
  type HornSystem,
  isScalar,
  namesOf,
  type Outcome,
  type Problem,
  smtSort,
  smtSymbol,
  subscripted,
  type Term,
  toInfix,
  type Variable,
} from "@dtinv/core";
import { callsOf } from "./calls.js";
import { cellText, subscriptsOf } from "./cells.js";
import { withPlainDivision } from "./division.js";
import { pointerInput } from "./null-choices.js";
import { assertionReport, lineOf, placeOf } from "./places.js";
import { withAddresses } from "./pointers.js";
import type {
  AssertionReport,
  CertificateReport,
  CounterexampleReport,
  InvariantReport,
  Report,
} from "./report-types.js";
import { branchReports, MOST_INPUTS, runReport } from "./run-report.js";
import { toModel } from "./smt.js";
import { formulaToSmt } from "./smt-arrays.js";
import { stateReport } from "./state.js";
import { wordedClauses } from "./wording.js";

/** A formula in the syntax of an input. */
export function showFormula(
  { language }: Pick<Problem, "language">,
  variables: readonly Variable[],
  formula: Term,
): string {
  if (language === "horn" || language === "sygus") return formulaToSmt(formula, variables, declaredNames(variables));
  const shown = withAddresses(withPlainDivision(formula, variables), variables);
  return toInfix(shown.formula, shown.names, {
    booleans: language === "c" ? ["0", "1"] : ["false", "true"],
    layouts: variables.map(({ layout }) => layout),
  });
}

/** The same for a term that is read only where an invariant holds, whose signs may shorten it. */
function showUnder(invariant: Term, problem: Problem, variables: readonly Variable[], term: Term): string {
  const isInfix = problem.language === "c" || problem.language === "spl";
  return showFormula(problem, variables, isInfix ? withPlainDivision(term, variables, invariant) : term);
}

/** The clauses of an invariant or of part of one, in the words of its contract as far as those say them. */
function clauseTexts(problem: Problem, predicate: number, invariant: Term, whole: Term = invariant): string[] {
  const { parameters } = problem.system.predicates[predicate];
  const isWorded = problem.program?.c?.entry !== undefined && !isScalar([invariant]);
  const clauses = isWorded ? wordedClauses(problem, predicate, invariant) : [{ formula: invariant, text: undefined }];
  return clauses.map(({ formula, text }) => text ?? showUnder(whole, problem, parameters, formula));
}

/** An invariant as it is printed, in parts that can be read one by one. */
export function printedConjuncts(problem: Problem, predicate: number, invariant: Term): string[] {
  const parts = isScalar([invariant]) || !problem.program?.c?.entry ? conjuncts(invariant) : [invariant];
  return parts.flatMap((part) => clauseTexts(problem, predicate, part, invariant));
}

function invariantText(problem: Problem, predicate: number, invariant: Term): string {
  const texts = clauseTexts(problem, predicate, invariant);
  return texts.map((text) => (texts.length > 1 && /[;?]|\|\||==>/.test(text) ? `(${text})` : text)).join(" && ");
}

function invariantReports(
  problem: Problem,
  formulas: Candidate,
  variants: readonly (Term | undefined)[] = [],
): InvariantReport[] {
  return problem.system.predicates.map(({ name, position, parameters, procedure }, index) => ({
    predicate: name,
    ...(procedure && { function: procedure.name, role: procedure.role }),
    ...lineOf(position),
    variables: namesOf(parameters),
    text: invariantText(problem, index, formulas[index]),
    atoms: countAtoms(formulas[index]),
    ...(variants[index] && { variant: showUnder(formulas[index], problem, parameters, variants[index]) }),
  }));
}

function counterexampleReport(
  system: HornSystem,
  { choices, assertion, steps, visits, branches, derivation, omittedChoices = 0 }: Counterexample,
): CounterexampleReport {
  const inputs: CounterexampleReport["inputs"][number][] = [];
  let omittedInputs = omittedChoices;
  for (const { choices: block, repeat } of choices) {
    const entries = block.flatMap(({ site, value, cells }) => {
      const place = placeOf(site.position);
      const pointer = pointerInput(site, value);
      if (pointer) return [{ name: pointer.name, ...place, value: pointer.value }];
      if (!cells) return [{ name: site.kind === "call" ? `${site.name}()` : site.name, ...place, value: `${value}` }];
      return cells.map(([index, cell]) => ({
        name: subscripted(site.name, subscriptsOf(index, site)),
        ...place,
        value: cellText(cell, site),
      }));
    });
    if (entries.length === 0) continue;
    let left = repeat;
    for (; left > 0 && inputs.length < MOST_INPUTS; left = entries.length === 1 ? 0 : left - 1) {
      const room = block.some(({ cells }) => cells) ? MOST_INPUTS - inputs.length : entries.length;
      inputs.push(...(entries.length === 1 && repeat > 1 ? [{ ...entries[0], repeat }] : entries.slice(0, room)));
      omittedInputs += Math.max(0, entries.length - room);
    }
    omittedInputs += left * entries.length;
  }
  const states = visits.map((visit) => ({
    step: visit.step,
    ...stateReport(system, visit.predicate, visit.contents ?? visit.state),
    branches: branchReports(visit.branches),
  }));
  return {
    inputs,
    omittedInputs,
    assertion: assertionReport(assertion),
    steps,
    states,
    branches: branchReports(branches),
    ...(derivation && callsOf(system, derivation)),
  };
}

function certificateReport({ clauses }: HornSystem, { rewritten }: Certificate): CertificateReport {
  return {
    method: rewritten.length > 0 ? "rewritten" : "plain",
    clauses: clauses.length,
    rewritten: rewritten.map((index) => ({
      condition: conditionOf(clauses[index]),
      ...lineOf(clauses[index].position),
    })),
  };
}

/** The run-time checks of which no clause is open, one for each place and kind. */
function provedChecks({ clauses }: HornSystem, open: readonly number[]): AssertionReport[] {
  const reports = clauses.map(({ assertion }) => assertionReport(assertion));
  const opened = new Set(open.map((clause) => JSON.stringify(reports[clause])));
  return distinctBy(
    reports.filter((report) => report.check && !opened.has(JSON.stringify(report))),
    (report) => JSON.stringify(report),
  );
}

function anyValue(variable: Variable): string {
  const cell = variable.sort === "Bool" || variable.layout?.boolean ? "false" : "0";
  return variable.sort === "Array" ? `((as const ${smtSort(variable)}) ${cell})` : cell;
}

/** The report for an outcome. */
export function toReport(file: string, problem: Problem, outcome: Outcome, stats: Report["stats"]): Report {
  const { system, language, warnings, assumptions, idleVariables = [] } = problem;
  const property = problem.program?.c?.property?.kind;
  const checks = problem.program?.c?.checks?.length ? problem.program.c.checks : undefined;
  const head = { schemaVersion: 1, file, verdict: outcome.verdict, language, property, checks } as const;
  const tail = { ...(outcome.crossCheck && { crossCheck: outcome.crossCheck }), warnings };
  if (outcome.verdict === "unsafe") {
    const { run } = outcome.counterexample;
    const counterexample = run ? runReport(system, run) : counterexampleReport(system, outcome.counterexample);
    return { ...head, counterexample, ...tail, stats };
  }
  if (outcome.verdict === "unknown") {
    const reports = outcome.open.map((clause) => assertionReport(system.clauses[clause].assertion));
    const open = distinctBy(reports, (report) => JSON.stringify(report));
    return {
      ...head,
      reason: outcome.reason,
      open,
      ...(checks && { proved: provedChecks(system, outcome.open) }),
      facts: invariantReports(problem, outcome.facts).filter(({ atoms }) => atoms > 0),
      ...tail,
      stats,
    };
  }
  const invariants = invariantReports(problem, outcome.invariants, outcome.variants);
  const atomsPerPredicate = invariants.map(({ atoms }) => atoms);
  // With these, the model and the file's own definitions make a closed SMT-LIB script. No clause depends on their values.
  const idle = idleVariables.map(
    (each) => `\n(define-fun ${smtSymbol(each.name)} () ${smtSort(each)} ${anyValue(each)})`,
  );
  const model = toModel(problem, outcome.invariants) + idle.join("");
  return {
    ...head,
    invariants,
    model,
    certificate: outcome.certificate && certificateReport(system, outcome.certificate),
    assumptions,
    ...tail,
    stats: { ...stats, atoms: atomsPerPredicate.reduce((a, b) => a + b, 0), atomsPerPredicate },
  };
}
