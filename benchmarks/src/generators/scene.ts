// Short programs over a few objects that are seen in more than one way.
import type { Random } from "@dtinv/core";
import type { Generated } from "./draft.js";

/** What a scene builds its statements from. Each call gives fresh random text, without side effects. */
export interface Cues {
  /** An integer that can be assigned. */
  place(): string;
  /** An integer. Working it out never overflows an `int`. */
  value(): string;
  condition(): string;
  /** A number from 0 to below `limit`, which is C text. In a risky program it may be `limit` itself. */
  below(limit: string | number): string;
}

/** Some objects, and what can be done to them. No step needs another to have run. */
export interface Scene {
  readonly setup: readonly string[];
  /** Lvalues of integer types, which stay valid whatever steps are taken. */
  readonly places: readonly string[];
  readonly steps: (cues: Cues) => readonly (() => string)[];
}

/** Draws a scene. */
export type Staging = (random: Random) => Scene;

/** The cues for a scene, in a function that has the integers `a`, `p` and `q`. */
export function cuesFor(random: Random, { places }: Scene, isRisky: boolean): Cues {
  const input = (): string => random.pick(["p", "q"]);
  const place = (): string => random.pick(places);
  const value = (): string =>
    random.pick([
      input,
      place,
      () => `${input()} + ${random.pick([1, 5, 126, 254, 32766])}`,
      () => `${input()} * ${random.pick([3, 100, 257, 65537])}`,
      () => `${place()} + ${random.between(1, 3)}u`,
      () => random.pick(["7", "-2", "200", "0x1234", "0x01020304"]),
    ])();
  const below = (limit: string | number): string => {
    if (isRisky && random.chance(0.4)) return `(${input()} + ${random.between(3, 12)}) % (${limit} + 1)`;
    if (random.chance(0.3)) return `(${input()} + 3) % (${limit})`;
    return typeof limit === "number" ? `${random.between(0, limit - 1)}` : `${random.between(0, 11)} % (${limit})`;
  };
  const condition = (): string =>
    `(${random.chance(0.7) ? input() : place()} ${random.pick(["<", "==", "!=", ">"])} ${random.between(-1, 3)})`;
  return { place, value, condition, below };
}

/** A store to one of a scene's places. */
export function storeOf(random: Random, { place, value }: Cues): string {
  return random.chance(0.8) ? `${place()} = ${value()};` : `${place()} += ${random.between(1, 200)}u;`;
}

/** One of a scene's own steps, which now and then has a condition. */
export function stepOf(random: Random, scene: Scene, cues: Cues): string {
  const step = random.pick(scene.steps(cues))();
  return random.chance(0.2) ? `if ${cues.condition()} { ${step} }` : step;
}

/** Few programs have a loop of their own, since one without is decided by a query or two. */
const LOOP_CHANCE = 0.12;

/** A few stores and steps of one scene. A risky program may go past the end of an object. */
export function generateScene(random: Random, staging: Staging, isRisky = false): Generated {
  const scene = staging(random);
  const cues = cuesFor(random, scene, isRisky);
  const stores = Array.from({ length: random.between(1, 2) }, () => storeOf(random, cues));
  const steps = Array.from({ length: random.between(1, 2) }, () => stepOf(random, scene, cues));
  if (random.chance(0.3)) steps.push(storeOf(random, cues));
  const loop = `for (int i = 0; i < ${random.pick(["2", "3", "q"])}; i++) { ${steps.join(" ")} }`;
  const body = ["unsigned a = 0;", ...scene.setup, ...stores, ...(random.chance(LOOP_CHANCE) ? [loop] : steps)];
  const watched = new Set(Array.from({ length: random.between(1, 3) }, cues.place));
  // A step that reads leaves what it has read in `a`.
  if (steps.some((step) => /\ba \+?=/.test(step))) watched.add("a");
  return { body: body.join("\n  "), observed: `(${[...watched].map((place) => `(long long)${place}`).join(" + ")})` };
}
