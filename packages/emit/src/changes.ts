import { subscripted } from "@dtinv/core";
import type { ArrayReport, ValuesReport } from "./report-types.js";

/** An array in which more cells than this have changed is shown whole. */
const MOST_CHANGED_CELLS = 6;

function own<Value>(record: Readonly<Record<string, Value>> | undefined, name: string): Value | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}

/** The cells that differ, if they are few and no cell has gone. */
function changedCells(name: string, before: ArrayReport, after: ArrayReport): string[] | undefined {
  const old = new Map(before.cells.map(({ index, value }) => [`${index}`, value]));
  const changed = after.cells.filter(({ index, value }) => old.get(`${index}`) !== value);
  if (changed.length > MOST_CHANGED_CELLS || after.cells.length < before.cells.length) return undefined;
  return changed.map(({ index, value }) => `${subscripted(name, index)} = ${value}`);
}

/** What a step of a run has changed, such as `i = 2, a[1] = 7`. Without a state before, that is everything. */
export function describeChanges(before: ValuesReport | undefined, after: ValuesReport): string {
  const changes = Object.entries(after.values).flatMap(([name, value]) => {
    if (own(before?.values, name) === value) return [];
    const [old, array] = [own(before?.arrays, name), own(after.arrays, name)];
    return (old && array && changedCells(name, old, array)) ?? `${name} = ${value}`;
  });
  return changes.join(", ");
}
