// What code without a body can reach, what the library remembers, and how long unnamed objects live.
import { verify } from "@dtinv/pipeline";
import { describe, expect, it } from "vitest";

const HEADERS = "assert stdarg stdio stdlib string unistd".replace(/(\w+) ?/g, "#include <$1.h>\n");
const DECLARATIONS = `
  int nondet_int(void);
  void take(long);
  union word { long number; char bytes[8]; };
  void take_word(union word);
  struct padded { char small; int wide; };
  struct row { int cells[2]; };
  struct row row_of(int first) { struct row made = {{first, 0}}; return made; }
  int *kept;
  int keep(int *cell) { kept = cell; return *cell; }
  int deep(int n, int *cell) { int below = n > 0 ? deep(n - 1, row_of(n).cells) : 0; return n == 1 ? *cell : below; }
  va_list shared;
  int first_of(int n, ...) { va_start(shared, n); return va_arg(shared, int); }`;

/** A case is a name, the body of `main`, and the checks. */
type Case = [string, string, string[]?];

describe.each([true, false])("with the cross-check set to %s", (crossCheck) => {
  const verdictOf = async (body: string, checks?) => {
    const source = `${HEADERS}${DECLARATIONS}\nint main(void) { ${body} return 0; }`;
    return (await verify(source, { language: "c", crossCheck, timeout: 10, checks })).report.verdict;
  };
  const each = (title: string, cases: Case[], allowed: string[]) =>
    it.for(cases)(title, async ([, body, checks]) => expect(allowed).toContain(await verdictOf(body, checks)));

  const BLOCK = "char *line = malloc(4), *old = line; if (!line) return 0;";
  const FILE = "FILE *file = tmpfile(); if (!file) return 0;";

  each(
    "does not prove a program that can fail by %s",
    [
      ["an address that is given as a number", "int x = 0; take((long)&x); assert(!x);"],
      ["an address that is read from a union", "int x = 0; union { int *p; long n; } u = {&x}; take(u.n); assert(!x);"],
      [
        "an address in the bytes of a union",
        "int x = 0, *p = &x; union word w; memcpy(&w, &p, 8); take_word(w); assert(!x);",
      ],
      ["a number that assembly is given", 'int x = 0; asm("movl $1, (%0)" : : "r"((long)&x) : "memory"); assert(!x);'],
      ["an operand of assembly in memory", 'int x = 0; asm("movl $1, %0" : : "m"(x) : "memory"); assert(!x);'],
      [
        "an address that is printed",
        'int x = 0; void *p; printf("%p", (void *)&x); if (scanf("%p", &p) == 1) *(int *)p = 1; assert(!x);',
      ],
      [
        "a pointer that is written out",
        "int x = 0, *p = &x, *q; write(3, &p, 8); if (read(4, &q, 8) == 8) *q = 1; assert(!x);",
      ],
      ["what getline stores", `${BLOCK} size_t n = 4; *old = 0; getline(&line, &n, stdin); assert(!*old);`],
      ["what getline frees", `${BLOCK} size_t n = 4; getline(&line, &n, stdin); *old = 0;`, ["lifetime"]],
      ["the size that getdelim is told", `${BLOCK} size_t n = 5; getdelim(&line, &n, 0, stdin);`, ["bounds"]],
      ["a stream's buffer", 'static char b[BUFSIZ]; setbuf(stdout, b); b[0] = 0; puts("a"); assert(!b[0]);'],
      ["a stream that is closed twice", `${FILE} fclose(file); fclose(file);`, ["lifetime"]],
      ["a stream that is used once closed", `${FILE} fclose(file); fputs("a", file);`, ["lifetime"]],
      ["padding", "struct padded a = {1, 2}, b = {1, 2}; assert(!memcmp(&a, &b, sizeof a));"],
      ["the spare bits of a bit-field", "struct { unsigned char low : 3; } s = {1}; assert(*(char *)&s == 1);"],
      ["a temporary in a recursion", "assert(deep(2, 0) != 2);"],
      [
        "a volatile member of a union",
        "static union { volatile int v; char c; } u; int was = u.v; assert(was == u.v);",
      ],
      ["a write to a const member", "struct { const int fixed; } s = {1}; *(int *)&s.fixed = 2;", ["bounds"]],
    ],
    ["unsafe", "unknown"],
  );

  each(
    "does not refute %s",
    [
      ["that a seed repeats its numbers", "srand(7); int was = rand(); srand(7); assert(was == rand());"],
      ["that the first seed is 1", "int was = rand(); srand(1); assert(was == rand());"],
      ["a temporary in a recursion", "assert(deep(2, 0) == 2);", ["lifetime"]],
    ],
    ["safe", "unknown"],
  );

  each(
    "refutes %s",
    [
      ["a claim on a number that is drawn after a seed", "srand(getpid()); assert(rand() != 5);"],
      ["a claim on a member beside padding", "struct padded a = {1, nondet_int()}; assert(((char *)&a)[4] != 9);"],
      [
        "a claim on a bit-field",
        "struct { unsigned low : 3; int n; } s = {nondet_int(), 1}, *p = &s; assert(p->low != 5);",
      ],
      ["a use of a temporary after its statement", "keep(row_of(1).cells); return *kept;", ["lifetime"]],
      ["a use of a temporary after its test", "if (keep(row_of(1).cells)) return *kept;", ["lifetime"]],
      ["a use of further arguments after the call", "first_of(0, 1, 2); return va_arg(shared, int);", ["lifetime"]],
      [
        "a use of an array after a jump back over it",
        "int n = 1; { int *p = 0; back: if (p) return *p; int a[n]; p = a; goto back; }",
        ["lifetime"],
      ],
      [
        "a claim after an offset with a variable index",
        "int i = 1; assert((size_t)&((struct row *)0)->cells[i] != 4);",
      ],
      ["a claim after a size that is taken from null", "assert((size_t)((struct row *)0 + 1) != 8);"],
    ],
    ["unsafe"],
  );

  each(
    "proves %s",
    [
      ["a use of a temporary within its statement", "assert(keep(row_of(1).cells) == 1);", ["lifetime"]],
      ["a use of further arguments within the call", "assert(first_of(0, 3) == 3);", ["lifetime"]],
      ["a stream that is closed once", `${FILE} fputs("a", file); fputs("a", stdout); fclose(file);`, ["lifetime"]],
      [
        "a line that is read and freed",
        "char *line = 0; size_t n = 0; ssize_t got = getline(&line, &n, stdin); if (got > 0) line[got - 1] = 0; free(line);",
        ["bounds", "lifetime"],
      ],
      ["a claim beside a stream without a buffer", "int x = 1; setvbuf(stdout, NULL, _IONBF, 0); assert(x);"],
      ["a jump over a const array", "if (nondet_int()) goto end; const int table[2] = {1, 2}; end:;", ["bounds"]],
      ["a const struct that names itself", "int no = 0; const struct padded p = {1, no ? p.small : 2};", ["bounds"]],
      [
        "a write beside a const member",
        "struct { const int fixed; int free; } s[2] = {{1, 2}, {3, 4}}; s[1].free = 2;",
        ["bounds"],
      ],
      ["an offset with a variable index", "int i = 1; assert((size_t)&((struct row *)0)->cells[i] == 4);"],
    ],
    ["safe"],
  );
});
