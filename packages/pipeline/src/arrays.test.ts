import { describe, expect, it } from "vitest";
import { checkInvariants, read, sampleRun, sampleTable, toCsv, verify } from "./index.js";

const main = (body) => `int main(void) {\n int n = unknown(); assume(n > 0);\n int a[n], b[n];\n ${body}\n}`;
const each = (fact, range = "0 <= k < n") => `\n//@ assert \\forall integer k; ${range} ==> ${fact};\n`;
const FILL = main(`for (int i = 0; i < n; i++) a[i] = 7; ${each("a[k] == 7")}`);
const texts = ({ report }) => report.invariants?.map(({ text }) => text).join("; ") ?? report.reason;

describe("an invariant", () => {
  it.each([
    ["one index", FILL, "\\forall integer k; 0 <= k < i ==> a[k] == 7"],
    ["a mirror", main(`for (int i = 0; i < n; i++) b[i] = a[n - 1 - i]; ${each("b[k] == a[n - 1 - k]")}`), "n - k - 1"],
    ["a polynomial", main(`for (int i = 0; i < n; i++) a[i] = i * i; ${each("a[k] == k * k")}`), "k * k"],
    [
      "a stride",
      main(`for (int i = 0; i < n; i += 2) a[i] = 1; ${each("a[k] == 1", "0 <= k < n && k % 2 == 0")}`),
      "k % 2",
    ],
    [
      "two indices",
      main(
        "a[0] = 0; for (int i = 1; i < n; i++) a[i] = a[i - 1] + (unknown() != 0);\n//@ assert \\forall integer k, l; 0 <= k < l < n ==> a[k] <= a[l];\n",
      ),
      "\\forall integer k, l",
    ],
    [
      "a running sum",
      main("int s = 0; for (int i = 0; i < n; i++) s += a[i]; for (int i = 0; i < n; i++) s -= a[i]; assert(s == 0);"),
      "\\sum(",
    ],
  ])("speaks of %s", async (_, source, part) => {
    expect(texts(await verify(source))).toContain(part);
  });

  it.each([{ learner: "cart" }, { learner: "ice-tree" }, { features: ["octagon"] }])(
    "is found with %o",
    async (options) => {
      expect((await verify(FILL, options)).report.verdict).toBe("safe");
    },
  );

  it("of the user's is judged on a state with its cells", async () => {
    const judge = async (range) =>
      (await checkInvariants(FILL, { invariants: [`\\forall integer k; ${range} ==> a[k] == 7`] })).report;
    expect((await judge("0 <= k < i")).verdict).toBe("safe");
    const { after } = (await judge("0 <= k <= i")).conditions[0];
    expect(after.arrays.a.cells.find(({ index }) => index[0] === "0").value).not.toBe("7");
  });
});

describe("a counterexample", () => {
  it("is short, and gives the cells", async () => {
    const { report } = await verify(main(`for (int i = 0; i < n; i++) a[i] = i; ${each("a[k] != 2")}`));
    expect(report.counterexample.states.at(-1).values).toMatchObject({ n: "3", a: "{0, 1, 2}" });
  });

  it("may need 100,000 cells", async () => {
    const { report } = await verify(
      "int main() { int a[100000]; for (int i = 0; i < 100000; i++) a[i] = i; assert(a[99999] < 99999); }",
    );
    expect(report.counterexample.steps).toBe(100002);
  });

  it("comes from parameters that alias", async () => {
    const program = (call) =>
      `void put(int x[], int y[]) { x[0] = 1; y[0] = 2; assert(x[0] == 1); } int main() { int a[2], b[2]; put(${call}); }`;
    expect((await verify(program("a, b"))).report.verdict).toBe("safe");
    expect((await verify(program("a, a"))).report.verdict).toBe("unsafe");
  });
});

it.each([
  ["true", "safe"],
  ["(< i 3)", "unsafe"],
])("reads Horn clauses over an array of truth values that stores %s", async (stored, verdict) => {
  const { report } = await verify(`(declare-fun p ((Array Int Bool) Int) Bool)
    (assert (p ((as const (Array Int Bool)) false) 0))
    (assert (forall ((a (Array Int Bool)) (i Int)) (=> (p a i) (p (store a i ${stored}) (+ i 1)))))
    (assert (forall ((a (Array Int Bool)) (i Int) (k Int)) (=> (and (p a i) (<= 0 k) (< k i) (not (select a k))) false)))
    (check-sat)`);
  expect(report.verdict).toBe(verdict);
});

it("writes rows as a table, and gives a run in order", async () => {
  const { system, sample } = await sampleTable(read(FILL));
  expect(toCsv(system, sample.points).split("\n")[0].split(",")).toEqual(
    expect.arrayContaining(["i", "k", "a[k]", "label"]),
  );
  const problem = read(FILL);
  const counter = problem.system.predicates[0].parameters.findIndex(({ name }) => name === "i");
  expect(
    sampleRun(problem)
      .slice(0, 2)
      .map(({ state }) => state[counter]),
  ).toEqual([0n, 1n]);
});
