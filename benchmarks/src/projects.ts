// C projects of any size.
import { indices } from "@dtinv/core";

/** Some files by their names, and what the command is given in their folder. */
export interface Project {
  readonly files: Readonly<Record<string, string>>;
  readonly args: readonly string[];
}

const HEADERS = "#include <assert.h>\n#include <stdlib.h>\n#include <string.h>\n";
const CONTRACT = "/*@ requires 0 <= n <= 1000; assigns \\nothing; ensures \\result == n; */";

/** Calls nest no deeper in a larger project. */
const CHAIN = 10;

function withDatabase(sources: Readonly<Record<string, string>>): Record<string, string> {
  const entries = Object.keys(sources).map((file) => ({ directory: ".", file, command: `cc -DUNIT=1 -c ${file}` }));
  return { ...sources, "compile_commands.json": JSON.stringify(entries) };
}

/** A function with a contract and a loop, which calls the one before it in its chain. */
function link(index: number): string {
  const start = index % CHAIN > 0 ? `count${index - 1}(0)` : "0";
  return `${CONTRACT}\nint count${index}(int n) { int s = ${start}; for (int i = 0; i < n; i++) s++; return s; }\n`;
}

/** A folder whose files are all verified, each with a call into another. */
export function manyFiles(count: number): Project {
  const sources = indices(count).map((i) => [
    `f${i}.c`,
    `${HEADERS}${i > 0 ? `int count${i - 1}(int);\n` : ""}${link(i)}`,
  ]);
  return { files: withDatabase(Object.fromEntries(sources)), args: [".", "-p", "."] };
}

/** One program that needs a function of each file. */
export function manyLinked(count: number): Project {
  const sources = indices(count).map((i) => [
    `f${i}.c`,
    `${HEADERS}static const int step = UNIT;\nstatic int own(int n) { return n + step; }\nint next${i}(int n) { return own(n); }\n`,
  ]);
  const declarations = indices(count).map((i) => `int next${i}(int);\n`);
  const calls = indices(count).map((i) => `  n = next${i}(n);\n`);
  const main = `${HEADERS}${declarations.join("")}int main(void) {\n  int n = 0;\n${calls.join("")}  assert(n == ${count});\n}\n`;
  return { files: withDatabase({ ...Object.fromEntries(sources), "main.c": main }), args: ["main.c", "-p", "."] };
}

/** One file whose functions are all verified. It has a global for every tenth. */
export function manyFunctions(count: number): Project {
  const globals = indices(count / 10).map((i) => `int setting${i};\n`);
  return { files: { "all.c": HEADERS + globals.join("") + indices(count).map(link).join("") }, args: ["all.c"] };
}

/** A short program behind a header of some number of lines, with all that headers have. */
export function longHeader(lines: number): Project {
  const part = (i: number): string => `#ifndef LIMIT_${i}
#define LIMIT_${i} (${i} + 1)
#endif
enum kind${i} { FIRST_${i}, LAST_${i} = LIMIT_${i} };
typedef struct node${i} { struct node${i} *next; int cells[4]; } node${i}_t;
extern int total${i};
/*@ requires \\valid(node); assigns node->next; */
void detach${i}(node${i}_t *node);
int measure${i}(const node${i}_t *node, enum kind${i} kind);
static inline int first${i}(const node${i}_t *node) { return node->cells[0]; }
`;
  const main = `${HEADERS}#include "long.h"\nint main(void) { int s = 0; for (int i = 0; i < 100; i++) s += LIMIT_1; assert(s == 200); }\n`;
  return {
    files: {
      "long.h": indices(lines / 10)
        .map(part)
        .join(""),
      "main.c": main,
    },
    args: ["main.c"],
  };
}
