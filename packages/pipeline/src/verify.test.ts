import { readFileSync } from "node:fs";
import { all, FALSE, int, SolverAbort, TRUE } from "@dtinv/core";
import { describe, expect, it } from "vitest";
import { checkInvariants, emit, verify } from "./index.js";

const example = (name) => readFileSync(new URL(`../../../examples/${name}`, import.meta.url), "utf8");
const reportOf = async (source, options) => (await verify(source, options)).report;
const figure1 = example("figure1.spl");
const COUNTDOWN = "var n, left: Int; assume n >= 0; left := n; while (left > 0) left--; assert left == 0;";
/** True, since a square is never 2 modulo 3, and out of reach of octagons. */
const BEYOND_OCTAGONS =
  "var i, s: Int; i := 0; s := 0;\nwhile (*) { s += 2 * i + 1; i++; }\nassert i >= 0;\nassert s % 3 != 2;";

describe("the search", () => {
  it.each(["default", "paper"])("prints Figure 1's invariant under the %s preset", async (preset) => {
    expect((await reportOf(figure1, { preset })).invariants).toEqual([
      { predicate: "loop_4", line: 4, variables: ["x", "y"], text: "x + y != 0", atoms: 1 },
    ]);
  });

  it.each(["phases.c", "parity.spl", "nested.c", "division.c", "clauses.smt2", "lock.sl"])(
    "proves %s with short invariants",
    async (name) => {
      const { verdict, stats } = await reportOf(example(name));
      expect(verdict).toBe("safe");
      expect(Math.max(...stats.atomsPerPredicate)).toBeLessThanOrEqual(6);
    },
  );

  it.each(["fact-tree", "ice-tree", "cart", "set-cover", "ice-template", "mcmc"])(
    "proves with %s alone, and says so",
    async (learner) => {
      expect(await reportOf(COUNTDOWN, { learner })).toMatchObject({
        verdict: "safe",
        stats: { learner, stages: { learners: [learner] } },
      });
    },
  );

  it("proves a polynomial invariant in Horn input", async () => {
    const source = `(declare-fun p (Int Int) Bool)(assert (p 0 0))
      (assert (forall ((i Int) (s Int)) (=> (p i s) (p (+ i 1) (+ s (* 3 i i) (* 3 i) 1)))))
      (assert (not (exists ((i Int) (s Int)) (and (p i s) (= i 1000) (distinct s 1000000000)))))`;
    expect((await reportOf(source)).verdict).toBe("safe");
  });

  it("finds a bug after millions of steps", async () => {
    const { counterexample } = await reportOf(
      "var i, j: Int; i := 0; j := 0; while (i < 3000000) { i++; if (i % 2 == 0) j++; } assert j != 1500000;",
    );
    expect([counterexample.steps, counterexample.states.at(-1).values]).toEqual([
      3_000_002,
      { i: "3000000", j: "1500000" },
    ]);
  });

  it("finds a bug that no random input hits", async () => {
    const { counterexample } = await reportOf(
      "var x, i: Int; i := 0; while (i < 3) { x := 7 * x + 1; i++; } assert x != 4234392;",
    );
    expect(counterexample.inputs).toMatchObject([{ name: "x", value: `${(4234392 - 57) / 343}` }]);
  });

  it("keeps to named features, and then names what is open and what is proved", async () => {
    const report = await reportOf(BEYOND_OCTAGONS, { features: ["octagon"], timeout: 8 });
    expect(report).toMatchObject({ verdict: "unknown", open: [{ line: 4 }], reason: expect.stringContaining("4:1") });
    expect(report.facts[0].text).toMatch(/i/);
  });

  it("gives the same invariants for one seed, also when calls run at once", async () => {
    const sources = ["nested.c", "phases.c", "nested.c", "phases.c"].map(example);
    const together = await Promise.all(sources.map((source) => reportOf(source, { seed: 5 })));
    const alone = [await reportOf(sources[0], { seed: 5 }), await reportOf(sources[1], { seed: 5 })];
    expect(together.map(({ model, stats }) => [model, stats.queries])).toEqual(
      [...alone, ...alone].map(({ model, stats }) => [model, stats.queries]),
    );
  });

  it("rejects with the reason of an abort", async () => {
    await expect(
      verify(BEYOND_OCTAGONS, { features: ["octagon"], signal: AbortSignal.timeout(200) }),
    ).rejects.toMatchObject({ name: "TimeoutError" });
  });

  it("answers unknown when the solver aborts, in a search and in a check", async () => {
    const check = () => {
      throw new SolverAbort("the solver aborted (no memory)");
    };
    const options = { openSolver: async () => ({ check, close() {} }), invariants: ["left >= 0"] };
    for (const analyse of [verify, checkInvariants])
      expect(await analyse(COUNTDOWN, options)).toMatchObject({
        report: { verdict: "unknown", reason: expect.stringContaining("no memory") },
        solverAborted: true,
      });
  });

  it("uses a hint without trusting it", async () => {
    const hinted = (hint) => `var x: Int; x := 0; while (x < 9) invariant ${hint}; { x += 2; } assert x == 9;`;
    expect((await reportOf(hinted("x <= 9"))).verdict).toBe("unsafe");
    const source = BEYOND_OCTAGONS.replace("(*)", "(*) invariant i >= 0 && s == i * i;").replace(
      "s % 3 != 2",
      "s >= i * i",
    );
    expect(await reportOf(source, { features: ["octagon"] })).toMatchObject({ verdict: "safe", stats: { rounds: 0 } });
  });
});

describe("Horn and SyGuS input", () => {
  const chain = (
    query,
  ) => `(declare-fun |first step| (Int) Bool)(declare-fun b (Int Int) Bool)(declare-fun c (Int) Bool)(declare-fun unused (Bool) Bool)
    (assert (|first step| 4))(assert (forall ((x Int) (y Int)) (=> (and (|first step| x) (> y x)) (b x y))))
    (assert (forall ((x Int) (y Int)) (=> (or (b x y) (and (c x) (= y (+ x 1)))) (c y))))(assert (not (c ${query})))`;

  it("defines every predicate, inlined and unused ones too, and carries a failure back", async () => {
    const { problem, outcome } = await verify(chain(4));
    expect(emit("model", problem, outcome).match(/^sat|define-fun (\|.*?\||\S+)/g)).toEqual([
      "sat",
      "define-fun |first step|",
      "define-fun b",
      "define-fun c",
      "define-fun unused",
    ]);
    expect((await reportOf(chain(5))).counterexample.states.map(({ predicate }) => predicate)).toEqual([
      "first step",
      "b",
      "c",
    ]);
  });

  it("reads the query dialect with SMT-LIB's div", async () => {
    const source = (value) =>
      `(declare-rel r (Int))(declare-var x Int)(rule (r (div (- 7) 2)))(query (and (r x) (= x (- ${value}))))`;
    expect([(await reportOf(source(4))).verdict, (await reportOf(source(3))).verdict]).toEqual(["unsafe", "safe"]);
  });

  it("stays exact where a start constrains what every step overwrites", async () => {
    const source = (
      first,
    ) => `(synth-inv i ((u Int) (k Int)))(define-fun a ((u Int) (k Int)) Bool (and (= u ${first}) (= k 0)))
      (define-fun t ((u Int) (k Int) (u! Int) (k! Int)) Bool (= k! (ite (= k 0) (+ u 1) k)))(define-fun g ((u Int) (k Int)) Bool (<= k 5))(inv-constraint i a t g)`;
    const { problem, outcome } = await verify(source(5));
    expect([(await reportOf(source(4))).verdict, emit("model", problem, outcome)]).toEqual(["safe", "infeasible\n"]);
  });

  it("treats a declared variable in a definition as arbitrary", async () => {
    const source = `(synth-inv i ((k Int)))(declare-var v Int)(define-fun a ((k Int)) Bool (= k 0))
      (define-fun t ((k Int) (k! Int)) Bool (= k! (+ k v)))(define-fun g ((k Int)) Bool (= k 0))(inv-constraint i a t g)`;
    expect((await reportOf(source)).verdict).toBe("unsafe");
  });

  it.each(["bug.c", "nested.c", "lock.sl"])("keeps the verdict of %s through --emit horn", async (name) => {
    const { problem, report } = await verify(example(name));
    expect((await reportOf(emit("horn", problem))).verdict).toBe(report.verdict);
  });
});

describe("a plug-in", () => {
  it.each([
    ["throws", () => JSON.parse("{"), /"mine" threw an error/],
    ["returns text", () => "x > 0", /"mine" returned something invalid: a string is not a term/],
    ["returns a number", () => int(1), /an integer term, not a formula/],
    ["invents a variable", () => ({ kind: "variable", sort: "Bool", index: 9 }), /no Bool variable number 9/],
    ["changes a shared constant", () => Object.assign(TRUE, { value: 0n }), /threw an error/],
  ])("that %s gets a clear error", async (_, learn, reason) => {
    expect(await reportOf(figure1, { learner: { name: "mine", learn } })).toMatchObject({
      verdict: "error",
      reason: expect.stringMatching(reason),
    });
  });

  it("cannot prove with a wrong candidate, and gets no help from another learner", async () => {
    const learner = { name: "liar", start: () => ({ propose: () => ({ candidate: [FALSE] }) }) };
    expect(await reportOf(figure1, { learner, timeout: 1.5 })).toMatchObject({
      verdict: "unknown",
      stats: { learner: "liar" },
    });
  });

  it("cannot refute with a wrong label", async () => {
    const start = ({ sample }) => ({
      grow() {
        sample.markGood(sample.point(0, [0n, 0n]), []);
        sample.markBad(sample.point(0, [0n, 0n]), []);
      },
    });
    expect((await reportOf(figure1, { sampler: { name: "liar", start } })).verdict).toBe("unknown");
  });

  it("cannot grow the sample without end", async () => {
    const start = ({ sample, meter }) => ({
      grow() {
        for (let x = 0n; x < 1_100_000n; x++) {
          sample.point(0, [x, 0n]);
          meter.spend(1);
        }
      },
    });
    const { verdict, reason, stats } = await reportOf(figure1, { sampler: { name: "flood", start } });
    expect([verdict, reason]).toEqual(["unknown", expect.stringContaining("the sample grew past a million states")]);
    expect(stats.samples.unlabelled).toBeLessThan(1_000_100);
  });

  it("may be a feature set", async () => {
    const features = [{ name: "none", terms: () => [all([]), "x"] }];
    expect((await reportOf(figure1, { features })).reason).toMatch(/feature set "none" returned something invalid/);
  });
});

describe("checking a person's invariant", () => {
  const statuses = async (source, ...invariants) => {
    const { report } = await checkInvariants(source, { invariants });
    return report.conditions?.map(({ status }) => status).join(" ") ?? report.reason;
  };

  it.each([
    ["x + y != 0", "holds holds holds"],
    ["x + y > 0", "fails holds holds"],
    ["x != 0 || y != 0", "holds fails holds"],
    ["true", "holds holds fails"],
    ["x + z > 0", 'in the invariant "x + z > 0" at column 5: "z" is not a variable in scope here'],
  ])("%s", async (invariant, expected) => expect(await statuses(figure1, invariant)).toBe(expected));

  it("takes one invariant per line, or the file's annotations", async () => {
    const nested = example("nested.c");
    expect(await statuses(nested, "cells >= 0")).toMatch(/loops at lines 8, 9/);
    expect(
      await statuses(
        nested,
        "8:cells == 8 * row && row <= rows",
        "9:cells == 8 * row + column && row < rows && column <= 8",
      ),
    ).toBe("holds holds holds");
    const { problem, outcome } = await verify(nested);
    expect(await statuses(emit("acsl", problem, outcome))).toBe("holds holds holds");
  });
});
