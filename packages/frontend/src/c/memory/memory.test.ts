import { describe, expect, it } from "vitest";
import { instrument } from "../contracts/index.js";
import { readProgram } from "../read.js";
import { analyseMemory } from "./index.js";
import { Linear } from "./linear.js";
import { nameOf, pathOf } from "./paths.js";

function factsOf(source, name = "main", style = "modular") {
  const program = readProgram(source);
  const entry = program.functions.find((each) => each.name === name);
  return analyseMemory(instrument(program, entry, { start: name === "main" ? "program" : "contract", style })).facts;
}

const inMain = (body, before = "") =>
  factsOf(`#include <stdlib.h>\n#include <string.h>\n${before}\nint main() { ${body} }`);
const objectIn = ({ objects }, name) => [...objects].find((object) => nameOf(object).replace("*", "") === name);
const leavesOf = (object) =>
  object.root.leaves.map((leaf) => (leaf.isBytes ? `bytes of ${pathOf(leaf)}` : pathOf(leaf)));

const PAIR = "struct pair { int low, high; }; struct box { struct pair pair; short tag[2]; };";

describe("an object's view", () => {
  it.each([
    ["its members are used", "b.pair.low = b.tag[1];"],
    ["it is copied whole", "struct box c; memcpy(&c, &b, sizeof b);"],
    ["a pointer to it passes through void *", "void *p = &b; ((struct box *)p)->pair.high = 1;"],
    ["it is cast to its first member", "((struct pair *)&b)->high = 1;"],
    ["a member is read with another sign", "unsigned u = *(unsigned *)&b.pair.high;"],
  ])("stays fields if %s", (_, body) => {
    expect(leavesOf(objectIn(inMain(`struct box b; ${body}`, PAIR), "b"))).toEqual([
      "b.pair.low",
      "b.pair.high",
      "b.tag[]",
    ]);
  });

  it.each([
    ["*(char *)&b.pair.high = 1;", ["b.pair.low", "bytes of b.pair.high", "b.tag[]"]],
    ["*(long *)&b = 1;", ["bytes of b.pair", "b.tag[]"]],
    ["memset(&b, 0, rand());", ["bytes of b"]],
  ])("becomes bytes only as far as %s needs", (body, leaves) => {
    expect(leavesOf(objectIn(inMain(`struct box b; ${body}`, PAIR), "b"))).toEqual(leaves);
  });

  it("is that of its first use, for a block", () => {
    const facts = inMain("struct pair *p = malloc(rand() * sizeof *p); p[1].high = 0;", PAIR);
    expect(leavesOf(objectIn(facts, "malloc()"))).toEqual(["malloc()[].low", "malloc()[].high"]);
  });
});

describe("an object's instances", () => {
  it.each([
    ["one", "int *p = malloc(4);", "malloc()"],
    ["many", "while (rand()) { int *p = malloc(4); }", "malloc()"],
    ["one", "while (rand()) { int own; int *p = &own; }", "own"],
    ["successive", "int *p; while (rand()) { int own; p = &own; }", "own"],
  ])("are %s in %s", (instances, body, name) => expect(objectIn(inMain(body), name).instances).toBe(instances));

  it("are many for a local that another run of its function can reach", () => {
    const facts = inMain("f(0);", "void f(int *outer) { int own; if (rand()) f(&own); }");
    expect(objectIn(facts, "own").instances).toBe("many");
  });
});

it("lets escape what a function without a body is given, with all that leads on from there", () => {
  const { escaped } = inMain("int kept, inner, *outer = &inner; take(&outer); kept = 1;", "void take(int **);");
  expect([...escaped].map(nameOf).sort()).toEqual(["inner", "outer"]);
});

describe("two pointers of a function that is verified by itself", () => {
  const share = (source, style?) =>
    new Set([...factsOf(source, "f", style).outside.sources.values()].map(({ object }) => object)).size === 1;
  const SEPARATED = "/*@ requires \\separated(a, b); */ int f(int *a, int *b) { *a = 1; return *b; }";

  it("have memory of their own while neither is written", () => {
    expect(share("int f(int *a, int *b) { return *a + *b; }")).toBe(false);
  });

  it("share it once one is written, or they are compared", () => {
    expect(share("int f(int *a, int *b) { *a = 1; return *b; }")).toBe(true);
    expect(share("int f(int *a, int *b) { return a == b; }")).toBe(true);
  });

  it("are kept apart by their contract, but only in the modular style", () => {
    expect([share(SEPARATED), share(SEPARATED, "exact")]).toEqual([false, true]);
  });
});

it("a congruence is kept by sums, products and joins", () => {
  const { constant, step } = Linear.any().times(12n).plus(5n).join(Linear.of(13n));
  expect([constant, step]).toEqual([1n, 4n]);
});
