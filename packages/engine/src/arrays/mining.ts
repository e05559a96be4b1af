import {
  Algebra,
  abs,
  add,
  all,
  basesOf,
  binding,
  bound,
  conjuncts,
  distinctTerms,
  eq,
  Instantiator,
  instanceOf,
  int,
  isComparison,
  isDivision,
  isNonlinear,
  isScalar,
  ite,
  le,
  mod,
  mul,
  not,
  openIn,
  operands,
  rewriter,
  select,
  sizeOf,
  sub,
  substitute,
  subterms,
  type Term,
  TermIds,
  type Variable,
  variable,
  variablesOf,
} from "@dtinv/core";
import type { Counters } from "./counters.js";

/**
 * What a term is good for. A `cell` is a column: of the rows if it mentions their index, and otherwise of the scalars. An
 * `end` may limit a range, a `test` may narrow one, and a `claim` may hold on one. The cells of a `summand` are added up.
 * A `statement` is a quantified formula whose truth is a column.
 */
export type Role = "cell" | "end" | "test" | "claim" | "summand" | "statement";

/** One of the program's own ways to speak of its arrays. The index of a row is `bound(0)`, and a second one `bound(1)`. */
export interface Idiom {
  readonly role: Role;
  readonly term: Term;
  /** 0 for what a person would try first. */
  readonly rank: number;
}

/** Moduli from here up come from machine integers, and indices seldom wrap. */
const SMALLEST_WRAP = 256n;
/** A larger term is no idiom. */
const LARGEST = 60;
/** A larger constant in an end comes from the range of a type. */
const LARGEST_END = 1n << 30n;
/** A stride up to this has a test for each of its remainders. */
const SHORT_STRIDE = 4n;
/** A stride from here up stands for a row whose length is not constant, so no range of single indices spans two rows. */
const ROW_GAP = 1n << 31n;

/** A comparison once for each arm of a choice that is one of its sides. */
function casesOf(atom: Term): Term[] {
  const arms = (side: Term): readonly Term[] => (side.kind === "ite" ? side.args.slice(1) : [side]);
  const [left, right] = operands(atom).map(arms);
  const cases = left.flatMap((first) => right.map((second) => (atom.kind === "eq" ? eq : le)(first, second)));
  return cases.filter((each) => !subterms([each]).some(({ kind }) => kind === "ite"));
}

/** The terms of one clause, as the mining reads them. */
export interface Text {
  readonly variables: readonly Variable[];
  /** Every subterm, with each array in place of its changed versions and a variable in place of each bound one. */
  readonly terms: readonly Term[];
  /** What an assertion says, and what each write establishes. */
  readonly claims: readonly Term[];
  /** The writes whose values come from cells, each as an equation. */
  readonly copies: readonly Term[];
  /** The quantifiers that a failure needs to hold. */
  readonly statements: readonly Term[];
}

/** Reads a clause's constraint and its head's arguments. Without arguments, it is a query. */
export function textOf(variables: readonly Variable[], constraint: Term, args: readonly Term[] | undefined): Text {
  const sorts = variables.map(({ sort }) => sort);
  const instantiator = Instantiator.over(sorts);
  const skolemised = instantiator.skolemise(constraint);
  const closed = subterms([skolemised]).filter((term) => term.kind === "forall" && openIn(term).length === 0);
  const opened = (term: Term): Term =>
    term.kind === "forall" ? opened(instanceOf(term, instantiator.witnessOf(term))) : term;
  const bodies = closed.map(opened);
  const plain: (term: Term) => Term = rewriter((term) => {
    const [first, second] = operands(term);
    if (
      term.kind === "mod" &&
      second.kind === "constant" &&
      second.value >= SMALLEST_WRAP &&
      (second.value & (second.value - 1n)) === 0n
    )
      return first;
    if (term.kind === "select" && second.kind === "ite")
      return ite(second.args[0], plain(select(first, second.args[1])), plain(select(first, second.args[2])));
    return term.sort === "Array" ? (basesOf(term)[0] ?? term) : term;
  });
  const written = subterms([skolemised, ...(args ?? [])]).flatMap((term) =>
    term.kind === "store" && openIn(term).length === 0
      ? plain(eq(select(plain(term.args[0]), term.args[1]), term.args[2]))
      : [],
  );
  const aboutCells = conjuncts(plain(skolemised)).filter((part) => !isScalar([part]));
  const asserted = args ? [] : [not(all(aboutCells)), ...aboutCells.flatMap((part) => conjuncts(not(part)))];
  const branches = subterms([skolemised, ...(args ?? [])]).flatMap((term) =>
    term.kind === "ite" && term.sort === "Array" ? term.args[0] : [],
  );
  const roots = [skolemised, ...bodies, ...branches, ...(args ?? [])].map(plain);
  return {
    variables,
    terms: subterms([...roots, ...written.flatMap(operands)]).filter((term) => openIn(term).length === 0),
    claims: [
      ...asserted,
      ...written.filter(
        (claim) => isNonlinear([claim]) || subterms([claim]).some((term) => term.kind === "ite" || isDivision(term)),
      ),
    ],
    copies: written.filter((equation) => !isScalar(operands(equation).slice(1))),
    statements: args ? [] : closed,
  };
}

/** The idioms in the text of a clause, over the clause's variables. `isCounter` says which of those range over indices. */
export function idiomsIn(
  text: Text,
  isCounter: (index: number) => boolean,
  followers?: Counters["followers"],
): Idiom[] {
  const algebra = new Algebra();
  const found: Idiom[] = [];
  const normal = (term: Term): Term => algebra.term(algebra.polynomial(term));
  const tidy = rewriter((term) => (term.kind === "select" ? select(term.args[0], normal(term.args[1])) : term));
  const note = (role: Role, term: Term, rank: number): void => {
    const isTypeLimit =
      role === "end" && subterms([term]).some((part) => part.kind === "constant" && abs(part.value) > LARGEST_END);
    if (sizeOf(term) <= LARGEST && !isTypeLimit)
      found.push({ role, term: role === "end" ? normal(term) : tidy(term), rank });
  };
  const cellsIn = (term: Term): Term[] => subterms([term]).filter(({ kind }) => kind === "select");
  const integersIn = (terms: readonly Term[]): number[] =>
    subterms(terms).flatMap((term) => (term.kind === "variable" && term.sort === "Int" ? term.index : []));
  const countersIn = (term: Term): number[] =>
    [...new Set(integersIn(cellsIn(term).map((cell) => operands(cell)[1])))].filter(isCounter);
  const put = (term: Term, counter: number, value: Term): Term => {
    const images: Term[] = [];
    images[counter] = value;
    return substitute(term, images);
  };
  /** A term with one counter as the row's index, both with and without the counters that follow it. */
  const atRow = (term: Term, counter: number): Term[] =>
    [substitute(term, followers?.get(counter) ?? []), term].map((each) => put(each, counter, bound(0)));
  const atPair = (term: Term, [first, second]: readonly number[]): Term[] =>
    [
      [first, second],
      [second, first],
    ].map(([low, high]) => put(put(term, low, bound(0)), high, bound(1)));
  const stridesOf = (cell: Term): readonly bigint[] => {
    const [array] = operands(cell);
    return (array.kind === "variable" && text.variables[array.index]?.layout?.strides) || [1n];
  };

  /** A formula whose rows are all at `k + 1`, say, is the same one at `k`. */
  const centred = (formula: Term): Term => {
    const places = cellsIn(formula)
      .map((cell) => operands(cell)[1])
      .filter((index) => openIn(index).length > 0);
    const [offset, ...others] = distinctTerms(places.map((index) => algebra.term(algebra.difference(index, bound(0)))));
    const isShift = others.length === 0 && offset?.kind === "constant" && offset.value !== 0n;
    return isShift ? binding(0, sub(bound(0), offset))(formula) : formula;
  };

  const noteFormula = (role: "test" | "claim", formula: Term): void => {
    const counters = countersIn(formula);
    const arrays = cellsIn(formula).flatMap((cell) => [...variablesOf(operands(cell)[0])]);
    const isGrid = cellsIn(formula).some((cell) => stridesOf(cell).length > 1);
    const comparesCells = counters.length === 2 && (isGrid || new Set(arrays).size < arrays.length);
    const singles = counters.flatMap((counter) => atRow(formula, counter)).map(centred);
    for (const moved of [...singles, ...(comparesCells ? atPair(formula, counters) : [])]) {
      const rank = role === "test" && openIn(moved).length > 1 && !isGrid ? 1 : 0;
      note(role, moved, rank);
      for (const cell of cellsIn(moved)) if (!isGrid) note("cell", cell, rank);
    }
  };

  // `a[k + 1]` says no more than `a[k]` does, unless it is set from another cell or compared with one.
  const ids = new TermIds();
  const copied = new Set(text.copies.flatMap(cellsIn).map((cell) => ids.of(cell)));
  const isShifted = (cell: Term): boolean =>
    algebra.term(algebra.difference(operands(cell)[1], bound(0))).kind === "constant";
  const noteCell = (cell: Term): void => {
    const [array, index] = operands(cell);
    const [stride] = stridesOf(cell);
    const counters = countersIn(cell);
    note("cell", cell, 0);
    if (index.kind === "constant") {
      for (const offset of [0, 1]) note("end", add(index, int(offset)), 2);
      return;
    }
    if (stride < ROW_GAP) {
      note("cell", select(array, bound(0)), 0);
      note("end", index, 1);
      note("end", add(index, int(1)), 1);
    }
    if (stride > 1n) note("cell", select(array, add(mul(int(stride), bound(0)), bound(1))), 0);
    for (const counter of counters) {
      for (const moved of atRow(cell, counter))
        note("cell", moved, isShifted(moved) && !copied.has(ids.of(cell)) ? 1 : 0);
      note("end", variable(counter), 0);
      note("end", add(variable(counter), int(1)), 1);
    }
  };

  const cells = text.terms.filter(({ kind }) => kind === "select");
  const indexing = [...new Set(cells.flatMap(countersIn))];
  /** A counter's limit is an end, and so is each index that the counter would give there. */
  const noteLimit = (atom: Term): void => {
    const [left, right] = operands(atom);
    for (const leader of indexing)
      for (const moved of atRow(atom, leader)) if (openIn(moved).length > 0) note("test", moved, 0);
    for (const counter of integersIn([atom]).filter(isCounter)) {
      const isolated = algebra.isolate(left, right, counter);
      if (!isolated || isolated.coefficient ** 2n !== 1n) continue;
      const limit = mul(int(-isolated.coefficient), isolated.rest);
      note("end", limit, 0);
      note("end", add(limit, int(1)), 1);
      note("end", sub(limit, int(1)), 2);
      for (const cell of cells.filter((each) => countersIn(each).includes(counter) && stridesOf(each)[0] < ROW_GAP))
        for (const offset of [0, 1]) note("end", add(put(operands(cell)[1], counter, limit), int(offset)), 2);
    }
  };

  cells.forEach(noteCell);
  for (const term of text.terms) {
    if (isComparison(term) && isScalar([term])) noteLimit(term);
    else if (isComparison(term)) for (const test of casesOf(term)) noteFormula("test", test);
    else if (term.kind === "total") note("summand", term.args[0], 0);
  }
  for (const claim of text.claims) noteFormula("claim", claim);
  for (const statement of text.statements) note("statement", statement, 0);
  return found;
}

/** The idioms in the way that a loop updates one variable or cell: its stride, and the arrays that it adds up. */
export function idiomsOfUpdate(subject: Term, value: Term): Idiom[] {
  const algebra = new Algebra();
  if (value.kind === "ite") return value.args.slice(1).flatMap((arm) => idiomsOfUpdate(subject, arm));
  const change = algebra.term(algebra.difference(value, subject));
  if (change.kind === "constant") {
    const stride = change.value < 0n ? -change.value : change.value;
    if (stride < 2n || stride >= SMALLEST_WRAP || subject.kind !== "variable") return [];
    const remainders = stride <= SHORT_STRIDE ? [...Array(Number(stride)).keys()] : [0, 1];
    const tests = [
      ...remainders.map((rest) => eq(mod(bound(0), stride), int(rest))),
      eq(mod(sub(bound(0), subject), stride), int(0)),
    ];
    return tests.map((term) => ({ role: "test", term, rank: 0 }));
  }
  const addends = [...algebra.polynomial(change).keys()].flatMap((monomial) => algebra.factors(monomial));
  if (addends.some((addend) => algebra.difference(addend, subject).size === 0)) return [];
  return addends.flatMap((addend): Idiom[] =>
    addend.kind === "select" && addend.args[1].kind !== "constant"
      ? basesOf(addend.args[0]).map((term) => ({ role: "summand", term, rank: 0 }))
      : [],
  );
}
