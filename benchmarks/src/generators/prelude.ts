// The types and functions that generated programs share. Each pointer parameter may alias the others.

/** The cells of each generated array. */
export const LENGTH = 6;

/** Each text, after a pattern for the names that it provides. A text uses only those before it. */
const DEFINITIONS: readonly (readonly [names: string, text: string])[] = [
  ["offsetof|size_t|NULL", "#include <stddef.h>"],
  ["malloc|calloc|realloc|free", "#include <stdlib.h>"],
  ["mem(cpy|move|set|cmp)|str(len|n?cpy|n?cat|cmp|chr)", "#include <string.h>"],
  ["container_of", "#define container_of(at, type, member) ((type *)((char *)(at) - offsetof(type, member)))"],
  ["struct pair", "struct pair { int x, y; };"],
  ["struct ring", `struct ring { struct pair ends; int slots[${LENGTH}]; unsigned char flags; };`],
  ["struct node", "struct node { int key; struct node *link; };"],
  ["clamp", "static int clamp(int v, short top) { if (v > top) return top; return v < -top ? -top : v; }"],
  [
    "shift",
    "static void shift(int *to, const int *from, int count, int by) { for (int j = 0; j < count; j++) to[j] = from[j] + by; }",
  ],
  [
    "total",
    "static int total(const int cells[], int count) { int sum = 0; for (int j = 0; j < count; j++) sum += cells[j]; return sum; }",
  ],
  [
    "exchange",
    "static void exchange(int *first, int *second) { int kept = *first; *first = *second; *second = kept + 1; }",
  ],
  ["aim", "static void aim(int **pointer, int *target) { *pointer = target; }"],
  [
    "turned",
    "static struct pair turned(struct pair given) { given.x += 1; return (struct pair){ .y = given.x, .x = given.y }; }",
  ],
  [
    "push",
    `static void push(struct ring *ring, int item) { ring->slots[(unsigned)ring->ends.x % ${LENGTH}] = item; ring->ends.x++; }`,
  ],
  ["twice", "static int twice(int number) { return 2 * number; }"],
  ["next", "static int next(int number) { return number + 1; }"],
  ["opaque", "static void *opaque(void *pointer) { return pointer; }"],
  ["poke", "static void poke(void *object, int at, int byte) { ((unsigned char *)object)[at] = byte; }"],
  ["bump", "static void bump(void *number) { *(unsigned *)number += 1; }"],
  [
    "swap_bytes",
    `static void swap_bytes(void *first, void *second, size_t size) {
  unsigned char *left = first, *right = second;
  while (size-- > 0) { unsigned char kept = *left; *left++ = *right; *right++ = kept; }
}`,
  ],
  [
    "swap_blocks",
    `static void swap_blocks(void *first, void *second, size_t size) {
  char kept[8];
  memcpy(kept, first, size); memmove(first, second, size); memcpy(second, kept, size);
}`,
  ],
  ["dispose", "static void dispose(void *block) { free(block); }"],
  ["lend", "static void lend(int **pointer, int value) { int own = value; *pointer = &own; }"],
  [
    "put",
    `/*@ requires \\valid(place); assigns *place; ensures *place == value; */
static void put(int *place, int value) { *place = value; }`,
  ],
  [
    "hold_apart",
    `/*@ requires \\separated(first, second); assigns \\nothing; */
static void hold_apart(int *first, int *second) {}`,
  ],
];

const USES = DEFINITIONS.map(([names, text]) => ({ pattern: new RegExp(`\\b(${names})\\b`), text })).toReversed();

/** Some C, after the headers and the shared definitions that it uses. */
export function withPrelude(source: string): string {
  let whole = source;
  for (const { pattern, text } of USES) if (pattern.test(whole)) whole = `${text}\n${whole}`;
  return whole;
}
