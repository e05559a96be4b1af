// Scenes in which the same bytes have several types: casts, copies, unions, bit-fields and packed structs.
import type { Random } from "@dtinv/core";
import { INTEGERS, type Instance, instanceOf, plainShape, recordShape, type Shape } from "./records.js";
import type { Cues, Scene, Staging } from "./scene.js";

const ORDINARY = { bitFields: 0, packed: 0 };

function anyShape(random: Random): Shape {
  return random.chance(0.5) ? plainShape(random) : recordShape(random, "struct", ORDINARY);
}

/** The steps that read and write an object's bytes one at a time. */
function byteSteps(random: Random, { whole }: Instance, { below, value }: Cues): (() => string)[] {
  const byte = (): string => `((${random.pick(["unsigned char", "char"])} *)&${whole})[${below(`sizeof ${whole}`)}]`;
  return [
    () => `${byte()} = ${value()};`,
    () => `a += ${byte()};`,
    () => `poke(&${whole}, ${below(`sizeof ${whole}`)}, ${value()});`,
  ];
}

/** A struct that starts with another, and one that only starts with the same members. */
const prefixes: Staging = (random) => {
  const [type] = random.pick(INTEGERS);
  return {
    setup: [
      `struct base { int tag; ${type} size; }; struct derived { struct base base; int extra; };`,
      `struct twin { int kind; ${type} length; };`,
      "struct derived one = {{1, p}, q}, two = {{q, 2}, 3}; struct base *up = (struct base *)&one;",
    ],
    places: ["one.base.tag", "one.base.size", "one.extra", "two.base.size", "two.extra", "up->tag", "up->size"],
    steps: ({ value, condition }) => [
      () => `((struct derived *)up)->extra = ${value()};`,
      () => `up = ${condition()} ? &two.base : opaque(&one);`,
      () => `((struct twin *)up)->${random.pick(["kind", "length"])} = ${value()};`,
      () => `*(int *)${random.pick(["up", "&two", "opaque(&one)"])} = ${value()};`,
      () => `*up = *(struct base *)&${random.pick(["one", "two"])};`,
      () => `a += (void *)up == (void *)&${random.pick(["one", "two", "one.base.tag", "one.extra"])};`,
    ],
  };
};

/** Pointers that pass through `void *`, and come back with their own type or a like one. */
const roundTrips: Staging = () => ({
  setup: ["int x = p, row[3] = {1, q, 3}; struct pair both = {q, 5}; void *any = &x, *slots[2] = {&both.y, row};"],
  places: ["x", "row[0]", "row[1]", "both.x", "both.y", "(*(int *)any)", "(*(unsigned *)any)", "(*(int *)slots[0])"],
  steps: ({ value, below, condition }) => [
    () => `any = ${condition()} ? (void *)&both : (void *)&row[${below(3)}];`,
    () => `any = slots[${below(2)}];`,
    () => `slots[${below(2)}] = opaque(any);`,
    () => "bump(any);",
    () => `((short *)any)[${below(2)}] = ${value()};`,
    () => `*(int *)((char *)row + sizeof(int) * (${below(3)})) = ${value()};`,
    () => `{ int *typed = &x; void *where = &typed; *(int **)where = any; *typed = ${value()}; }`,
  ],
});

/** From a member back to the struct around it. */
const containers: Staging = (random) => ({
  setup: [
    `struct item { ${random.pick(INTEGERS)[0]} key; struct pair hook; short weight; };`,
    "struct item items[2] = {{1, {p, 2}, 3}, {q, {4, 5}, 6}}; struct pair *hook = &items[0].hook;",
  ],
  places: ["items[0].key", "items[1].key", "items[0].weight", "items[1].weight", "items[1].hook.y", "hook->y"],
  steps: ({ value, below }) => {
    const owner = "container_of(hook, struct item, hook)";
    return [
      () => `hook = &items[${below(2)}].hook;`,
      () => `${owner}->${random.pick(["key", "weight"])} = ${value()};`,
      () => `hook = &items[${below(2)}].hook; ${owner}->key = ${value()};`,
      () => `container_of(&hook->y, struct pair, y)->x = ${value()}; a += hook->x;`,
      () => `a += ${owner} - items;`,
    ];
  },
});

/** Any object as its bytes. */
const views: Staging = (random) => {
  const object = instanceOf(random, anyShape(random), "object");
  return { setup: [object.declaration], places: object.places, steps: (cues) => byteSteps(random, object, cues) };
};

/** A buffer of bytes with wider values in it. */
const buffers: Staging = () => ({
  setup: ["_Alignas(8) unsigned char buffer[8] = {1, p, q};"],
  places: ["buffer[0]", "buffer[1]", "buffer[3]", "buffer[4]", "(*(int *)buffer)", "((short *)buffer)[1]"],
  steps: ({ value, below }) => [
    () => `((unsigned short *)buffer)[${below(4)}] = ${value()};`,
    () => `((struct pair *)buffer)->y = ${value()};`,
    () => `a += ((int *)opaque(buffer))[${below(2)}];`,
    () => `*(long long *)buffer = ${value()};`,
  ],
});

/** Pointer casts of each sort. */
export const casts: Staging = (random) => random.pick([prefixes, roundTrips, containers, views, buffers])(random);

/** Copies and fills of any part of two objects of different types. */
export const rawCopies: Staging = (random) => {
  const objects = ["left", "right"].map((name) => instanceOf(random, anyShape(random), name));
  const [left, right] = objects.map(({ whole }) => whole);
  const common = `(sizeof ${left} < sizeof ${right} ? sizeof ${left} : sizeof ${right})`;
  return {
    setup: objects.map(({ declaration }) => declaration),
    places: objects.flatMap(({ places }) => places),
    steps: ({ value, below }) => {
      const [to, from] = random.chance(0.5) ? [left, right] : [right, left];
      const size = (limit: string): string => (random.chance(0.4) ? limit : `1 + ${below(limit)}`);
      const tail = (object: string, count: string): string => `(char *)&${object} + sizeof ${object} - ${count}`;
      return [
        () => `memcpy(&${to}, &${from}, ${size(common)});`,
        () => `{ size_t count = 1 + ${below(common)}; memcpy(${tail(to, "count")}, &${from}, count); }`,
        () => `memmove((char *)&${to} + 1, &${to}, ${below(`sizeof ${to}`)});`,
        () => `memmove(&${to}, (char *)&${to} + 1, ${below(`sizeof ${to}`)});`,
        () => `memset(&${to}, ${random.chance(0.5) ? value() : "0"}, ${size(`sizeof ${to}`)});`,
        () => `swap_blocks(&${to}, &${from}, ${common} < 8 ? ${common} : 8);`,
      ];
    },
  };
};

/** Generic code that moves whole values, of which some are pointers. */
const genericCopies: Staging = (random) => ({
  setup: [
    "int x = p, y = q, *first = &x, *second = &y; short halves[2] = {1, q};",
    "struct holder { int *target; int spare; } held = {&x, 1}, other = {&y, 2};",
  ],
  places: ["x", "y", "(*first)", "(*second)", "(*held.target)", "held.spare", "halves[0]", "halves[1]"],
  steps: () => {
    const swap = random.pick(["swap_bytes", "swap_blocks", "swap_blocks"]);
    return [
      () => `${swap}(&x, ${random.pick(["&y", "second", "halves", "&held.spare"])}, sizeof x);`,
      () => `${swap}(halves, halves + 1, sizeof *halves);`,
      () => `swap_blocks(&first, ${random.pick(["&second", "&other.target"])}, sizeof first);`,
      () => `memcpy(&held, &other, ${random.pick(["sizeof held", "sizeof held.target"])});`,
      () => `memcpy(&${random.pick(["first", "held"])}, &second, sizeof second);`,
      () => "{ char spare[sizeof held]; memcpy(spare, &other, sizeof spare); memcpy(&held, spare, sizeof held); }",
    ];
  },
});

/** Byte copies of each sort. */
export const copies: Staging = (random) => random.pick([rawCopies, rawCopies, genericCopies])(random);

function recordScene(random: Random, shape: Shape): Scene {
  const object = instanceOf(random, shape, "object");
  const { whole } = object;
  return {
    setup: [object.declaration],
    places: object.places,
    steps: (cues) => [
      () => `${cues.place()} = ${cues.value()};`,
      () => `a += (${cues.place()} = ${random.pick(["p", "q * 37", "300"])});`,
      () => `${cues.place()} ${random.pick(["|=", "&=", "^="])} ${random.pick([1, 6, 0x81])};`,
      () => {
        const path = random.pick(shape.paths);
        return `{ object_type kept = ${whole}; ${cues.place()} = ${cues.value()}; a += kept${path}; }`;
      },
      random.pick(byteSteps(random, object, cues)),
    ],
  };
}

/** A union, whose members are read whichever was written. */
export const unions: Staging = (random) =>
  recordScene(random, recordShape(random, "union", { bitFields: 0.2, packed: 0.1 }));

/** A struct that is mostly bit-fields. */
export const bitFields: Staging = (random) =>
  recordScene(random, recordShape(random, "struct", { bitFields: 0.8, packed: 0.2 }));

/** A struct without padding. */
export const packed: Staging = (random) =>
  recordScene(random, recordShape(random, "struct", { bitFields: 0.2, packed: 1 }));
