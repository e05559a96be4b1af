import {
  ascending,
  distinctBy,
  evaluator,
  ifEvaluable,
  indices,
  interpreter,
  type Random,
  type Snapshot,
  type State,
  type Term,
  type Valuation,
} from "@dtinv/core";
import { indexCount, type View } from "./views.js";

/** Between two ends that are at most this far apart, every index is taken. Otherwise, only some. */
const SHORT_GAP = 14n;
/** How many indices are taken beside each end of a longer gap, and how many inside it. */
const BESIDE = 3;

/** A random part of some items, in random order. */
export function pickSome<Item>(items: readonly Item[], count: number, random: Random): Item[] {
  const keyed = items.map((item) => ({ item, key: random.next() }));
  return keyed
    .sort((a, b) => a.key - b.key)
    .slice(0, count)
    .map(({ item }) => item);
}

/** The indices of a state that are worth a row: those between the least and the greatest of some ends. */
export function indicesIn(state: Valuation, ends: readonly Term[], random: Random): bigint[] {
  const cuts = [...new Set(ends.map(evaluator(state)))].sort(ascending);
  return cuts.slice(1).flatMap((to, i) => {
    const from = cuts[i];
    if (to - from <= SHORT_GAP) return indices(Number(to - from)).map((offset) => from + BigInt(offset));
    const inside = (): bigint => from + BigInt(Math.floor(random.next() * Number(to - from)));
    return indices(BESIDE).flatMap((offset) => [from + BigInt(offset), to - 1n - BigInt(offset), inside()]);
  });
}

/** One row of a state; nothing if a column cannot be evaluated. */
export function rowOf({ columns }: View, state: Valuation, at: readonly bigint[]): State | undefined {
  return ifEvaluable(() => columns.map(interpreter(state, at)) as State);
}

/** About `count` distinct rows of some states. Every state has its share, so that long arrays do not crowd out short ones. */
export function rowsOf(
  view: View,
  snapshots: readonly Snapshot[],
  ends: readonly Term[],
  count: number,
  random: Random,
): State[] {
  const chosen = pickSome(snapshots, view.shape === "scalars" ? count : count / 4, random);
  const share = Math.ceil(count / chosen.length);
  const rows = chosen.flatMap(({ state }) => {
    const values = indexCount(view) > 0 ? indicesIn(state, ends, random) : [];
    const pairs = (): bigint[][] => values.flatMap((first) => values.map((second) => [first, second]));
    const places = {
      scalars: () => [[]],
      single: () => values.map((value) => [value]),
      ordered: () => pairs().filter(([first, second]) => first < second),
      grid: pairs,
    }[view.shape]();
    return pickSome<bigint[]>(places, share, random).flatMap((at) => {
      const row = rowOf(view, state, at);
      return row ? [row] : [];
    });
  });
  return distinctBy(rows, String);
}
