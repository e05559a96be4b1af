import { describe, expect, it } from "vitest";
import { Preprocessor } from "../preprocess/preprocess.js";
import { parseUnit } from "./index.js";

const parse = (text) => parseUnit(new Preprocessor("LP64", {}).run(text));
const statementsOf = (text) => parse(`typedef int T; void f(void) { ${text} }`).items.at(-1).body;

/** A tree as its kinds and operators, in brackets. */
function shape(node) {
  if (node.kind === "name") return node.name;
  const operands = Object.values(node)
    .flat()
    .filter((each) => each?.kind && each.position);
  return `(${[node.operator || node.kind, ...operands.map(shape)].join(" ")})`;
}

/** `@` marks where the error is. */
function isRejected(marked, message) {
  const position = expect.objectContaining({ offset: marked.indexOf("@") });
  expect(() => parse(marked.replace("@", ""))).toThrow(expect.objectContaining({ message, position }));
}

describe("an expression", () => {
  it.each([
    ["a - b - c * d", "(- (- a b) (* c d))"],
    ["a | b ^ c & d == e < f << g + h", "(| a (^ b (& c (== d (< e (<< f (+ g h)))))))"],
    ["a || b && c | d", "(|| a (&& b (| c d)))"],
    ["a = b = c ? d : e ? f : g", "(assign a (assign b (conditional c d (conditional e f g))))"],
    ["a ? b, c : d, e", "(comma (conditional a (comma b c) d) e)"],
    ["*a[b](c, d)", "(dereference (call (subscript a b) c d))"],
    ["(T) - a", "(cast (- a))"],
    ["(t) - a", "(- t a)"],
    ["sizeof(T) * a", "(* (sizeof) a)"],
    ["sizeof(a)[b]", "(sizeof (subscript a b))"],
  ])("%s is %s", (text, tree) => {
    expect(shape(statementsOf(`${text};`)[0].expression)).toBe(tree);
  });
});

it.each([
  ["int *a[2]", "pointer array"],
  ["int (*a)[2]", "array pointer"],
  ["int *(*a(void))(int)", "pointer function pointer function"],
  ["int ((a))", ""],
])("applies the declarator of %s in the order: %s", (text, order) => {
  const [{ declarator }] = parse(`${text};`).items[0].declarators;
  expect(declarator.derivations.map(({ kind }) => kind).join(" ")).toBe(order);
});

it.each([
  ["T * x;", "declaration"],
  ["T (x);", "declaration"],
  ["int T; T * x;", "expression"],
  ["T T; T * x;", "expression"],
  ["enum { T }; T * x;", "expression"],
  ["{ int T; } T * x;", "declaration"],
  ["for (int T;;); T * x;", "declaration"],
  ["void g(int T); T * x;", "declaration"],
  ["struct { int T; } s; T * x;", "declaration"],
  ["T: T * x;", "declaration"],
])("follows the scope of a typedef: %s ends in a %s", (text, kind) => {
  expect(statementsOf(text).at(-1).kind).toBe(kind);
});

describe("a syntax error", () => {
  it.each([
    ["void f(void) { @goto l; }", 'the label "l" is not defined'],
    ["void f(void) { l: @l:; }", 'the label "l" is defined twice'],
    ["int x@", 'the file ends too early: expected ";"'],
    ["int x @y;", 'expected ";", but found "y"'],
    ["@foo x;", '"foo" is not a known type'],
    ["void f(@foo x);", '"foo" is not a known type'],
    ["void f(void) { int x = @; }", 'expected an expression, but found ";"'],
    ["void f(void) { if (1) @}", 'expected a statement, but found "}"'],
    ["void f(void) { @else; }", 'expected an expression, but found "else"'],
    ["void f(void) {@", 'the file ends too early: expected "}"'],
    ["struct u { @foo a; };", '"foo" is not a known type'],
    ["int x = (1@;", 'expected ")", but found ";"'],
    ["int a[2@;", 'expected "]", but found ";"'],
    ["void f(void) { do; @until (1); }", 'expected "while", but found "until"'],
    ["int x = 1 ? 2@;", 'expected ":", but found ";"'],
    ['char *s = @"a;', "this quote is never closed"],
    ["@/* a", "the file ends inside this comment"],
    ["int @if;", 'expected a name, but found "if"'],
    ["void f(void) { asm(@x); }", 'expected a string, but found "x"'],
    ["static @extern int x;", '"extern" cannot follow "static"'],
  ])("%s", isRejected);
});
