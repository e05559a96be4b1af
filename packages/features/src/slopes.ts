import { Algebra, abs, distinctBy, int, mul, polynomialKey, primitive, sum, type Term } from "@dtinv/core";

/** Each term without its scale and offset, and without repeats. Formulas stay as they are. */
export function distinctSlopes(terms: readonly Term[]): Term[] {
  const algebra = new Algebra();
  const slopes = terms.filter(({ sort }) => sort === "Int").map((term) => primitive(algebra.polynomial(term)).slope);
  const distinct = distinctBy(
    slopes.filter(({ size }) => size > 0),
    polynomialKey,
  );
  return [...distinct.map((slope) => algebra.term(slope)), ...terms.filter(({ sort }) => sort === "Bool")];
}

/** The weighted sum of some terms. */
export function weighted(coefficients: readonly bigint[], terms: readonly Term[]): Term {
  return sum(terms.map((term, i) => mul(int(coefficients[i]), term)));
}

/** Every pair of items, each once. */
export function pairs<Item>(items: readonly Item[]): [Item, Item][] {
  return items.flatMap((first, i) => items.slice(i + 1).map((second): [Item, Item] => [first, second]));
}

/** Whether no coefficient is larger than a limit. */
export function isModest(coefficients: readonly bigint[], limit: bigint): boolean {
  return coefficients.every((value) => abs(value) <= limit);
}

/** The integer sides of the program's comparisons. */
export function guardSlopes(guards: readonly Term[]): Term[] {
  return distinctSlopes(guards.flatMap((guard) => ("args" in guard ? [guard.args[0]] : [])));
}
