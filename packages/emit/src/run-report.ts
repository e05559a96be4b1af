// The report of a run that the second reading has made.
import type { Decision, HornSystem, Position, SourceRun, SourceValues } from "@dtinv/core";
import { arrayText } from "./cells.js";
import { assertionReport, lineOf, placeOf } from "./places.js";
import type { BranchReport, CounterexampleReport, ValuesReport } from "./report-types.js";

/** A report lists so many inputs. */
export const MOST_INPUTS = 1000;

/** Some tests, for a report. */
export function branchReports(decisions: readonly Decision[]): BranchReport[] {
  return decisions.map(({ position, taken }) => ({ ...lineOf(position), taken }));
}

function valuesReport(given: SourceValues): ValuesReport {
  const entries = [...given];
  const arrays = entries.flatMap(([name, value]) => (typeof value === "string" ? [] : [[name, value] as const]));
  const values = entries.map(([name, value]) => [name, typeof value === "string" ? value : arrayText(value)]);
  return { values: Object.fromEntries(values), ...(arrays.length > 0 && { arrays: Object.fromEntries(arrays) }) };
}

function inputReports({ inputs: given }: SourceRun): Pick<CounterexampleReport, "inputs" | "omittedInputs"> {
  const inputs: CounterexampleReport["inputs"][number][] = [];
  let omittedInputs = 0;
  for (const [index, { name, position, value }] of given.entries()) {
    const before = given[index - 1];
    const last = inputs[inputs.length - 1];
    const isRepeat =
      before?.name === name &&
      before.value === value &&
      before.position.offset === position.offset &&
      before.position.file === position.file;
    if (isRepeat && omittedInputs === 0) inputs[inputs.length - 1] = { ...last, repeat: (last.repeat ?? 1) + 1 };
    else if (inputs.length < MOST_INPUTS) inputs.push({ name, ...placeOf(position), value });
    else omittedInputs++;
  }
  return { inputs, omittedInputs };
}

/** The report for a run. */
export function runReport({ predicates }: HornSystem, run: SourceRun): CounterexampleReport {
  const predicateAt = ({ offset, file, line }: Position): string =>
    predicates.find(({ loop }) => loop?.position.offset === offset && loop.position.file === file)?.name ??
    `loop_${line}`;
  const states = run.states.map(({ step, position, values, branches }) => ({
    step,
    predicate: predicateAt(position),
    ...lineOf(position),
    ...valuesReport(values),
    branches: branchReports(branches),
  }));
  const calls = run.calls?.map(({ position, arguments: given, results, ...node }) => ({
    ...node,
    ...lineOf(position),
    arguments: valuesReport(given).values,
    ...(results && { results: valuesReport(results).values }),
  }));
  return {
    ...inputReports(run),
    assertion: assertionReport(run.assertion),
    steps: run.steps,
    states,
    branches: branchReports(run.branches),
    failure: valuesReport(run.values),
    ...(calls && { calls }),
  };
}
