import {
  all,
  apply,
  conjuncts,
  evaluate,
  holds,
  ifEvaluable,
  indices,
  instanceOf,
  namesOf,
  operands,
  type Predicate,
  type State,
  type Term,
  TermIds,
  toInfix,
  uniqueNames,
  type Valuation,
  type Variable,
  variable,
} from "@dtinv/core";

/** A state has a row for each index below this, which covers the short arrays that are sampled. */
const INDICES = 10;

/**
 * One loop's states as rows of integers, which can be plotted. A row is a state with one value for the index that its
 * quantifiers range over. It has a column for each integer, for that index, and for each cell that a formula reads.
 */
export class GuessTable {
  readonly columns: Variable[] = [];
  /** For each column, its value as a term over the parameters and then the index. */
  private readonly terms: Term[] = [];
  private readonly ids = new TermIds();
  private readonly index: Term;
  private readonly variables: readonly Variable[];

  constructor({ parameters }: Predicate) {
    const [name] = uniqueNames(["k"], (each) => namesOf(parameters).includes(each));
    this.index = variable(parameters.length);
    this.variables = [...parameters, { name, sort: "Int" }];
    for (const [index, { sort, hidden }] of parameters.entries())
      if (sort !== "Array" && !hidden) this.columnFor(variable(index, sort));
  }

  private columnFor(term: Term): Term {
    const known = this.terms.findIndex((other) => this.ids.of(other) === this.ids.of(term));
    if (known >= 0) return variable(known, term.sort);
    const layouts = this.variables.map(({ layout }) => layout);
    const text = toInfix(term, namesOf(this.variables), { booleans: ["false", "true"], layouts });
    this.columns.push({ name: term.kind === "forall" ? `(${text})` : text, sort: term.sort });
    return variable(this.terms.push(term) - 1, term.sort);
  }

  private overColumns(term: Term): Term {
    if (term.kind === "constant") return term;
    const readsCells = term.kind === "forall" || operands(term).some(({ sort }) => sort === "Array");
    if (term.kind === "variable" || readsCells) return this.columnFor(term);
    return apply(
      term.kind,
      term.args.map((arg) => this.overColumns(arg)),
    );
  }

  /** The formula that is true of all a state's rows if one over the parameters is true of the state. It may add columns. */
  formula(whole: Term): Term {
    const opened = conjuncts(whole).map((part) => (part.kind === "forall" ? instanceOf(part, this.index) : part));
    return all(opened.map((part) => this.overColumns(part)));
  }

  /** A state's rows, over the columns so far. */
  rowsOf(state: Valuation): State[] {
    return indices(INDICES).flatMap((index) => {
      const extended = [...state, BigInt(index)];
      const row = ifEvaluable(() => this.terms.map((term) => evaluate(term, extended)));
      return row ? [row] : [];
    });
  }

  /** The row that stands for a state: one that breaks a formula over the columns, if any does. */
  tellingRow(state: Valuation, formula: Term): State | undefined {
    const rows = this.rowsOf(state);
    return rows.find((row) => !holds(formula, row)) ?? rows[0];
  }
}
