import { readdirSync, readFileSync } from "node:fs";
import { InputError, Random, subterms } from "@dtinv/core";
import { describe, expect, it } from "vitest";
import { decode, languageOfText, parse } from "./index.js";

function refusal(text, options) {
  try {
    parse(text, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `${error.position?.line}:${error.position?.column}: ${error.message}`;
  }
  return "accepted";
}

describe("what is refused, by name and position", () => {
  it.each([
    ["#define BAD missing\nint main() {\n  return BAD; }", /^3:10: "missing" is not declared/],
    ["int main() { x = 1; }", /^1:14: "x" is not declared/],
    ["int main() { while (1) {", /^1:25: the file ends too early/],
    ["int main() {} /* open", /^1:15: the file ends inside this comment/],
    ["var x: Int;\nx := y;", /^2:6: "y" is not/],
    ["(declare-fun p (Real) Bool)", /^1:17: reals/],
    ["(declare-fun p ((Array Bool Int)) Bool)", /^1:17: this array/],
    ["(declare-fun p ((_ BitVec 8)) Bool)", /^1:17: bit-vectors/],
    ["(declare-fun p (Int) Bool)\n(assert (p 1))", /ends too early/],
    ["  \n", /the file is empty/],
  ])("%s", (text, message) => expect(refusal(text)).toMatch(message));

  it("accepts what is only declared", () => {
    expect(
      refusal(
        'struct s { int a; }; double d = 1.5; int f(int n) { return f(n); }\nint main(int argc, char **argv) { char *name = "x"; struct s v; }',
      ),
    ).toBe("accepted");
  });

  it("refuses input past the limits", () => {
    const bomb = Array.from({ length: 40 }, (_, i) => `#define M${i + 1} M${i} + M${i}\n`).join("");
    const calls = Array.from({ length: 40 }, (_, i) => `void f${i + 1}() { f${i}(); f${i}(); }\n`).join("");
    expect(refusal(`${bomb}int main() { return M40; }`)).toMatch(/expand to more than/);
    expect(refusal(`void f0() {}\n${calls}int main() { f40(); }`)).toMatch(/statements once its calls are inlined/);
    expect(refusal(`int main() { return ${"(".repeat(9000)}1${")".repeat(9000)}; }`)).toMatch(/nest/);
    expect(refusal('#include "a.h"', { readInclude: (path) => ({ path, text: '#include "a.h"' }) })).toMatch(/cyclic/);
  });
});

it("warns of a function without a body, and of having no assertion", () => {
  expect(parse("int main() { send(unknown()); blink(); }").warnings).toEqual([
    expect.stringContaining('"blink" has no body'),
    expect.stringContaining("no assertion"),
  ]);
});

it("keeps shared let terms shared", () => {
  const lets = Array.from({ length: 80 }, () => "(let ((x (+ x x))) ").join("");
  const { clauses } = parse(
    `(declare-fun p (Int) Bool)(assert (forall ((x Int)) (=> (p x) ${lets}(> x 0)${")".repeat(80)})))`,
  ).system;
  expect(subterms([clauses[0].constraint]).length).toBeLessThan(100);
});

describe("files as people save them", () => {
  const text = "// café\nint main() {\n  return oops;\n}";
  it.each([
    ["a byte-order mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16, big-endian and unmarked", Buffer.from(text, "utf16le").swap16()],
    ["Latin-1", Buffer.from(text, "latin1")],
    ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(text.replaceAll("\n", "\r"))],
  ])("keeps positions with %s", (_, bytes) => expect(refusal(decode(bytes).text)).toBe('3:10: "oops" is not declared'));

  it("refuses a binary file", () =>
    expect(() => decode(Uint8Array.of(127, 69, 76, 70, 2, 1, 1, 0, 0, 0))).toThrow("binary"));
});

describe("the examples", () => {
  const folder = new URL("../../../examples/", import.meta.url);
  const examples = readdirSync(folder)
    .filter((name) => name.includes("."))
    .map((name) => [name, readFileSync(new URL(name, folder), "utf8")]);
  const spice =
    "( ) { } ; , # ## \n \\\n \" ' /* //@ * 0x 1e9 ... goto case enum typedef sizeof #define #if let forall ! | := [ ] ? :".split(
      " ",
    );

  it.each(examples)("%s is recognised by its content", (name, text) => {
    expect(languageOfText(text)).toBe({ c: "c", spl: "spl", smt2: "horn", sl: "sygus" }[name.split(".")[1]]);
  });

  it.each(examples)("%s, mutated, always ends in a result or a positioned error", (_, text) => {
    const [random, language, tokens] = [new Random(1), languageOfText(text), text.match(/\w+|\s+|./gsu)];
    for (let round = 0; round < 700; round++) {
      const mutant = [...tokens];
      for (let edits = random.between(1, 4); edits > 0; edits--) {
        mutant.splice(
          random.between(1, mutant.length),
          random.pick([0, 1, 1, 2, 9]),
          ...(random.chance(0.7) ? [random.pick(random.pick([tokens, spice]))] : []),
        );
      }
      expect(refusal(mutant.join(""), { language })).toMatch(/^(accepted|\d+:\d+: )/);
    }
  });
});
