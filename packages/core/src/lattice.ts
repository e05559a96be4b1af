import type { State } from "./evaluate.js";
import { abs, gcd, indices } from "./integers.js";
import { divideValues } from "./term.js";

/** `coefficients · x = value`, or the same modulo `modulus` if that is not 0. */
export interface LinearRelation {
  readonly coefficients: readonly bigint[];
  readonly value: bigint;
  readonly modulus: bigint;
}

/** The dot product. */
export function dot(coefficients: readonly bigint[], point: State): bigint {
  let total = 0n;
  for (let i = 0; i < coefficients.length; i++) if (coefficients[i] !== 0n) total += coefficients[i] * point[i];
  return total;
}

function subtractMultiple(row: bigint[], other: readonly bigint[], factor: bigint, from: number): void {
  if (factor !== 0n) for (let i = from; i < row.length; i++) if (other[i] !== 0n) row[i] -= factor * other[i];
}

/**
 * The smallest affine lattice that holds some integer points. It knows every linear equality and every linear
 * congruence that the points share, exactly.
 */
export class Lattice {
  private origin: State | undefined;
  /** Generators in Hermite normal form, by the column of their first entry. */
  private readonly rows: (bigint[] | undefined)[] = [];
  private cached: LinearRelation[] | undefined;
  private everything = false;

  /** Adds a point, and says whether the lattice grew. */
  add(point: State): boolean {
    if (this.everything) return false;
    if (!this.origin) {
      this.origin = point;
      this.cached = undefined;
      return true;
    }
    const origin = this.origin;
    let rest = point.map((value, i) => value - origin[i]);
    let grew = false;
    for (let column = 0; column < rest.length; column++) {
      if (rest[column] === 0n) continue;
      let row = this.rows[column];
      if (row) subtractMultiple(rest, row, rest[column] / row[column], column);
      if (rest[column] === 0n) continue;
      grew = true;
      row ??= rest.map(() => 0n);
      while (rest[column] !== 0n) {
        subtractMultiple(row, rest, row[column] / rest[column], column);
        [row, rest] = [rest, row];
      }
      this.rows[column] = row[column] < 0n ? row.map((value) => -value) : row;
    }
    if (grew) this.normalise();
    return grew;
  }

  private normalise(): void {
    this.cached = undefined;
    this.rows.forEach((row, column) => {
      if (!row) return;
      for (const above of this.rows.slice(0, column)) {
        if (above) subtractMultiple(above, row, divideValues("div", above[column], row[column]), column);
      }
    });
    this.everything = this.origin?.every((_, column) => this.rows[column]?.[column] === 1n) ?? false;
  }

  /** Relations that together describe the lattice: at most one per coordinate, over it and those before it. */
  relations(): readonly LinearRelation[] {
    const origin = this.origin;
    if (!origin) return [];
    this.cached ??= indices(origin.length).flatMap((column) => {
      // Back-substitution finds the functional that is 0 on every generator before this column's own.
      let coefficients = origin.map((_, i): bigint => (i === column ? 1n : 0n));
      for (let pivot = column - 1; pivot >= 0; pivot--) {
        const row = this.rows[pivot];
        const excess = row ? dot(coefficients, row) : 0n;
        if (!row || excess === 0n) continue;
        const common = gcd(excess, row[pivot]);
        coefficients = coefficients.map((value) => value * (row[pivot] / common));
        coefficients[pivot] = -excess / common;
      }
      const own = this.rows[column];
      const modulus = own ? abs(dot(coefficients, own)) : 0n;
      if (modulus === 1n) return [];
      if (modulus === 0n) return [{ coefficients, value: dot(coefficients, origin), modulus }];
      const balanced = coefficients.map(
        (value) => divideValues("mod", value + (modulus - 1n) / 2n, modulus) - (modulus - 1n) / 2n,
      );
      return [{ coefficients: balanced, value: divideValues("mod", dot(balanced, origin), modulus), modulus }];
    });
    return this.cached;
  }
}
