import { add, type FeatureSet, int, mod, mul, sub, type Term } from "@dtinv/core";
import { distinctSlopes, guardSlopes, pairs } from "./slopes.js";

/** Pairs grow with the square of the variables, so only the first so many form them. */
const MOST_PAIRED = 24;

function sumsAndDifferences(variables: readonly Term[]): Term[] {
  return pairs(variables.slice(0, MOST_PAIRED)).flatMap(([x, y]) => [sub(x, y), add(x, y)]);
}

/** Each variable, and the sum and the difference of each pair. */
export const octagon: FeatureSet = {
  name: "octagon",
  terms: ({ variables }) => [...variables, ...sumsAndDifferences(variables)],
};

/** The variables, the quantities that the program compares, and its comparisons themselves. */
export const guards: FeatureSet = {
  name: "guards",
  terms: (context) => [...context.variables, ...guardSlopes(context.guards), ...context.guards],
};

/** Slopes whose coefficients are the program's small constants: `x ± c * y` for pairs, and `x ± y ± z` for triples. */
export const constant: FeatureSet = {
  name: "constant",
  terms: ({ variables, constants }) => {
    const few = variables.slice(0, 8);
    const factors = [...new Set([1n, 2n, ...constants.filter((value) => value > 2n && value <= 1000n)])].slice(
      0,
      few.length > 4 ? 3 : 6,
    );
    const scaled = factors.flatMap((factor) =>
      pairs(few).flatMap(([x, y]) =>
        [
          [x, y],
          [y, x],
        ].flatMap(([a, b]) => [sub(a, mul(int(factor), b)), add(a, mul(int(factor), b))]),
      ),
    );
    const triples = few
      .slice(0, 6)
      .flatMap((x, i) => sumsAndDifferences(few.slice(i + 1, 6)).flatMap((rest) => [sub(x, rest), add(x, rest)]));
    return distinctSlopes([...variables, ...scaled, ...triples]);
  },
};

/** The octagon, and remainders by 2 and by the program's divisors (or, if it has none, its small constants). */
export const modulus: FeatureSet = {
  name: "modulus",
  terms: ({ variables, moduli, constants }) => {
    const divisors = [
      ...new Set([
        2n,
        ...(moduli.length > 0 ? moduli : constants).filter(
          (value) => value > 1n && value < (moduli.length > 0 ? 256n : 11n),
        ),
      ]),
    ].slice(0, 4);
    const combined = variables.length <= 5 ? pairs(variables).map(([x, y]) => sub(x, y)) : [];
    return [
      ...variables,
      ...sumsAndDifferences(variables),
      ...[...variables, ...combined].flatMap((term) => divisors.map((divisor) => mod(term, divisor))),
    ];
  },
};

/** The octagon, squares and products, and each variable's distance from one of those. */
export const quadratic: FeatureSet = {
  name: "quadratic",
  terms: ({ variables }) => {
    const few = variables.slice(0, 6);
    const products = [...few.map((x) => mul(x, x)), ...pairs(few).map(([x, y]) => mul(x, y))];
    return [
      ...variables,
      ...sumsAndDifferences(variables),
      ...products,
      ...products.flatMap((product) => few.map((z) => sub(product, z))),
    ];
  },
};
