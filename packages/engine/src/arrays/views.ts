import {
  add,
  apply,
  binding,
  bound,
  distinctTerms,
  int,
  limitsOf,
  namesOf,
  openIn,
  operands,
  type Predicate,
  rewriter,
  select,
  sub,
  subterms,
  type Term,
  TermIds,
  toInfix,
  total,
  type Variable,
  variable,
  variablesOf,
  variableTerms,
} from "@dtinv/core";
import type { Counters } from "./counters.js";
import type { Idiom, Role } from "./mining.js";

/** A table that a predicate's states are turned into. A state gives one row for each value of the indices. */
export interface View {
  readonly predicate: number;
  /** `single` rows have the index `bound(0)`. The others have `bound(1)` too: a later index, or one along a grid's row. */
  readonly shape: "scalars" | "single" | "ordered" | "grid";
  /** Terms over the predicate's parameters and the indices. */
  readonly columns: readonly Term[];
}

/** Each kind of column is limited, since the features grow with the square of the columns. */
const MOST_CELLS = 12;
const MOST_FIXED_CELLS = 8;
const MOST_TOTALS = 9;
const MOST_STATEMENTS = 6;

/** How many indices a view's rows have. */
export function indexCount({ shape }: View): number {
  return { scalars: 0, single: 1, ordered: 2, grid: 2 }[shape];
}

/** Whether a column is a cell that differs from row to row. */
export function isRowCell(column: Term): boolean {
  return column.kind === "select" && openIn(column).length > 0;
}

/** The terms of the idioms in one role, up to a rank. */
export function termsIn(idioms: readonly Idiom[], role: Role, rank = Number.POSITIVE_INFINITY): Term[] {
  return idioms.filter((idiom) => idiom.role === role && idiom.rank <= rank).map(({ term }) => term);
}

/** The cells of a row: the program's own, and from level 1 on their neighbours, or each array at each index. */
function rowCells(cells: readonly Term[], level: number): Term[] {
  const own = cells.filter((cell) => `${openIn(cell)}` === "0");
  const plain = own.filter((cell) => operands(cell)[1].kind === "bound");
  const arrays = plain.map((cell) => operands(cell)[0]);
  const neighbours = arrays.map((array) => select(array, add(bound(0), int(1))));
  const crossed = own.flatMap((cell) => arrays.map((array) => select(array, operands(cell)[1])));
  const more = level === 0 ? [] : level % 2 === 1 ? [...crossed, ...neighbours] : [...neighbours, ...crossed];
  return distinctTerms([...plain, ...own, ...more]).slice(0, MOST_CELLS);
}

/** The cells that all the rows of a state share: the program's own, and at some levels those at the ends of ranges. */
function fixedCells(idioms: readonly Idiom[], rows: readonly Term[], level: number): Term[] {
  const own = termsIn(idioms, "cell").filter(
    (cell) => openIn(cell).length === 0 && operands(cell)[0].kind === "variable",
  );
  const arrays = rows.filter((cell) => operands(cell)[1].kind === "bound").map((cell) => operands(cell)[0]);
  const ends = level % 2 === 1 ? termsIn(idioms, "end", 0).flatMap((end) => [sub(end, int(1)), end]) : [];
  const atEnds = ends
    .filter((end) => end.kind !== "constant" || end.value >= 0n)
    .flatMap((end) => arrays.map((array) => select(array, end)));
  const constantFirst = own.filter((cell) => operands(cell)[1].kind === "constant");
  return distinctTerms([...constantFirst, ...own, ...atEnds]).slice(
    0,
    Math.max(MOST_FIXED_CELLS, constantFirst.length),
  );
}

/** The sums of each array that is added up: before each counter, after it, and in all. */
function totals(idioms: readonly Idiom[], counters: readonly Term[], level: number): Term[] {
  const limits = termsIn(idioms, "end", 0).filter((end) => end.kind !== "constant" || end.value > 1n);
  const ranges = [
    ...limits.map((end) => [int(0), end]),
    ...counters.flatMap((counter) => limits.map((end) => [counter, end])),
  ];
  const sums = ranges.flatMap(([from, to]) =>
    termsIn(idioms, "summand", level % 3 === 2 ? 1 : 0).map((array) => total(array, from, to)),
  );
  return distinctTerms(sums.filter(({ kind }) => kind === "total")).slice(0, MOST_TOTALS);
}

/** Each statement as it is, and with a counter for each variable that limits its range. */
function statements(idioms: readonly Idiom[], counters: readonly Term[]): Term[] {
  const variants = termsIn(idioms, "statement").flatMap((statement) => {
    const { least, greatest } = limitsOf(statement);
    const weakened = [...variablesOf(...greatest, ...least)].flatMap((limit) =>
      counters.map((counter) =>
        rewriter((term) => (term.kind === "variable" && term.index === limit ? counter : term))(statement),
      ),
    );
    return [statement, ...weakened];
  });
  return distinctTerms(variants).slice(0, MOST_STATEMENTS);
}

/** The views of one predicate at one level: that of its scalars, and then those of its rows. */
export function viewsOf(
  predicate: number,
  parameters: readonly Variable[],
  idioms: readonly Idiom[],
  { own }: Counters,
  level: number,
): View[] {
  const scalars = variableTerms(parameters).filter(({ sort }) => sort !== "Array");
  const moving = scalars.filter((term) => term.kind === "variable" && own.has(term.index));
  const steady = scalars.filter((term) => !moving.includes(term));
  const ends = variablesOf(...termsIn(idioms, "end", 0));
  const counters = moving.filter((term) => term.kind === "variable" && ends.has(term.index));
  const cells = termsIn(idioms, "cell", Math.min(level, 1));
  const rows = rowCells(cells, level);
  const fixed = fixedCells(idioms, rows, level);
  const views: View[] = [
    {
      predicate,
      shape: "scalars",
      columns: [...scalars, ...fixed, ...totals(idioms, counters, level), ...statements(idioms, counters)],
    },
  ];
  // An equality is written with the earliest columns that will do, so those that change least come first.
  if (rows.length > 0)
    views.push({ predicate, shape: "single", columns: [...steady, bound(0), ...moving, ...fixed, ...rows] });
  const pairHead = [...steady, bound(0), bound(1), ...moving];
  const grid = cells.filter((cell) => openIn(cell).length === 2);
  if (grid.length > 0) {
    const vectors = rows.filter((cell) => operands(cell)[1].kind === "bound");
    const across = vectors.map(binding(0, bound(1)));
    views.push({
      predicate,
      shape: "grid",
      columns: [...pairHead, ...distinctTerms([...vectors, ...across, ...grid])],
    });
  }
  const later = cells.filter((cell) => `${openIn(cell)}` === "1" && operands(cell)[1].kind === "bound");
  const compared = level > 0 ? arraysComparedWithThemselves(idioms) : [];
  const sorted = distinctTerms([...later.map((cell) => operands(cell)[0]), ...compared]);
  const pairs = sorted.flatMap((array) => [select(array, bound(0)), select(array, bound(1))]);
  if (pairs.length > 0) views.push({ predicate, shape: "ordered", columns: [...pairHead, ...pairs] });
  return views;
}

/** The arrays of which a test or a claim compares two cells, as a sort does. */
function arraysComparedWithThemselves(idioms: readonly Idiom[]): Term[] {
  return [...termsIn(idioms, "test"), ...termsIn(idioms, "claim")].flatMap((formula) => {
    const cells = distinctTerms(subterms([formula]).filter(({ kind }) => kind === "select"));
    const arrays = distinctTerms(cells.map((cell) => operands(cell)[0]));
    return cells.length > 1 && arrays.length === 1 ? arrays : [];
  });
}

/** The predicate whose states are a view's rows. Each parameter is named by its column's text. */
export function predicateOf({ name, parameters, position, loop }: Predicate, view: View): Predicate {
  const style = { booleans: ["false", "true"], layouts: parameters.map(({ layout }) => layout) } as const;
  // Each column is printed beside both indices, so that an index has the same name in all.
  const binders = [bound(0), bound(1)];
  const texts = view.columns.map((column) => toInfix(column, namesOf(parameters), { ...style, binders }));
  return {
    name: view.shape === "scalars" ? name : `${name} ${view.shape === "single" ? "rows" : `${view.shape} rows`}`,
    parameters: view.columns.map((column, i) =>
      column.kind === "variable" ? parameters[column.index] : { name: texts[i], sort: column.sort },
    ),
    position,
    loop,
  };
}

/** A function that writes a term over a view's predicate as one over its columns; nothing if the view lacks one that it needs. */
export function overColumns({ columns }: View): (term: Term) => Term | undefined {
  const ids = new TermIds();
  const slots = new Map(columns.map((column, index) => [ids.of(column), variable(index, column.sort)]));
  const convert = (term: Term): Term | undefined => {
    const slot = slots.get(ids.of(term));
    if (slot || term.kind === "constant") return slot ?? term;
    if (term.kind === "variable" || term.kind === "bound" || term.kind === "forall" || term.sort === "Array")
      return undefined;
    const args = term.args.map(convert);
    return args.every((arg) => arg !== undefined) ? apply(term.kind, args) : undefined;
  };
  return convert;
}
