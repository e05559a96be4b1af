import {
  type ArraySampling,
  type Cells,
  compact,
  type HornSystem,
  interpreter,
  Sample,
  type Snapshot,
  type Valuation,
} from "@dtinv/core";
import { indicesIn, pickSome, rowOf } from "./rows.js";
import { type Material, type Tabled, tablesAt } from "./tables.js";
import { isRowCell, predicateOf } from "./views.js";

/** How many states of each predicate are disturbed in the hope of a bad row. */
const DISTURBED = 150;
/** How far a value is moved. Most assertions fail just beside a good state, and some only far from one. */
const DISTANCES = [1n, -1n, 1n, -1n, 2n, -2n, 100n, -100n];

/** A state with one cell of a row changed, or else one integer; nothing if it has neither. */
function disturbed(
  { view }: Tabled,
  state: Valuation,
  at: readonly bigint[],
  { random }: Material,
): Valuation | undefined {
  const cells = view.columns.filter(isRowCell);
  const columns =
    cells.length > 0
      ? cells
      : view.columns.filter(({ kind, sort }) => kind === "select" || (kind === "variable" && sort === "Int"));
  if (columns.length === 0) return undefined;
  const column = random.pick(columns);
  const datum = interpreter(state, at);
  const value = (datum(column) as bigint) + random.pick(DISTANCES);
  if (column.kind === "variable") return state.with(column.index, value);
  if (column.kind !== "select" || column.args[0].kind !== "variable") return undefined;
  const array = state[column.args[0].index] as Cells;
  return state.with(column.args[0].index, array.with(compact(datum(column.args[1]) as bigint), compact(value)));
}

/**
 * One table for each predicate of a system with arrays. A good row is one of a reachable state. A bad row is one whose
 * cell was changed in such a state, after which a run failed.
 */
export function labelledRows(material: Material, sampling: ArraySampling): { system: HornSystem; sample: Sample } {
  const { system, reached, random } = material;
  const all = tablesAt(material, 0);
  const sample = new Sample();
  const predicates = system.predicates.map((source, predicate) => {
    const own = all.filter(({ view }) => view.predicate === predicate);
    const table = own.find(({ view }) => view.shape === "single") ?? own[0];
    for (const row of table.good) sample.markGood(sample.point(predicate, row));
    const snapshots = reached.filter((snapshot: Snapshot) => snapshot.predicate === predicate);
    for (const { state } of pickSome(snapshots, DISTURBED, random)) {
      const at = pickSome(indicesIn(state, table.ends, random), 1, random);
      const changed =
        table.view.shape === "scalars" || at.length > 0 ? disturbed(table, state, at, material) : undefined;
      const row = changed && sampling.fails({ predicate, state: changed }) && rowOf(table.view, changed, at);
      if (row && !sample.point(predicate, row).label) sample.markBad(sample.point(predicate, row));
    }
    return { ...predicateOf(source, table.view), name: source.name };
  });
  return { system: { predicates, clauses: [] }, sample };
}
