import { all, apply, isBitOperation, isDivision, not, operands, some, type Term } from "./term.js";

/** Every distinct subterm of some terms, operands before the terms that use them. */
export function subterms(roots: readonly Term[]): Term[] {
  const seen = new Set<Term>();
  const order: Term[] = [];
  const visit = (term: Term): void => {
    if (seen.has(term)) return;
    seen.add(term);
    for (const operand of operands(term)) visit(operand);
    order.push(term);
  };
  for (const root of roots) visit(root);
  return order;
}

/** The numbers of the variables that occur in some terms. */
export function variablesOf(...roots: Term[]): Set<number> {
  const found = new Set<number>();
  for (const term of subterms(roots)) if (term.kind === "variable") found.add(term.index);
  return found;
}

/** A function that rebuilds terms bottom-up, passing each node through `change`. Shared subterms stay shared. */
export function rewriter(change: (term: Term) => Term): (term: Term) => Term {
  const done = new Map<Term, Term>();
  const rewrite = (term: Term): Term => {
    let result = done.get(term);
    if (result) return result;
    result = term;
    if ("args" in term) {
      const args = term.args.map(rewrite);
      if (args.some((arg, i) => arg !== term.args[i])) result = apply(term.kind, args);
    }
    result = change(result);
    done.set(term, result);
    return result;
  };
  return rewrite;
}

/** A function that replaces variable `i` by `values[i]`, all at once. A variable without a value stays. */
export function substitution(values: readonly (Term | undefined)[]): (term: Term) => Term {
  const done = new Map<Term, Term>();
  const replace = (term: Term): Term => {
    if (term.kind === "constant") return term;
    if (term.kind === "variable") return values[term.index] ?? term;
    let result = done.get(term);
    if (!result) {
      const args = term.args.map(replace);
      result = args.some((arg, i) => arg !== term.args[i]) ? apply(term.kind, args) : term;
      done.set(term, result);
    }
    return result;
  };
  return replace;
}

/** Replaces variable `i` by `values[i]` in one term. */
export function substitute(term: Term, values: readonly (Term | undefined)[]): Term {
  return substitution(values)(term);
}

function parts(formula: Term, kind: "and" | "or"): Term[] {
  const found = new Set<Term>();
  const seen = [new Set<Term>(), new Set<Term>()];
  const dual = kind === "and" ? "or" : "and";
  const visit = (term: Term, negated: boolean): void => {
    if (seen[+negated].has(term)) return;
    seen[+negated].add(term);
    if (term.kind === "not" && (negated || term.args[0].kind === dual)) visit(term.args[0], !negated);
    else if (term.kind === (negated ? dual : kind)) for (const arg of operands(term)) visit(arg, negated);
    else found.add(negated ? not(term) : term);
  };
  visit(formula, false);
  const neutral = kind === "and" ? 1n : 0n;
  return [...found].filter((part) => part.kind !== "constant" || part.value !== neutral);
}

/** The parts of a conjunction, looking through negated disjunctions. `true` has none. */
export function conjuncts(formula: Term): Term[] {
  return parts(formula, "and");
}

/** The parts of a disjunction, looking through negated conjunctions. `false` has none. */
export function disjuncts(formula: Term): Term[] {
  return parts(formula, "or");
}

/** An equivalent formula in which no `not` stands over `and`, `or` or `ite`. */
export function negationNormalForm(formula: Term): Term {
  const done = [new Map<Term, Term>(), new Map<Term, Term>()];
  const push = (term: Term, negated: boolean): Term => {
    let result = done[+negated].get(term);
    if (result) return result;
    if (term.kind === "not") result = push(term.args[0], !negated);
    else if (term.kind === "and" || term.kind === "or") {
      result = ((term.kind === "and") !== negated ? all : some)(term.args.map((arg) => push(arg, negated)));
    } else if (term.kind === "ite") {
      const [condition, whenTrue, whenFalse] = term.args;
      result = some([
        all([push(condition, false), push(whenTrue, negated)]),
        all([push(condition, true), push(whenFalse, negated)]),
      ]);
    } else result = negated ? not(term) : term;
    done[+negated].set(term, result);
    return result;
  };
  return push(formula, false);
}

/** Whether a term compares two integers. */
export function isComparison(term: Term): term is Term & { kind: "le" | "eq"; args: readonly Term[] } {
  return term.kind === "le" || (term.kind === "eq" && term.args[0].sort === "Int");
}

function weigh(root: Term, weight: (term: Term) => number): number {
  const totals = new Map<Term, number>();
  for (const term of subterms([root])) {
    totals.set(
      term,
      operands(term).reduce((count, arg) => count + (totals.get(arg) ?? 0), weight(term)),
    );
  }
  return totals.get(root) ?? 0;
}

/** How many comparisons and Boolean variables a formula has when it is written out. */
export function countAtoms(formula: Term): number {
  return weigh(formula, (term) => (isComparison(term) || (term.kind === "variable" && term.sort === "Bool") ? 1 : 0));
}

/** How many nodes a term has when it is written out. */
export function sizeOf(term: Term): number {
  return weigh(term, () => 1);
}

/** Whether some terms multiply two non-constants, or divide by one. */
export function isNonlinear(roots: readonly Term[]): boolean {
  return subterms(roots).some((term) => {
    if (term.kind === "mul") return term.args.filter((arg) => arg.kind !== "constant").length > 1;
    return isDivision(term) && term.args[1].kind !== "constant";
  });
}

/** Numbers terms so that two get the same number exactly when they have the same structure. */
export class TermIds {
  private readonly byIdentity = new WeakMap<Term, number>();
  private readonly byShape = new Map<string, number>();

  /** The number of a term. */
  of(term: Term): number {
    let id = this.byIdentity.get(term);
    if (id !== undefined) return id;
    const shape =
      term.kind === "constant"
        ? `${term.sort}${term.value}`
        : term.kind === "variable"
          ? `${term.sort}#${term.index}`
          : `${term.kind}${term.args.map((arg) => this.of(arg)).join()}`;
    id = this.byShape.get(shape) ?? this.byShape.size;
    this.byShape.set(shape, id);
    this.byIdentity.set(term, id);
    return id;
  }
}

/** The first of each group of items that have the same key. */
export function distinctBy<Item>(items: Iterable<Item>, key: (item: Item) => unknown): Item[] {
  const first = new Map<unknown, Item>();
  for (const item of items) {
    const id = key(item);
    if (!first.has(id)) first.set(id, item);
  }
  return [...first.values()];
}

/** The first of each group of terms that have the same structure. */
export function distinctTerms(terms: readonly Term[]): Term[] {
  const ids = new TermIds();
  return distinctBy(terms, (term) => ids.of(term));
}

/** Whether some terms have a bit operation. */
export function hasBits(roots: readonly Term[]): boolean {
  return subterms(roots).some(isBitOperation);
}

/** The most choices between integers that some terms make in a row, each on the result of the one before. */
export function longestChain(roots: readonly Term[]): number {
  const depths = new Map<Term, number>();
  let longest = 0;
  for (const term of subterms(roots)) {
    const inner = operands(term).reduce(
      (most, arg) => Math.max(most, arg.sort === "Int" ? (depths.get(arg) ?? 0) : 0),
      0,
    );
    const depth = inner + Number(term.kind === "ite" && term.sort === "Int");
    depths.set(term, depth);
    longest = Math.max(longest, depth);
  }
  return longest;
}
