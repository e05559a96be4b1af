import { InputError } from "@dtinv/core";
import { runC } from "@dtinv/frontend";
import { describe, expect, it } from "vitest";
import { checkInvariants, emit, toAnnotatedFiles, verify } from "./index.js";

const listed = (files) => Object.entries(files).map(([file, text]) => ({ file, text }));
const headersOf = (headers) => (name) => (name in headers ? { path: name, text: headers[name] } : undefined);
const analysed = (text, options) => verify(text, { file: "main.c", timeout: 30, ...options });
const linked = async (text, files, options) => (await analysed(text, { link: listed(files), ...options })).report;
const inProject = async (text, files, options) => (await analysed(text, { project: listed(files), ...options })).report;
const main = (before, body) => `${before}\nint main(void) { ${body} return 0; }`;

const TALLY =
  "static int step = 3;\nint tally(int n) {\n  int total = 0;\n  for (int i = 0; i < n; i++) total += step;\n  return total;\n}";
const COUNTING = main("int tally(int);", "int n = unknown(); assume(n >= 0); assert(tally(n) == 3 * n);");

/** Each is a name, what stands before `main`, the other files, some statements, and a fact that then holds. */
const PROGRAMS = [
  [
    "statics of one name",
    "static int x = 1; static int f(void) { return x; } int g(void);",
    { "b.c": "static int x = 2; static int f(void) { return x++; } int g(void) { return f(); }" },
    "",
    "f() + 10 * g() == 21 && x == 1",
  ],
  [
    "a static beside another file's global",
    "static int x = 1; int g(void);",
    { "b.c": "int x = 2;", "c.c": "extern int x; int g(void) { return x; }" },
    "",
    "x == 1 && g() == 2",
  ],
  [
    "each file's own macros",
    "#define N 1\nint g(void);",
    { "b.c": "#ifndef N\n#define N 2\n#endif\nint g(void) { return N; }" },
    "",
    "g() == 2",
  ],
  [
    "a global's initialiser",
    "extern int t[]; extern const char *s;",
    { "b.c": 'int t[] = {4, 5, 6}; const char *s = "ab";' },
    "",
    "t[2] == 6 && s[1] == 'b'",
  ],
  [
    "a global without an initialiser",
    "extern int z; void bump(void);",
    { "b.c": "int z; void bump(void) { z++; }" },
    "bump();",
    "z == 1",
  ],
  [
    "a struct by value",
    "struct p { int x, y; }; struct p swap(struct p);",
    { "b.c": "struct p { int x, y; }; struct p swap(struct p v) { return (struct p){v.y, v.x}; }" },
    "struct p a = {1, 2}; a = swap(a);",
    "a.x == 2",
  ],
  [
    "a shared struct",
    "typedef struct { int n; int a[2]; } S; extern S s; void set(S *);",
    { "b.c": "typedef struct { int n; int a[2]; } S; S s = {1, {2, 3}}; void set(S *p) { p->n = s.a[1]; }" },
    "set(&s);",
    "s.n == 3 && s.a[0] == 2",
  ],
  [
    "an opaque struct",
    "struct c; extern struct c *g; struct c *make(void); int get(struct c *);",
    {
      "b.c": "struct c { char pad; };",
      "c.c":
        "struct c { int a, b; }; static struct c one = {1, 2}; struct c *g; struct c *make(void) { return g = &one; } int get(struct c *p) { return p->b + g->b; }",
    },
    "",
    "get(make()) == 4",
  ],
  [
    "a table of functions",
    "extern int (*const ops[])(int);",
    {
      "b.c": "int neg(int); static int id(int x) { return x; } int (*const ops[])(int) = {id, neg};",
      "c.c": "int neg(int x) { return -x; }",
    },
    "",
    "ops[1](3) == -3",
  ],
  [
    "a call back",
    "int g(void); int f(void) { return 7; }",
    { "b.c": "int f(void); int g(void) { return f(); }" },
    "",
    "g() == 7",
  ],
  [
    "a weak definition",
    "__attribute__((weak)) int f(void) { return 1; } __attribute__((weak)) int w = 1;",
    { "b.c": "int f(void) { return 2; } int w = 5;" },
    "",
    "f() == 2 && w == 5",
  ],
  [
    "an inline definition",
    "inline int f(void) { return 4; } int g(void);",
    { "b.c": "inline int f(void) { return 4; } extern int f(void); int g(void) { return f(); }" },
    "",
    "f() + g() == 8",
  ],
  [
    "a function of the library",
    "#include <stdlib.h>",
    { "b.c": "int atoi(const char *s) { return 9; }" },
    "",
    'atoi("1") == 9',
  ],
  ["a call without a declaration", "", { "b.c": "int f(int x) { return x + 1; }" }, "", "f(1) == 2"],
  ["a declaration in a block", "", { "b.c": "int v = 3;" }, "extern int v;", "v == 3"],
  [
    "a name that a macro makes",
    "#define API(name) lib_##name\nint API(f)(void);",
    { "b.c": "#define API(name) lib_##name\nint API(f)(void) { return 3; }" },
    "",
    "API(f)() == 3",
  ],
  [
    "a function's own name",
    "static int f(void) { return 0; } int g(void);",
    { "b.c": "static int f(void) { return sizeof __func__; } int g(void) { return f(); }" },
    "",
    "g() == 2",
  ],
  [
    "recursion through two files",
    "int odd(int); int even(int n) { return n == 0 ? 1 : odd(n - 1); }",
    { "b.c": "int even(int); int odd(int n) { return n == 0 ? 0 : even(n - 1); }" },
    "",
    "even(2) == 1",
  ],
];

describe.each([
  ["linked files", linked, "link"],
  ["a project", inProject, "project"],
])("%s", (_, reportOf, key) => {
  it.each(PROGRAMS)("with %s", async (_name, before, files, steps, fact) => {
    const holding = main(before, `${steps} assert(${fact});`);
    expect(runC(holding, { [key]: listed(files) })).toMatchObject({ ending: "finished" });
    expect(await reportOf(holding, files)).toMatchObject({ verdict: "safe", crossCheck: { status: "agreed" } });
    expect(await reportOf(main(before, `${steps} assert(!(${fact}));`), files)).toMatchObject({ verdict: "unsafe" });
  });

  it("names the file of each loop, test and failure", async () => {
    expect((await reportOf(COUNTING, { "t.c": TALLY })).invariants).toMatchObject([{ file: "t.c", line: 4 }]);
    const { counterexample } = await reportOf(COUNTING, { "t.c": TALLY.replace("return", "assert(n < 2); return") });
    expect(counterexample.assertion).toMatchObject({ file: "t.c", line: 5 });
    expect(counterexample.states[1]).toMatchObject({ file: "t.c", line: 4, branches: [{ file: "t.c", line: 4 }] });
  });

  it("gives both places of a name that is defined twice", async () => {
    const { verdict, reason } = await reportOf(COUNTING, { "a.c": TALLY, "b.c": `\n${TALLY}` });
    expect(verdict).toBe("error");
    expect(reason).toContain('"tally" is defined twice, at a.c:2:5 and at b.c:3:5');
  });

  it.each([
    ["long f(void);", "int f(void) { return 1; }", "f() == 1"],
    ["extern int *a;", "int a[2];", "a == 0"],
    ["struct s { int a, b; }; extern struct s v;", "struct s { long a; } v;", "v.b == 0"],
  ])("refuses a use of %s where the files disagree", async (declaration, definition, fact) => {
    const files = { "b.c": definition };
    expect((await reportOf(main(declaration, `assert(${fact});`), files)).reason).toContain("the files disagree");
    expect((await reportOf(main(declaration, "assert(1);"), files)).verdict).toBe("safe");
  });

  it("calls by a contract that stands only in the other file", async () => {
    const files = { "b.c": "/*@ requires x > 0; */ int f(int x) { return x; }" };
    const { counterexample } = await reportOf(main("int f(int);", "f(0);"), files);
    expect(counterexample.assertion.text).toContain("x > 0");
  });
});

describe("a contract in a header", () => {
  const header = `struct box { int n; };
    /*@ predicate full(struct box *b) = b->n == LIMIT; */
    /*@ requires \\valid(b); assigns b->n; ensures full(b); */ void fill(struct box *b);`;
  const readInclude = headersOf({ "box.h": `#define LIMIT 3\n${header}` });
  const caller =
    '#include "box.h"\n/*@ ensures \\result == 3; */ int use(void) { struct box b; fill(&b); return b.n; }';
  const callee = (value) => ({ "box.c": `#include "box.h"\nvoid fill(struct box *p) { p->n = ${value}; }` });

  it("is verified too if its function is in a linked file", async () => {
    expect((await linked(caller, callee(3), { readInclude })).functions).toMatchObject([
      { name: "use", verdict: "safe" },
      { name: "fill", file: "box.c", verdict: "safe" },
    ]);
    expect((await linked(caller, callee(2), { readInclude })).verdict).toBe("unsafe");
  });

  it("is listed as assumed if its function was found in a project", async () => {
    const { functions, assumptions } = await inProject(caller, callee(3), { readInclude });
    expect(functions).toMatchObject([{ name: "use", verdict: "safe" }]);
    expect(assumptions).toContain('The proof assumes the contract of "fill".');
  });
});

describe("a project", () => {
  it("reads only the files that the verified one leads to", async () => {
    const read = [];
    const files = {
      "t.c": `${TALLY} int more(void); int other(void) { return more(); }`,
      "u.c": "int more(void) { return 1; }",
      "v.c": "int tally(int); int v(void) { return tally(1); }",
    };
    const project = listed(files).map((each) => ({ ...each, options: () => read.push(each.file) && {} }));
    expect((await analysed(COUNTING, { project })).report.verdict).toBe("safe");
    expect(read).toEqual(["t.c"]);
  });

  it("finds a definition in a file that only includes it", async () => {
    const readInclude = headersOf({ "all.h": TALLY });
    expect((await inProject(COUNTING, { "t.c": '#include "all.h"' }, { readInclude })).verdict).toBe("safe");
  });

  it("passes over the files of another program", async () => {
    const files = { "test.c": main("int tally(int n) { return 0; }", ""), "t.c": TALLY };
    expect((await inProject(COUNTING, files)).verdict).toBe("safe");
  });

  it.each(["#error no", "int x = ;", "int f(void) { return undeclared; }"])("is not refused for %s", async (fault) => {
    expect((await inProject(COUNTING, { "bad.c": fault, "t.c": TALLY })).verdict).toBe("safe");
    const { verdict, warnings } = await inProject(COUNTING, { "t.c": `${TALLY}\n${fault}` });
    expect(verdict).toBe("unknown");
    expect(warnings.join()).toContain('"tally" may be defined in a file that cannot be read (t.c:7:');
    expect(await linked(COUNTING, { "t.c": `${TALLY}\n${fault}` })).toMatchObject({
      verdict: "error",
      position: { file: "t.c", line: 7, text: fault },
    });
  });

  it("gives no counterexample that a missing file could rule out", async () => {
    const text = () => {
      throw new InputError("it is gone");
    };
    expect((await analysed(COUNTING, { project: [{ file: "t.c", text }] })).report.verdict).toBe("unknown");
  });
});

it("starts at a linked file's main", async () => {
  const report = await linked("int half(int n) { assert(n % 2 == 0); return n / 2; }", {
    "b.c": main("int half(int);", "half(4);"),
  });
  expect(report.verdict).toBe("safe");
});

it("checks an invariant of a loop in another file", async () => {
  const options = { file: "main.c", link: listed({ "src/t.c": TALLY }) };
  const check = async (invariant) => (await checkInvariants(COUNTING, { ...options, invariants: [invariant] })).report;
  expect((await check("t.c:4: total == 3 * i && i <= n && step == 3 && n == main::n")).verdict).toBe("safe");
  expect((await check("t.c:4: i == 0")).reason).toContain("line 4 of src/t.c");
  expect((await check("main.c:4: i == 0")).reason).toContain("loops are at src/t.c:4");
});

it("annotates each loop in its own file, though two have one offset", async () => {
  const loop = (name) => `int ${name}(int n) { int ${name}1 = 0; while (${name}1 < n) ${name}1++; return ${name}1; }\n`;
  const text = main('#include "a.h"\nint b(int);', "assert(a(5) > 0); assert(b(7) > 0);");
  const { problem, outcome } = await analysed(text, {
    readInclude: headersOf({ "a.h": loop("a") }),
    link: listed({ "b.c": loop("b") }),
  });
  const [, header, other] = toAnnotatedFiles(problem, outcome);
  expect(header).toMatchObject({ file: "a.h", isCompiled: false, text: expect.stringContaining("loop assigns a1;") });
  expect(other).toMatchObject({ file: "b.c", isCompiled: true, text: expect.stringContaining("loop assigns b1;") });
  expect(() => emit("acsl", problem, outcome)).toThrow("give a folder");
});

it("joins the comments that a linked file has", async () => {
  const other = `/*@ requires n >= 0; ensures \\result == n; assigns \\nothing; */
int count(int n) { int c = 0; /*@ loop invariant c >= 0; */ while (c < n) c++; return c; }`;
  const text = "int count(int); /*@ ensures \\result == 2; */ int two(void) { return count(2); }";
  const { problem, outcome } = await analysed(text, { link: listed({ "b.c": other }) });
  const [own, annotated] = toAnnotatedFiles(problem, outcome);
  expect(own.isChanged).toBe(false);
  expect(annotated.text.match(/\/\*@/g)).toHaveLength(2);
  expect(annotated.text).toContain("loop assigns c;");
});
