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
import { strings } from "./string-scenes.js";

/** A kind of program. */
export interface Kind {
  readonly name: string;
  /** How many of a hundred programs have it. Those whose verdicts take long are drawn less. */
  readonly weight: number;
  /** How many times the usual limit it gets, so that a fair share of its programs have a verdict. */
  readonly patience: number;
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

function draftLibraryChecks(random: Random): Draft {
  return draftChecks(random, generateScene(random, strings, true), CHECKS);
}

function draftLifetimes(random: Random): Draft {
  return draftChecks(random, generateLifetimes(random), random.chance(0.7) ? ["lifetime"] : EVERY_CHECK);
}

/** Every kind of the soundness campaign. */
export const KINDS: readonly Kind[] = [
  {
    name: "scalar",
    weight: 6,
    patience: 1,
    draft: (random) => draftAssertion(random, generate(random, random.chance(0.4), true)),
  },
  {
    name: "memory",
    weight: 4,
    patience: 1,
    draft: (random) => draftAssertion(random, generateWithMemory(random, false)),
  },
  {
    name: "checks",
    weight: 2,
    patience: 2,
    draft: (random) => draftChecks(random, generateWithMemory(random, true), CHECKS),
  },
  { name: "contract", weight: 1, patience: 4, draft: draftContract },
  {
    name: "recursion",
    weight: 2,
    patience: 1,
    draft: (random, id) => draftAssertion(random, generateWithRecursion(random, id)),
  },
  { name: "casts", weight: 14, patience: 1, draft: asserting(casts) },
  { name: "copies", weight: 11, patience: 1, draft: asserting(copies) },
  { name: "unions", weight: 10, patience: 1, draft: asserting(unions) },
  { name: "bit-fields", weight: 5, patience: 1, draft: asserting(bitFields) },
  { name: "packed", weight: 3, patience: 1, draft: asserting(packed) },
  { name: "flexible", weight: 4, patience: 1, draft: asserting(flexible) },
  { name: "lists", weight: 3, patience: 1, draft: asserting(lists) },
  { name: "realloc", weight: 3, patience: 1, draft: asserting(resized) },
  { name: "overruns", weight: 5, patience: 1, draft: draftOverrun },
  { name: "strings", weight: 2, patience: 1, draft: asserting(strings) },
  { name: "library", weight: 4, patience: 1, draft: draftLibraryChecks },
  { name: "lifetime", weight: 9, patience: 1, draft: draftLifetimes },
  { name: "overlap", weight: 12, patience: 1, draft: draftOverlap },
];

/** Draws one of some kinds, by their weights. */
export function drawKind(random: Random, kinds: readonly Kind[]): Kind {
  return random.pick(kinds.flatMap((kind) => Array<Kind>(kind.weight).fill(kind)));
}
