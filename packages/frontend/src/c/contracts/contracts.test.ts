import { describe, expect, it } from "vitest";
import { readProgram } from "../read.js";
import { printTerm } from "../typed/print-logic.js";
import { instrument } from "./index.js";
import { allSteps } from "./steps.js";

function instrumented(source, name, approach = {}) {
  const program = readProgram(source);
  const entry = program.functions.find((each) => each.name === name);
  return instrument(program, entry, { start: "contract", style: "modular", ...approach });
}

/** The steps that contracts are rewritten to, each with its formula. */
const outline = (steps) =>
  allSteps(steps)
    .filter(({ kind }) => /prove|suppose|havoc|framed|unchanged|unchecked|limit|doubt/.test(kind))
    .map(({ kind, term }) => (term ? `${kind} ${printTerm(term)}` : kind));

const callOf = ({ bodies }, name) => outline([...bodies].find(([callee]) => callee.name === name)[1]);

const COUNTER = `int total;
/*@ requires step > 0; assigns total; ensures total > \\old(total); */
void raise(int step) { total += step; }
/*@ assigns total; */ void twice(void) { raise(1); raise(2); }`;

describe("the entry", () => {
  it("assumes its requires, checks its stores and proves its ensures", () => {
    expect(outline(instrumented(COUNTER, "raise").steps)).toEqual([
      "suppose \\at(step > 0, Pre)",
      "framed",
      "prove total > \\at(total, Pre)",
    ]);
  });

  it("is compared with its first state in the exact style, so that a value may be put back", () => {
    expect(outline(instrumented(COUNTER, "raise", { style: "exact" }).steps).at(-1)).toBe("unchanged");
  });

  it("proves a behaviour's clause only where that applied at the entry", () => {
    const source = "/*@ behavior up: assumes n > 0; ensures \\result == 1; */ int f(int n) { return 1; }";
    expect(outline(instrumented(source, "f").steps)).toEqual([
      expect.stringMatching(/^prove \\at\(.*n > 0, Pre\) ==> \\result == 1$/),
    ]);
  });

  it("is not proved past a clause that nothing checks", () => {
    expect(outline(instrumented("/*@ allocates \\nothing; */ void f(void) {}", "f").steps)).toEqual(["unchecked"]);
  });
});

describe("a call", () => {
  it("is made by its contract in the modular style, in which no run is a counterexample", () => {
    const task = instrumented(COUNTER, "twice");
    expect(callOf(task, "raise")).toEqual(["prove step > 0", "doubt", "havoc"]);
    expect([...task.reliesOn].map(({ name }) => name)).toEqual(["raise"]);
  });

  it("runs its body in the exact style", () => {
    const task = instrumented(COUNTER, "twice", { style: "exact" });
    expect([callOf(task, "raise"), task.reliesOn.size]).toEqual([["prove step > 0"], 0]);
  });

  it("is made by a contract on a name of the library", () => {
    const source = "/*@ requires n != 7; assigns \\nothing; */ int abs(int n); void f(void) { abs(1); }";
    expect(callOf(instrumented(source, "f"), "abs")).toEqual(["prove n != 7", "havoc"]);
  });

  it("has to promise to end if the entry does", () => {
    const source = "/*@ assigns \\nothing; */ void wait(void); /*@ terminates \\true; */ void f(void) { wait(); }";
    expect(callOf(instrumented(source, "f"), "wait")).toEqual(["limit", "havoc"]);
  });
});

it("finds a cycle of calls that passes through a pointer", () => {
  const source = "void f(int n); void (*next)(int) = f; void f(int n) { if (n) next(n - 1); } int main() { f(2); }";
  const { cycles } = instrumented(source, "main", { start: "program" });
  expect([...cycles.keys()].map(({ name }) => name)).toEqual(["f"]);
});
