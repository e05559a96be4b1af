import { gcd, type State } from "@dtinv/core";

/** A product of coordinates, by their ascending indices. */
export type Product = readonly number[];

/** A polynomial that is zero on every point. The last product is its leader. */
export interface Vanishing {
  readonly products: readonly Product[];
  readonly coefficients: readonly bigint[];
}

/** Products of two residues stay exact in a double. */
const PRIME = 67_108_859;
const LARGEST_FRACTION = 5000;
/** An equality is trusted only if there are this many more points than it took to find it. */
const SPARE_POINTS = 12;

const reduce = (value: number): number => value - Math.floor(value / PRIME) * PRIME;

/** Runs Euclid's algorithm on the prime and a residue until the remainder is small: `remainder ≡ factor * residue`. */
function euclid(residue: number, limit: number): { remainder: number; factor: number } {
  let [a, remainder, earlier, factor] = [PRIME, residue, 0, 1];
  while (remainder > limit) {
    const quotient = Math.floor(a / remainder);
    [a, remainder, earlier, factor] = [remainder, a - quotient * remainder, factor, earlier - quotient * factor];
  }
  return { remainder, factor };
}

/** The integers in the proportions that some residues stand for, if they are small fractions. */
function reconstruct(residues: readonly number[]): bigint[] | undefined {
  const fractions = residues.map((residue) => euclid(residue, LARGEST_FRACTION));
  if (fractions.some(({ factor }) => Math.abs(factor) > LARGEST_FRACTION)) return undefined;
  const scale = fractions.reduce(
    (common, { factor }) => (common * BigInt(Math.abs(factor))) / gcd(common, BigInt(factor)),
    1n,
  );
  return fractions.map(({ remainder, factor }) => (BigInt(remainder) * scale) / BigInt(factor));
}

function divides(small: Product, large: Product): boolean {
  let found = 0;
  for (const index of large) if (index === small[found]) found++;
  return found === small.length;
}

/**
 * A small basis of the polynomials that vanish on some distinct points (Buchberger and Möller). Degrees are tried in
 * turn, and a multiple of an earlier leader is skipped. The null space is found modulo a prime, and each of its
 * vectors is then confirmed in exact arithmetic. It stops where the points are too few, or at `mostProducts`.
 */
export function vanishingPolynomials(points: readonly State[], degree: number, mostProducts: number): Vanishing[] {
  const rows = points.slice(0, mostProducts + 4 * SPARE_POINTS);
  const coordinates = (points[0] ?? []).map((_, axis) =>
    Float64Array.from(rows, (point) => reduce(Number(point[axis] % BigInt(PRIME)))),
  );
  const basis: { product: Product; pivot: number; values: Float64Array; recipe: Float64Array }[] = [];
  const leaders: Product[] = [];
  const found: Vanishing[] = [];
  let layer: Product[] = [[]];
  for (let reached = 0; reached <= degree; reached++) {
    const independent: Product[] = [];
    for (const product of layer.filter((each) => !leaders.some((leader) => divides(leader, each)))) {
      if (basis.length >= Math.min(mostProducts, rows.length - SPARE_POINTS)) return found;
      const values = Float64Array.from(rows, (_, row) =>
        product.reduce((value, axis) => reduce(value * coordinates[axis][row]), 1),
      );
      const recipe = new Float64Array(basis.length + 1).fill(1, basis.length);
      for (const earlier of basis) {
        const factor = values[earlier.pivot];
        if (factor === 0) continue;
        for (let i = earlier.pivot; i < values.length; i++) values[i] = reduce(values[i] - factor * earlier.values[i]);
        for (let i = 0; i < earlier.recipe.length; i++) recipe[i] = reduce(recipe[i] - factor * earlier.recipe[i]);
      }
      const pivot = values.findIndex((value) => value !== 0);
      if (pivot >= 0) {
        const inverse = reduce(euclid(values[pivot], 1).factor);
        basis.push({
          product,
          pivot,
          values: values.map((value) => reduce(value * inverse)),
          recipe: recipe.map((value) => reduce(value * inverse)),
        });
        independent.push(product);
        continue;
      }
      leaders.push(product);
      const products = [...basis.map((each) => each.product), product].filter((_, i) => recipe[i] !== 0);
      const coefficients = reconstruct([...recipe].filter((value) => value !== 0));
      const valueAt = (point: State): bigint =>
        products.reduce(
          (total, each, i) => total + each.reduce((value, axis) => value * point[axis], coefficients?.[i] ?? 0n),
          0n,
        );
      if (coefficients && points.every((point) => valueAt(point) === 0n)) found.push({ products, coefficients });
    }
    layer = coordinates.flatMap((_, axis) =>
      independent.filter((product) => (product.at(-1) ?? 0) <= axis).map((product) => [...product, axis]),
    );
  }
  return found;
}
