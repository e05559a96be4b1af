import { describe, expect, it } from "vitest";
import { resultOf, resultsOf, runsOf, summaryOf } from "../../../../../tests/runs.js";
import { readProgram } from "../read.js";
import { INT } from "../typed/machine.js";
import { keyOfCall, type Script } from "../typed/script.js";
import { type Input, Interpreter, keyOf, type Observer } from "./index.js";

const main = (body: string) => `#include <assert.h>\nint nondet(void);\nint main(void) { ${body} }`;

describe("random inputs", () => {
  it.each([
    ["a constant's neighbour", "int x = nondet(); assert(x <= 40000 || x >= 40002);"],
    ["a type's limit", "int x = nondet(); assert(x / 2 > -1073741823);"],
    ["a long loop", "int n = 0; while (nondet()) n++; assert(n < 30);"],
    ["equal cells", "int a[2]; assert(a[0] != a[1]);"],
  ])("find %s", (_, body) => {
    expect(resultsOf(main(body), {}, 400).some((result) => result.startsWith("failed"))).toBe(true);
  });

  it("are the same at each read, and in each copy", () => {
    const body = "struct { int x; } a, b = a; int y = b.x; return y == a.x && (char)y == *(char *)&a;";
    expect(resultsOf(main(body))).toEqual(["1"]);
  });

  it("depend on the seed alone", () => {
    const text = main("int x; return x ^ nondet();");
    const results = runsOf(text, 20).map(summaryOf);
    expect(runsOf(text, 20, { observer: { atCall() {} } }).map(summaryOf)).toEqual(results);
    expect(new Set(results).size).toBeGreaterThan(5);
  });
});

describe("a script", () => {
  const text = main("int a[3]; int x = 0; for (int i = 0; i < 2; i++) x = 10 * x + nondet(); return 10 * x + a[2];");
  const [{ inputs }] = runsOf(text, 1);
  const { call } = inputs.find(({ kind }) => kind === "choice") as Input & { kind: "choice" };
  const { object } = inputs.find(({ kind }) => kind === "object") as Input & { kind: "object" };
  const script = (values: bigint[]): Script => ({
    values: new Map([[keyOfCall(call), values]]),
    contents: new Map([[keyOf(object) as string, [[{ offset: 8n, bits: 32, value: -3n }]]]]),
  });

  it("gives a call its values in turn, and an object its contents", () => {
    expect(resultOf(text, { script: script([1n, 2n]) })).toBe("117");
  });

  it("is what the run lists as its inputs", () => {
    const [outcome] = runsOf(text, 1, { script: script([1n, 2n]) });
    expect(outcome.isImprovised).toBe(false);
    expect(outcome.inputs).toMatchObject([
      { kind: "object" },
      { kind: "choice", name: "nondet", value: 1n },
      { kind: "choice", name: "nondet", value: 2n },
      { kind: "contents", offset: 8n, value: -3n },
    ]);
  });

  it("is not trusted with a value that the call cannot give", () => {
    expect(runsOf(text, 1, { script: script([1n, 1n << 40n]) })[0].isImprovised).toBe(true);
  });
});

describe("an observer", () => {
  it("sees each arrival at a loop's head, each test, and only what has been set", () => {
    const program = readProgram("int main(void) { int i, s; for (i = 0; i < 2; i++) s = i; return 0; }");
    const seen: unknown[] = [];
    const observer: Observer = {
      atLoopHead({ scope }, view) {
        const objects = [...(scope?.variables().values() ?? [])].map((variable) => view.objectOf(variable));
        seen.push(objects.map((object) => object && view.peek(object, 0n, INT)));
      },
      atTest: (_, isTaken) => seen.push(isTaken),
    };
    new Interpreter(program).run({ entry: program.functions[0], steps: 100, observer });
    expect(seen).toEqual([[0n, "unset"], true, [1n, 0n], true, [2n, 1n], false]);
  });
});
