import { compileValues, type FeatureContext, indices, type State, type Term, thin, variablesOf } from "@dtinv/core";
import type { Tabled } from "./tables.js";

/** How many of the cheapest ranges are looked at for the shape of their cells. */
const MOST_RANGES = 40;
/** A cell has a shape of its own on at most this many ranges, such as before a counter and after it. */
const MOST_SHAPES = 2;
const MOST_CELLS = 6;
/** Enough rows for the polynomials of three variables up to degree 6. */
const MOST_ROWS = 500;
/** Linear features need no more states than this. */
const FEW_STATES = 40;
/** A linear program seldom has polynomial cells, so those are looked for from this level on. */
const FIRST_GENERAL_LEVEL = 2;

/** A context with only some of its variables and states. */
function narrowed(whole: FeatureContext, variables: readonly Term[], good: readonly State[]): FeatureContext {
  const shown = variablesOf(...variables);
  const fits = (term: Term): boolean => [...variablesOf(term)].every((index) => shown.has(index));
  return {
    ...whole,
    variables,
    guards: whole.guards.filter(fits),
    slopes: whole.slopes?.filter(fits),
    good,
    relaxed: () => good,
  };
}

/** Whether one column's value follows from those of some others in all the rows, and not just because those all differ. */
function isDetermined(rows: readonly State[], column: number, others: readonly number[]): boolean {
  const values = new Map<string, bigint>();
  for (const row of rows) {
    const key = `${others.map((index) => row[index])}`;
    if ((values.get(key) ?? row[column]) !== row[column]) return false;
    values.set(key, row[column]);
  }
  return values.size < rows.length;
}

/**
 * What feature sets are shown of a view. Linear ones get all its columns. Polynomials get few variables at a time, since
 * their work grows steeply: the scalars without the cells beside them, and each cell on each range where it has a shape.
 */
export function contextsOf({ view, table }: Tabled, whole: FeatureContext): FeatureContext[] {
  const columnsOf = (terms: readonly Term[]): number[] => [...variablesOf(...terms)];
  const isCell = (term: Term): boolean => table?.cells.includes(columnsOf([term])[0]) ?? false;
  const isLoose = (term: Term): boolean => {
    const column = view.columns[columnsOf([term])[0]];
    return column.kind === "select" && column.args[1].kind !== "constant";
  };
  const scalars = whole.variables.filter((term) => !isLoose(term));
  // The cells of a row come first, since a feature set may look at only so many variables.
  const variables = [...whole.variables.filter(isCell), ...whole.variables.filter((term) => !isCell(term))];
  const linear = {
    ...whole,
    variables,
    degree: 1,
    good: table ? thin(whole.good, FEW_STATES) : whole.good,
    relaxed: () => [],
    level: Math.min(whole.level, 1),
  };
  if (!table) return [linear, narrowed(whole, scalars, whole.good)];
  if (whole.degree <= 1 && whole.level < FIRST_GENERAL_LEVEL) return [linear];

  const basis = whole.level % 2 === 0 ? scalars.filter((term) => columnsOf([term])[0] <= table.index) : scalars;
  const tests = table.ranges.slice(0, MOST_RANGES).map(({ test }) => test);
  const truths = whole.good.map(compileValues(tests));
  const ranges = indices(tests.length)
    .map((range) => whole.good.filter((_, row) => truths[row][range]))
    .sort((a, b) => b.length - a.length);
  const shapesOf = (cell: Term): FeatureContext[] => {
    const covered = new Set<State>();
    const shapes: FeatureContext[] = [];
    for (const rows of ranges) {
      const isNew = 2 * rows.filter((row) => covered.has(row)).length < rows.length;
      if (shapes.length === MOST_SHAPES || !isNew || !isDetermined(rows, columnsOf([cell])[0], columnsOf(basis)))
        continue;
      for (const row of rows) covered.add(row);
      shapes.push(narrowed(whole, [...basis, cell], thin(rows, MOST_ROWS)));
    }
    return shapes;
  };
  return [linear, ...whole.variables.filter(isCell).slice(0, MOST_CELLS).flatMap(shapesOf)];
}
