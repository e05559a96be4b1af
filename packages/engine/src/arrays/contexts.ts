import {
  compileValues,
  type FeatureContext,
  type RowTable,
  type State,
  type Term,
  thin,
  variablesOf,
} from "@dtinv/core";

/** How many of the cheapest ranges are looked at for the shape of their cells. */
const MOST_RANGES = 8;
const MOST_CELLS = 6;
/** A linear program seldom has polynomial cells, so those are looked for from this level on. */
const FIRST_GENERAL_LEVEL = 2;

/**
 * What feature sets are shown of a table of rows. Nothing holds of all its rows, so they see one range at a time. Where
 * polynomials are likely, they also see each cell by itself, since their work grows steeply with the variables.
 */
export function contextsForRows(whole: FeatureContext, { cells, ranges, index }: RowTable): FeatureContext[] {
  const tests = ranges.slice(0, MOST_RANGES).map(({ test }) => test);
  const truths = whole.good.map(compileValues(tests));
  const narrowed = (range: number, variables: readonly Term[]): FeatureContext => {
    const good: State[] = whole.good.filter((_, row) => truths[row][range]);
    const shown = variablesOf(...variables);
    const guards = whole.guards.filter((guard) => [...variablesOf(guard)].every((index) => shown.has(index)));
    return { ...whole, variables, guards, good, relaxed: () => good };
  };
  const isCell = (term: Term): boolean => term.kind === "variable" && cells.includes(term.index);
  const scalars = whole.variables.filter((term) => !isCell(term));
  // The cells come first, since a feature set may look at only so many variables.
  const linear = {
    ...whole,
    variables: [...whole.variables.filter(isCell), ...scalars],
    degree: 1,
    good: thin(whole.good, 40),
    relaxed: () => [],
  };
  if (whole.degree <= 1 && whole.level < FIRST_GENERAL_LEVEL) return [linear];
  const basis =
    whole.level % 2 === 0 ? scalars.filter((term) => term.kind === "variable" && term.index <= index) : scalars;
  const single = whole.variables
    .filter(isCell)
    .slice(0, MOST_CELLS)
    .flatMap((cell) => tests.map((_, range) => narrowed(range, [...basis, cell])));
  return [linear, ...single];
}
