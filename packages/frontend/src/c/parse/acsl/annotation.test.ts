import { describe, expect, it } from "vitest";
import { tokenize } from "../../../tokens.js";
import { parseAnnotation, tokenizeFormula } from "./index.js";

const parse = (comment) => parseAnnotation(tokenize(comment)[0], () => false);
const clauses = (text) => parse(`/*@ ${text} */`).clauses;

describe("a comment", () => {
  it("is divided at each semicolon but those of binders", () => {
    const found = clauses("requires \\forall integer k; \\let j = k; j == k; ensures ∃ ℤ k; k > 0; assigns x");
    expect(found.map(({ keyword, formula }) => [keyword, formula.kind])).toEqual([
      ["requires", "binder"],
      ["ensures", "binder"],
      ["assigns", "set"],
    ]);
  });

  it("gives each clause its names, its text and its positions", () => {
    const [clause] = parse("/*@ check ensures sorted: first:\n  @ a[0]  <= a[1]; */").clauses;
    expect(clause).toMatchObject({
      keyword: "ensures",
      name: "sorted",
      text: "a[0] <= a[1]",
      quote: "ensures sorted: first: a[0] <= a[1]",
      position: { line: 1, column: 5 },
      start: { line: 2, column: 5 },
    });
  });

  it("limits all that follows a behaviour to it, and one clause to the behaviours of its `for`", () => {
    const found = clauses("for a, b: loop invariant x; check y; behavior c: assumes x; ensures y;");
    expect(found.map(({ keyword, behaviours }) => [keyword, ...behaviours])).toEqual([
      ["loop invariant", "a", "b"],
      ["assert"],
      ["assumes", "c"],
      ["ensures", "c"],
    ]);
  });

  it("knows where its clauses end, and where those before its behaviours do", () => {
    const text = "/*@ requires x; behavior b: ensures y; */";
    const { comment, generalEnd } = parse(text);
    expect(comment.span).toEqual([0, text.length]);
    expect(text.slice(comment.clausesEnd)).toBe(" */");
    expect(text.slice(0, generalEnd)).toBe("/*@ requires x;");
  });

  it("loses only the clause that is malformed", () => {
    const [first, second] = clauses("requires x > ; ensures x > 0;");
    expect(first.formula.error.message).toBe("the formula ends too early: expected an expression");
    expect(second.formula.kind).toBe("chain");
  });

  it.each(["/*@{*/", "/*@}*/", "//@brief Adds two numbers.", "/*@null@*/", "/*@*/"])("%s is no ACSL", (comment) => {
    expect(parse(comment)).toBeUndefined();
  });

  it.each(["ghost int g = 0;", "admit x > 0;", "admit requires x > 0;", "asert x > 0;"])("%s is refused", (text) => {
    expect(() => clauses(text)).toThrow(`ACSL's "${text.split(" ")[0]}" is not supported`);
  });

  it("has the definitions and the axioms of nested blocks, and those after them", () => {
    const { definitions, lemmas } = parse(`/*@
      axiomatic Empty { }
      axiomatic Numbers {
        logic integer f{L}(int *a) reads a[0];
        axiom zero{L}: \\forall int *a; f(a) == 0;
        inductive even(integer n) { case base: even(0); case step: \\forall integer n; even(n) ==> even(n + 2); }
      }
      logic \\list<integer> all(integer n) = \\Nil;
      check lemma unused: \\true;
      lemma two: even(2); */`);
    expect(definitions.map(({ name }) => name)).toEqual(["f", "even", "all"]);
    expect(lemmas.map(({ name, isAxiom }) => `${name} ${isAxiom}`)).toEqual([
      "zero true",
      "base true",
      "step true",
      "two false",
    ]);
    expect(lemmas.filter(({ formula }) => formula.kind === "malformed")).toEqual([]);
  });
});

it("a full name is one token", () => {
  const tokens = tokenizeFormula("c ? ::total : main::s@7.size");
  expect(tokens.map(({ text }) => text)).toEqual(["c", "?", "::total", ":", "main::s@7", ".", "size", ""]);
});
