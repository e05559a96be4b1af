import { Cells } from "./cells.js";
import { evaluator, type State, type Valuation } from "./evaluate.js";
import { Algebra } from "./polynomial.js";
import {
  add,
  and,
  apply,
  eq,
  implies,
  int,
  ite,
  le,
  lt,
  mul,
  type Sort,
  select,
  sub,
  type Term,
  variable,
} from "./term.js";
import { compact } from "./value.js";
import { TermIds, variablesOf } from "./walk.js";

/** A cell of an array variable, and the integer variable that stands for it. */
export interface Read {
  readonly array: number;
  readonly index: Term;
  readonly value: Term;
  /** That `value` is that cell, for a solver that has arrays. */
  readonly definition: Term;
}

/**
 * Rewrites formulas without quantifiers as formulas without arrays. A read of a changed array becomes a choice, and a
 * read of an array variable becomes a new integer. A sum becomes the difference of two cells in an array of running sums.
 */
export class Reads {
  private readonly algebra = new Algebra();
  private readonly ids = new TermIds();
  private readonly rewritten = new WeakMap<Term, Term>();
  private readonly cells = new Map<string, Term>();
  private readonly byVariable = new Map<number, Read>();
  private readonly mentions = new WeakMap<Term, readonly number[]>();
  /** By an array's variable, the variable of its running sums. */
  private readonly runningSums = new Map<number, Term>();

  /** `sorts` has the sort of each variable so far, and gets those of the new ones. */
  constructor(private readonly sorts: Sort[]) {}

  private fresh(sort: Sort): Term {
    return variable(this.sorts.push(sort) - 1, sort);
  }

  /** An integer term or a formula, without arrays. */
  scalar(term: Term): Term {
    if (!("args" in term)) return term;
    let result = this.rewritten.get(term);
    if (result) return result;
    const [array, ...others] = term.args;
    const args = (array.sort === "Array" ? others : term.args).map((arg) => this.scalar(arg));
    if (term.kind === "select") result = this.cell(array, this.normal(args[0]));
    else if (term.kind === "total") result = this.total(array, this.normal(args[0]), this.normal(args[1]));
    else if (term.kind === "forall" || array.sort === "Array") throw new TypeError("a quantifier is left in a query");
    else result = args.some((arg, i) => arg !== term.args[i]) ? apply(term.kind, args) : term;
    this.rewritten.set(term, result);
    return result;
  }

  private normal(index: Term): Term {
    return this.algebra.term(this.algebra.polynomial(index));
  }

  /** An equation of indices, decided at once if they differ by a constant. */
  private meet(left: Term, right: Term): Term {
    const difference = this.algebra.difference(left, right);
    const isConstant = difference.size === Number(difference.has(""));
    return isConstant ? eq(int(difference.get("") ?? 0n), int(0)) : eq(left, right);
  }

  private cell(array: Term, index: Term): Term {
    const key = `${this.ids.of(array)}:${this.ids.of(index)}`;
    const found = this.cells.get(key) ?? this.newCell(array, index);
    this.cells.set(key, found);
    return found;
  }

  private newCell(array: Term, index: Term): Term {
    if (array.kind === "variable") {
      const value = this.fresh("Int");
      const definition = eq(value, select(array, index));
      this.byVariable.set(this.sorts.length - 1, { array: array.index, index, value, definition });
      return value;
    }
    if (array.kind === "fill") return this.scalar(array.args[0]);
    if (array.kind === "ite")
      return ite(this.scalar(array.args[0]), this.cell(array.args[1], index), this.cell(array.args[2], index));
    if (array.kind !== "store") throw new TypeError(`"${array.kind}" gives no array`);
    const [before, at, value] = array.args;
    const hits = this.meet(index, this.scalar(at));
    if (hits.kind === "constant") return hits.value ? this.scalar(value) : this.cell(before, index);
    return ite(hits, this.scalar(value), this.cell(before, index));
  }

  private total(array: Term, from: Term, to: Term): Term {
    if (array.kind === "ite")
      return ite(this.scalar(array.args[0]), this.total(array.args[1], from, to), this.total(array.args[2], from, to));
    if (array.kind === "store") {
      const at = this.normal(this.scalar(array.args[1]));
      const change = sub(this.scalar(array.args[2]), this.cell(array.args[0], at));
      return add(this.total(array.args[0], from, to), ite(and(le(from, at), lt(at, to)), change, int(0)));
    }
    if (array.kind === "fill") return ite(lt(from, to), mul(this.scalar(array.args[0]), sub(to, from)), int(0));
    if (array.kind !== "variable") throw new TypeError(`"${array.kind}" gives no array`);
    const sums = this.runningSums.get(array.index) ?? this.fresh("Array");
    this.runningSums.set(array.index, sums);
    return ite(lt(from, to), sub(this.cell(sums, to), this.cell(sums, from)), int(0));
  }

  /** The variables that some rewritten formulas depend on, those in the indices of their reads included. */
  variablesIn(formulas: readonly Term[]): Set<number> {
    const found = new Set<number>();
    const note = (term: Term): void => {
      const indices = this.mentions.get(term) ?? [...variablesOf(term)];
      this.mentions.set(term, indices);
      for (const index of indices) found.add(index);
    };
    formulas.forEach(note);
    for (const index of found) {
      const read = this.byVariable.get(index);
      if (read) note(read.index);
    }
    return found;
  }

  /** The reads that some rewritten formulas depend on. */
  in(formulas: readonly Term[]): Read[] {
    return [...this.variablesIn(formulas)].flatMap((index) => this.byVariable.get(index) ?? []);
  }

  /** That a running sum grows by one cell: at each cell that some formulas read, and at some more indices. */
  sumSteps(formulas: readonly Term[], more: readonly Term[]): Term[] {
    const reads = this.runningSums.size > 0 ? this.in(formulas) : [];
    return [...this.runningSums].flatMap(([array, sums]) => {
      if (!reads.some((read) => sums.kind === "variable" && read.array === sums.index)) return [];
      const indices = [...reads.filter((read) => read.array === array).map(({ index }) => index), ...more];
      return indices.map((index) => {
        const [before, after] = [index, this.normal(add(index, int(1)))].map((end) => this.cell(sums, end));
        return eq(after, add(before, this.cell(variable(array, "Array"), index)));
      });
    });
  }

  /** That reads of one array at equal indices agree, for a solver without arrays. */
  agreements(reads: readonly Read[]): Term[] {
    return reads.flatMap((first, i) =>
      reads
        .slice(0, i)
        .filter(({ array }) => array === first.array)
        .map((second) => implies(this.meet(first.index, second.index), eq(first.value, second.value)))
        .filter(({ kind }) => kind !== "constant"),
    );
  }

  /** The values of the first `count` variables in a model. Cells that were not read are 0. */
  valuation(model: State, reads: readonly Read[], count: number): Valuation {
    const value = evaluator(model);
    const data = this.sorts.slice(0, count).map((sort, i) => (sort === "Array" ? Cells.repeating([0]) : model[i]));
    for (const read of reads) {
      const array = data[read.array];
      if (array instanceof Cells) data[read.array] = array.with(compact(value(read.index)), compact(value(read.value)));
    }
    return data;
  }
}
