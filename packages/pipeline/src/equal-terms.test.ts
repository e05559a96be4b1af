import { readFileSync } from "node:fs";
import { and, ge, int, le, TRUE, variable } from "@dtinv/core";
import { cart, factTree, iceTree } from "@dtinv/decision-tree";
import { automatic, octagon } from "@dtinv/features";
import { ic3, setCover, table } from "@dtinv/learners";
import { randomSampler } from "@dtinv/sampler";
import { describe, expect, it } from "vitest";
import { verify } from "./index.js";

async function resultOf(source, options) {
  const { stats, ...report } = (await verify(source, options)).report;
  return { ...report, rounds: stats.rounds, queries: stats.queries, samples: stats.samples, stages: stats.stages };
}

describe.each(["phases.c", "nested.c", "parity.spl", "division.c"])("on %s, a built-in stage as a plug-in", (name) => {
  const source = readFileSync(`examples/${name}`, "utf8");

  it("gives the same result as the default", async () => {
    const own = await resultOf(source, {
      learner: [factTree(), table, ic3, iceTree],
      features: [automatic],
      sampler: randomSampler,
    });
    expect(own.verdict).toBe("safe");
    expect(own).toEqual(await resultOf(source));
  });
});

it.each([factTree(), iceTree, cart(), setCover])(
  "$name gives the same result as a plug-in and by name",
  async (learner) => {
    const source = readFileSync("examples/figure1.spl", "utf8");
    const own = await resultOf(source, { learner, features: [octagon] });
    expect(own.verdict).toBe("safe");
    expect(own).toEqual(await resultOf(source, { learner: learner.name, features: ["octagon"] }));
  },
);

const COUNTER = "var n: Int := 0; while (n < 7) n++; assert n == 7;";

it("gives a plug-in's guesses to Houdini", async () => {
  const guesses = () => [and(le(variable(0), int(7)), ge(variable(0), int(3)))];
  const learner = { name: "guesser", start: () => ({ propose: () => undefined, guesses }) };
  expect(await resultOf(COUNTER, { learner })).toMatchObject({ verdict: "safe", invariants: [{ text: "n <= 7" }] });
  const malformed = { name: "guesser", start: () => ({ propose: () => undefined, guesses: () => [TRUE, TRUE] }) };
  expect((await resultOf(COUNTER, { learner: malformed })).reason).toMatch(/"guesser" returned something invalid/);
});

it("lets any learners take turns", async () => {
  const idle = { name: "idle", learn: () => undefined };
  expect((await verify(COUNTER, { learner: [idle, "cart"] })).report.stats).toMatchObject({
    learner: "cart",
    stages: { learners: ["idle", "cart"] },
  });
});
