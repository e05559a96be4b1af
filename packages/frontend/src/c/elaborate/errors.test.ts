import { describe, expect, it } from "vitest";
import { LIMITS } from "../../limits.js";
import { readProgram } from "../read.js";
import { allStatements } from "../typed/walk.js";

/** `@` marks where the error is. */
function isRejected(marked, message) {
  const position = expect.objectContaining({ offset: marked.indexOf("@") });
  expect(() => readProgram(marked.replace("@", ""))).toThrow(expect.objectContaining({ message, position }));
}

describe("an invalid declaration", () => {
  it.each([
    ["int x; long @x;", '"x" was declared as int before'],
    ["int x = 1; int x = @2;", '"x" is defined twice'],
    ["int f(int); int @f(long);", '"f" was declared as int (int) before'],
    ["int f(void){return 0;} @int f(void){return 0;}", 'the function "f" is defined twice'],
    ["int x; int @x(void);", '"x" is declared twice in one block'],
    ["typedef int t; typedef long @t;", '"t" was declared as int before'],
    ["void f(void) { int x; int @x; }", '"x" is declared twice in one block'],
    ["void f(int x) { int @x; }", '"x" is declared twice in one block'],
    ["void f(int x, int @x);", 'two parameters are called "x"'],
    ["void f(void){ void @x; }", 'the variable "x" cannot be void'],
    ["void f(int, @void);", "a parameter cannot be void"],
    ["int a[@-1];", "the length of an array cannot be negative"],
    ["int n; int a[@n];", "expected an integer constant expression"],
    ["void @a[2];", "an array cannot hold void"],
    ["int @f(void)[2];", "a function cannot return an array"],
    ["struct s; struct s @a[2];", '"struct s" is not complete here'],
    ["void f(void){ struct s @x; }", '"struct s" is not complete here'],
    ["@short long x;", '"short long" is not a known type'],
    ["@signed float x;", '"signed float" is not a known type'],
    ["void f(int n){ static int @a[n]; }", "expected an integer constant expression"],
    ["void f(void){ int @a[]; }", '"int []" is not complete here'],
    ["void f(void){ extern int @x = 1; }", '"x" cannot have an initialiser'],
  ])("%s", isRejected);
});

describe("an invalid type", () => {
  it.each([
    ["enum { A, @A };", '"A" is declared twice in one block'],
    ["enum { A = @1.5 };", "expected an integer constant expression"],
    ["struct s { int a, @a; };", 'two members are called "a"'],
    ["struct s { int a; }; struct s @{ int a; };", '"struct s" is defined twice'],
    ["struct s { int a; }; union s @x;", '"union s" is not complete here'],
    ["struct s { struct s @x; };", '"struct s" is not complete here'],
    ["struct s { int a : @33; };", "a bit-field of this type cannot have 33 bits"],
    ["struct s { float a : @3; };", "a bit-field must have an integer type"],
    ["struct s { int a : @0; };", "a bit-field of this type cannot have 0 bits"],
    ["struct s { int @a[]; int b; };", '"int []" is not complete here'],
    ["struct s { int @f(void); };", 'the member "f" cannot be a function'],
    ["@_Alignas(3) int x;", "an alignment must be a power of two"],
    ['@_Static_assert(0, "no");', "this static assertion fails, so the file does not compile"],
  ])("%s", isRejected);
});

describe("an invalid initialiser", () => {
  it.each([
    ["int y; int x = @y;", "the initialiser of a global must be constant"],
    ["int f(void); int x = @f();", "the initialiser of a global must be constant"],
    ["int a[2] = {[@2] = 1};", "this index lies outside the array"],
    ["int a[2] = @1;", "an array needs a list or a string"],
    ["struct s { int a; } x = {.@b = 1};", 'there is no member "b" here'],
    ['int a[] = @"a";', "this string has characters of another size than the array"],
    ["void f(int n) { int a[n] = @{1}; }", "an array of variable length cannot have an initialiser"],
    ["void f(void){ int y; static int *p = @&y; }", "the initialiser of a global must be constant"],
    ["typedef int @t = 1;", '"t" cannot have an initialiser'],
  ])("%s", isRejected);
});

describe("an invalid expression", () => {
  it.each([
    ["int f(void) { return @x; }", '"x" is not declared'],
    ["void f(void) { @1 = 2; }", "only a variable, an element or a member can be assigned"],
    ["void f(const int x) { @x++; }", "what is const cannot be assigned"],
    ["void f(void) { int a[2], b[2]; @a = b; }", "only a variable, an element or a member can be assigned"],
    ["struct s { const int a; } x, y; void f(void) { @x = y; }", "what is const cannot be assigned"],
    ["const struct { int a; } x; void f(void) { @x.a = 1; }", "what is const cannot be assigned"],
    ["void f(int x) { &(x @+ 1); }", "this expression names no object"],
    ["struct { int a : 1; } x; void f(void) { @&x.a; }", 'the bit-field "a" of struct <unnamed> has no address'],
    ["struct { int a : 1; } x; int n = @sizeof x.a;", "a bit-field has no size"],
    ["void f(int x) { *@x; }", "a pointer or an array is needed here, not int"],
    ["void f(int x) { @x[1]; }", "a pointer or an array is needed here, not int"],
    ["void f(int *p) { p[@1.0]; }", "an integer is needed here, not double"],
    ["void f(int x) { x.@a; }", '"a" is asked of what is no struct'],
    ["struct { int a; } x; void f(void) { x.@b; }", 'there is no member "b" here'],
    ["struct { int a; } x; void f(void) { @x->a; }", "a pointer or an array is needed here, not struct <unnamed>"],
    ["void f(int *p) { p + @p; }", "an integer is needed here, not int *"],
    ["void f(int *p) { p @* 2; }", '"*" cannot take a pointer'],
    ["void f(int *p, char *q) { p @- q; }", "char * cannot be converted to int *"],
    ["void f(int *p) { @-p; }", '"-" cannot take a pointer'],
    ["void f(double d) { @d % 2; }", "an integer is needed here, not double"],
    ["void f(double d) { ~@d; }", "an integer is needed here, not double"],
    ["void f(double d) { @(int *)d; }", "double cannot be converted to int *"],
    ["void f(struct s *p) { p @+ 1; }", '"struct s" is not complete here'],
    ["struct { int a; } x; void f(void) { if (@x); }", "a struct cannot be a condition"],
    ["struct { int a; } x; void f(void) { x @== x; }", '"==" cannot take a struct'],
    ["struct { int a; } x; int f(void) { return @x; }", "struct <unnamed> cannot be converted to int"],
    [
      "struct { int a; } x; struct { int a; } y; void f(void) { x @= y; }",
      "struct <unnamed> cannot be converted to struct <unnamed>",
    ],
    ["void g(void); int f(void) { return @g() + 1; }", "this expression has no value"],
    ["void f(int x) { @x(); }", "what is called here is no function"],
    ["void f(int x) { @f(); }", '"f" takes 1 argument(s), not 0'],
    ["void f(int x) { @f(1, 2); }", '"f" takes 1 argument(s), not 2'],
    ["int x = @_Generic(1, long: 1);", "no choice of this _Generic has the type of its operand"],
    ["int x = @_Generic(1, int: 1, int: 2);", "two choices of this _Generic have the type of its operand"],
    ["int x = @08;", '"08" is not a number'],
    ["int x = @1uu;", '"1uu" is not a number'],
    ["void f(int x) { @(int[2])x; }", "int cannot be converted to int [2]"],
    ["void f(int x) { (x @? x : x) = 1; }", "only a variable, an element or a member can be assigned"],
    ["void f(int x) { @(int)x = 1; }", "only a variable, an element or a member can be assigned"],
    ["void f(int x) { @+x = 1; }", "only a variable, an element or a member can be assigned"],
    ["void f(int x) { (@0, x) = 1; }", "only a variable, an element or a member can be assigned"],
    [
      "struct s {int a;} g(void); void f(void) { @g().a = 1; }",
      "only a variable, an element or a member can be assigned",
    ],
  ])("%s", isRejected);
});

describe("an invalid jump", () => {
  it.each([
    ["void f(void) { @break; }", '"break" is outside any loop'],
    ["void f(int x) { switch (x) { @continue; } }", '"continue" is outside any loop'],
    ["void f(void) { @case 1:; }", '"case" is outside any switch'],
    ["void f(int x) { switch (x) { case 1: @case 1:; } }", "the switch has this case twice"],
    ["void f(int x) { switch (x) { default: @default:; } }", "the switch has this default twice"],
    ["void f(int x) { switch (x) { case @x:; } }", "expected an integer constant expression"],
    ["void f(double x) { switch (@x); }", "an integer is needed here, not double"],
    ["void f(int n) { @goto l; int a[n]; l:; }", 'this jumps into the scope of "a", whose length is variable'],
    ["void f(void) { @goto l; ({ l: 1; }); }", "this jumps into a statement expression"],
  ])("%s", isRejected);
});

describe("valid C that nothing covers", () => {
  const refusalsIn = ({ body }) =>
    allStatements(body).flatMap(({ kind, error }) => (kind === "refuse" ? error.message : []));

  it.each([
    ["int g(void) { return 1; }", "a nested function"],
    ["void *p = &&l; l:;", "the address of a label"],
    ["int __attribute__((vector_size(16))) x; x[0] = 1;", 'the attribute "vector_size"'],
    ["struct { int a[n]; } x; x.a[0] = 1;", "a member of variable length"],
    ["int setjmp(void *); setjmp(0);", '"setjmp"'],
    ["int pthread_create(); pthread_create(0, 0, 0, 0);", '"pthread_create"'],
  ])("is refused only in the function that has it: %s", (body, construct) => {
    const [own, other] = readProgram(`void f(int n) { ${body} } int main(void) {}`).functions;
    expect(refusalsIn(own)).toContain(`${construct} is not supported`);
    expect(refusalsIn(other)).toEqual([]);
  });

  it("costs nothing if it is only declared", () => {
    const unused =
      'typedef int v __attribute__((vector_size(16))); v g(_Float16); v g(_Float16); int h(void) __attribute__((alias("main")));';
    expect(readProgram(`${unused} int main(void) {}`).functions.flatMap(refusalsIn)).toEqual([]);
  });

  it("is refused at once if it runs without a call", () => {
    isRejected("__attribute__((@constructor)) void f(void) {}", 'the attribute "constructor" is not supported');
  });
});

it.each([
  ["brackets", (n) => `int x = ${"(".repeat(n)}1${")".repeat(n)};`],
  ["blocks", (n) => `void f(void) ${"{".repeat(n)}${"}".repeat(n)}`],
  ["pointers", (n) => `int ${"*".repeat(n)}x;`],
])("limits the nesting of %s", (_, nested) => {
  expect(() => readProgram(nested(200))).not.toThrow();
  expect(() => readProgram(nested(LIMITS.nesting + 2))).toThrow(/^the input nests/);
});
