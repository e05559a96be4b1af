import type { HornSystem, SecondReading, Valuation } from "@dtinv/core";
import { arrayReport, arrayText } from "./cells.js";
import { lineOf } from "./places.js";
import type { ArrayReport, StateReport } from "./report-types.js";

/** A state with its variables' names. With a second reading, an array has just the cells that exist. */
export function stateReport(
  system: HornSystem,
  predicate: number,
  state: Valuation,
  reading?: SecondReading,
): StateReport {
  const { name, position, parameters } = system.predicates[predicate];
  const arrays = new Map<string, ArrayReport>();
  const integerNamed = (wanted: string): bigint | undefined => {
    const datum = state[parameters.findIndex((each) => each.name === wanted)];
    return typeof datum === "bigint" ? datum : undefined;
  };
  const values = parameters.map((each, i) => {
    const datum = state[i];
    if (typeof datum === "bigint" && each.pointer) return [each.name, each.pointer.addresses[Number(datum)]];
    if (typeof datum === "bigint") return [each.name, each.sort === "Bool" ? `${datum !== 0n}` : `${datum}`];
    const array = arrayReport(datum, each, reading?.cellsOf(each.name, integerNamed));
    arrays.set(each.name, array);
    return [each.name, arrayText(array)];
  });
  const report = { predicate: name, ...lineOf(position), values: Object.fromEntries(values) };
  return arrays.size > 0 ? { ...report, arrays: Object.fromEntries(arrays) } : report;
}
