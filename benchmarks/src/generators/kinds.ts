import { CHECKS, EVERY_CHECK, type Random } from "@dtinv/core";
import { bitFields, casts, copies, packed, rawCopies, unions } from "./byte-scenes.js";
import { draftAssertion, draftChecks } from "./claims.js";
import { draftContract } from "./contract.js";
import type { Draft } from "./draft.js";
import { flexible, generateLifetimes, lists, resized } from "./heap-scenes.js";
import { generateWithMemory } from "./memory.js";
import { draftOverlap } from "./overlap.js";
import { generateWithRecursion } from "./recursion.js";
import { generate } from "./scalar.js";
import { generateScene, type Staging } from "./scene.js";

/** A kind of program. */
export interface Kind {
  readonly name: string;
  /** How often it is drawn, against the others. Those whose verdicts take long are drawn less. */
  readonly weight: number;
  /** `id` is for names that must differ from those of other programs. */
  draft(random: Random, id: number): Draft;
}

function asserting(staging: Staging): Kind["draft"] {
  return (random) => draftAssertion(random, generateScene(random, staging));
}

function draftOverrun(random: Random): Draft {
  const program = generateScene(random, random.pick([rawCopies, flexible, resized]), true);
  return draftChecks(random, program, CHECKS);
}

function draftLifetimes(random: Random): Draft {
  return draftChecks(random, generateLifetimes(random), random.chance(0.7) ? ["lifetime"] : EVERY_CHECK);
}

/** Every kind of the soundness campaign. */
export const KINDS: readonly Kind[] = [
  { name: "scalar", weight: 2, draft: (random) => draftAssertion(random, generate(random, random.chance(0.4), true)) },
  { name: "memory", weight: 2, draft: (random) => draftAssertion(random, generateWithMemory(random, false)) },
  { name: "checks", weight: 1, draft: (random) => draftChecks(random, generateWithMemory(random, true), CHECKS) },
  { name: "contract", weight: 1, draft: draftContract },
  { name: "recursion", weight: 1, draft: (random, id) => draftAssertion(random, generateWithRecursion(random, id)) },
  { name: "casts", weight: 5, draft: asserting(casts) },
  { name: "copies", weight: 4, draft: asserting(copies) },
  { name: "unions", weight: 3, draft: asserting(unions) },
  { name: "bit-fields", weight: 2, draft: asserting(bitFields) },
  { name: "packed", weight: 1, draft: asserting(packed) },
  { name: "flexible", weight: 1, draft: asserting(flexible) },
  { name: "lists", weight: 2, draft: asserting(lists) },
  { name: "realloc", weight: 1, draft: asserting(resized) },
  { name: "overruns", weight: 2, draft: draftOverrun },
  { name: "lifetime", weight: 3, draft: draftLifetimes },
  { name: "overlap", weight: 5, draft: draftOverlap },
];

/** Draws one of some kinds, by their weights. */
export function drawKind(random: Random, kinds: readonly Kind[]): Kind {
  return random.pick(kinds.flatMap((kind) => Array<Kind>(kind.weight).fill(kind)));
}
