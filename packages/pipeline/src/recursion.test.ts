import { describe, expect, it } from "vitest";
import { checkInvariants, emit, verify } from "./index.js";

const analyse = (source, options = {}) => verify(source, { timeout: 40, ...options });
const reportOf = async (source, options) => (await analyse(source, options)).report;

const ID = "int id(int n) { return n == 0 ? 0 : id(n - 1) + 1; }";
const FIB = "int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }";
const SAME = `${ID}\nint main() { int x = unknown(); assert(id(x) == x); }`;
const PAIRS = `(declare-fun even (Int) Bool)
(assert (even 2))
(assert (forall ((a Int) (b Int)) (=> (and (even a) (even b)) (even (+ a b)))))
(assert (forall ((a Int) (b Int)) (=> (and (even a) (even b) (= (- a b) #)) false)))
(check-sat)`;

describe("a recursive program", () => {
  // Each has a hole, a filling that is safe, and one that is not.
  it.each([
    [
      "mutual calls",
      "int odd(int); int even(int n) { return n == 0 ? 1 : odd(n - 1); } int odd(int n) { return n == 0 ? 0 : even(n - 1); } int main() { int n = unknown(); assume(n >= 0); assert(even(n) == #); }",
      "(n % 2 == 0)",
      "1",
    ],
    [
      "a global",
      "int calls; void down(int n) { calls++; if (n > 0) down(n - 1); } int main() { int n = unknown(); assume(n >= 0); down(n); assert(calls == #); }",
      "n + 1",
      "n",
    ],
    [
      "a local that outlives a call",
      "int keep(int n) { int own = n; if (n > 0) keep(n - 1); return own; } int main() { int n = unknown(); assert(keep(n) == #); }",
      "n",
      "(n > 0 ? 0 : n)",
    ],
    [
      "a parameter that changes",
      "int last(int n) { if (n <= 0) return 0; n--; last(n); return n; } int main() { assert(last(5) == #); }",
      "4",
      "0",
    ],
    [
      "the address of a local",
      "void count(int n, int *out) { int r = 0; if (n > 0) { count(n - 1, &r); r++; } *out = r; } int main() { int x; count(4, &x); assert(x == #); }",
      "4",
      "1",
    ],
    [
      "a struct",
      "struct pair { int a, b; }; struct pair swap(struct pair p, int n) { struct pair q = {p.b, p.a}; return n > 0 ? swap(q, n - 1) : p; } int main() { struct pair p = {1, 2}; assert(swap(p, 3).a == #); }",
      "2",
      "1",
    ],
    [
      "an array",
      "void fill(int *a, int n) { if (n > 0) { a[n - 1] = 7; fill(a, n - 1); } } int main() { int n = unknown(); assume(n > 0); int a[n]; fill(a, #); for (int k = 0; k < n; k++) assert(a[k] == 7); }",
      "n",
      "n - 1",
    ],
    [
      "a loop around a call",
      "int size(int n) { int s = 1; for (int i = 0; i < n; i++) s += size(i); return s; } int main() { assert(size(unknown()) >= #); }",
      "1",
      "2",
    ],
    [
      "an assertion inside",
      "void down(int n) { assert(n >= #); if (n > 0) down(n - 1); } int main() { down(9); }",
      "0",
      "1",
    ],
    ["few calls", `${FIB} int main() { assert(fib(14) == #); }`, "377", "378"],
  ])("is judged with %s", async (_, source, right, wrong) => {
    expect((await reportOf(source.replace("#", right))).verdict).toBe("safe");
    expect((await reportOf(source.replace("#", wrong))).verdict).toBe("unsafe");
  });

  it("has a summary in its own names, which becomes a contract", async () => {
    const { report, problem, outcome } = await analyse(SAME);
    expect(report.invariants).toContainEqual(
      expect.objectContaining({ function: "id", role: "summary", text: "n == \\result" }),
    );
    expect(emit("acsl", problem, outcome)).toMatch(/assigns \\nothing;\s+ensures n == \\result; \*\/\s+int id/);
  });

  it("has a person's summary checked", async () => {
    const check = async (invariant) => (await checkInvariants(SAME, { invariants: [invariant] })).report;
    expect((await check("\\result == n")).verdict).toBe("safe");
    expect((await check("\\result == 0")).conditions[1]).toMatchObject({ status: "fails", premises: [{}, {}] });
  });

  it("may write a local of another run through a pointer", async () => {
    const source =
      "int *last; void f(int n) { int own = n; if (last) *last = 0; last = &own; if (n) f(n - 1); assert(own == n); } int main() { f(2); }";
    expect((await reportOf(source, { crossCheck: false })).verdict).toBe("unsafe");
  });
});

describe("a derivation", () => {
  it("holds each call once", async () => {
    const { report, outcome, problem } = await analyse(`${FIB} int main() { assert(fib(25) != 75025); }`);
    const roleOf = ({ clause }) =>
      problem.system.predicates[problem.system.clauses[clause].head?.predicate]?.procedure.role;
    expect(outcome.counterexample.derivation.filter((each) => roleOf(each) === "summary")).toHaveLength(26);
    expect(report.counterexample.calls[0]).toMatchObject({
      depth: 0,
      name: "fib",
      arguments: { n: "25" },
      results: { "\\result": "75025" },
    });
  });

  it("may be deeper than the stack", async () => {
    const { counterexample } = await reportOf(`${ID} int main() { assert(id(100000) != 100000); }`);
    expect(counterexample.calls.at(-1)).toMatchObject({ depth: 100000, arguments: { n: "0" } });
  });

  it("shows the calls that a failure is inside of, and the choices in their order", async () => {
    const source =
      "void f(int n) { assume(unknown() == n); if (n > 0) f(n - 1); assume(unknown() == 5 + n); assert(n < 1); } int main() { f(2); }";
    const { calls, inputs } = (await reportOf(source)).counterexample;
    expect(calls.map(({ depth, results }) => [depth, results !== undefined])).toEqual([
      [0, false],
      [1, false],
      [2, true],
    ]);
    expect(inputs.map(({ value }) => value)).toEqual(["2", "1", "0", "5", "6"]);
  });
});

describe("clauses that join predicates", () => {
  it.each(["default", "fact-tree", "ice-tree", "cart"])("are judged by %s", async (learner) => {
    const options = { learner, features: ["modulus"] };
    expect((await reportOf(PAIRS.replace("#", "3"), options)).verdict).toBe("safe");
    expect((await reportOf(PAIRS.replace("#", "6"), options)).verdict).toBe("unsafe");
  });

  it("are written with every premise", async () => {
    const { problem } = await analyse(PAIRS.replace("#", "6"));
    expect((await reportOf(emit("horn", problem))).verdict).toBe("unsafe");
    expect(emit("horn", problem)).toContain("(and (even a) (even b)");
  });

  it("are refused for a learner that does not declare that it takes them", async () => {
    const learner = { name: "mine", start: () => ({ propose: () => undefined }) };
    expect((await reportOf(PAIRS.replace("#", "3"), { learner })).reason).toContain(
      'the learner "mine" does not declare',
    );
  });
});

it("gives a function the claim that only its partner's caller makes", async () => {
  const source = `int down(int *a, int low, int high);
    int up(int *a, int low, int high) {
      if (low >= high) return low;
      int least = down(a, low + 1, high);
      return a[low] < a[least] ? low : least;
    }
    int down(int *a, int low, int high) {
      if (low >= high) return high;
      int least = up(a, low, high - 1);
      return a[high] < a[least] ? high : least;
    }
    int main(void) {
      int n = unknown();
      assume(n > 0);
      int a[n];
      int least = up(a, 0, n - 1);
      for (int k = 0; k < n; k++) assert(a[least] <= a[k]);
    }`;
  const { report } = await verify(source, { language: "c", timeout: 40 });
  expect(report.verdict).toBe("safe");
});
