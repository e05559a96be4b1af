// Our own samples, of what Csmith never writes.
import { Random } from "@dtinv/core";
import { bitFields, casts, copies, packed, unions } from "../generators/byte-scenes.js";
import type { Generated } from "../generators/draft.js";
import { flexible, lists, resized } from "../generators/heap-scenes.js";
import { generateWithMemory } from "../generators/memory.js";
import { generateWithRecursion } from "../generators/recursion.js";
import { generate } from "../generators/scalar.js";
import { cuesFor, type Staging, stepOf, storeOf } from "../generators/scene.js";
import { overlappingArguments, variableLengths, variadics } from "./calls.js";
import { initialisers } from "./initialisers.js";
import { libraryCalls } from "./library.js";
import { floating, integers, MIX_FLOATING } from "./numbers.js";
import { entryOf, type Fragment, linesOf, type Sample } from "./sample.js";

type Generator = (random: Random, seed: number) => Fragment;

function inputsOf(random: Random): string {
  return `int p = ${random.between(-3, 4)}, q = ${random.between(-3, 4)};`;
}

/** One of some scenes of the soundness campaign, with more steps than a proof could take. */
function playing(...stagings: readonly Staging[]): Generator {
  return (random) => {
    const scene = random.pick(stagings)(random);
    const cues = cuesFor(random, scene, false);
    const steps = linesOf(8, () => `${storeOf(random, cues)} ${stepOf(random, scene, cues)} mix(${cues.place()});`);
    const ending = ["a", ...scene.places].map((place) => `mix(${place});`);
    return { body: [inputsOf(random), "unsigned a = 0;", ...scene.setup, steps, ...ending].join("\n  ") };
  };
}

/** A program of the campaign, on one input. */
function running(program: (random: Random, seed: number) => Generated): Generator {
  return (random, seed) => {
    const { definitions, body, observed, cells = 1, cleanup = "" } = program(random, seed);
    const ending = `mix(a); mix(b); for (int k = 0; k < ${cells}; k++) mix(${observed}); ${cleanup}`;
    return { definitions, body: [inputsOf(random), body, ending].join("\n  ") };
  };
}

const GENERATORS: Readonly<Record<string, Generator>> = {
  casts: playing(casts),
  copies: playing(copies),
  unions: playing(unions, bitFields, packed),
  heap: playing(flexible, lists, resized),
  overlap: overlappingArguments,
  floating,
  integers,
  lengths: variableLengths,
  variadics,
  initialisers,
  library: libraryCalls,
  scalar: running((random) => generate(random, true, true)),
  memory: running((random) => generateWithMemory(random, false)),
  recursion: running(generateWithRecursion),
};

/** The kinds of our own samples. */
export const OWN_KINDS = Object.keys(GENERATORS);

/** Shared texts, each after a pattern for the samples that need it. */
const SHARED: readonly (readonly [RegExp, string])[] = [
  [/\bflip\(/, "#define flip() (mix(1), checksum >> 40 & 1)"],
  [/\bmix_floating\b/, MIX_FLOATING],
];

/** The sample for a seed. Seeds take turns among the kinds. */
export function ownSample(seed: number): Sample {
  const kind = OWN_KINDS[seed % OWN_KINDS.length];
  const { headers = [], definitions = "", body } = GENERATORS[kind](new Random(seed), seed);
  const text = `${definitions}\nint ${entryOf(seed)}(void) {\n  ${body}\n  return 0;\n}`;
  const needed = SHARED.filter(([pattern]) => pattern.test(text)).map(([, definition]) => definition);
  return { seed, kind, text, shared: [...headers.map((header) => `#include <${header}>`), ...needed] };
}
