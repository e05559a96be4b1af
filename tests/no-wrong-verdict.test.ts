// Programs that a verifier is tempted to get wrong. The lowering alone has to give the true verdict, or none.
import { checkInvariants, verify } from "@dtinv/pipeline";
import { describe, expect, it } from "vitest";

const HEADERS = "#include <assert.h>\n#include <stdlib.h>\n#include <string.h>\n";
const ALONE = { language: "c", crossCheck: false };
const verdictOf = async (source, checks?, timeout = 30) =>
  (await verify(HEADERS + source, { ...ALONE, checks, timeout })).report.verdict;

describe("a failure is found", () => {
  it.each([
    [
      "behind a pointer that is handed down a recursion",
      "void dig(int deep, int **up) { int own = 0, *mine = &own; if (deep) **up = 1; else { dig(1, &mine); assert(own == 0); } } int main() { dig(0, 0); }",
    ],
    [
      "where two pointers of different types overlap at a call",
      "/*@ assigns *wide, *narrow; ensures *wide == 1; */ void both(int *wide, short *narrow) { *wide = 1; *narrow = 2; } int main() { union { int wide; short narrow; } u; both(&u.wide, &u.narrow); }",
    ],
    [
      "in a call of main with other globals",
      "int mode; /*@ assigns \\nothing; ensures \\result == 0; */ int main(void) { return mode; } /*@ assigns mode; */ void again(void) { mode = 1; main(); }",
    ],
    [
      "where a requires is only checked",
      "/*@ check requires size > 0; ensures \\result > 0; */ int same(int size) { return size; }",
    ],
    [
      "in the validity of a local that has ended",
      "int *last; /*@ ensures \\valid(last); */ void keep(void) { int own; last = &own; }",
    ],
    [
      "after a call through a table in a loop",
      "int up(int n) { return n + 1; } int twice(int n) { return 2 * n; } int (*const steps[])(int) = {up, twice}; int main() { int n = 3; for (int i = 0; i < 2; i++) n = steps[i](n); assert(n != 8); }",
    ],
    [
      "in a copy that starts before its member",
      "struct cell { int n; }; int main() { struct { struct cell first, rest[2]; } s = {{1}}; memset(s.rest - 1, 0, 4); assert(s.first.n == 1); }",
    ],
  ])("%s", async (_, source) => expect(await verdictOf(source)).toBe("unsafe"));

  it.each([
    [
      "lifetime",
      "a callee that reads a freed block",
      "/*@ assigns \\nothing; */ int get(int *p) { return *p; } int main() { int *p = malloc(4); if (!p) return 0; free(p); return get(p); }",
    ],
    ["lifetime", "the value of a statement expression", "int main() { return *({ int own = 1; &own; }); }"],
    [
      "lifetime",
      "a block that is left in two ways",
      "int main(int n) { for (;;) { int *p; { int own = 0; p = &own; if (n) goto use; break; } use: return *p; } }",
    ],
    [
      "null",
      "the third node of a list",
      "struct node { int value; struct node *next; }; /*@ requires \\valid(p) && \\valid(p->next); */ int third(struct node *p) { return p->next->next->value; }",
    ],
  ])("by the check of %s in %s", async (check, _, source) => expect(await verdictOf(source, [check])).toBe("unsafe"));
});

it.each([
  [
    "a flexible member that lies over other members",
    "struct open { int size, cell[]; }; int main() { struct { int size, a, b; } s = {0, 1, 2}; assert(((struct open *)&s)->cell[1] == 2); }",
  ],
  [
    "a byte that passes through a _Bool",
    "int main() { char in = 2, out; _Bool b; memcpy(&b, &in, 1); memcpy(&out, &b, 1); assert(out == 2); }",
  ],
  [
    "the address of an empty member",
    "int main() { struct { int a; struct {} end[2]; } s; assert((void *)s.end == &s.a + 1); }",
  ],
  [
    "the range of a cell that a formula reads",
    "/*@ ensures text[at] <= 255; */ void any(unsigned char *text, int at) {}",
  ],
])("proves %s", async (_, source) => expect(await verdictOf(source)).toBe("safe"));

it.each([
  [
    "a pointer that a contract hands back",
    "/*@ assigns \\nothing; ensures \\result == p; */ int *same(int *p); int main() { int n = 0; *same(&n) = 1; assert(n == 0); }",
  ],
  [
    "a block that a contract frees",
    "/*@ assigns \\nothing; frees p; */ void drop(int *p); int main() { int *p = malloc(4); if (!p) return 0; drop(p); /*@ assert \\valid(p); */ }",
  ],
  [
    "an alias of a block that is freed",
    "/*@ requires \\valid(p) && \\valid(q); ensures \\valid(q); */ void drop(int *p, int *q) { free(p); }",
  ],
  [
    "a row that runs over two members",
    "struct pair { int x, y; }; /*@ ensures pair->y == \\old(pair->y) || row == &pair->y; */ void put(struct pair *pair, int *row) { row[1] = 5; }",
  ],
  [
    "two void pointers that get different types",
    "/*@ requires \\true; */ void put(void *a, void *b) { *(int *)a = 0; *(short *)b = 1; assert(*(int *)a == 0); }",
  ],
  [
    "a cast to a larger struct",
    "struct base { int tag; }; struct wide { struct base base; int n; } all; /*@ ensures all.n == 1; */ void put(struct base *b) { all.n = 1; ((struct wide *)b)->n = 2; }",
  ],
  [
    "a requires that denies a separation",
    "/*@ requires \\separated(p, q) && !\\separated(p + (0 .. 1), q + (0 .. 1)); ensures \\false; */ void any(int *p, int *q) {}",
  ],
  [
    "a recursion whose step is not known",
    "/*@ axiomatic Step { logic integer step(integer n); } logic integer count(integer n) = n <= 0 ? 0 : 1 + count(n - step(n)); */ /*@ requires n > 0; ensures count(n) < 0; */ void any(int n) {}",
  ],
  ["a write before an exit", "int seen; /*@ assigns \\nothing; */ void quit(void) { seen = 1; exit(0); }"],
  [
    "a callback in a global",
    "static void fail(void) { assert(0); } void (*hook)(void) = fail; void fire(void); int main() { fire(); }",
  ],
  [
    "a volatile member of a union",
    "union { volatile int port; char low; } u; int main() { int first = u.port; assert(first == u.port); }",
  ],
])("proves nothing false of %s", async (_, source) =>
  expect(await verdictOf(source, undefined, 2)).toMatch(/^(unknown|unsafe)$/),
);

it("finds no failure that needs a pointer which is not aligned", async () => {
  const source = `struct pair { int x, y; };
/*@ requires \\valid(pair) && \\valid(row + (0 .. 1)); ensures pair->y == row[1] || \\separated(&pair->y, row + 1); */
void put(struct pair *pair, int *row) { row[1] = 300; }`;
  expect(await verdictOf(source, undefined, 2)).toMatch(/^(unknown|safe)$/);
});

it.each(["loop assigns missing;", "loop variant missing;", "loop invariant missing;"])(
  "check does not pass over %s",
  async (clause) => {
    const source = `/*@ ensures \\true; */ void down(int n) { /*@ ${clause} */ while (n > 0) n--; }`;
    expect((await checkInvariants(source, ALONE)).report.verdict).toBe("unknown");
  },
);

it.each([
  [
    "an alias in another file",
    "extern int one, two; int main() { two = 1; assert(one == 0); }",
    'int one; extern int two __attribute__((alias("one")));',
  ],
  [
    "a weak variable that is missing",
    "extern int maybe __attribute__((weak)); int main() { assert(&maybe != 0); }",
    "int other;",
  ],
  [
    "an inline body beside another",
    "inline int pick(void) { return 1; } int main() { assert(pick() == 2); }",
    "int pick(void) { return 2; }",
  ],
  [
    "the environment",
    'int unsetenv(const char *); int main(int n, char **words, char **env) { if (env[0]) { unsetenv("A"); assert(env[0]); } }',
    "int other;",
  ],
])("proves nothing false of %s", async (_, source, text) => {
  const { report } = await verify(HEADERS + source, { ...ALONE, timeout: 2, link: [{ file: "other.c", text }] });
  expect(report.reason).toMatch(/two names|weak variable|inline definition|only failing run/);
});
