// What contracts and loop clauses say of memory, as the lowering reads it without the cross-check.
import { checkInvariants, emit, verify } from "@dtinv/pipeline";
import { describe, expect, it } from "vitest";
import { byFramaC } from "../benchmarks/src/checkers.js";
import { lacks } from "./tools.js";

const ALONE = { language: "c", crossCheck: false, timeout: 30 };
const verdictOf = async (source, checks) => (await verify(source, { ...ALONE, checks })).report.verdict;

async function annotated(source) {
  const { problem, outcome } = await verify(source, ALONE);
  return emit("acsl", problem, outcome);
}

const frameIn = (text) => /loop assigns ([^;]*);/.exec(text)[1];

describe("a loop's frame", () => {
  const APPEND = `int used, queue[40];
/*@ requires 0 <= used <= 20 && 0 <= more <= 20; assigns used, queue[used .. used + more - 1];
    ensures used == \\old(used) + more; */
void append(int more) { for (int k = 0; k < more; k++) queue[used++] = 1; }`;
  const NEGATE = `/*@ requires size >= 0 && \\valid_read(input + (0 .. size - 1)) && \\valid(output + (0 .. size - 1));
    ensures \\result == size; */
int invert(const int *input, int *output, int size) {
  int at = 0;
  for (; at < size; at++) output[at] = !input[at];
  return at;
}`;

  it("reads the bounds of the contract's assigns at the entry", async () => {
    const text = await annotated(APPEND);
    expect(frameIn(text)).toContain("queue[\\at(used, Pre)");
    if (!lacks("frama-c", "cvc4", "z3")) expect(await byFramaC(text, "any.c"), text).toBe("accepted");
  });

  it("names the pointer that is written, of two that may overlap", async () => {
    const frame = frameIn(await annotated(NEGATE));
    expect([frame.includes("output["), frame.includes("input[")], frame).toEqual([true, false]);
  });
});

describe("a pointer that walks along an array", () => {
  const span = (
    least,
    comment,
  ) => `/*@ requires size >= ${least} && \\valid(row + (0 .. size - 1)); ensures \\result == size; */
long span(char *row, int size) {
  char *at = row;
  ${comment}
  while (at < row + size) at++;
  return at - row;
}`;

  it("is not tied to it again, if the file does that in another layout", async () => {
    const text = await annotated(span(1, "//@ loop invariant (at==row+(at-row));"));
    expect(text.match(/at ?== ?row/g), text).toHaveLength(1);
  });

  it("is proved again with its annotations, though the array may be empty", async () => {
    const { report } = await verify(await annotated(span(0, "")), { ...ALONE, timeout: 10 });
    expect(report.verdict).toBe("safe");
  });
});

describe("dtinv check", () => {
  const failedClauses = async (source) => {
    const { report } = await checkInvariants(source, ALONE);
    return report.functions.flatMap(({ conditions }) => conditions.flatMap(({ clause }) => clause?.text ?? []));
  };
  const walk = (last) => `/*@ requires size >= 0 && \\valid(row + (0 .. size - 1)); assigns \\nothing; */
void walk(char *row, int size) {
  /*@ loop invariant 0 <= at <= size; loop invariant \\valid(row + (0 .. ${last})); loop assigns at; */
  for (int at = 0; at < size; at++) {}
}`;
  const resets = (frame) => `/*@ requires \\valid(pair + (0 .. 1)); assigns pair[0 .. 1]; */
void reset(int *pair) { pair[0] = pair[1] = 0; }
/*@ requires \\valid(pair + (0 .. 1)); assigns pair[0 .. 1]; */
void resets(int *pair) {
  /*@ loop invariant 0 <= turn <= 3; loop assigns ${frame}; */
  for (int turn = 0; turn < 3; turn++) reset(pair);
}`;

  it("accepts a true \\valid, and a frame with all that a callee writes", async () => {
    for (const source of [walk("size - 1"), resets("turn, pair[0 .. 1]")])
      expect((await checkInvariants(source, ALONE)).report.verdict).toBe("safe");
  });

  it("names a false \\valid", async () => {
    expect(await failedClauses(walk("size"))).toEqual([expect.stringContaining("\\valid(row")]);
  });

  it.each(["turn", "turn, pair[0]"])("names the frame %s, which lacks what a callee writes", async (frame) => {
    expect(await failedClauses(resets(frame))).toEqual([expect.stringContaining(frame)]);
  });
});

describe("a contract", () => {
  const store = (validity) => `/*@ requires ${validity}(flag); */ void raise_flag(char *flag) { *flag = 1; }`;

  it("allows a write through \\valid", async () => {
    expect(await verdictOf(store("\\valid"), ["bounds"])).toBe("safe");
  });

  it("allows none through \\valid_read", async () => {
    expect(await verdictOf(store("\\valid_read"), ["bounds"])).toBe("unsafe");
  });

  it("may sum the cells behind a parameter", async () => {
    const source = `/*@ requires size >= 0 && \\valid_read(cost + (0 .. size - 1));
    ensures \\result == \\sum(0, size - 1, \\lambda integer j; cost[j]); */
long bill(const short *cost, int size) {
  long sum = 0;
  for (int at = 0; at < size; at++) sum += cost[at];
  return sum;
}`;
    expect(await verdictOf(source)).toBe("safe");
  });

  it("may use NULL", async () => {
    const source = (result) => `#include <stddef.h>
/*@ ensures name != NULL ==> \\result == ${result}; */ int has(const char *name) { return name ? 1 : 0; }`;
    expect([await verdictOf(source(1)), await verdictOf(source(0))]).toEqual(["safe", "unsafe"]);
  });
});

describe("the check of lifetimes", () => {
  const inMain = (body) => `#include <stdlib.h>\nint main(void) { ${body} return 0; }`;
  const BLOCK = "int *p = malloc(sizeof *p); if (!p) return 0;";

  it("passes a block that is used and then freed", async () => {
    expect(await verdictOf(inMain(`${BLOCK} *p = 1; free(p);`), ["lifetime"])).toBe("safe");
  });

  it.each([
    ["a use after free", `${BLOCK} free(p); *p = 1;`],
    ["a second free", `${BLOCK} free(p); free(p);`],
    ["a use after a block's end", "int *p; { int inner = 0; p = &inner; } *p = 1;"],
  ])("finds %s", async (_, body) => {
    const { report } = await verify(inMain(body), { ...ALONE, checks: ["lifetime"] });
    expect(report).toMatchObject({ checks: ["lifetime"], counterexample: { assertion: { check: "lifetime" } } });
  });
});
