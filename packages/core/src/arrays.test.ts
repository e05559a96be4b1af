import { describe, expect, it } from "vitest";
import {
  add,
  and,
  bound,
  Cells,
  eq,
  evaluate,
  forall,
  holds,
  Instantiator,
  implies,
  int,
  le,
  limitsOf,
  lt,
  not,
  Random,
  select,
  store,
  subterms,
  toInfix,
  total,
  variable,
} from "./index.js";

const [a, n] = [variable(0, "Array"), variable(1)];
const k = bound(0);
const below = (end, fact) => forall(k, implies(and(le(int(0), k), lt(k, end)), fact));
const listed = (values) => values.reduce((cells, value, index) => cells.with(index, value), Cells.repeating([0]));

describe("Cells", () => {
  it("agrees with a map, and keeps each earlier version", () => {
    const random = new Random(1);
    const versions = [[Cells.repeating([7]), new Map()]];
    for (let count = 0; count < 500; count++) {
      const [cells, map] = random.pick(versions);
      const index = random.pick([random.between(-20, 20), random.between(-1e9, 1e9), 2n ** 70n]);
      versions.push([cells.with(index, count), new Map(map).set(index, count)]);
    }
    for (const [cells, map] of versions)
      for (const index of [...map.keys(), -3, 0, 5]) expect(cells.at(index)).toBe(map.get(index) ?? 7);
  });

  it("compares contents, however they were made", () => {
    expect(Cells.repeating([1, 1]).equals(Cells.repeating([1]).with(4, 1))).toBe(true);
    expect(Cells.repeating([1, 2]).equals(Cells.repeating([1, 2, 1]))).toBe(false);
  });
});

describe("a quantifier", () => {
  const small = below(n, le(select(a, k), int(5)));

  it("is evaluated over its range", () => {
    expect([2n, 3n].map((end) => holds(small, [listed([1, 5, 6]), end]))).toEqual([true, false]);
    expect(limitsOf(small).greatest.map((end) => evaluate(end, [0n, 3n]))).toEqual([2n]);
  });

  it("is printed as a person writes it", () => {
    expect(toInfix(small, ["a", "n"])).toBe("\\forall integer k; 0 <= k < n ==> a[k] <= 5");
  });

  it("is taken at the cells that a goal reads", () => {
    const goal = not(le(select(a, add(n, int(-1))), int(5)));
    const ground = Instantiator.over(["Array", "Int"]).instantiate([small, goal], { rounds: 1 });
    expect(subterms(ground).some(({ kind }) => kind === "forall")).toBe(false);
    expect(holds(and(...ground), [listed([0, 9]), 2n])).toBe(false);
    expect(holds(and(...ground), [listed([0]).with(-1, 9), 0n])).toBe(true);
  });
});

it("sums the cells of a range, and none of an empty one", () => {
  const sum = total(store(a, int(1), int(10)), int(1), n);
  expect([4n, 0n].map((end) => evaluate(sum, [listed([1, 2, 3, 4]), end]))).toEqual([17n, 0n]);
  expect(holds(eq(a, store(a, int(0), int(1))), [listed([1]), 0n])).toBe(true);
});
