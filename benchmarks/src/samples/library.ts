// Samples that call the C library. They mix only what the standard fixes, such as the sign of a comparison.
import type { Random } from "@dtinv/core";
import { type Fragment, linesOf } from "./sample.js";

const TEXTS = ['""', '"a"', '"abc"', '"abca"', '"b,a c"', '"\\377a"', '"cab"'];
const NUMBERS = ['"0"', '"42"', '"  -17x"', '"+8"', '"0x1F"', '"077"', '"z"', '""'];
const CLASSES = [
  "alnum",
  "alpha",
  "blank",
  "cntrl",
  "digit",
  "graph",
  "lower",
  "print",
  "punct",
  "space",
  "upper",
  "xdigit",
];

/** Calls of the functions on strings, memory, characters and integers. */
export function libraryCalls(random: Random, seed: number): Fragment {
  const literal = (): string => random.pick(TEXTS);
  const text = (): string => random.pick([literal(), "first", "second"]);
  const letter = (): string => random.pick(["'a'", "'c'", "','", "0", "255", "256 + 'b'"]);
  const count = (): number => random.between(0, 6);
  const number = (): number => random.between(-50, 50);
  const offset = (call: string): string => `{ const char *at = ${call}; mix(at ? at - first : -1); }`;
  const sign = (call: string): string => `{ int order = ${call}; mix((order > 0) - (order < 0)); }`;
  const steps = [
    () => `mix(${random.pick([`strlen(${text()})`, `strnlen(${text()}, ${count()})`])});`,
    () => offset(`${random.pick(["strcpy", "strcat", "stpcpy"])}(first, ${random.pick([literal(), "second"])})`),
    () => offset(`${random.pick(["strncpy", "strncat"])}(first, ${literal()}, ${count()})`),
    () => offset(`${random.pick(["strchr", "strrchr"])}(first, ${letter()})`),
    () => offset(`${random.pick(["strstr", "strpbrk"])}(first, ${text()})`),
    () => offset(`memchr(first, ${letter()}, ${count()})`),
    () => offset(`memmove(first + ${count()}, first + ${count()}, ${count()})`),
    () => offset(`memset(first + ${count()}, ${letter()}, ${count()})`),
    () => `mix(${random.pick(["strspn", "strcspn"])}(${text()}, ${text()}));`,
    () => sign(random.pick([`strcmp(${text()}, ${text()})`, `strncmp(${text()}, ${text()}, ${count()})`])),
    () => sign(`memcmp(first, second, ${count()})`),
    () => `{ char *twin = strdup(${text()}); if (!twin) return 0; mix(strlen(twin)); mix(twin[0]); free(twin); }`,
    () => `mix(!!is${random.pick(CLASSES)}(${random.between(-1, 140)}));`,
    () => `mix(to${random.pick(["lower", "upper"])}(${random.between(60, 125)}));`,
    () => `mix(${random.pick(["abs", "labs", "llabs"])}(${number()}));`,
    () => `{ div_t parts = div(${number()}, ${random.pick([3, -7])}); mix(parts.quot); mix(parts.rem); }`,
    () => `mix(${random.pick(["atoi", "atol"])}(${random.pick(NUMBERS)}));`,
    () =>
      `{ char *start = ${random.pick(NUMBERS)}, *end; mix(strtol(start, &end, ${random.pick([0, 10, 16])})); mix(end - start); }`,
    () => `mix(__builtin_${random.pick(["popcount", "clz", "ctz", "bswap32"])}((unsigned)checksum | 256));`,
    () =>
      `{ short sum; mix(__builtin_${random.pick(["add", "sub", "mul"])}_overflow(${number()} * 700, ${number()}, &sum)); mix(sum); }`,
    () => `{ int cells[] = { ${Array.from({ length: 5 }, number).join(", ")} }, key = cells[0];
    qsort(cells, 5, sizeof *cells, order_${seed});
    for (int i = 0; i < 5; i++) mix(cells[i]);
    mix(*(int *)bsearch(&key, cells, 5, sizeof *cells, order_${seed})); }`,
  ];
  return {
    headers: ["ctype.h", "stdlib.h", "string.h"],
    definitions: `static int order_${seed}(const void *left, const void *right) { return *(const int *)left - *(const int *)right; }`,
    body: `char first[96] = ${literal()}, second[8] = ${literal()};
  ${linesOf(10, () => random.pick(steps)())}
  for (int i = 0; i < 24; i++) mix(first[i]);`,
  };
}
