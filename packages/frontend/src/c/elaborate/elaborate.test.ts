import { describe, expect, it } from "vitest";
import { readProgram } from "../read.js";
import { printStatements } from "../typed/print.js";

const DECLARATIONS = "int g; struct s { int a, b[2]; }; int f(int x) { return g++; }";

function becomes(source, typed) {
  const { functions } = readProgram(
    `${DECLARATIONS} void test(char c, int i, unsigned u, int *p, struct s s) { ${source} }`,
  );
  expect(printStatements(functions.at(-1).body)).toBe(typed);
}

describe("an expression keeps its shape, and gains its conversions:", () => {
  it.each([
    ["c = c + 1;", "c = (char)((int)c + 1);"],
    ["i = u < i;", "i = u < (unsigned int)i;"],
    ["c += u;", "c = (char)((unsigned int)c + u);"],
    ["i = c << u;", "i = (int)c << u;"],
    ["p = s.b + 1;", "p = s.b + 1;"],
    ["i = p[1] + s.b[i];", "i = p[1] + s.b[i];"],
    ["i = p ? *p : 0;", "i = p ? *p : 0;"],
    ["i = i && p;", "i = i && p;"],
    ["i = sizeof(f(1));", "i = 4;"],
  ])("%s", becomes);
});

describe("a side effect becomes a statement:", () => {
  it.each([
    ["i = c++;", "tmp$1 = c; c = (char)((int)tmp$1 + 1); i = (int)tmp$1;"],
    ["*p++ = 0;", "tmp$1 = p; p = tmp$1 + 1; *tmp$1 = 0;"],
    ["i = i && f(1);", "if (i) { tmp$1 = f(1); tmp$2 = tmp$1 != 0; } else { tmp$2 = 0; } i = tmp$2;"],
    ["i = u ? f(1) : 2;", "if (u) { tmp$1 = f(1); tmp$2 = tmp$1; } else { tmp$2 = 2; } i = tmp$2;"],
    ["f(c);", "f((int)c);"],
    ["s = *(struct s *)p;", "copy(s, *(struct s *)p, 12);"],
  ])("%s", becomes);
});

describe("operands are unordered only if the order can matter:", () => {
  it.each([
    ["i = f(1) + f(2);", "unordered { tmp$1 = f(1); } { tmp$2 = f(2); } i = tmp$1 + tmp$2;"],
    ["i = f(1) + g;", "unordered { tmp$1 = f(1); } { tmp$2 = g; } i = tmp$1 + tmp$2;"],
    ["i = f(1) + u;", "tmp$1 = f(1); i = (int)((unsigned int)tmp$1 + u);"],
  ])("%s", becomes);
});

describe("a declaration sets all of its object:", () => {
  it.each([
    ["int a[3] = {1};", "int a[3]; fill(a, 0, 12); a[0] = 1;"],
    ["int a[2] = {1, 2};", "int a[2]; a[0] = 1; a[1] = 2;"],
    ["int a[] = {[1] = 1};", "int a[2]; fill(a, 0, 8); a[1] = 1;"],
    [
      "int a[i]; u = sizeof a;",
      "tmp$1 = i; check bounds(tmp$1 > 0); int a[]; u = (unsigned int)((unsigned long)tmp$1 * 4);",
    ],
  ])("%s", becomes);
});

describe("control is loops, ifs and jumps:", () => {
  it.each([
    ["while (i) i--;", "loop { if (i) {} else { goto break$1; } i = i - 1; } break$1:"],
    ["do i--; while (i);", "loop { i = i - 1; if (i) {} else { goto break$1; } } break$1:"],
    [
      "for (int k = 0; k < i; k++) { if (u) continue; c = 0; }",
      "int k; k = 0; loop { if (k < i) {} else { goto break$1; } if (u) { goto continue$2; } c = 0; continue$2: k = k + 1; } break$1: release k;",
    ],
    [
      "while (i) { int x; if (u) break; }",
      "loop { if (i) {} else { goto break$1; } int x; if (u) { release x; goto break$1; } release x; } break$1:",
    ],
    [
      "switch (i) { case 1: c = 1; case 2: break; default: c = 0; }",
      "if (i == 1) { goto case$2; } if (i == 2) { goto case$3; } goto default$4; case$2: c = 1; case$3: goto break$1; default$4: c = 0; break$1:",
    ],
    ["goto l; int x; l:;", "int x; tmp$1 = approximate; x = tmp$1; goto l; int x; l:"],
    ["if (i) return; c = 0;", "if (i) { goto return; } c = 0; return:"],
  ])("%s", becomes);
});

it("gives each statement the position of its full expression", () => {
  const [{ body }] = readProgram("void f(int i) {\n  int x = i++;\n  i = x;\n}").functions;
  const places = body.map(({ kind, position }) => `${kind} ${position.line}:${position.column}`);
  expect(places).toEqual(["declare 2:7", "assign 2:11", "assign 2:11", "assign 2:11", "assign 3:3"]);
});
