// Scenes on the heap: flexible members, lists, blocks that grow, and objects that cease to exist.
import type { Random } from "@dtinv/core";
import type { Generated } from "./draft.js";
import { INTEGERS } from "./records.js";
import type { Staging } from "./scene.js";

/** A struct with a flexible member of at least two cells. */
export const flexible: Staging = (random) => {
  const [type] = random.pick(INTEGERS);
  const count = random.pick(["2", "3", "2 + (p > 0)", "q + 5"]);
  return {
    setup: [
      `struct vector { ${random.pick(["char", "short", "int"])} mark; ${type} cells[]; }; int count = ${count};`,
      `size_t size = sizeof(struct vector) + count * sizeof(${type});`,
      "struct vector *list = calloc(1, size); if (!list) return 0;",
    ],
    places: ["list->mark", "list->cells[0]", "list->cells[1]", "list->cells[count - 1]"],
    steps: ({ value, below }) => [
      () => `list->cells[${below("count")}] = ${value()};`,
      () => `{ ${type} *cell = list->cells; cell[${below("count")}] = ${value()}; }`,
      () => `a += list->cells[${below("count")}];`,
      () => `memset(list->cells, 1, (1 + ${below("count")}) * sizeof *list->cells);`,
      () => `((unsigned char *)list)[${below("size")}] = ${value()};`,
      () => `{ struct vector head = { ${random.between(1, 9)} }; list->mark = head.mark; a += sizeof head; }`,
      () => "{ void *twin = malloc(size); if (twin) { memcpy(twin, list, size); free(list); list = twin; } }",
    ],
  };
};

/** A short list, whose nodes all come from one call. */
export const lists: Staging = (random) => {
  const failure = random.pick(["return 0", "return 0", "break"]);
  const key = random.pick(["j", "p", "p + j", "7"]);
  return {
    setup: [
      "struct node last = {q, NULL}, *head = &last; int count = 0;",
      `for (int j = 0; j < ${random.pick(["1", "2", "2", "3", "q"])}; j++) {`,
      `  struct node *fresh = malloc(sizeof *fresh); if (!fresh) ${failure};`,
      `  fresh->key = ${key}; fresh->link = head; head = fresh; count++;`,
      "}",
    ],
    places: ["count", "head->key", "last.key"],
    steps: ({ value }) => [
      () => "if (head != &last) { struct node *old = head; head = old->link; free(old); count -= 1u; }",
      () => `if (head->link) head->link->key = ${value()};`,
      () => "if (head->link) a += head->link->key;",
      () => `for (struct node *each = head; each; each = each->link) a += ${random.pick(["1", "each->key"])};`,
      () => "if (head->link && head->link->link) head->link = head->link->link;",
      () => "if (head->link) { struct node *second = head->link; a += second == &last; second->key = head->key; }",
    ],
  };
};

/** A block of at least two cells that `realloc` moves. Each new cell is set before it is read. */
export const resized: Staging = (random) => {
  const [type] = random.pick(INTEGERS);
  const resize = (count: string, filling: string): string => {
    const failure = random.chance(0.6) ? "else return 0;" : "";
    const call = `${type} *moved = realloc(block, wanted * sizeof *block);`;
    return `{ int wanted = ${count}; ${call} if (moved) { block = moved; ${filling} count = wanted; } ${failure} }`;
  };
  const first = random.pick(["malloc(", "realloc(NULL, "]);
  return {
    setup: [
      `int count = 3; ${type} *block = ${first}3 * sizeof *block); if (!block) return 0;`,
      "block[0] = p; block[1] = 1; block[2] = q;",
    ],
    places: ["block[0]", "block[1]", "block[count - 1]"],
    steps: ({ value, below }) => [
      () => resize("count + 1", `block[count] = ${value()};`),
      () => resize("count + 2", "memset(block + count, 0, 2 * sizeof *block);"),
      () => `${resize("2", "")} a += block[${below("count")}];`,
      () => `${resize("count", "")} block[${below("count")}] = ${value()};`,
    ],
  };
};

/**
 * A program whose pointers may outlive their objects, and which has no other error. No block with a local runs twice,
 * since the sanitizer would take its new local for the old one.
 */
export function generateLifetimes(random: Random): Generated {
  const pointer = (): string => random.pick(["r", "s"]);
  const threshold = random.between(-2, 3);
  // Conditions that share a threshold often exclude each other, which makes a program only just safe.
  const condition = (): string =>
    random.pick([`p > ${threshold}`, `p <= ${threshold}`, `p == ${threshold}`, "q > p", "p + q > 8", "flip()"]);
  const endings = [
    () => `${random.pick(["free", "dispose"])}(block);`,
    () => "free(block); block = NULL;",
    () => `free(block); block = NULL; ${pointer()} = &a;`,
    () => "{ int *moved = realloc(block, 3 * sizeof *block); if (!moved) return 0; block = moved; *block = 1; }",
    () => `{ int inner = q; ${pointer()} = &inner; a += *${pointer()}; }`,
    () => `{ int inner[2] = {p, q}; s = inner + 1; a += *s; s = ${random.pick(["&a", "r"])}; }`,
    () => `do { int inner = 1; s = &inner; if (${condition()}) break; s = &a; } while (0);`,
    () => `{ s = &(int){p}; a += *s; }`,
    () => `lend(&${pointer()}, p);`,
    () => `${pointer()} = ${random.pick(["&a", "r", "s"])};`,
  ];
  const uses = [
    () => `a += *${pointer()};`,
    () => `*${pointer()} = q;`,
    () => `memmove(&a, ${pointer()}, sizeof a);`,
    () => "if (block) a += block[0];",
    () => "free(block); block = NULL;",
    () => `free(${random.pick(["block", "block", "s"])}); block = NULL;`,
  ];
  const guarded = (step: string): string => (random.chance(0.7) ? `if (${condition()}) { ${step} }` : step);
  const some = (steps: readonly (() => string)[]): string[] =>
    Array.from({ length: random.between(1, 2) }, () => guarded(random.pick(steps)()));
  const body = [
    "int a = 0, *block = calloc(2, sizeof *block); if (!block) return 0;",
    `int *r = ${random.pick(["block", "block + 1"])}, *s = ${random.pick(["&a", "block"])};`,
    ...some(endings),
    ...some(uses),
  ];
  return { body: body.join("\n  "), observed: "a" };
}
