import {
  all,
  apply,
  bound,
  type Candidate,
  conjuncts,
  disjuncts,
  forall,
  type HornSystem,
  isScalar,
  openIn,
  type Simplifier,
  some,
  substitute,
  type Term,
  TermIds,
  variable,
  variablesOf,
} from "@dtinv/core";
import { isRowCell, type View } from "./views.js";

/** A system over integers that stands for one with arrays. Its proofs carry back, but its failures need not be real. */
export interface Abstraction {
  readonly system: HornSystem;
  /** The view behind each of its predicates. */
  readonly views: readonly View[];
  /** The clause with arrays that each of its own comes from. */
  readonly sources: readonly number[];
}

/** A formula for all values of the indices that it mentions. */
export function forAllRows(formula: Term): Term {
  return openIn(formula)
    .toSorted((a, b) => b - a)
    .reduce((body, number) => forall(bound(number), body), formula);
}

/** A formula over a view's columns as quantified formulas, one for each fact: `forall k. range ==> fact`. */
function quantify({ columns, shape }: View, formula: Term, simplify: Simplifier): Term[] {
  if (shape === "scalars") return conjuncts(substitute(simplify(formula), columns));
  const ids = new TermIds();
  const readsCell = (part: Term): boolean => [...variablesOf(part)].some((index) => isRowCell(columns[index]));
  const groups = new Map<number, { outside: Term; facts: Term[] }>();
  for (const lemma of conjuncts(formula)) {
    const parts = disjuncts(lemma);
    const outside = some(parts.filter((part) => !readsCell(part)));
    const group = groups.get(ids.of(outside)) ?? { outside, facts: [] };
    group.facts.push(some(parts.filter(readsCell)));
    groups.set(ids.of(outside), group);
  }
  return [...groups.values()].flatMap(({ outside, facts }) =>
    conjuncts(simplify(all(facts))).map((fact) => forAllRows(substitute(some([outside, fact]), columns))),
  );
}

/** The invariants of a system with `count` predicates that some invariants of its abstraction stand for. Scalar facts come first. */
export function liftFormulas(
  { views }: Abstraction,
  candidate: Candidate,
  count: number,
  simplify: Simplifier,
): Candidate {
  const parts = Array.from({ length: count }, (): Term[] => []);
  for (const [index, view] of views.entries())
    parts[view.predicate].push(...quantify(view, candidate[index], simplify));
  return parts.map(all);
}

/** A simplifier that is shown a new variable in place of each cell, sum and quantifier. */
export function aroundArrays(simplify: Simplifier): Simplifier {
  return (formula) => {
    if (isScalar([formula])) return simplify(formula);
    const ids = new TermIds();
    const hidden = new Map<number, Term>();
    const images: Term[] = [];
    const first = Math.max(-1, ...variablesOf(formula)) + 1;
    const done = new Map<Term, Term>();
    const hide = (term: Term): Term => {
      if (!("args" in term)) return term;
      const isOpaque = term.kind === "forall" || term.kind === "bound" || term.args[0].sort === "Array";
      if (!isOpaque) {
        const result = done.get(term) ?? apply(term.kind, term.args.map(hide));
        done.set(term, result);
        return result;
      }
      const name = hidden.get(ids.of(term)) ?? variable(first + hidden.size, term.sort);
      if (name.kind === "variable") images[name.index] = term;
      hidden.set(ids.of(term), name);
      return name;
    };
    return substitute(simplify(hide(formula)), images);
  };
}
