import { describe, expect, it } from "vitest";
import { FunctionMemory, verify } from "./index.js";

/** The verdict, and the parameters of each predicate that the search has to learn. */
async function searched(source, options = {}) {
  let arities = [];
  const onEvent = ({ kind, system }) => {
    if (kind === "system")
      arities = [...new Set(system.clauses.flatMap(({ body }) => body))].map(
        (index) => system.predicates[index].parameters.length,
      );
  };
  const { report } = await verify(source, { timeout: 40, onEvent, ...options });
  return [report.verdict, arities];
}

// Two bits count through: set up, loop, done.
const COUNTER = `(declare-fun s (Bool Bool Int Int) Bool)
(assert (forall ((x Int) (y Int)) (s false false x y)))
(assert (forall ((a Bool) (b Bool) (x Int) (y Int) (c Bool) (d Bool) (u Int) (v Int)) (=> (and (s a b x y)
  (or a b (and c (not d) (= u 0) (= v 0)))
  (or (not a) b (>= x 9) (and c (not d) (= u (+ x 1)) (= v (+ y 2))))
  (or (not a) b (< x 9) (and c d (= u x) (= v y)))
  (not b)) (s c d u v))))
(assert (forall ((x Int) (y Int)) (=> (and (s true true x y) (not (= y #))) false)))
(check-sat)`;

// The state holds `up`, the value that the last step could have taken, and both ends of a step say so.
const FLOW = `(declare-fun s (Int Int Int) Bool)
(assert (forall ((up Int) (old Int)) (s 0 up old)))
(assert (forall ((x Int) (up Int) (old Int) (go Bool) (y Int) (up2 Int) (old2 Int)) (=> (and (s x up old)
  (= up (+ old 2)) (= old2 x) (= up2 (+ old2 2)) (or (not go) (= y up2)) (or go (= y x))) (s y up2 old2))))
(assert (forall ((x Int) (up Int) (old Int)) (=> (and (s x up old) (= x #)) false)))
(check-sat)`;

describe("a transition system", () => {
  it("gets its loop back from a program counter", async () => {
    expect(await searched(COUNTER.replace("#", "18"))).toEqual(["safe", [2]]);
    expect(await searched(COUNTER.replace("#", "17"))).toEqual(["unsafe", [2]]);
  });

  it("loses the variables that others define", async () => {
    expect(await searched(FLOW.replace("#", "7"))).toEqual(["safe", [1]]);
    expect(await searched(FLOW.replace("#", "8"))).toEqual(["unsafe", [1]]);
  });

  it("is proved and refuted by ic3 alone", async () => {
    const idle = { name: "idle", start: () => ({ grow: () => undefined }) };
    expect((await searched(FLOW.replace("#", "(- 2)"), { learner: "ic3", sampler: idle }))[0]).toBe("safe");
    expect((await searched(COUNTER.replace("#", "17"), { learner: "ic3", sampler: idle }))[0]).toBe("unsafe");
  });
});

it("a memory verifies a caller again when the body that refuted it changes", async () => {
  const memory = new FunctionMemory();
  const file = (value) =>
    `/*@ assigns \\nothing; */ int get(void) { return ${value}; }\n/*@ ensures \\result == 1; */ int use(void) { return get(); }`;
  const caller = async (value) => (await verify(file(value), { language: "c", memory })).report.functions[1];
  expect(await caller(1)).toMatchObject({ verdict: "safe" });
  expect(await caller(1)).toMatchObject({ verdict: "safe", unchanged: true });
  expect(await caller(2)).toMatchObject({ verdict: "unsafe" });
});

it("a table lists a loop's first steps, where it settles only after them", async () => {
  const dip = (from) =>
    `var i: Int := 0; var speed: Int := -4; var height: Int := 0; while (*) { height += speed; speed += i; i++; } assert i < ${from} || height >= 0;`;
  const { report } = await verify(dip(7), { learner: "table" });
  expect([report.verdict, report.stats.learner]).toEqual(["safe", "table"]);
  expect((await verify(dip(6), { learner: "table" })).report.verdict).toBe("unsafe");
});
