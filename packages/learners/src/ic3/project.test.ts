import { add, all, eq, holds, indices, int, ite, le, mod, mul, not, or, Random, variable } from "@dtinv/core";
import { expect, it } from "vitest";
import { project } from "./project.js";

const VALUES = indices(41).map((index) => BigInt(index - 20));

it("a projection holds in the model, and only where the other variable has a value", () => {
  const random = new Random(1);
  const small = () => int(random.between(-3, 3));
  const sum = () => add(mul(small(), variable(0)), mul(small(), variable(1)), small());
  const term = () => random.pick([sum, sum, () => mod(sum(), 3), () => ite(le(sum(), int(0)), sum(), small())])();
  const literal = () => random.pick([(atom) => atom, not])(random.pick([le, le, eq])(term(), small()));
  let general = 0;
  for (let round = 0; round < 400; round++) {
    const model = [BigInt(random.between(-2, 2)), BigInt(random.between(-2, 2))];
    const formulas = indices(5)
      .map(() => or(literal(), literal()))
      .filter((formula) => holds(formula, model));
    const cube = all(project(formulas, model, 1, 1));
    const inside = [-3n, -2n, -1n, 0n, 1n, 2n, 3n].filter((kept) => holds(cube, [kept]));
    expect(inside).toContain(model[1]);
    expect(inside.filter((kept) => !VALUES.some((other) => holds(all(formulas), [other, kept])))).toEqual([]);
    if (inside.length > 1) general++;
  }
  expect(general).toBeGreaterThan(200);
});
