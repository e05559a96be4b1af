import { hasArrays, int, le, variable } from "@dtinv/core";
import { describe, expect, it } from "vitest";
import { programToHorn } from "../../program/clauses.js";
import { instrument } from "../contracts/index.js";
import { analyseMemory } from "../memory/index.js";
import { readProgram } from "../read.js";
import { lower } from "./index.js";
import { clean, possibly, provided, surely, whenKnown } from "./logic/doubts.js";

function systemOf(source, name = "main") {
  const program = readProgram(source);
  const entry = program.functions.find((each) => each.name === name);
  const task = instrument(program, entry, { start: name === "main" ? "program" : "contract", style: "modular" });
  const { code, body, procedures } = lower(analyseMemory(task));
  return programToHorn(code.output.builder.variables, body, procedures).system;
}

const namesAt = ({ predicates }, index = 0) =>
  predicates[index].parameters.flatMap(({ name, hidden }) => (hidden ? [] : name));

describe("a loop's head", () => {
  it("names members and targets by their access paths, and stays scalar", () => {
    const system = systemOf(`struct ring { int head, tail; };
void turn(struct ring *ring, int *count) { while (*count) ring->head++; }
int main() { struct ring r = {0, 0}; int n = 1; turn(&r, &n); }`);
    expect([namesAt(system), hasArrays(system)]).toEqual([["ring->head", "ring->tail", "*count"], false]);
  });

  it("names a pointer that moves by its distance", () => {
    expect(namesAt(systemOf("int main() { int a[9]; for (int *p = a; p < a + 9; p++) *p = 0; }"))).toEqual([
      "a",
      "(p - a)",
    ]);
  });

  it("names an object's bytes as C can", () => {
    const system = systemOf("int main() { union { int n; char c; } u = {0}; while (u.c) u.n++; }");
    expect(namesAt(system)).toEqual(["((unsigned char *)&u)"]);
  });

  it("names what a parameter held at the entry", () => {
    const system = systemOf(
      "/*@ ensures \\result == n; */ int f(int n) { int k = 0; while (n--) k++; return k; }",
      "f",
    );
    expect(namesAt(system)).toEqual(["n", "\\at(n, Pre)", "k"]);
  });
});

it("gives a recursive function the globals that it uses, and takes back those that it writes", () => {
  const system = systemOf(
    "int read, written, unused; void f(int n) { written = read; if (n) f(n - 1); } int main() { f(3); }",
  );
  expect([namesAt(system, 0), namesAt(system, 1)]).toEqual([
    ["n", "read", "written"],
    ["n", "read", "\\old(written)", "written"],
  ]);
});

it("writes out a loop of the library over a short string", () => {
  expect(systemOf('#include <string.h>\nint main() { return strlen("abc"); }').predicates).toEqual([]);
});

it("keeps a formula whose value is not always known between what is sure and what is possible", () => {
  const [isInside, cell] = [variable(0, "Bool"), variable(1)];
  const formula = le(int(0), provided(isInside, cell, { kind: "incidental", reason: "reads outside" }));
  expect([clean(formula), whenKnown(formula)]).toEqual([le(int(0), cell), isInside]);
  expect([surely(formula).kind, possibly(formula).kind]).toEqual(["and", "or"]);
});
