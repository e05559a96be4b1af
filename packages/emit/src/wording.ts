import { conjuncts, distinctBy, isScalar, type Problem, type Term, TermIds } from "@dtinv/core";

/** One clause of an invariant. It has `text` if the input's own words say it. */
export interface Worded {
  readonly formula: Term;
  readonly text?: string;
}

/** An invariant as clauses, with the facts about integers first. Parts that a guess stands for get its words. */
export function wordedClauses({ guesses, annotations }: Problem, predicate: number, invariant: Term): Worded[] {
  const ids = new TermIds();
  const parts = conjuncts(invariant);
  const all = new Set(parts.map((part) => ids.of(part)));
  const left = new Set(all);
  const fitting = (guesses?.()[predicate] ?? annotations?.[predicate] ?? []).filter(({ formula }) =>
    conjuncts(formula).every((part) => all.has(ids.of(part))),
  );
  const clauses: Worded[] = [];
  for (const wording of fitting.toSorted((a, b) => conjuncts(b.formula).length - conjuncts(a.formula).length)) {
    const covered = conjuncts(wording.formula).filter((part) => left.delete(ids.of(part)));
    if (covered.length > 0) clauses.push(wording);
  }
  const rest = distinctBy(
    parts.filter((part) => left.has(ids.of(part))),
    (part) => ids.of(part),
  );
  const rank = ({ formula }: Worded): number => Number(!isScalar([formula]));
  return [...rest.map((formula) => ({ formula })), ...clauses].sort((a, b) => rank(a) - rank(b));
}
