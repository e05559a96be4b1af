// What the lowering makes of memory, without the cross-check. Each claim is proved, and its negation refuted.
import { verify } from "@dtinv/pipeline";
import { describe, expect, it } from "vitest";

const HEADERS = "#include <assert.h>\n#include <stdlib.h>\n#include <string.h>\n";
const program = (before, body) => `${HEADERS}${before}\nint main(void) { ${body} return 0; }`;
const verdictOf = async (source, checks?) =>
  (await verify(source, { language: "c", crossCheck: false, timeout: 30, checks })).report.verdict;

const NODE = "struct node { int value; struct node *next; };";

it.each([
  ["a union", "", "union { unsigned word; unsigned char byte[4]; } u = {0x01020304};", "u.byte[0] == 4"],
  [
    "a bit-field beside another",
    "",
    "struct { int low : 3; unsigned high : 9; } s = {-1, 5}; s.low += 5;",
    "s.low == -4 && s.high == 5",
  ],
  [
    "a bit-field's byte",
    "",
    "union { struct { unsigned low : 4, high : 4; }; unsigned char all; } u = {.all = 0}; u.high = 2;",
    "u.all == 32",
  ],
  [
    "a struct that is read from its own index",
    "struct cell { int next, value; } table[2] = {{1, 10}, {0, 20}};",
    "struct cell now = table[0]; now = table[now.next];",
    "now.value == 20",
  ],
  [
    "a swap through void *",
    "void swap(void *a, void *b, size_t n) { char spare[8]; memcpy(spare, a, n); memcpy(a, b, n); memcpy(b, spare, n); }",
    "int x = 1, y = -2; swap(&x, &y, sizeof x);",
    "x == -2 && y == 1",
  ],
  [
    "a pointer that is copied as bytes",
    "",
    "int x = 3, *p = &x, *q; char bytes[8]; memcpy(bytes, &p, 8); memcpy(&q, bytes, 8); *q = 4;",
    "x == 4",
  ],
  ["a move that overlaps", "", "int a[3] = {1, 2, 3}; memmove(a + 1, a, 2 * sizeof *a);", "a[2] == 2"],
  ["a fill of an integer", "", "int x; memset(&x, 1, sizeof x);", "x == 0x01010101"],
  [
    "a cast to a common start",
    "struct base { int tag; }; struct wide { int tag, more; };",
    "struct wide w = {1, 2}; ((struct base *)&w)->tag = 5;",
    "w.tag == 5 && w.more == 2",
  ],
  [
    "a flexible member",
    "struct text { int size; char cell[]; };",
    "struct text *t = malloc(sizeof *t + 2); if (!t) return 0; t->size = 1; t->cell[1] = 7;",
    "t->size + t->cell[1] == 8",
  ],
  [
    "a block that grows",
    "",
    "int *p = malloc(4); if (!p) return 0; *p = 6; p = realloc(p, 8); if (!p) return 0;",
    "p[0] == 6",
  ],
  [
    "a counter beside a list",
    NODE,
    "struct node *head = 0; int count = 0; while (count < 3) { struct node *n = malloc(sizeof *n); if (!n) return 0; n->next = head; head = n; count++; }",
    "count == 3",
  ],
  [
    "a call through a pointer",
    "int one(void) { return 1; } int two(void) { return 2; }",
    "int pick = rand(); int (*f)(void) = pick ? one : two;",
    "f() == (pick ? 1 : 2)",
  ],
])("reads %s exactly", async (_, before, body, claim) => {
  const verdicts = [claim, `!(${claim})`].map((text) => verdictOf(program(before, `${body} assert(${text});`)));
  expect(await Promise.all(verdicts)).toEqual(["safe", "unsafe"]);
});

it("finds a bug in a short list", async () => {
  const build =
    "struct node *head = 0; for (int i = 0; i < 3; i++) { struct node *n = malloc(sizeof *n); if (!n) return 0; n->value = i; n->next = head; head = n; }";
  expect(await verdictOf(program(NODE, `${build} assert(head->next->value == 2);`))).toBe("unsafe");
});

describe("a function without a body", () => {
  it.each([
    ["later", "", "tick();"],
    [
      "from inside a recursion",
      "void descend(int depth) { if (depth) { tick(); descend(depth - 1); } }",
      "descend(1);",
    ],
  ])("may write a local that it has kept, %s", async (_, before, call) => {
    const source = program(
      `void watch(int *); void tick(void); ${before}`,
      `int n; watch(&n); n = 0; ${call} assert(n == 0);`,
    );
    expect(await verdictOf(source)).toBe("unknown");
  });
});

it.each([
  ["bounds", 'char name[4]; strcpy(name, "#");', "abc", "abcd"],
  ["bounds", "int a[2], b[2] = {0}; memcpy(a, b, #);", "8", "12"],
  ["null", 'strlen(rand() ? "a" : #);', '"b"', "0"],
])("checks %s inside the library's %s", async (check, body, good, bad) => {
  const verdicts = [good, bad].map((text) => verdictOf(program("", body.replace("#", text)), [check]));
  expect(await Promise.all(verdicts)).toEqual(["safe", "unsafe"]);
});
