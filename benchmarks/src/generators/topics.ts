import type { Random } from "@dtinv/core";
import { LENGTH } from "./prelude.js";

/** What a topic builds its statements from. Each call gives fresh random text, without side effects. */
export interface Parts {
  readonly random: Random;
  /** An `int` expression. */
  value(): string;
  /** An `int` that can be assigned. */
  place(): string;
  /** An expression from 0 to `length - 1`. In a risky program it may miss by one. */
  index(length: number): string;
  condition(): string;
}

/** One part of C that a generated program can exercise. Its names are its own, so topics combine freely. */
export interface Topic {
  readonly declarations: (random: Random) => string;
  readonly places: (parts: Parts) => readonly (() => string)[];
  readonly statements: (parts: Parts) => readonly (() => string)[];
  /** An array of `LENGTH` cells, for an assertion about all of them. */
  readonly array?: string;
  /** What releases the topic's memory, after the assertion. */
  readonly cleanup?: string;
}

const arrays: Topic = {
  array: "u",
  declarations: (random) =>
    `int u[${LENGTH}] = {${random.pick(["0", "p, q", "1, 2, 3, 4, 5, 6", "[2] = q, 7"])}}, v[${LENGTH}] = {q};`,
  places: ({ index }) => [() => `u[${index(LENGTH)}]`, () => `v[${index(LENGTH)}]`],
  statements: ({ random, value, place }) => {
    const start = (): string => random.pick(["u", "v", "u + 1", "&u[2]", "v + 2"]);
    const count = (): number => random.between(1, LENGTH - 2);
    return [
      () => `shift(${start()}, ${start()}, ${count()}, ${value()});`,
      () => `${place()} = total(${start()}, ${count()});`,
      () =>
        `for (int j = 0; j < ${LENGTH}; j++) u[j] = ${random.pick(["j", "p", "2 * j + q", `v[${LENGTH - 1} - j]`])};`,
      () => `for (int j = 1; j < ${LENGTH}; j += ${random.between(1, 2)}) u[j] = u[j - 1] + ${random.between(0, 2)};`,
    ];
  },
};

const variableLength: Topic = {
  declarations: () => "int size = p + 4; int w[size]; for (int j = 0; j < size; j++) w[j] = q + j;",
  places: () => [() => "w[0]", () => "w[size - 1]", () => "w[size / 2]"],
  statements: ({ place }) => [() => "shift(w, w + 1, size - 1, 1);", () => `${place()} = total(w, size);`],
};

const grids: Topic = {
  declarations: () => "int grid[2][3] = {{p, 1}, {2, q, 3}};",
  places: ({ index }) => [() => `grid[${index(2)}][${index(3)}]`],
  statements: ({ random }) => [() => `shift(grid[${random.between(0, 1)}], grid[${random.between(0, 1)}], 3, 1);`],
};

const pointers: Topic = {
  declarations: () => "int *r = &a, *s = q > 0 ? &a : &b, **rr = &r;",
  places: () => [() => "(*r)", () => "(*s)", () => "(**rr)"],
  statements: ({ random, place, condition }) => [
    () => `${random.pick(["r", "s", "*rr"])} = ${random.pick(["&a", "&b", "r", "s"])};`,
    () => `rr = ${condition()} ? &r : &s;`,
    () => `aim(${random.pick(["&r", "&s", "rr"])}, ${random.pick(["&a", "&b"])});`,
    () => `exchange(${random.pick(["r", "&a"])}, &${place()});`,
    () => "a += r == s;",
  ],
};

const cursors: Topic = {
  array: "row",
  declarations: () => `int row[${LENGTH}] = {q, 1, p}, *at = row;`,
  places: ({ index }) => [() => "(*at)", () => `(*(row + ${index(LENGTH)}))`],
  statements: ({ value }) => [
    () => `if (at < row + ${LENGTH - 1}) at++;`,
    () => "if (at != row) at -= 1;",
    () => "b += at - row;",
    () => `{ int kept = ${value()}; for (int *each = row; each < at; each++) *each = kept; }`,
  ],
};

const structs: Topic = {
  array: "box.slots",
  declarations: () =>
    "struct pair one = { .y = p }, two[2] = {{1, q}}; struct ring box = { .ends.y = q, .slots = {3} };",
  places: ({ random, index }) => [
    () => `${random.pick(["one", "box.ends", `two[${index(2)}]`])}.${random.pick(["x", "y"])}`,
    () => `box.slots[${index(LENGTH)}]`,
  ],
  statements: ({ random, value }) => {
    const pair = (): string => random.pick(["one", "box.ends", "two[0]", "two[1]"]);
    return [
      () => `${pair()} = ${pair()};`,
      () => `${pair()} = turned(${pair()});`,
      () => `push(&box, ${value()});`,
      () => `box.flags += ${value()}; a += box.flags;`,
      () => `a += sizeof ${random.pick(["box", "two", "box.flags", "(struct pair)"])};`,
    ];
  },
};

const heap: Topic = {
  array: "block",
  declarations: () => `int *block = calloc(${LENGTH}, sizeof *block); if (!block) return 0;`,
  places: ({ index }) => [() => `block[${index(LENGTH)}]`],
  statements: ({ random }) => [
    () => `memset(block, ${random.pick([0, 0, 255])}, ${random.between(1, LENGTH)} * sizeof(int));`,
    () => `memmove(block + ${random.between(0, 1)}, block + ${random.between(0, 1)}, 3 * sizeof(int));`,
    () => "memcpy(block + 3, block, 2 * sizeof(int));",
  ],
  cleanup: "free(block);",
};

const strings: Topic = {
  declarations: () => 'char text[8] = "ab\\tc", copy[8] = "";',
  places: () => [],
  statements: ({ random, value, index }) => [
    () => `text[${index(4)}] = ${value()};`,
    () => `a += strlen(${random.pick(["text", "copy", "text + 1"])});`,
    () => "strcpy(copy, text);",
    () => "b += strcmp(copy, text) == 0;",
    () => `b += "xyz"[${index(4)}] - text[${index(8)}];`,
  ],
};

const bits: Topic = {
  declarations: (random) => `${random.pick(["unsigned", "unsigned char", "unsigned short"])} word = p, mask = 5;`,
  places: () => [],
  statements: ({ random, value, place, index }) => [
    () => `word ${random.pick(["&=", "|=", "^="])} ${random.pick(["mask", "~mask", value()])};`,
    () => `mask = ${random.pick(["1u", "word"])} ${random.pick(["<<", ">>"])} ${index(8)};`,
    () => `${place()} = ${value()} ${random.pick(["&", "|", "^"])} ${value()};`,
    () => `${place()} = ${value()} >> ${index(8)};`,
    () => "a += (word & mask) % 16;",
  ],
};

const divisions: Topic = {
  declarations: () => "",
  places: () => [],
  statements: ({ random, value, place }) => [
    () => `${place()} = ${value()} ${random.pick(["/", "%"])} (${random.pick(["p + 4", "q - 5"])});`,
  ],
};

const calls: Topic = {
  declarations: () => "int (*step)(int) = p > 0 ? twice : next; double level = p;",
  places: () => [],
  statements: ({ random, value, place }) => [
    () => `step = ${random.pick(["twice", "&next"])};`,
    () => `${place()} = step(${value()});`,
    () => `level = level / 2 + ${value()};`,
  ],
};

/** Every topic. Arrays come twice, since most invariants with a quantifier come from them. */
export const TOPICS: readonly Topic[] = [
  arrays,
  arrays,
  variableLength,
  grids,
  pointers,
  cursors,
  structs,
  heap,
  strings,
  bits,
  divisions,
  calls,
];
