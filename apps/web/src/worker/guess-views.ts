import {
  type Candidate,
  conditionOf,
  conjuncts,
  distinctBy,
  FALSE,
  featureColumns,
  holds,
  type State,
  type Term,
  TRUE,
  type TreeView,
  thin,
  type Valuation,
} from "@dtinv/core";
import type { SearchEvent } from "@dtinv/engine";
import type { Marked, Round } from "../protocol.js";
import { GuessTable } from "./guess-table.js";
import type { Labelled, RowViews } from "./rows.js";

/** One check of a conjunction of a contract's guesses. */
export type GuessEvent = SearchEvent & { readonly kind: "guesses" };

/** Of a loop's reachable states, this many give rows. More would only crowd the plot. */
const MOST_STATES = 120;
/** The last this many rounds are shown. */
const MOST_ROUNDS = 100;

const REMARK =
  "The contract's guesses were tried. The bad rows lie near reachable ones, and the last formula excludes them.";

/** A conjunction as the tree in which each guess splits off the rows that it excludes. */
function treeOf([test, ...later]: readonly Term[], good: readonly State[], bad: readonly State[]): TreeView {
  const node = { good: good.length, bad: bad.length, facts: TRUE };
  if (!test) return node;
  const [goodLeft, badLeft] = [good, bad].map((rows) => {
    const [{ values }] = featureColumns([test], rows);
    return rows.filter((_, index) => values[index] !== 0);
  });
  const whenFalse = { good: good.length - goodLeft.length, bad: bad.length - badLeft.length, facts: FALSE };
  return { ...node, split: { test, whenTrue: treeOf(later, goodLeft, badLeft), whenFalse } };
}

/** The rows, the trees and the rounds of one function's guesses. `proof` is given if they made one. */
export function guessViews(events: readonly GuessEvent[], proof: Candidate | undefined): RowViews {
  const [{ system, states, neighbours }] = events;
  const shown = events.slice(-MOST_ROUNDS);
  const tables = system.predicates.map((predicate) => new GuessTable(predicate));
  const overColumns = (candidate: Candidate): Candidate => candidate.map((formula, i) => tables[i].formula(formula));
  // Each formula may add columns, so all come before any row.
  const last = overColumns(proof ?? shown[shown.length - 1].candidate);
  const candidates = shown.map(({ candidate }) => overColumns(candidate));
  const rowsOf = (list: readonly Valuation[], table: GuessTable): State[] => {
    const rows = list.flatMap((state) => table.rowsOf(state));
    return distinctBy(rows, (row) => row.join());
  };
  const good = tables.map((table, i) => rowsOf(thin(states[i], MOST_STATES), table));
  const bad = tables.map((table, i) => rowsOf(neighbours[i], table).filter((row) => !holds(last[i], row)));
  const treesOf = (candidate: Candidate): TreeView[] =>
    candidate.map((formula, i) => treeOf(conjuncts(formula), good[i], bad[i]));
  const rounds = shown.map(({ result }, index): Round => {
    const candidate = candidates[index];
    const clause = result.status === "valid" ? undefined : system.clauses[result.clause];
    const refuting = result.status === "refuted" ? (result.contents ?? result) : undefined;
    const marked = (predicate: number | undefined, state: Valuation | undefined): Marked | undefined => {
      if (predicate === undefined || !state) return undefined;
      const row = tables[predicate].tellingRow(state, candidate[predicate]);
      return row && { predicate, state: row };
    };
    return {
      number: events.length - shown.length + index + 1,
      learner: "the contract's guesses",
      candidate,
      trees: treesOf(candidate),
      status: result.status,
      condition: clause && conditionOf(clause),
      before: marked(clause?.body[0], refuting?.before),
      after: marked(clause?.head?.predicate, refuting?.after),
    };
  });
  const labelled = (lists: readonly State[][], label: Labelled["label"]): Labelled[] =>
    lists.flatMap((rows, predicate) => rows.map((state) => ({ predicate, state, label })));
  const predicates = system.predicates.map((predicate, i) => ({ ...predicate, parameters: tables[i].columns }));
  return {
    system: { predicates, clauses: [] },
    points: [...labelled(good, "good"), ...labelled(bad, "bad")],
    rounds,
    final: proof && { candidate: last, trees: treesOf(last) },
    remark: REMARK,
  };
}
