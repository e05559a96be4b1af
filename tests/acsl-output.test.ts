// `--emit acsl` among the user's own declarations, comments and clauses.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { emit, verify } from "@dtinv/pipeline";
import { describe, expect, it } from "vitest";
import { byFramaC } from "../benchmarks/src/checkers.js";
import { inTemporary, run } from "../benchmarks/src/common.js";
import { lacks } from "./tools.js";

const HEADERS = {
  "half.h": "typedef int amount;\nstatic inline amount lower(amount v) { return v - 1; }\n",
  "keep.h": "#define KEEP(fact) __CPROVER_loop_invariant(fact)\n",
};
const readInclude = (name) => HEADERS[name] && { path: name, text: HEADERS[name] };

async function annotated(source) {
  const { problem, outcome } = await verify(source, { readInclude });
  return emit("acsl", problem, outcome);
}

function inFolder(use) {
  return inTemporary((folder) => {
    for (const [name, text] of Object.entries(HEADERS)) writeFileSync(join(folder, name), text);
    return use(folder);
  });
}

const DRAIN = "/*@ requires left >= 0; terminates \\true; assigns \\nothing; ensures \\result == 0;";
const drain = (comment, behaviours = "") => `${DRAIN} ${behaviours} */
int drain(int left) {
  ${comment}
  while (left > 0) left--;
  return left;
}`;
const BIG = "behavior big: assumes left > 9; ensures \\result < 9;";

const DECLARATIONS = {
  "a typedef": `typedef struct { int id; } ticket;
void punch(ticket t), rest(void);
int main(void) { ticket t = {1}; int k = 0; while (k < 4) { punch(t); k++; } assert(k == 4); }`,
  "a static function of a header": `#include "half.h"
int main(void) { int k = 7; while (k > 0) k = lower(k); assert(k == 0); } // the end`,
  "a declaration that has a variable too": `int seen, poll(void);
int main(void) { int k = 0; while (k < 4) { poll(); k++; } assert(k == 4); }`,
  "a declaration in a block": `typedef unsigned char byte;
int main(void) { byte fetch(byte); int k = 0; while (k < 4) { fetch(1); k++; } assert(k == 4); }`,
  "an assumption that takes a bool": `#include <stdbool.h>
enum answer { NO, YES };
void __VERIFIER_assume(bool);
enum answer ask(void), refuse(void);
int main(void) { int k = ask(); __VERIFIER_assume(k == 1); while (k < 4) k++; assert(k == 4); }`,
  "qualifiers and further arguments": `int note(const volatile int level, ...), flush(void);
int main(void) { int k = 0; while (k < 4) { note(k); k++; } assert(k == 4); }`,
  "a contract with a behaviour": `/*@ requires by > 0; // never zero
    behavior small: assumes by < 2; requires to < 100; */
int raise(int to, int by) { return to + by; }
int main(void) { int k = 0; while (k < 9) k = raise(k, 3); assert(k <= 11); }`,
  "a contract under other names": `/*@ requires b > 0; */
int raise(int a, int b);
int main(void) { int k = 0; while (k < 9) k = raise(k, 3); assert(k <= 11); }
int raise(int to, int by) { return to + by; }`,
  "a verifier's header with a comment of two lines": `#include "smack.h" /* for assert,
  and nothing else */ // not /* this
int main(void) { int k = 0; while (k < 4) k++; assert(k == 4); } /* the end */`,
  "CBMC's clauses behind a header's macro": `#include "keep.h"
int main(void) { int k = 0; while (k < 4) KEEP(k <= 4) k++; assert(k == 4); }`,
};

const CLAUSES = {
  "a comment after the last clause": drain("//@ loop invariant left >= 0; // stays natural"),
  "a comment before the end of a block": drain("/*@ loop invariant left >= 0; // stays natural\n    @*/"),
  "clauses that are commented out": drain(
    "/*@ loop invariant left <= \\at(left, Pre);\n // loop invariant left >= 0; loop assigns left; loop variant left;\n */",
  ),
  "a behaviour's invariant": drain("/*@ for big: loop invariant left >= 0; */", BIG),
  "a behaviour's frame": drain("/*@ for big: loop assigns left; */", BIG),
};

const UNNAMED = {
  "a static local of its body": `int main(void) {
  int k = 0, kept = 5;
  while (k < 4) { static int visits; visits = k; k++; }
  assert(k == 4 && kept == 5);
}`,
  "a global that a local hides": `int visits;
void visit(void) { visits = 1; }
int main(void) {
  int visits = 0;
  while (visits < 4) { visit(); visits++; }
  assert(visits == 4);
}`,
  "a static local of a callee": `void visit(void) { static int visits; visits = 1; }
int main(void) {
  int k = 0;
  while (k < 4) { visit(); k++; }
  assert(k == 4);
}`,
};

const withWp = it.skipIf(lacks("frama-c", "cvc4", "z3"));

withWp.each(Object.entries({ ...DECLARATIONS, ...CLAUSES }))(
  "WP accepts the annotations beside %s",
  async (_, source) => {
    const text = await annotated(source);
    expect(await inFolder((folder) => byFramaC(text, join(folder, "any.c"))), text).toBe("accepted");
  },
);

it.skipIf(lacks("gcc")).each(Object.entries(DECLARATIONS))("the file still compiles with %s", async (_, source) => {
  const input = await annotated(source);
  const flags = ["-D__FRAMAC__", "-fsyntax-only", "-xc", "-"];
  const { status } = await inFolder((folder) => run("gcc", [`-I${folder}`, ...flags], { input }));
  expect(status, input).toBe(0);
});

describe("a loop with clauses of its own", () => {
  it("gets its variant after the last of them, and before a comment", async () => {
    expect(await annotated(CLAUSES["a comment after the last clause"])).toContain(
      "loop invariant left >= 0; loop variant left; // stays natural",
    );
  });

  it.each(["clauses that are commented out", "a behaviour's invariant", "a behaviour's frame"])(
    "gets all the general ones beside %s",
    async (name) => {
      const text = (await annotated(CLAUSES[name])).replace(/\/\/.*|for big: [^;]*;/g, "");
      expect(text).toMatch(/loop invariant (left >= 0|0 <= left);[\s\S]*loop assigns left;[\s\S]*loop variant left;/);
    },
  );

  it("gets none again, however it is spelt", async () => {
    const source = drain("/*@ loop  invariant natural: 0<=left;\n loop\n assigns left; loop   variant 2 * left; */");
    expect(await annotated(source)).toBe(source);
  });

  it("is left as it is by a second run", async () => {
    const once = await annotated(drain(""));
    expect(await annotated(once)).toBe(once);
  });
});

describe("a loop that writes what it cannot name", () => {
  it.each(Object.entries(UNNAMED))("gets the reason in place of a frame, for %s", async (_, source) => {
    const text = await annotated(source);
    expect(text).not.toContain("loop assigns");
    expect(text).toContain('No assigns clause: this loop writes a variable "visits" that cannot be named here.');
  });

  it("does not claim that its callee writes nothing", async () => {
    const [beforeCallee] = (await annotated(UNNAMED["a static local of a callee"])).split("void visit(");
    expect(beforeCallee).toContain('this function writes a variable "visits"');
    expect(beforeCallee.split("\n").at(-2)).not.toContain("\\nothing");
  });

  withWp.each(["a static local of its body", "a global that a local hides"])(
    "is proved by WP, with %s",
    async (name) => {
      const text = await annotated(UNNAMED[name]);
      expect(await byFramaC(text, "any.c"), text).toBe("accepted");
    },
  );
});

it("writes the variant of a loop over half an array as a person does", async () => {
  const source = `#include <stddef.h>
/*@ requires \\valid(text + (0 .. size - 1)); assigns text[0 .. size - 1]; ensures \\result == size / 2; */
size_t blank_half(char *text, size_t size) {
  size_t at = 0;
  for (; at < size / 2; at++) text[at] = ' ';
  return at;
}`;
  const { report, problem, outcome } = await verify(source);
  expect(report.invariants[0].variant).toBe("size / 2 - at");
  expect(emit("acsl", problem, outcome)).toContain("loop variant size / 2 - at;");
});

withWp("writes no clause that the others imply, where many guesses hold", async () => {
  const text = await annotated(`/*@ requires count > 0 && \\valid(out + (0 .. count - 1));
    assigns out[0 .. count - 1];
    ensures \\forall integer j; 0 <= j < count ==> out[j] == 1; */
void ones(int *out, unsigned long count) {
  int *next = out;
  while (count--) *next++ = 1;
}`);
  expect(text.match(/loop invariant/g).length, text).toBeLessThanOrEqual(5);
  expect(await byFramaC(text, "any.c"), text).toBe("accepted");
});
