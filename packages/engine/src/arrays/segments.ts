import {
  all,
  bound,
  compileValues,
  conjuncts,
  distinctBy,
  distinctTerms,
  eq,
  evaluator,
  int,
  isScalar,
  le,
  lt,
  not,
  type RowTable,
  type Segment,
  type Snapshot,
  type State,
  sub,
  type Term,
  TermIds,
  thin,
  variable,
  variablesOf,
} from "@dtinv/core";
import type { Idiom } from "./mining.js";
import { isRowCell, overColumns, type View } from "./views.js";

/** The ranges grow with the square of the ends, so only the best so many are used. The number rises with the level. */
const FIRST_ENDS = 12;
const MORE_ENDS = 4;
const MOST_ENDS = 20;
/** Pairs of ranges are made from this many of the cheapest. */
const MOST_PAIRED = 16;
const MOST_GUARDS = 32;
/** What a range costs for each rank of its ends. */
const RANK_COST = 0.15;
/** What a range costs that holds almost none of the rows. Of two facts that say the same, the wider one is the stronger. */
const NARROW_COST = 0.6;
/** A guard that compares the index with a scalar is nearly a range. Any other is less likely to be meant. */
const INDEX_GUARD_COST = 0.4;
const GUARD_COST = 1;
/** Segments are told apart on this many rows. */
const MEASURED_ROWS = 500;
/** An integer with at most this many values acts as a flag. */
const FLAG_VALUES = 3;

/** The ends that are worth using, best first. Of those that are equal in all the states, only the first is. */
export function endsOf(idioms: readonly Idiom[], snapshots: readonly Snapshot[], level: number): Idiom[] {
  const states = thin(snapshots, 80).map(({ state }) => evaluator(state));
  const ends = idioms.filter(({ role, term }) => role === "end" && isScalar([term]));
  const distinct = states.length > 0 ? distinctBy(ends, ({ term }) => `${states.map((value) => value(term))}`) : ends;
  return distinct.slice(0, Math.min(FIRST_ENDS + MORE_ENDS * level, MOST_ENDS));
}

function rangesOver(index: Term, ends: readonly Idiom[], isOpenEnded: boolean): Segment[] {
  const below = (end: Term): Term => {
    const last = sub(end, int(1));
    return end.kind === "add" && last.kind !== "add" ? le(index, last) : lt(index, end);
  };
  const rays = ends.flatMap(({ term, rank }) =>
    [le(term, index), below(term)].map((test) => ({ test, cost: RANK_COST * rank })),
  );
  const closed = ends.flatMap((from) =>
    ends
      .filter((to) => to !== from)
      .map((to) => ({ test: all([le(from.term, index), below(to.term)]), cost: RANK_COST * (from.rank + to.rank) })),
  );
  return isOpenEnded ? [...closed, ...rays] : closed;
}

/** The segments that pick different rows, each with the share of the rows that it picks. Of equal ones, the cheapest stays. */
function measured(segments: readonly Segment[], rows: readonly State[]): (Segment & { share: number })[] {
  const sorted = segments.toSorted((a, b) => a.cost - b.cost);
  const atoms = distinctTerms(sorted.flatMap(({ test }) => conjuncts(test)));
  const truths = thin(rows, MEASURED_ROWS).map(compileValues(atoms));
  const ids = new TermIds();
  // One bit for each row makes a conjunction a single operation.
  const bits = new Map(atoms.map((atom, i) => [ids.of(atom), BigInt(`0b0${truths.map((row) => row[i]).join("")}`)]));
  const pickedBy = (test: Term): bigint =>
    conjuncts(test).reduce((both, atom) => both & (bits.get(ids.of(atom)) ?? 0n), -1n);
  const picks = sorted.map((segment) => ({ segment, picked: pickedBy(segment.test).toString(2) }));
  return distinctBy(picks, ({ picked }) => picked).map(({ segment, picked }) => ({
    ...segment,
    share: picked.replaceAll("0", "").length / truths.length,
  }));
}

function widestFirst(ranges: readonly Segment[], rows: readonly State[]): Segment[] {
  const inhabited = measured(ranges, rows).filter(({ share }) => share > 0);
  const widest = Math.max(...inhabited.map(({ share }) => share));
  return inhabited
    .map(({ test, cost, share }) => ({ test, cost: cost + NARROW_COST * (1 - share / widest) }))
    .sort((a, b) => a.cost - b.cost);
}

/** That a scalar has one of its few values. */
function flagTests({ columns }: View, rows: readonly State[]): Term[] {
  return columns.flatMap((column, index) => {
    if (column.kind !== "variable") return [];
    if (column.sort === "Bool") return [variable(index, "Bool")];
    const values = new Set(rows.map((row) => row[index]));
    return values.size <= FLAG_VALUES ? [...values].map((value) => eq(variable(index), int(value))) : [];
  });
}

/** What a learner is told of a view of rows. `tests` are over the view's predicate, best first. With `isOpenEnded`, a range may have one end. */
export function tableOf(
  view: View,
  rows: readonly State[],
  ends: readonly Idiom[],
  tests: readonly Term[],
  isOpenEnded: boolean,
): RowTable {
  const convert = overColumns(view);
  const converted = (segments: readonly Segment[]): Segment[] =>
    segments.flatMap(({ test, cost }) => {
      const term = convert(test);
      return term && term.kind !== "constant" ? [{ test: term, cost }] : [];
    });
  const along = (number: number): Segment[] =>
    widestFirst(converted(rangesOver(bound(number), ends, isOpenEnded)), rows);
  const pairs = (): Segment[] => {
    const [first, second] = [0, 1].map((number) => along(number).slice(0, MOST_PAIRED));
    const order = view.shape === "ordered" ? [convert(lt(bound(0), bound(1))) as Term] : [];
    const products = first.flatMap((a) =>
      second.map((b) => ({ test: all([a.test, ...order, b.test]), cost: (a.cost + b.cost) / 2 })),
    );
    return widestFirst(products, rows);
  };
  const isOnIndex = (test: Term): boolean => {
    const used = [...variablesOf(test)].map((index) => view.columns[index]);
    return used.some(({ kind }) => kind === "bound") && !used.some(({ kind }) => kind === "select");
  };
  const atoms = [...flagTests(view, rows), ...tests.flatMap((test) => convert(test) ?? [])];
  const literals = atoms
    .flatMap((atom) => [atom, not(atom)])
    .map((test) => ({ test, cost: isOnIndex(test) ? INDEX_GUARD_COST : GUARD_COST }));
  const guards = measured(literals, rows).filter(({ share }) => share > 0 && share < 1);
  return {
    index: view.columns.findLastIndex(({ kind }) => kind === "bound"),
    cells: [...view.columns.keys()].filter((index) => isRowCell(view.columns[index])),
    ranges: view.shape === "single" ? along(0) : pairs(),
    guards: guards.slice(0, MOST_GUARDS).map(({ test, cost }) => ({ test, cost })),
  };
}
