import { describe, expect, it } from "vitest";
import { readProgram } from "../../read.js";
import { INTEGER } from "../../typed/logic.js";
import { printLocation, printTerm } from "../../typed/print-logic.js";
import { allStatements } from "../../typed/walk.js";
import { mapParts, subtermsOf } from "../../typed/walk-logic.js";

const PRELUDE = `
#include <stddef.h>
#define TWICE(x) (2 * (x))
typedef unsigned char byte;
enum { LIMIT = 7 };
struct ring { int head; int item[4]; union { int tag; }; struct ring *next; int rest[]; } *r;
struct pair { int key; int cell[2]; } s, t[3];
int x, y, z, a[3], b[3], m[2][3], *p, *q; long wide; byte u; double real;
`;

const functionWith = (clause) => readProgram(`${PRELUDE} /*@ ${clause}; */ int f(int n) { return n; }`).functions[0];
const termOf = (formula) => functionWith(`ensures ${formula}`).contract.ensures[0].term;
const shown = (term) => (term.kind === "unreadable" ? term.error.message : printTerm(term));
const assigned = (text) => {
  const { locations } = functionWith(`assigns ${text}`).contract.assigns[0];
  return Array.isArray(locations) ? locations.map((each) => printLocation(each)).join(", ") : locations.message;
};
const shape = (term) =>
  subtermsOf(term).map((each) => [each.kind, each.operator, each.operators, each.type.kind].join());

describe("a formula is printed as it is written, and read back as the same term", () => {
  const written = String.raw`
    0 <= x < y <= LIMIT
    x ==> y ==> z
    (x ==> y) ==> z
    x || y ^^ z && x <==> y
    (x || y) && !(z ^^ x)
    x - (y - z) * -(-x) % 3 == ~x << 1 >> y
    (x & 1 | y ^ 2) == 0
    (x > 0 ? y : z > 0 ? 1 : 2) == 1
    x > 0 && \forall integer k, l, int *c; k < l ==> c[k] <= c[l]
    (\exists unsigned char k; k == x) || y > 0
    !(\forall boolean c; c)
    \let k = x + 1; k * k > 0
    \sum(0, n - 1, \lambda integer k; p[k] * k) == \product(1, 3, \lambda integer k; k)
    \numof(0, 2, \lambda integer k; a[k] > 0) <= \max(\abs(x), \min(y, z))
    r->next->item[r->head] == r->tag + t[1].cell[0] + (*(p + 1 - x) - *p)
    p - q == 1 && p < q && p != \null && &x != a
    (unsigned char)(x + 1) == (integer)'a' + sizeof(long)
    *(char *)p == (_Bool)x
    \at(a, Pre)[x] == \at(s, Pre).cell[\result]
    a == b && s == t[0] && r->item != \at(r->item, Pre)
    \valid(p + (0 .. n - 1)) && \valid_read{Pre}(&m[0 .. 1][1 .. 2]) && \valid(&r->head)
    \separated(\union(p, q + (1 ..)), &t[0 .. 2].key, \empty)
    \base_addr(p) == \base_addr{Pre}(q) && \offset(p) < \block_length(a)
    x == \true`;
  it.each(written.trim().split(/\n */))("%s", (text) => {
    const { contract, scopes } = functionWith(`ensures ${text}`);
    const [{ term }] = contract.ensures;
    expect(shown(term)).toBe(text);
    expect(shape(scopes.exit.read(text))).toEqual(shape(term));
    expect(mapParts(term, (part) => part)).toEqual(term);
  });
});

it.each([
  ["∀ ℤ k; k ≥ 0 ∧ k ≢ 1 ⇒ ¬(k ≡ x) ⊻ true", "\\forall integer k; k >= 0 && k != 1 ==> !(k == x) ^^ \\true"],
  ["x = 010 + 0x10UL + '\\377'", "x == 8 + 16 + '\\377'"],
  ["TWICE(x + 1) == sizeof s", "2 * (x + 1) == 12"],
  ["p != NULL && q == 0", "p != \\null && q == \\null"],
  ["(low: x > 0) && high: y > 0 ? x : y", "x > 0 && (y > 0 ? x : y)"],
  ["x ? y ? z : x : y", "x ? y ? z : x : y"],
  ["x + 1 \\in (0 .. n) && y \\in {1, 2} && !(z \\in \\empty)", "0 <= x + 1 <= n && (y == 1 || y == 2) && !\\false"],
  ["(x --> y) == (x <--> y)", "(~x | y) == ~(x ^ y)"],
  ["\\old(x) == 1[p] + *(1 + a)", "\\at(x, Pre) == p[1] + a[1]"],
  [
    "\\forall size_t k, uint16_t h, byte c; k > h + c",
    "\\forall unsigned long k, unsigned short h, unsigned char c; k > h + c",
  ],
  ["\\valid(\\old(p + (0 .. x)))", "\\valid(\\at(p, Pre) + (\\at(0, Pre) .. \\at(x, Pre)))"],
  ["(x < y) == z", "(x < y) == (z != 0)"],
  ["(x < y) + 1 == z", "(x < y ? 1 : 0) + 1 == z"],
])("%s means %s", (text, meaning) => {
  expect(shown(termOf(text))).toBe(meaning);
});

it.each([
  ["missing > 0", '"missing" is not a variable in scope here'],
  ["f(1) > 0", "a call is not supported in a formula"],
  ["\\fresh(p, 4)", "ACSL's \\fresh is not supported"],
  ["x != y != z", '"!=" cannot be part of a chain of comparisons; add parentheses'],
  ["x > 0.5", '"0.5" is not an integer; floating point is not supported'],
  ["(real) > 0", "a formula cannot use a value of this type"],
  ["\\forall real v; v == v", "the type real is not supported"],
  ["s.size > 0", 'there is no member "size" here'],
  ["x[0] > 0", "this is no array, and no pointer whose target is known"],
  ["p == 1", '"==" is not supported on these operands'],
  ["a == r->item", '"==" is not supported on these operands'],
  ["*\\old(a) == 0", "this is the value of an array, which has no address"],
  ["\\valid(&n)", "this has no address"],
  ["\\valid(x)", "ACSL's \\valid needs a pointer"],
  ["\\valid(a[0 .. 1] + p)", '"+" is not supported on these operands'],
  ["a[0 .. 1] == 0", "a range is not supported here"],
  ["(long)p == 0", "a cast from int * to long is not supported in a formula"],
  ["\\at(x, LoopEntry) > 0", "the label LoopEntry is not supported here"],
])("%s is unreadable: %s", (text, message) => {
  expect(shown(termOf(text))).toBe(message);
});

it.each([
  ["brackets", `${"(".repeat(5000)}x${")".repeat(5000)}`],
  ["operators in a row", `x${" + x".repeat(5000)}`],
  ["implications", `x${" ==> x".repeat(5000)}`],
  ["subscripts", `${"a[".repeat(5000)}0${"]".repeat(5000)}`],
  ["calls", `${"\\abs(".repeat(5000)}0${")".repeat(5000)}`],
  ["conditionals", `${"x ? y : ".repeat(5000)}z`],
  ["members", `r${"->next".repeat(5000)}`],
  ["quantifiers", `${"\\forall integer k; ".repeat(5000)}x`],
])("too many %s are an error, and overflow no stack", (_, text) => {
  expect(shown(termOf(text))).toMatch(/^the input nests more than/);
});

it("a conjunction may be of any length", () => {
  const names = subtermsOf(termOf(`y${" && x".repeat(5000)}`)).flatMap(({ variable }) => variable?.name ?? []);
  expect(names.join("")).toBe(`y${"x".repeat(5000)}`);
});

describe("types", () => {
  it("arithmetic is on unbounded integers, and only a cast wraps", () => {
    const [sum, cast] = termOf("u + u == (byte)(u + u)").operands;
    expect(sum).toMatchObject({ kind: "arithmetic", type: INTEGER });
    expect(cast).toMatchObject({ kind: "convert", type: { bits: 8, signed: false }, isImplicit: false });
  });

  it("a cast to _Bool tests for zero", () => {
    expect(termOf("(_Bool)x == 1").operands[0].operand).toMatchObject({ kind: "convert", type: { kind: "boolean" } });
  });

  it("two arrays are compared by their cells, and an array and a pointer by their addresses", () => {
    expect(termOf("a == b").operands.map(({ type }) => type.kind)).toEqual(["array", "array"]);
    expect(termOf("a == p").operands.map(({ type }) => type.kind)).toEqual(["pointer", "pointer"]);
  });

  it("an old array is indexed by the new index", () => {
    expect(termOf("\\old(a)[x] > 0").operands[0]).toMatchObject({
      kind: "element",
      array: { kind: "at" },
      index: { kind: "variable" },
    });
  });
});

it.each([
  ["\\nothing", ""],
  ["\\result \\from x", ""],
  ["x, real, *p, s, a", "x, real, *p, s, a"],
  ["a[..], m[0][..], m[..][1 ..]", "a[0 .. 2], m[0][0 .. 2], m[0 .. 1][1 .. 2]"],
  ["p[..], r->rest[..], *(p + (0 .. n)), *(a + (..))", "p[..], r->rest[0 ..], p[0 .. n], a[0 .. 2]"],
  ["t[0 .. n].cell[..], r[0 .. 1].head", "t[0 .. n].cell[0 .. 1], r[0 .. 1].head"],
  ["{x, y}, \\union(a[{0, 2}], *{p, q})", "x, y, a[0], a[2], *p, *q"],
  ["a[\\at(x, Post)], ((char *)p)[0 .. 3]", "a[\\at(x, Post)], ((char *)p)[0 .. 3]"],
  ["x + 1", "this is no location that can be assigned"],
  ["\\old(x)", "this is no location that can be assigned"],
  ["a[b[0 .. 1]]", "a range is not supported here"],
])("assigns %s lists %s", (text, expected) => {
  expect(assigned(text)).toBe(expected);
});

describe("a formula that is not part of the file", () => {
  const { functions } = readProgram(`#define N 10
    int total;
    void count(int n) { int done = 0; for (int i = 0; i < n; i++) total++; }
    int main(void) { int mine = 3; count(mine); }`);
  const { scope } = allStatements(functions[0].body).find(({ kind }) => kind === "loop");
  const read = (text, others) => printTerm(scope.read(text, others), ({ fullName }) => fullName);

  it("may use macros, full names and the entry's state", () => {
    expect(read("i <= N && ::total == main::mine + \\old(n);")).toBe(
      "count::i <= 10 && ::total == main::mine + \\at(count::n, Pre)",
    );
  });

  it("asks only for the names that mean nothing", () => {
    expect(read("i < spare", (name) => ({ name, type: INTEGER }))).toBe("count::i < spare");
  });

  it("compares a truth value with a number as C does", () => {
    expect(read("(i < n) == done")).toBe("(count::i < count::n ? 1 : 0) == count::done");
    expect(read("!done == i < n")).toBe("!count::done == (count::i < count::n)");
  });

  it("is an error if it is malformed", () => {
    expect(() => scope.read("i < n n")).toThrow('expected an operator, but found "n"');
  });
});
