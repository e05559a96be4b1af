import type { HornSystem, Valuation } from "@dtinv/core";
import { arrayReport, arrayText } from "./cells.js";
import type { ArrayReport, StateReport } from "./report-types.js";

/** A state with its variables' names. */
export function stateReport(system: HornSystem, predicate: number, state: Valuation): StateReport {
  const { name, position, parameters } = system.predicates[predicate];
  const arrays = new Map<string, ArrayReport>();
  const values = parameters.map((each, i) => {
    const datum = state[i];
    if (typeof datum === "bigint" && each.pointer) return [each.name, each.pointer.addresses[Number(datum)]];
    if (typeof datum === "bigint") return [each.name, each.sort === "Bool" ? `${datum !== 0n}` : `${datum}`];
    const array = arrayReport(datum, each);
    arrays.set(each.name, array);
    return [each.name, arrayText(array)];
  });
  const report = { predicate: name, line: position?.line ?? 0, values: Object.fromEntries(values) };
  return arrays.size > 0 ? { ...report, arrays: Object.fromEntries(arrays) } : report;
}
