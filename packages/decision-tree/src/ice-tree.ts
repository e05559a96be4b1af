import {
  atMost,
  bool,
  compileValues,
  holds,
  type Learner,
  type Learning,
  type LearningTask,
  type Point,
  type Term,
  TRUE,
  type TreeView,
  treeToFormula,
} from "@dtinv/core";
import { Labelling } from "./labelling.js";
import { SplitFinder } from "./split.js";
import { simplestThreshold } from "./thresholds.js";

/** One predicate's points as a table that grows. */
interface Rows {
  readonly terms: readonly Term[];
  readonly valuesAt: ReturnType<typeof compileValues>;
  readonly points: Point[];
  readonly columns: number[][];
}

function start(task: LearningTask): Learning {
  const { system, sample, facts, meter, vocabulary } = task;
  const tables: (Rows | undefined)[] = system.predicates.map(() => undefined);
  let seen = 0;

  /** Points that the proved facts exclude need no label. */
  const absorb = (): void => {
    for (const point of sample.points.slice(seen).filter(({ predicate, state }) => holds(facts[predicate], state))) {
      const terms = tables[point.predicate]?.terms ?? task.features(point.predicate);
      const table = tables[point.predicate] ?? {
        terms,
        valuesAt: compileValues(terms),
        points: [],
        columns: terms.map(() => []),
      };
      tables[point.predicate] = table;
      table.points.push(point);
      table.valuesAt(point.state).forEach((value, column) => void table.columns[column].push(Number(value)));
    }
    seen = sample.points.length;
  };

  const propose: Learning["propose"] = (failure) => {
    if (failure?.status === "undecided") return undefined;
    absorb();
    const labels = new Labelling(sample);
    const grow = (table: Rows, finder: SplitFinder, rows: number[]): TreeView | undefined => {
      const [good, bad] = ["good", "bad"].map((label) =>
        Int32Array.from(rows.filter((row) => labels.of(table.points[row]) === label)),
      );
      meter.spend(5 + (rows.length * table.terms.length) / 25);
      if (good.length === 0 || bad.length === 0) {
        const isPure = labels.offer(
          rows.map((row) => table.points[row]),
          bad.length === 0 ? "good" : "bad",
        );
        if (!isPure) return grow(table, finder, rows);
        return { good: good.length, bad: bad.length, facts: bool(bad.length === 0) };
      }
      const gap = finder.find(good, bad);
      if (!gap || !Number.isFinite(gap.below + gap.above)) return undefined;
      const threshold = simplestThreshold(gap, vocabulary.constants);
      const side = (left: boolean): TreeView | undefined =>
        grow(
          table,
          finder,
          rows.filter((row) => table.columns[gap.feature][row] <= threshold === left),
        );
      const whenTrue = side(true);
      const whenFalse = whenTrue && side(false);
      return (
        whenFalse && {
          good: good.length,
          bad: bad.length,
          facts: TRUE,
          split: { test: atMost(table.terms[gap.feature], threshold), whenTrue, whenFalse },
        }
      );
    };
    const trees = tables.map((table) =>
      table
        ? grow(table, new SplitFinder(table.columns, "gini"), [...table.points.keys()])
        : { good: 0, bad: 0, facts: TRUE },
    );
    return trees.every((tree) => tree !== undefined)
      ? { candidate: trees.map(treeToFormula), trees: () => trees }
      : undefined;
  };
  return { propose };
}

/** Trees that respect implications as well as good and bad states, after ICE-DT (Garg et al. 2016) and Horn-ICE (Ezudheen et al. 2018). */
export const iceTree: Learner = { name: "ice-tree", joins: true, start };
