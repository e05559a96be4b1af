// Each program states what gcc makes of a construct, and the interpreter runs its typed program.
import { describe, expect, it } from "vitest";
import { runC } from "../run.js";

const HEADERS = "assert stdarg stdbool stddef stdint".replace(/(\w+) ?/g, "#include <$1.h>\n");

/** A case is the statements of `main`, after any declarations that end in `|||`. */
function holds(source) {
  const [body, before = ""] = source.split("|||").reverse();
  expect(runC(`${HEADERS}${before}\nint main(void) { ${body} return 7; }`)).toEqual({ ending: "finished", result: 7n });
}

describe("constants", () => {
  it.each([
    "assert(sizeof 2147483647 == 4 && sizeof 2147483648 == 8 && sizeof 0x80000000 == 4 && -0x80000000 > 0);",
    "assert(010 == 8 && 0b101 == 5 && 0XfUL == 15 && sizeof 1ll == 8);",
    String.raw`assert('\377' == -1 && '\x41' == 65 && 'ab' == 0x6162 && '\e' == 27 && sizeof 'a' == 4);`,
    String.raw`assert(L'\xff' == 255 && u'é' == 0xe9 && sizeof u'a' == 2 && U'\U0001F600' == 0x1f600);`,
    String.raw`assert(sizeof "a" "bc" == 4 && sizeof u8"é" == 3 && sizeof("a" L"b") == 12 && sizeof u"\U0001F600" == 6);`,
    String.raw`assert("\1234"[1] == '4' && "\x1" "2"[1] == '2' && sizeof __func__ == 5 && __func__[0] == 'm');`,
    "assert(0x1.8p1 == 3 && .5e1 == 5 && 0.1f != 0.1 && sizeof 1.L == 16 && (int)-2.9 == -2);",
    "enum { A = -1, B, C = B + 5, D }; enum big { E = 1L << 40 }; assert(B == 0 && D == 6 && sizeof(enum big) == 8);",
    "enum e { A }; enum __attribute__((packed)) p { B = 200 }; assert((enum e)-1 > 0 && sizeof(enum p) == 1);",
  ])("%s", holds);
});

describe("operators", () => {
  it.each([
    "unsigned char c = 255; assert(c + 1 == 256 && ~c == -256 && ++c == 0);",
    "assert(-1 > 0u && -1L < 0u && -1LL > 0UL && (1 ? -1 : 0u) > 0 && sizeof(1 << 1L) == 4);",
    "assert(-7 / 2 == -3 && -7 % 2 == -1 && -7 >> 1 == -4);",
    "bool b = 256, c = 0.5; b++; assert(b == 1 && c == 1); b = 0; b--; assert(b == 1);",
    "signed char c = 100; int i = 7; c += 100; i *= 0.5; assert(c == -56 && i == 3 && (c = 300) == 44);",
    "int a[3] = {0}, i = 0; a[i++] += 5; assert(i == 1 && a[0] == 5 && 0[a] == 5);",
    "int i = 0; 0 && i++; 1 || i++; 1 ? 0 : i++; (void)sizeof i++; assert(i == 0 && (i++, i) == 1);",
    "int i = 1; assert((i++ ?: 9) == 1 && i == 2 && (0 ?: 9) == 9);",
    "char a[9]; assert(sizeof(0, a) == 8 && sizeof(1 ? a : a) == 8 && sizeof *&a == 9);",
    "const int c = 0; char a[2]; assert(_Generic(c, int: 1, default: 0) && _Generic(a, char *: 1) && _Generic(a[0], signed char: 0, char: 1));",
    "int *p = 0; assert(_Generic(1 ? p : (void *)0, int *: 1) && _Generic(1 ? p : (void *)p, void *: 1));",
    "unsigned __int128 x = (unsigned __int128)1 << 100; assert(x >> 99 == 2 && (uint64_t)x == 0);",
    "double _Complex z = 1 + 2.0i; z *= z; assert(__real__ z == -3 && __imag__ z == 4 && z != -3);",
  ])("%s", holds);
});

describe("pointers", () => {
  it.each([
    "int a[2][3] = {{1, 2, 3}, {4, 5, 6}}, (*row)[3] = a; assert(row[1][2] == 6 && **++row == 4 && row - a == 1);",
    "int a[4]; void *v = a; assert(v + 8 == a + 2 && (char *)(&a + 1) - (char *)a == 16 && sizeof(void) == 1);",
    "int x = 0x01020304; unsigned char *b = (unsigned char *)&x; b[3] = 0; assert(b[0] == 4 && x == 0x020304);",
    "int *p = 0; assert(&*p == 0 && !p);",
    "struct s { int a; char b[4]; } x; char *m = x.b; assert((struct s *)(m - offsetof(struct s, b)) == &x);",
    "struct s { int a; struct { char b[4]; } c[2]; }; assert(offsetof(struct s, c[1].b[2]) == 10 && (size_t)&((struct s *)0)->c == 4);",
    "int f(int x) { return x + 1; } int (*g(void))(int) { return f; } ||| int (*t[])(int) = {f, &f}; assert((**t[1])(1) == 2 && g()(2) == 3);",
    "int a[3]; int *p = &a[1], **q = &p; char *s = \"abc\" + 1; ||| assert(*q == a + 1 && *s == 'b');",
  ])("%s", holds);
});

describe("structs and unions", () => {
  it.each([
    "struct s { int a[2]; } x = {{1, 2}}, y, z; z = y = x; x.a[0] = 9; assert(z.a[0] == 1 && (0 ? x : y).a[0] == 1);",
    "struct s { int a[2]; }; struct s f(struct s x) { x.a[0]++; return x; } ||| struct s x = {1}; assert(f(f(x)).a[0] == 3 && x.a[0] == 1);",
    "struct n { int next; } t[2] = {{1}, {0}}, now = t[0]; now = t[now.next]; assert(now.next == 0);",
    "union { float f; uint32_t u; uint8_t b[4]; } x = {1}; assert(x.u == 0x3f800000 && x.b[3] == 0x3f);",
    "struct { int a; union { int b; struct { char c, d; }; }; } x = {.d = 1, .a = 2}; assert(x.d == 1 && x.a == 2 && x.c == 0);",
    "struct { int a : 3; unsigned b : 3, : 0; bool c : 1; } x = {3, 7, 2}; x.b++; assert((x.a = 4) == -4 && x.b - 1 < 0 && x.c && sizeof x == 8);",
    "struct { unsigned long a : 40; } x = {0}; assert(x.a - 1 == 0xffffffffff);",
    "struct __attribute__((packed)) { char c; int i; } x = {1, 2}; assert(sizeof x == 5 && ((char *)&x)[1] == 2);",
    "#pragma pack(push, 2)\nstruct a { char c; long l; };\n#pragma pack(pop)\nstruct b { char c; long l; }; ||| assert(sizeof(struct a) == 10 && sizeof(struct b) == 16);",
    "struct a { char c; _Alignas(16) char d; }; typedef int wide __attribute__((aligned(8))); assert(sizeof(struct a) == 32 && _Alignof(wide) == 8);",
    "struct s { int n; char d[]; } g = {2, {5, 6}}; ||| assert(sizeof g == 4 && g.d[1] == 6);",
    "struct e {}; struct z { int n; int d[0]; }; assert(sizeof(struct e) == 0 && sizeof(struct z) == 4);",
    "union u { int i; char c; }; assert(((union u)258).c == 2);",
    "struct s { char c; }; { struct s; struct t { struct s *p; } x; struct s { long l; }; assert(sizeof *x.p == 8); }",
  ])("%s", holds);
});

describe("initialisers", () => {
  it.each([
    "int a[] = {1, [4] = 5, 6, [1] = 2}; assert(sizeof a == 24 && a[1] == 2 && a[2] == 0 && a[5] == 6);",
    "int a[][2] = {[1] = {1, 2}}; assert(a[0][1] == 0 && ((int[]){[1] = 1})[0] == 0);",
    "struct { int a[2], b; } x[] = {1, 2, 3, 4}; assert(sizeof x == 24 && x[0].b == 3 && x[1].a[0] == 4 && x[1].b == 0);",
    "struct { int a[2], b; } x = {.a[1] = 1, 2}; assert(x.a[0] == 0 && x.b == 2);",
    "struct { int a[2]; } x = {.a = {1, 2}, .a = {3}}; assert(x.a[0] == 3 && x.a[1] == 0);",
    "struct p { int x, y; } p = {1, 2}; struct { struct p p; int z; } q = {p, 3}; assert(q.p.y == 2 && q.z == 3);",
    `char a[2] = "ab", b[4] = {"a"}, c[][3] = {"ab", "c"}; assert(a[1] == 'b' && !b[3] && c[1][0] == 'c' && sizeof c == 6);`,
    "int i = 0, a[] = {[0 ... 2] = ++i}, b[2] = {}, c = {3}; assert(i == 1 && a[2] == 1 && b[1] == 0 && c == 3);",
    "struct { int a, b; } x = {b: 1}; int y[] = {[1] 2}; assert(x.b == 1 && y[1] == 2);",
    "int *g = (int[]){1, 2}; ||| int *p = &(int){3}; ++*p; assert(g[1] == 2 && *p == 4 && sizeof((char[]){1, 2, 3}) == 3);",
    "for (int i = 0; i < 2; i++) { int *p = (int[2]){i}; assert(p[0] == i && p[1]++ == 0); }",
    "int f(void) { static int n = 5; return n++; } ||| f(); assert(f() == 6);",
    "int t; int t; extern int a[]; int a[2] = {1}; int t = 3; ||| int t = 0; { extern int t; assert(t == 3 && sizeof a == 8); }",
  ])("%s", holds);
});

describe("arrays of variable length", () => {
  it.each([
    "int n = 3, a[n]; n = 9; assert(sizeof a == 12);",
    "int n = 2; typedef int row[n++]; row a, b; assert(n == 3 && sizeof a + sizeof b == 16);",
    "int n = 2, a[n][n + 1], (*p)[n + 1] = a; a[1][2] = 4; assert((p + 1)[0][2] == 4 && &a[1] - p == 1);",
    "int n = 1; assert(sizeof(int[++n]) == 8); assert(n == 2); int a[n][n], i = 0; (void)sizeof a[i++]; assert(i == 1);",
    "int f(int n, int a[*][*]); int f(int n, int a[static n][n]) { return sizeof *a + a[1][0]; } ||| assert(f(2, (int[2][2]){1, 2, 3}) == 11);",
    "for (int n = 1; n < 4; n++) { char a[n]; a[n - 1] = 0; assert(sizeof a == n); }",
  ])("%s", holds);
});

describe("statements", () => {
  it.each([
    "int n = 0; for (int i = 0; i < 4; i++) switch (i) { case 0: n++; default: n += 10; break; case 2: continue; case 3 ... 5: n += 100; } assert(n == 121);",
    "int n = 3, s = 0; switch (n % 2) do { case 0: s++; case 1: s++; } while ((n -= 2) > 0); assert(s == 3);",
    "switch (-1u) { int x; case -1: x = 1; assert(x); break; default: assert(0); }",
    "int i = 0; do { if (i++ < 5) continue; } while (i < 2); assert(i == 2);",
    "int i = 0; goto inside; while (i < 9) { i += 4; inside: i++; } assert(i == 11);",
    "int x = 0; if (1) if (0) x = 1; else x = 2; assert(x == 2);",
    "int x = ({ int y = 2; y * y; }); for (;;) x += ({ if (x > 5) break; 1; }); assert(x == 6);",
    "int n = ({ __label__ out; goto out; out: 1; }) + ({ __label__ out; goto out; out: 2; }); assert(n == 3);",
    "int n; void f(int *p) { n = n * 10 + *p; } ||| { int a __attribute__((cleanup(f))) = 1, b __attribute__((cleanup(f))) = 2; } assert(n == 21);",
  ])("%s", holds);
});

describe("functions", () => {
  it.each([
    "int f(a, b) char b; { return a + b; } g() { return 2; } ||| assert(f(1, 257) == 2 && g() == 2);",
    "double f(); double g(void) { return f(1.5f, (char)2); } double f(double a, int b) { return a * b; } ||| assert(g() == 3);",
    "char f(short s) { return s; } ||| assert(f(65537 + 256) == 1);",
    "long f(int n, ...) { va_list a, b; va_start(a, n); va_copy(b, a); long s = va_arg(a, int); s += va_arg(a, double); s += *va_arg(a, long *); return s + va_arg(b, int); } ||| assert(f(0, (char)1, 2.f, &(long){4}) == 8);",
    "struct p { char c; long l; }; long v(va_list a) { return va_arg(a, struct p).l; } long f(int n, ...) { va_list a; va_start(a, n); n = v(a); va_end(a); return n; } ||| assert(f(0, (struct p){1, 2}) == 2);",
    "int f(int, int (*)[], const int); int f(); int f(a, b, c) char a; int (*b)[2]; { return c; } ||| assert(f(0, 0, 1));",
    "static inline int f(int *restrict p) { return *p; } _Noreturn void g(void); ||| register int r = 1; assert(f(&(int){r}));",
  ])("%s", holds);
});

describe("gcc's keywords and built-in functions", () => {
  it.each([
    "char c; typeof(c) d; __typeof__(int[2]) a; __auto_type p = a; assert(sizeof d == 1 && sizeof p == 8 && __extension__ __alignof__(a) == 4);",
    'typedef int byte __attribute__((mode(QI))); _Static_assert(sizeof(byte) == 1, ""); assert((byte)255 == -1);',
    "assert(__builtin_types_compatible_p(const int, int) && !__builtin_types_compatible_p(long, long long) && sizeof __builtin_choose_expr(0, 1, 1L) == 8);",
    "unsigned char r; int s; assert(__builtin_add_overflow(200, 100, &r) && r == 44 && !__builtin_smul_overflow(2, 3, &s) && s == 6);",
    "int i = 0; assert(__builtin_expect(i++, 1) == 0 && i == 1 && __builtin_constant_p(3));",
    'char *p = __builtin_alloca(2); p[1] = 1; __asm__ volatile("" ::: "memory"); p[0] = 2; assert(p[0] == 2);',
    "_Thread_local int t = 1; _Atomic int a; _Atomic(long) b; ||| a += t; b++; assert(a == 1 && b == 1);",
    "int a<:2:> = <% 1, 2 %>, a$b = 3, é = 4; assert(a<:1:> + a$b + é == 9);",
  ])("%s", holds);
});
