// Functions with contracts whose two pointers may overlap. The oracle tries each way in which they can lie.
import type { Random } from "@dtinv/core";
import { claimAbout } from "./claims.js";
import type { Draft, Observation, Task } from "./draft.js";
import { withPrelude } from "./prelude.js";

/** What a pointer parameter leads to. */
interface Target {
  readonly type: string;
  /** How many objects of that type are valid, and the size of one. */
  readonly count: number;
  readonly size: number;
  /** What follows the pointer's name to reach each integer. */
  readonly paths: readonly string[];
}

const INT: Target = { type: "int", count: 1, size: 4, paths: ["[0]"] };
const INTS: Target = { type: "int", count: 2, size: 4, paths: ["[0]", "[1]"] };
const PAIR: Target = { type: "struct pair", count: 1, size: 8, paths: ["->x", "->y"] };
const PAIRS: Target = { type: "struct pair", count: 2, size: 8, paths: ["[0].y", "[1].x", "[1].y"] };
const BYTES: Target = { type: "unsigned char", count: 2, size: 1, paths: ["[0]", "[1]"] };

/** The second type is the first, a part of it, or a character type. So it may lie at any multiple of its size. */
const TARGETS = [
  [INT, INT],
  [INTS, INTS],
  [INTS, INT],
  [PAIR, PAIR],
  [PAIRS, PAIR],
  [PAIR, INT],
  [PAIR, INTS],
  [INT, BYTES],
  [PAIR, BYTES],
];

/** The oracle's memory, in bytes. `u` lies at `START`, and `v` anywhere from 0 to `LAST`, which is clear of `u`. */
const ARENA = { START: 8, LAST: 24, SIZE: 40 };

/** A store, which may have a condition. */
interface Store {
  readonly condition: string;
  readonly place: string;
  readonly value: string;
}

/** A function without its promise. */
interface Subject {
  readonly parameters: string;
  readonly places: readonly string[];
  readonly requires: readonly string[];
  readonly stores: readonly Store[];
  /** What it returns. */
  readonly result: string;
  /** The oracle's statements that set up one call that the `requires` allow. */
  readonly arrangement: string;
}

/** The oracle's test that two lvalues share no byte. */
function apart(first: string, second: string): string {
  return `((char *)(&${first} + 1) <= (char *)&${second} || (char *)(&${second} + 1) <= (char *)&${first})`;
}

function subjectOf(random: Random): Subject {
  const [first, second] = random.pick(TARGETS);
  const own = first.paths.map((path) => `u${path}`);
  const others = second.paths.map((path) => `v${path}`);
  const places = [...own, ...others];
  const place = (): string => random.pick(places);
  // All cells start alike, so that the contents fit every placement.
  const initial = second === BYTES ? "0" : "p";
  const separated = random.chance(0.4) ? [[random.pick(own), random.pick(others)]] : [];
  const stores = Array.from({ length: random.between(1, 3) }, (): Store => {
    const conditions = [`${place()} != ${initial}`, `${place()} == ${place()}`, "(void *)u == (void *)v", "p > 1"];
    const value = random.pick([`${random.between(10, 20)}`, "p + 30", `${place()} + 1`, "258"]);
    return { condition: random.chance(0.4) ? random.pick(conditions) : "", place: place(), value };
  });
  const range = (name: string, { count }: Target): string => (count === 1 ? name : `${name} + (0 .. ${count - 1})`);
  return {
    parameters: `${first.type} *u, ${second.type} *v, int p`,
    places,
    requires: [
      `-3 <= p <= 4 && \\valid(${range("u", first)}) && \\valid(${range("v", second)})`,
      places.map((each) => `${each} == ${initial}`).join(" && "),
      ...separated.map(([left, right]) => `\\separated(&${left}, &${right})`),
    ],
    stores,
    result: random.chance(0.5) ? place() : `${place()} - ${place()}`,
    arrangement: [
      `if (q != 0) return 0; int arena[${ARENA.SIZE / 4}]; for (int j = 0; j < ${ARENA.SIZE / 4}; j++) arena[j] = ${initial};`,
      `${first.type} *u = (void *)((char *)arena + ${ARENA.START});`,
      `${second.type} *v = (${second.type} *)arena + choose(${ARENA.LAST / second.size + 1});`,
      ...separated.map(([left, right]) => `if (!${apart(left, right)}) return 0;`),
    ].join("\n  "),
  };
}

/** The stores as C. `after` gives a statement to follow each. */
function storesOf({ stores }: Subject, after: (place: string) => string = () => ""): string {
  const statements = stores.map(({ condition, place, value }) => {
    const store = `${place} = ${value};${after(place)}`;
    return condition ? `if (${condition}) { ${store} }` : store;
  });
  return statements.join("\n  ");
}

function textOf(subject: Subject, promise: string, lastStatement = ""): string {
  const clauses = [...subject.requires.map((formula) => `requires ${formula};`), promise];
  return withPrelude(`/*@ ${clauses.join("\n    ")} */
int subject(${subject.parameters}) {
  ${storesOf(subject)}
  ${lastStatement}
  return ${subject.result};
}
`);
}

/** An `ensures` about the result or about one cell. */
function draftEnsures(random: Random, subject: Subject): Draft {
  const isAboutResult = random.chance(0.5);
  const observed = isAboutResult ? subject.result : random.pick(subject.places);
  const taskOf = (seen: Observation): Task | undefined => {
    if (seen.fails) return undefined;
    const { condition, holds } = claimAbout(random, isAboutResult ? "\\result" : observed, seen);
    return { text: textOf(subject, `ensures ${condition};`), isSafe: holds };
  };
  return { program: { body: `${subject.arrangement}\n  ${storesOf(subject)}`, observed }, taskOf };
}

/** An `assigns` that may list a cell only under another name. */
function draftAssigns(random: Random, subject: Subject): Draft {
  const isSurelyWritten = (place: string): boolean =>
    subject.stores.some((store) => store.place === place && !store.condition);
  const listed = subject.places.filter((place) => random.chance(isSurelyWritten(place) ? 0.85 : 0.4));
  const mark = (map: string, place: string): string =>
    ` memset(${map} + ((char *)&${place} - (char *)arena), 1, sizeof ${place});`;
  const body = [
    subject.arrangement,
    `char before[${ARENA.SIZE}], listed[${ARENA.SIZE}] = {0}, written[${ARENA.SIZE}] = {0};`,
    `memcpy(before, arena, ${ARENA.SIZE});${listed.map((place) => mark("listed", place)).join("")}`,
    storesOf(subject, (place) => mark("written", place)),
    "int strays = 0, changes = 0;",
    `for (int j = 0; j < ${ARENA.SIZE}; j++) if (!listed[j]) { strays |= written[j]; changes |= before[j] != ((char *)arena)[j]; }`,
  ];
  const taskOf = ({ fails, greatest }: Observation): Task | undefined => {
    // Whether a store that leaves the old value breaks a frame is a matter of reading.
    if (fails || greatest === 1n) return undefined;
    return { text: textOf(subject, `assigns ${listed.join(", ") || "\\nothing"};`), isSafe: greatest === 0n };
  };
  return { program: { body: body.join("\n  "), observed: "strays + changes" }, taskOf };
}

/** A `\separated` to be proved under a condition: as an `ensures`, or as the `requires` of a callee. */
function draftSeparation(random: Random, subject: Subject): Draft {
  const first = random.pick(subject.places.filter((place) => place.startsWith("u")));
  const second = random.pick(subject.places.filter((place) => place.startsWith("v")));
  const condition = random.pick([`${first} != ${second}`, `${first} > ${second}`, `${second} == p`, "p < 9"]);
  const isCall = !subject.parameters.includes(BYTES.type) && random.chance(0.4);
  const text = isCall
    ? textOf(subject, "ensures \\true;", `if (${condition}) hold_apart(&${first}, &${second});`)
    : textOf(subject, `ensures ${condition} ==> \\separated(&${first}, &${second});`);
  const body = `${subject.arrangement}\n  ${storesOf(subject)}`;
  return {
    program: { body, observed: `${condition} && !${apart(first, second)}` },
    taskOf: ({ fails, greatest }) => (fails ? undefined : { text, isSafe: greatest === 0n }),
  };
}

/** Generates a function whose `ensures`, `assigns` or `\separated` holds or fails by how its pointers can overlap. */
export function draftOverlap(random: Random): Draft {
  return random.pick([draftEnsures, draftEnsures, draftAssigns, draftSeparation])(random, subjectOf(random));
}
