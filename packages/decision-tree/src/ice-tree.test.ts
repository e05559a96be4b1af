import { add, holds, int, le, Meter, Random, tabulate, treeToFormula, variable } from "@dtinv/core";
import fc from "fast-check";
import { expect, it } from "vitest";
import { taskOf } from "../../../tests/systems.js";
import { cart, iceTree } from "./index.js";

const state = fc.tuple(fc.integer({ min: -4, max: 4 }), fc.integer({ min: -4, max: 4 }));
const states = fc.array(state, { maxLength: 6 });

it("ice-tree respects labels and implications", () => {
  fc.assert(
    fc.property(states, states, fc.array(fc.tuple(state, state), { maxLength: 12 }), (good, bad, links) => {
      const task = taskOf({ good, bad, links });
      fc.pre(task.sample.conflicts.length === 0);
      const [formula] = iceTree.start(task).propose().candidate;
      const inside = (each) => holds(formula, each.map(BigInt));
      expect(good.every(inside) && !bad.some(inside)).toBe(true);
      expect(links.every(([from, to]) => !inside(from) || inside(to))).toBe(true);
    }),
  );
});

it("ice-tree needs no test for a state that the proved facts exclude", () => {
  const task = taskOf({ good: [[0, 0]], bad: [[5, 0]], facts: [le(variable(0), int(3))] });
  expect(iceTree.start(task).propose().trees()[0].split).toBeUndefined();
});

it("ice-tree gives up where the features cannot tell a good state from a bad one", () => {
  expect(iceTree.start(taskOf({ good: [[0, 0]], bad: [[0, 1]], features: [variable(0)] })).propose()).toBeUndefined();
});

it("cart still fits its table after pruning", () => {
  const features = [variable(0), variable(1), add(variable(0), variable(1))];
  fc.assert(
    fc.property(fc.uniqueArray(state, { selector: String, minLength: 2, maxLength: 40 }), fc.nat(), (rows, seed) => {
      const [good, bad] = [0, 1].map((side) => rows.filter((_, i) => i % 2 === side).map((row) => row.map(BigInt)));
      const formula = treeToFormula(
        cart().learn(tabulate(features, good, bad), { meter: new Meter(), random: new Random(seed) }),
      );
      expect(good.every((row) => holds(formula, row)) && !bad.some((row) => holds(formula, row))).toBe(true);
    }),
  );
});
