import { describe, expect, it } from "vitest";
import { readProgram } from "../../read.js";
import { HERE } from "../../typed/logic.js";
import { printLocation, printLogicType, printTerm } from "../../typed/print-logic.js";
import { allStatements } from "../../typed/walk.js";
import { subtermsOf } from "../../typed/walk-logic.js";

const shown = ({ term }) => (term.kind === "unreadable" ? term.error.message : printTerm(term));
const lastFunction = (text, options) => readProgram(text, options).functions.at(-1);
const statements = (text, kind, options) =>
  allStatements(lastFunction(text, options).body).filter((each) => each.kind === kind);
const claims = (body) => statements(`void f(int n) { ${body} }`, "claim").map(({ clause }) => shown(clause));
const PROPERTY = { property: { kind: "no-overflow" } };

describe("a contract", () => {
  it("names the parameters as its own declaration does", () => {
    const { contract } = lastFunction(`int y;
      /*@ requires b < a + y; */ int f(int a, int b);
      /*@ requires y > 0; */ int f(int x, int y) { return 0; }`);
    const named = ({ term }) => printTerm(term, ({ fullName }) => fullName);
    expect(contract.requires.map(named)).toEqual(["f::y < f::x + ::y", "f::y > 0"]);
  });

  it("reads a parameter at the entry, and the result at the return, wherever they stand", () => {
    const { contract, entry, exit } = lastFunction(`
      /*@ ensures \\at(n, Post) == \\old(a[\\result] + \\at(*a, Here)); */ int f(int *a, int n) { return n = 0; }`);
    const labels = subtermsOf(contract.ensures[0].term).filter(({ kind }) => kind === "at");
    const names = new Map([
      [entry, "entry"],
      [exit, "exit"],
      [HERE, "here"],
    ]);
    expect(labels.map(({ state, operand }) => `${printTerm(operand)} at ${names.get(state)}`)).toEqual([
      "n at exit",
      "n at entry",
      "a[\\result] + \\at(*a, Here) at entry",
      "\\result at exit",
      "*a at here",
      "a at entry",
    ]);
  });

  it("has no result and no later state in a precondition", () => {
    const { contract } = lastFunction(
      "int g; /*@ requires \\result; requires \\at(g, Post); */ int f(void) { return 0; }",
    );
    expect(contract.requires.map(shown)).toEqual([
      "\\result has no value here",
      "the label Post is not supported here",
    ]);
  });

  it("has one behaviour of a name, whose assumes may stand on another declaration", () => {
    const { contract } = lastFunction(`
      /*@ behavior positive: assumes x > 0; */ int sign(int x);
      /*@ behavior positive: ensures \\result > 0; */ int sign(int v) { return v > 0; }`);
    expect(contract.behaviours).toHaveLength(1);
    expect(contract.ensures[0].behaviours[0].assumes.map(shown)).toEqual(["v > 0"]);
  });

  it("has complete and disjoint as formulas that always apply", () => {
    const { contract } = lastFunction(`/*@
      behavior low: assumes x < 0; behavior zero: assumes x >= 0; assumes x <= 0; behavior high: assumes x > 0;
      complete behaviors; disjoint behaviors low, high; complete behaviors other; */ void f(int x) {}`);
    expect(contract.cases.map(shown)).toEqual([
      "x < 0 || x >= 0 && x <= 0 || x > 0",
      "!(x < 0 && x > 0)",
      'there is no behavior "other"',
    ]);
    expect(contract.cases.flatMap(({ behaviours }) => behaviours)).toEqual([]);
  });

  it("joins the assigns of one behaviour", () => {
    const { contract } = lastFunction(`int x, y;
      /*@ assigns x; assigns y \\from x; behavior idle: assigns \\nothing; */ void f(void) {}`);
    const frames = contract.assigns.map(({ quote, locations, hasDependencies }) => [
      quote,
      locations.map((each) => printLocation(each)),
      hasDependencies,
    ]);
    expect(frames).toEqual([
      ["assigns x", ["x", "y"], true],
      ["assigns \\nothing", [], false],
    ]);
  });

  it("keeps each clause that it does not check, and passes over no assumes", () => {
    const { contract } = lastFunction(
      "/*@ assumes n > 0; terminates n > 0; decreases n; exits \\false; */ void f(int n) {}",
    );
    expect(contract.others.map(({ quote }) => quote)).toEqual(["decreases n"]);
    expect([...contract.terminates, ...contract.exits].map(shown)).toEqual(["n > 0", "\\false"]);
    expect(contract.requires.map(shown)).toEqual(['an "assumes" must stand in a behavior']);
  });

  it("is found by the formats that annotate the file", () => {
    const text = "/*@ requires n > 0; */ void f(int n) {}";
    expect(readProgram(text).declared[0]).toMatchObject({ hasContract: true, contract: [0, 22], contractEnd: 19 });
  });

  it("is left out under a property, as are assertions", () => {
    const text = "/*@ ensures \\false; */ int main(void) { /*@ assert \\false; */ }";
    expect(lastFunction(text, PROPERTY).contract).toBeUndefined();
    expect(statements(text, "claim", PROPERTY)).toEqual([]);
  });
});

describe("in a body", () => {
  it("assert is a keyword, though a header makes it a macro", () => {
    expect(
      statements("#include <assert.h>\nvoid f(int n) { /*@ assert(n > 0); */ }", "claim").map(({ clause }) =>
        shown(clause),
      ),
    ).toEqual(["n > 0"]);
  });

  it("an assertion can name the labels before it, and there the variables that were declared", () => {
    const body = `int early = 0; L: ; int late = 1;
      /*@ assert \\at(early + n, L) < \\at(\\at(late, Here), Pre); check \\at(late, L); assert \\at(early, Pre); assert \\at(n, M); */ M: ;`;
    expect(claims(body)).toEqual([
      "\\at(early + n, L) < \\at(\\at(late, Here), Pre)",
      '"late" has no value at the label L',
      '"early" has no value at the label Pre',
      "the label M is not supported here",
    ]);
  });

  it("a loop has its clauses, their behaviours and its comments", () => {
    const comment = "/*@ for big: loop invariant i <= n; loop assigns i; loop assigns n; loop variant n - i; */";
    const text = `/*@ behavior big: assumes n > 9; */ void f(int n) { ${comment}
      for (int i = 0; i < n; i++) __CPROVER_loop_invariant(i >= 0) {} }`;
    const [{ clauses }] = statements(text, "loop");
    expect([...clauses.invariants, clauses.variant].map(shown)).toEqual(["i <= n", "i >= 0", "n - i"]);
    expect(clauses.invariants[0].behaviours[0].assumes.map(shown)).toEqual(["n > 9"]);
    expect(clauses.assigns.map(({ locations }) => locations.length)).toEqual([2]);
    expect(clauses.comments.map(({ span }) => text.slice(...span))).toEqual([comment]);
  });

  it("it is not known when a behaviour applies that no contract has", () => {
    const [{ clause }] = statements("void f(int n) { /*@ for other: assert n > 0; */ }", "claim");
    expect(clause.behaviours[0].assumes.map(shown)).toEqual(['there is no behavior "other"']);
  });
});

describe("a clause out of its place", () => {
  it("is unchecked if it claims something", () => {
    const { unchecked } = readProgram(
      "int g; /*@ global invariant positive: g > 0; */ void f(void) { /*@ ensures g == 1; */ g = 2; }",
    );
    expect(unchecked.map(({ text }) => text)).toEqual(["global invariant positive: g > 0", "ensures g == 1"]);
  });

  it("gets a warning if it is a loop's", () => {
    expect(readProgram("void f(int n) { /*@ loop invariant n > 0; */ n++; }").warnings).toEqual([
      "At 1:21, this loop invariant stands before no loop, and is ignored.",
    ]);
  });

  it("is an error if it is an assertion", () => {
    expect(() => readProgram("/*@ assert \\true; */ int g;")).toThrow(
      "an ACSL assertion must stand where a statement can",
    );
  });
});

describe("definitions", () => {
  const used = (definitions, formula) =>
    lastFunction(`/*@ ${definitions} */ /*@ ensures ${formula}; */ void f(int n, char c, long w, int *a, long *b) {}`)
      .contract.ensures[0];
  const applied = (definitions, formula) =>
    subtermsOf(used(definitions, formula).term).find(({ kind }) => kind === "apply");
  const parameterTypes = (definitions, formula) =>
    applied(definitions, formula)
      .definition.parameters.map(({ type }) => printLogicType(type))
      .join();
  const OVERLOADS = ["integer k", "int k", "long k", "int *p", "long *p"]
    .map((each) => `predicate P(${each}) = \\true;`)
    .join("");

  it.each([
    ["P(n)", "int"],
    ["P(c)", "int"],
    ["P(w)", "long"],
    ["P(n + 1)", "integer"],
    ["P(1)", "integer"],
    ["P(a + 1)", "int *"],
    ["P(b)", "long *"],
  ])("%s is the overload for %s", (formula, type) => {
    expect(parameterTypes(OVERLOADS, formula)).toBe(type);
  });

  it("an argument or a result that lacks a cast keeps its value", () => {
    expect(parameterTypes("predicate P(int k, int *p) = p[k] > 0;", "P(n + 1, b)")).toBe("integer,long *");
    expect(applied("logic int next(int k) = k + 1;", "next(n) > 0").type.kind).toBe("unbounded");
    expect(applied("logic int next(int k) = (int)(k + 1);", "next(n) > 0").type.kind).toBe("integer");
  });

  it("is recursive if its body leads back to it, and not if that uses an overload", () => {
    const parity =
      "predicate even(integer k) = k == 0 || odd(k - 1); predicate odd(integer k) = k != 0 && even(k - 1);";
    expect(applied(parity, "even(n)").definition.isRecursive).toBe(true);
    expect(applied(`${parity} predicate both(integer k) = even(k);`, "both(n)").definition.isRecursive).toBe(false);
    expect(
      applied("predicate P(integer k) = k > 0; predicate P(int *p) = *p ? P(*p) : \\true;", "P(a)").definition
        .isRecursive,
    ).toBe(false);
  });

  it("has labels of its own, for which a use gives states", () => {
    const { definition, states } = applied(
      "predicate Same{K, L}(int *p) = \\at(*p, K) == \\at(*p, L);",
      "Same{Old, Here}(a)",
    );
    expect(definition.body.operands.map(({ state }) => definition.labels.indexOf(state))).toEqual([0, 1]);
    expect(states.map(({ name }) => name)).toEqual(["Pre", "Here"]);
  });

  it.each([
    ["predicate P{K, L} = \\true;", "P{Pre}", '"P" takes 2 label(s), not 1'],
    ["predicate P(integer k) = k > 0;", "P(a)", 'no single definition of "P" fits these arguments'],
    [
      "predicate P(int k) = k > 0; predicate P(char k) = k > 0;",
      "P(w)",
      'no single definition of "P" fits these arguments',
    ],
    [
      "logic real half(integer k) = k / 2.0;",
      "half(n) > 0",
      'the definition of "half" cannot be read: the type real is not supported',
    ],
    ["axiomatic A { predicate P(int k); }", "P(w)", 'an argument of "P" needs a cast'],
  ])("after %s, %s is unreadable", (definitions, formula, message) => {
    expect(shown(used(definitions, formula))).toBe(message);
  });

  it("a body that cannot be read is kept as that", () => {
    expect(applied("predicate P(int *p) = \\fresh(p, 4);", "P(a)").definition.body.kind).toBe("unreadable");
  });

  it("an inductive predicate has no body, and its cases are axioms about the same definition", () => {
    const { lemmas, functions } = readProgram(`
      /*@ inductive even(integer k) { case zero: even(0); } lemma far: \\fresh(0, 0); */
      /*@ ensures even(n); */ void f(int n) {}`);
    const { definition } = functions[0].contract.ensures[0].term;
    expect(definition.body).toBeUndefined();
    expect(lemmas[0].term.definition).toBe(definition);
    expect(lemmas.map(({ isAxiom, term }) => [isAxiom, term.kind])).toEqual([
      [true, "apply"],
      [false, "unreadable"],
    ]);
  });
});
