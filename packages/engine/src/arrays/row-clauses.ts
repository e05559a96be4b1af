import {
  type Access,
  Algebra,
  accessesIn,
  all,
  binding,
  type Clause,
  distinctBy,
  eq,
  type HornSystem,
  Instantiator,
  indices,
  int,
  meetingPoint,
  openIn,
  operands,
  Reads,
  type Sort,
  substitution,
  subterms,
  type Term,
  TermIds,
  type Variable,
  variable,
  variableTerms,
} from "@dtinv/core";
import { solvedFrom } from "../joins.js";
import type { Abstraction } from "./abstraction.js";
import { indexCount, isRowCell, predicateOf, type View } from "./views.js";

/** More rows of one view in a clause's body make its queries slow. The first are the likeliest to matter. */
const MOST_ROWS = 24;
/** The rows of an ordered view are the pairs of at most this many indices. */
const MOST_PAIRED = 7;

/** A view's columns at some values of its indices. */
function columnsAt(columns: readonly Term[], at: readonly Term[]): Term[] {
  return at.reduce((terms: Term[], value, number) => terms.map(binding(number, value)), [...columns]);
}

/** The values of a view's indices at which its cells meet some accesses. With `isLinked`, an access to any array counts. */
function rowsMeeting(view: View, accesses: readonly Access[], algebra: Algebra, isLinked: boolean): Term[][] {
  const patterns = accessesIn(view.columns.filter(isRowCell)).filter(({ index }) => openIn(index).length > 0);
  const meetings = (numbers: readonly number[]): Term[][] =>
    accesses.flatMap((access) =>
      patterns.flatMap(({ bases, index }) => {
        const isSameArray = isLinked || bases.some((base) => access.bases.includes(base));
        if (openIn(index).length !== numbers.length || !isSameArray) return [];
        const at = numbers.map((number) => meetingPoint(index, number, access.index, algebra));
        return at.every((value) => value !== undefined) ? [at] : [];
      }),
    );
  return meetings(view.shape === "grid" ? [0, 1] : [0]);
}

/** One clause with arrays, on the way to the clause for one view of its head. */
class RowClause {
  readonly variables: Variable[];
  private readonly definitions: Term[] = [];
  readonly instantiator = new Instantiator((sort) => this.fresh(sort));
  /** The indices of the head's row. */
  readonly goal: readonly Term[];
  readonly args: readonly Term[];

  constructor(
    private readonly clause: Clause,
    target: View | undefined,
    /** Set if the clause joins several predicates, whose summaries carry a cell from one array to another. */
    private readonly isLinked: boolean,
  ) {
    this.variables = [...clause.variables];
    this.goal = indices(target ? indexCount(target) : 0).map(() => this.fresh("Int"));
    const moved = target?.columns.map(substitution(clause.head?.args ?? [])) ?? [];
    this.args = columnsAt(moved, this.goal).map((column) => this.named(column));
  }

  private fresh(sort: Sort): Term {
    return variable(this.variables.push({ name: "k", sort }) - 1, sort);
  }

  /** A column whose value no few cells decide becomes a variable, so that a model gives it one. */
  named(column: Term): Term {
    const isWhole = subterms([column]).some(({ kind }) => kind === "total") || this.instantiator.hasQuantifier(column);
    if (!isWhole) return column;
    const name = this.fresh(column.sort);
    this.definitions.push(eq(name, column));
    return name;
  }

  constraint(): Term {
    return this.instantiator.skolemise(all([this.clause.constraint, ...this.definitions]));
  }

  /** The rows of a body's view to take as premises: the head's own, and those at the cells that `terms` touch. */
  rowsOf(view: View, terms: readonly Term[]): Term[][] {
    if (view.shape === "scalars") return [[]];
    const ids = new TermIds();
    const distinct = (rows: readonly (readonly Term[])[]): Term[][] =>
      distinctBy(rows, (row) => `${row.map((value) => ids.of(value))}`).map((row) => [...row]);
    const accesses = accessesIn(terms).filter(({ index }) => openIn(index).length === 0);
    const meetings = rowsMeeting(view, accesses, new Algebra(), this.isLinked);
    if (view.shape === "grid")
      return distinct([...(this.goal.length === 2 ? [this.goal] : []), ...meetings]).slice(0, MOST_ROWS);
    const singles = distinct([...this.goal.map((value) => [value]), ...meetings]);
    if (view.shape === "single") return singles.slice(0, MOST_ROWS);
    const values = singles.slice(0, MOST_PAIRED).flat();
    return values.flatMap((first) => values.filter((second) => second !== first).map((second) => [first, second]));
  }
}

/** One of the views of a predicate in a clause's body, with its columns over the clause's variables. */
interface Premise {
  readonly predicate: number;
  readonly view: View;
}

/** For each clause and each view of its head, the clause that `build` makes. */
function abstractionOf(
  source: HornSystem,
  views: readonly View[],
  build: (row: RowClause, body: readonly Premise[]) => Omit<Clause, "head"> & { args: readonly Term[] },
): Abstraction {
  const viewsAt = (predicate: number): number[] => [...views.keys()].filter((i) => views[i].predicate === predicate);
  const sources: number[] = [];
  const clauses = source.clauses.flatMap((given, index) => {
    const { clause, args: passed } = solvedFrom(source, given, 0);
    const body = given.body.flatMap((own, i) =>
      viewsAt(own).map((predicate) => {
        const { columns } = views[predicate];
        return {
          predicate,
          view: { ...views[predicate], columns: i === 0 ? columns : columns.map(substitution(passed[i])) },
        };
      }),
    );
    return (clause.head ? viewsAt(clause.head.predicate) : [undefined]).map((predicate): Clause => {
      const { args, ...rest } = build(new RowClause(clause, views[predicate ?? -1], given.body.length > 1), body);
      sources.push(index);
      return { ...rest, head: predicate === undefined ? undefined : { predicate, args }, position: clause.position };
    });
  });
  const predicates = views.map((view) => predicateOf(source.predicates[view.predicate], view));
  return { system: { predicates, clauses }, views, sources };
}

/** The system of rows. A clause's body has every row that the clause touches, so a fact about one cell can follow from others. */
export function rowSystem(source: HornSystem, views: readonly View[]): Abstraction {
  return abstractionOf(source, views, (row, body) => {
    const scalars = body.map(({ view }) =>
      view.shape === "scalars" ? view.columns.map((column) => row.named(column)) : [],
    );
    const constraint = row.constraint();
    const terms = [constraint, ...row.args.toReversed(), ...scalars.flat()];
    const changes = body.flatMap(({ view }) => view.columns.filter(isRowCell).map((cell) => operands(cell)[0]));
    const premises = body.flatMap(({ predicate, view }, i) => {
      if (view.shape === "scalars") return [{ predicate, args: scalars[i] }];
      return row.rowsOf(view, [...terms, ...changes]).map((at) => ({ predicate, args: columnsAt(view.columns, at) }));
    });
    return {
      variables: row.variables,
      body: premises.map(({ predicate }) => predicate),
      bodyArguments: premises.map(({ args }) => args),
      constraint,
      args: row.args,
    };
  });
}

/**
 * An ordinary system over integers, for one view of each predicate. A step follows one row, and takes any value for a
 * cell outside it. That is weaker than `rowSystem`, but every stage can work on it.
 */
export function oneRowSystem(source: HornSystem, views: readonly View[]): Abstraction {
  return abstractionOf(source, views, (row, body) => {
    const constraint = row.constraint();
    const columns = body.flatMap(({ view }) =>
      columnsAt(view.columns, row.rowsOf(view, [constraint, ...row.args])[0] ?? [int(0)]),
    );
    const [ground] = row.instantiator.instantiate([constraint], { rounds: 1 });
    const sorts = row.variables.map(({ sort }) => sort);
    const reads = new Reads(sorts);
    const [premise, args] = [columns, row.args].map((terms) => terms.map((term) => reads.scalar(term)));
    const formula = reads.scalar(ground);
    const agreements = reads.agreements(reads.in([formula, ...premise, ...args]));
    const parameters = body.flatMap(
      ({ predicate }) => predicateOf(source.predicates[views[predicate].predicate], views[predicate]).parameters,
    );
    const locals = sorts.map(
      (sort, i): Variable => (sort !== "Array" && row.variables[i]) || { name: "cell", sort: "Int" },
    );
    const shift = substitution(variableTerms(locals, parameters.length));
    const passed = variableTerms(parameters).map((parameter, i) => eq(parameter, shift(premise[i])));
    return {
      variables: [...parameters, ...locals],
      body: body.map(({ predicate }) => predicate),
      constraint: all([...passed, ...[formula, ...agreements].map(shift)]),
      args: args.map(shift),
    };
  });
}
