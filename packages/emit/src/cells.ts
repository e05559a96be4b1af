import { type Cells, compact, indices, type Value, type Variable } from "@dtinv/core";
import type { ArrayReport } from "./report-types.js";

/** A report shows every cell of an array up to this length. */
const SHORT_ARRAY = 64;

/** The first and the last index that an array has. */
export type Existing = readonly [bigint, bigint];

/** The cells of an array that are worth showing: all of a short one, and otherwise the first and last that the run has touched. */
function shownIndices(
  cells: Cells,
  { layout }: Variable,
  existing?: Existing,
): { shown: readonly Value[]; omitted: number } {
  const [first, last] = existing ?? [];
  if (first !== undefined && last !== undefined && last - first < SHORT_ARRAY && (layout?.strides.length ?? 1) === 1)
    return {
      shown: indices(Math.max(0, Number(last - first) + 1)).map((place) => compact(first + BigInt(place))),
      omitted: 0,
    };
  const length = layout?.length;
  if (length !== undefined && length <= SHORT_ARRAY) return { shown: indices(Number(length)), omitted: 0 };
  const { ends, count } = cells.outline();
  return { shown: ends, omitted: count - ends.length };
}

/** An index as the source writes it: one number for each dimension. */
export function subscriptsOf(index: bigint, { layout }: Pick<Variable, "layout">): string[] {
  let rest = index;
  return (layout?.strides ?? [1n]).map((stride) => {
    const own = rest / stride;
    rest -= own * stride;
    return `${own}`;
  });
}

/** A cell's value as text. */
export function cellText(value: Value, { layout }: Pick<Variable, "layout">): string {
  return layout?.boolean ? `${BigInt(value) !== 0n}` : `${value}`;
}

/** An array's contents for a report. */
export function arrayReport(cells: Cells, variable: Variable, existing?: Existing): ArrayReport {
  const { shown, omitted } = shownIndices(cells, variable, existing);
  const entries = shown.map((index) => ({
    index: subscriptsOf(BigInt(index), variable),
    value: cellText(cells.at(index), variable),
  }));
  return { cells: entries, omitted };
}

/** An array as C would initialise it: `{4, 0, [7] = 1}`. */
export function arrayText({ cells, omitted }: ArrayReport): string {
  const texts = cells.map(({ index, value }, i) => {
    const follows = `${index}` === `${i === 0 ? 0 : Number(cells[i - 1].index[0]) + 1}`;
    return `${omitted > 0 && i === cells.length / 2 ? "..., " : ""}${follows ? "" : `[${index.join("][")}] = `}${value}`;
  });
  return `{${texts.join(", ")}}`;
}
