import {
  ascending,
  compileValues,
  distinctBy,
  evaluator,
  ifEvaluable,
  indices,
  interpreter,
  isScalar,
  type Random,
  type Snapshot,
  type State,
  scalarsOf,
  type Term,
  type Valuation,
} from "@dtinv/core";
import { indexCount, type View } from "./views.js";

/** Between two ends that are at most this far apart, every index is taken. Otherwise, only some. */
const SHORT_GAP = 14n;
/** How many indices are taken beside each end of a longer gap, and how many inside it. */
const BESIDE = 3;

/** On average, a state gives this many rows. */
const ROWS_PER_STATE = 6;
/** States are told apart by this many of the program's tests. */
const MOST_TESTS = 12;

/** A random part of some items, in random order. */
export function pickSome<Item>(items: readonly Item[], count: number, random: Random): Item[] {
  const keyed = items.map((item) => ({ item, key: random.next() }));
  return keyed
    .sort((a, b) => a.key - b.key)
    .slice(0, count)
    .map(({ item }) => item);
}

/** Some states in an order that takes one from each outcome of the program's tests in turn, so that rare ones come early. */
export function variedFirst(snapshots: readonly Snapshot[], tests: readonly Term[], random: Random): Snapshot[] {
  const scalar = tests.filter((test) => isScalar([test])).slice(0, MOST_TESTS);
  const outcomeOf = compileValues(scalar);
  const counts = new Map<string, number>();
  const ranked = pickSome(snapshots, snapshots.length, random).map((snapshot) => {
    const outcome = `${outcomeOf(scalarsOf(snapshot.state))}`;
    const rank = counts.get(outcome) ?? 0;
    counts.set(outcome, rank + 1);
    return { snapshot, rank };
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ snapshot }) => snapshot);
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

/** About `count` distinct rows of the first of some states. Every state has its share, so that long arrays do not crowd out short ones. */
export function rowsOf(
  view: View,
  snapshots: readonly Snapshot[],
  ends: readonly Term[],
  count: number,
  random: Random,
): State[] {
  const chosen = snapshots.slice(0, view.shape === "scalars" ? count : count / ROWS_PER_STATE);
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
