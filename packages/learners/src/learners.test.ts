import { openSolver } from "@dtinv/checker";
import { holds, sub, variable } from "@dtinv/core";
import { asLearner } from "@dtinv/engine";
import { describe, expect, it } from "vitest";
import { taskOf } from "../../../tests/systems.js";
import { iceTemplate, mcmc, setCover } from "./index.js";

const solver = await openSolver();
const [x, y] = [variable(0), variable(1)];

function learn(learner, data) {
  const task = taskOf({ features: [x, y, sub(x, y)], solver, ...data });
  task.meter.limit = 3_000_000;
  const formula = asLearner(learner).start(task).propose()?.candidate[0];
  return formula && ((state) => holds(formula, state.map(BigInt)));
}

describe.each([setCover, iceTemplate, mcmc])("$name", (learner) => {
  it.each([
    [
      "a conjunction",
      [
        [0, 0],
        [2, 1],
        [5, 5],
      ],
      [
        [-1, -1],
        [1, 2],
        [3, 5],
      ],
    ],
    [
      "a disjunction",
      [
        [-2, 0],
        [2, 0],
        [-1, 0],
        [1, 0],
      ],
      [[0, 0]],
    ],
  ])("learns %s", (_, good, bad) => {
    const inside = learn(learner, { good, bad });
    expect([good.every(inside), bad.some(inside)]).toEqual([true, false]);
  });

  it("gives up where no feature tells two states apart", () => {
    expect(learn(learner, { good: [[0, 0]], bad: [[0, 1]], features: [x] })).toBeUndefined();
  });
});

it.each([iceTemplate, mcmc])("$name respects an implication", (learner) => {
  const inside = learn(learner, {
    good: [[0, 0]],
    bad: [[2, 0]],
    links: [
      [
        [-1, 0],
        [2, 0],
      ],
      [
        [1, 0],
        [5, 0],
      ],
    ],
  });
  expect([inside([0, 0]), inside([-1, 0]), !inside([1, 0]) || inside([5, 0])]).toEqual([true, false, true]);
});
