import { InputError, Refusal, TRUE } from "@dtinv/core";
import { describeCrossCheck, toReport } from "@dtinv/emit";
import { describe, expect, it } from "vitest";
import { CrossChecker } from "./cross-check.js";
import { checkInvariants, FunctionMemory, read, verify } from "./index.js";
import { refusedAnalysis } from "./refused.js";

const options = { file: "t.c", timeout: 30 };
const counting = (claim) => `int main(void) {
  int n = __VERIFIER_nondet_int(), i = 0;
  assume(0 <= n && n < 100);
  while (i < n) i++;
  assert(${claim});
}`;

/** The report once a verdict that no search gave has been held against the interpreter. */
function planted(problem, outcome) {
  return toReport("t.c", problem, CrossChecker.of(problem, {}).judge(outcome), { totalSeconds: 0 });
}

function plantedProof(source, ...texts) {
  const { functions, ...whole } = read(source, options);
  const problem = functions?.[0].problem ?? whole;
  const invariants = problem.system.predicates.map((_, i) => (texts[i] ? problem.parseFormula(texts[i], i) : TRUE));
  return planted(problem, { verdict: "safe", invariants, trees: [] });
}

/** The search's counterexample, with another value for each of its choices. */
async function plantedFailure(source, value) {
  const { problem, outcome } = await verify(source, { ...options, crossCheck: false });
  const choices = outcome.counterexample.choices.map((block) => ({
    ...block,
    choices: block.choices.map((choice) => ({ ...choice, value })),
  }));
  return planted(problem, { ...outcome, counterexample: { ...outcome.counterexample, choices } });
}

describe("a proof", () => {
  it("stands if the runs bear it out, and the same seed makes the same runs", async () => {
    const [{ report }, again] = [await verify(counting("i == n"), options), await verify(counting("i == n"), options)];
    expect(report).toMatchObject({ verdict: "safe", crossCheck: { status: "agreed", untold: [] } });
    expect(report.crossCheck.runs).toBeGreaterThan(3);
    expect(report.crossCheck.states).toBeGreaterThan(report.crossCheck.runs);
    expect(again.report.crossCheck).toEqual(report.crossCheck);
  });

  it("gives way to a run that fails", () => {
    const report = plantedProof(counting("i < n"));
    expect(report).toMatchObject({
      verdict: "unsafe",
      counterexample: { assertion: { line: 5 } },
      crossCheck: { status: "disagreed" },
    });
    expect(describeCrossCheck(report).join(" ")).toContain("dtinv has a bug");
  });

  it("is withdrawn if a run breaks its invariant", () => {
    const report = plantedProof(counting("i == n"), "i <= 1");
    expect(report).toMatchObject({ verdict: "unknown", crossCheck: { status: "disagreed" } });
    expect(report.reason).toMatch(/^dtinv has a bug.*the loop at line 4, at i <= 1$/);
  });

  it("is withdrawn if a run breaks its summary", () => {
    const source = `int id(int n) { return n <= 0 ? 0 : id(n - 1) + 1; }
      int main(void) { assert(id(3) >= 0); }`;
    const { predicates } = read(source, options).system;
    const texts = (summary) => predicates.map(({ procedure }) => procedure.role === "summary" && summary);
    expect(plantedProof(source, ...texts("\\result == n")).verdict).toBe("safe");
    expect(plantedProof(source, ...texts("\\result == 0")).reason).toContain('the summary of "id"');
  });

  it("is withdrawn, but not refuted, by a run that fails only if outside code writes", () => {
    const source = "void touch(int *p);\nint main(void) { int x = 0; touch(&x); assert(x == 0); }";
    expect(plantedProof(source)).toMatchObject({ verdict: "unknown", crossCheck: { status: "disagreed" } });
  });

  it("gives way to arguments that overlap", () => {
    const source = `/*@ requires \\valid(p) && \\valid(q); ensures *p == 1; */
      void set(int *p, int *q) { *p = 1; *q = 2; }`;
    expect(plantedProof(source).counterexample.inputs).toMatchObject([{ name: "q", value: "p" }]);
  });

  it("needs a state to meet only one of the invariants of a loop that is inlined twice", () => {
    const source = `int count(int n) { int i = 0; while (i < n) i++; return i; }
      int main(void) { count(200); count(300); assert(1); }`;
    expect(plantedProof(source, "n == 200", "n == 300").verdict).toBe("safe");
    expect(plantedProof(source, "n == 200", "n == 200").verdict).toBe("unknown");
  });

  it("stands, and says so, if no run could be made", async () => {
    const source = `int main(void) {
      unsigned x = __VERIFIER_nondet_uint();
      assume(x * 7919u == 123456789u);
      assert(x != 0);
    }`;
    const report = plantedProof(source);
    expect(report).toMatchObject({ verdict: "safe", crossCheck: { status: "inconclusive", runs: 0 } });
    expect(describeCrossCheck(report)[0]).toBe("Not cross-checked.");
  });

  it("is not blamed for a callee that breaks its own contract", async () => {
    const source = `/*@ assigns \\nothing; ensures \\result == 1; */ int one(void) { return 2; }
      /*@ assigns \\nothing; ensures \\result == 2; */ int two(void) { return one() + 1; }`;
    const { report } = await verify(source, options);
    expect(report.functions.map(({ verdict }) => verdict)).toEqual(["unsafe", "safe"]);
    expect(report.crossCheck.status).toBe("agreed");
  });

  it("is cross-checked when it is a person's own, and when it is remembered", async () => {
    const checked = await checkInvariants(counting("i == n"), { ...options, invariants: ["i <= n"] });
    expect(checked.report).toMatchObject({ verdict: "safe", crossCheck: { status: "agreed" } });
    const source = "/*@ ensures \\result >= x; */ int clamp(int x) { return x < 0 ? 0 : x; }";
    const memory = new FunctionMemory();
    await verify(source, { ...options, memory });
    const { report } = await verify(source, { ...options, memory });
    expect(report.functions).toMatchObject([{ unchanged: true, crossCheck: { status: "agreed" } }]);
  });
});

describe("a counterexample", () => {
  const rare =
    "int main(void) { unsigned x = __VERIFIER_nondet_uint(); assert(x / 1000 != 77777 || x % 1000 != 123); }";

  it("stands if the interpreter fails on its inputs", async () => {
    const { report } = await verify(rare, options);
    expect(report).toMatchObject({ verdict: "unsafe", crossCheck: { status: "agreed", runs: 1 } });
    expect(report.counterexample.inputs).toMatchObject([{ value: "77777123" }]);
  });

  it("is withdrawn if the interpreter does not", async () => {
    const report = await plantedFailure(rare, 5n);
    expect(report).toMatchObject({ verdict: "unknown", crossCheck: { status: "disagreed" } });
    expect(report.reason).toMatch(/^dtinv has a bug.*does not fail$/);
  });

  it("is replaced if the interpreter fails on other inputs", async () => {
    const report = await plantedFailure(counting("i == 0"), 0n);
    expect(report).toMatchObject({ verdict: "unsafe", crossCheck: { status: "disagreed" } });
    expect(Number(report.counterexample.inputs[0].value)).toBeGreaterThan(0);
  });

  it("stands, with the search's own trace, if it is too long to repeat", async () => {
    const { report } = await verify("int main(void) { int i = 0; while (i < 5000000) i++; assert(i < 5); }", options);
    expect(report).toMatchObject({
      verdict: "unsafe",
      counterexample: { steps: 5000002 },
      crossCheck: { status: "inconclusive", untold: ["the run is too long to repeat"] },
    });
  });
});

describe("without a verdict", () => {
  const floating = (claim) => `int main(void) {
    double sum = 0;
    for (int i = 0; i < 10; i++) sum += 0.1;
    assert(${claim});
  }`;

  it("a run that fails is reported", async () => {
    const { report } = await verify(floating("sum == 1.0"), options);
    expect(report).toMatchObject({
      verdict: "unsafe",
      counterexample: { failure: { values: { sum: "0.9999999999999999" } } },
      crossCheck: { status: "found" },
    });
  });

  it("runs that do not fail prove nothing", async () => {
    const { report } = await verify(floating("sum != 1.0"), options);
    expect(report).toMatchObject({ verdict: "unknown", crossCheck: { status: "inconclusive", runs: 1 } });
  });

  it("a long search is called off by a run that fails", async () => {
    const stubborn = { name: "stubborn", learn: () => TRUE };
    const idle = { name: "idle", start: () => ({ grow: () => undefined }) };
    const source = "int main(void) { int i = 0; while (i < 5000) i++; assert(i < 5); }";
    const { report } = await verify(source, { ...options, timeout: 600, learner: stubborn, sampler: idle });
    expect(report).toMatchObject({ verdict: "unsafe", crossCheck: { status: "found" } });
  });

  it("a refusal gives way to a run that fails, and otherwise stands", () => {
    const analysed = (source, crossCheck = true) => {
      const refusal = new Refusal(new InputError("it has no clauses"), read(source, options));
      return refusedAnalysis(refusal, { source, crossCheck, elapsed: () => 0 }).report;
    };
    expect(analysed(counting("i < n"))).toMatchObject({ verdict: "unsafe", crossCheck: { status: "found" } });
    expect(analysed(counting("i == n"))).toMatchObject({ verdict: "error", reason: "it has no clauses" });
    expect(analysed(counting("i < n"), false).verdict).toBe("error");
  });
});

it("is left out on request, and for other languages", async () => {
  const { report } = await verify(counting("i < n"), { ...options, crossCheck: false });
  expect(report.counterexample.states.length).toBeGreaterThan(0);
  expect(report).not.toHaveProperty("crossCheck");
  expect((await verify("assert true;", { file: "t.spl" })).report).not.toHaveProperty("crossCheck");
});
