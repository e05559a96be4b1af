import { describe, expect, it } from "vitest";
import { readProgram } from "../read.js";
import { runC } from "../run.js";
import { printFunction } from "../typed/print.js";
import { BODY_NAMES, librarySource } from "./bodies.js";

const HEADERS = "assert ctype errno limits stdarg stdio stdlib string unistd".replace(/(\w+) ?/g, "#include <$1.h>\n");
const CHECKS = ["overflow", "division", "shift", "bounds", "null", "lifetime"];
const SEEDS = Array.from({ length: 6 }, (_, seed) => seed);

const COMPARISON = "int by_tens(const void *a, const void *b) { return *(const int *)a / 10 - *(const int *)b / 10; }";
const runs = (body) =>
  SEEDS.map((seed) => runC(`${HEADERS}${COMPARISON}\nint main(void) { ${body} return 7; }`, { seed, checks: CHECKS }));

describe("a program that calls the library", () => {
  it.each([
    `char a[8]; assert(strcpy(a, "ab") == a && strlen(strcat(a, "cd")) == 4 && strchr(a, 'c') == a + 2 && !strstr(a, "ca"));`,
    `char a[] = "x,,y"; assert(strtok(a, ",") == a && strtok(NULL, ",") == a + 3 && !strtok(NULL, ",") && !a[1]);`,
    `assert(strcmp("a", "\\xe9") < 0 && !strncasecmp("aB", "Abc", 2) && memcmp(&(int){256}, &(int){1}, 4) < 0);`,
    `struct { char a[2], b[2]; } s = { "a", "b" }; assert(!memcmp(s.a, "a\\0b", 4) && memchr(s.a, 'b', 4) == s.b);`,
    `char *end; errno = 0; assert(strtol(" -0x1fg", &end, 0) == -31 && *end == 'g' && !errno && atoi("12") == 12);`,
    `assert(strtol("99999999999999999999", NULL, 10) == LONG_MAX && errno == ERANGE && strtoul("-1", NULL, 10) == ULONG_MAX);`,
    `assert(isdigit('7') && !isalpha(EOF) && toupper('a') == 'A' && div(-7, 2).rem == -1 && labs(-3) == 3);`,
    `assert(__builtin_popcountl(-1) == 64 && __builtin_clz(1) == 31 && __builtin_ctzll(8) == 3 && ffs(INT_MIN) == 32);`,
    `assert(__builtin_bswap64(1) == 1UL << 56 && __builtin_strlen("abc") == 3);`,
    `int a[] = {30, 10, 20}, key = 20; qsort(a, 3, sizeof *a, by_tens); assert(a[0] == 10 && bsearch(&key, a, 3, 4, by_tens) == a + 1);`,
    `char *p = strdup("ab"), *q = p ? realloc(p, 9) : p; assert(q ? q[1] == 'b' : errno == ENOMEM); free(q ? q : p);`,
    `int *p = calloc(3, sizeof *p); assert(!p || !p[2]); free(p);`,
    `char a[4]; if (fgets(a, sizeof a, stdin)) assert(strlen(a) < 4); assert(read(0, a, 3) <= 3 && fread(a, 2, 2, stdin) <= 2);`,
  ])("holds to the standard in %s", (body) => {
    for (const run of runs(body)) expect(run).toMatchObject({ ending: "finished", result: 7n });
  });

  it.each([
    `char a[2] = "ab"; strlen(a);`,
    `struct { char name[2], rest[8]; } s; strcpy(s.name, "ab");`,
    `struct { char name[2], rest[8]; } s; strncpy(s.name, "a", 3);`,
    `char a[2] = "a"; memcmp(a, "xyz", 3);`,
    `char a[4]; fgets(a, 5, stdin);`,
    `char a[4]; write(1, a, 5);`,
    `char *p = malloc(1); if (p) { *p = 0; free(p); } puts(p);`,
    `atoi(NULL);`,
    `isalpha(1000);`,
  ])("fails a check in %s", (body) => {
    expect(runs(body).filter(({ ending, leansOn }) => ending === "failed" && !leansOn).length).toBeGreaterThan(0);
  });
});

/** The functions that the last one of a program reaches, as text. */
function reached({ functions }) {
  const found = new Set([functions.at(-1)]);
  const visit = (node) => {
    if (node?.kind === "function" && node.callee) found.add(node.callee);
    else if (Array.isArray(node) || (node?.kind && node.position)) Object.values(node).forEach(visit);
  };
  for (const { body } of found) visit(body);
  return [...found];
}

it.each(["LP64", "ILP32"])("elaborates every body under %s", (dataModel) => {
  for (const name of BODY_NAMES) {
    const [, head] = new RegExp(`^ *(\\w[^(){};\\n]*\\b${name}\\([^{;]*\\)) \\{`, "m").exec(librarySource(name));
    const text = `${HEADERS}void setlocale(); ${head}; void *address(void) { return ${name}; }`;
    const functions = reached(readProgram(text, { dataModel, checks: CHECKS }));
    expect(functions.map(printFunction).join("\n"), name).not.toMatch(/refuse/);
    if (!/abs$/.test(name)) expect(functions.map(({ position }) => position.file)).toContain(`<${name}>`);
  }
});
