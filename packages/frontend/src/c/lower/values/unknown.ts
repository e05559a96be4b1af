// Values that are not known, and writes by code that is not followed.
import { eq, indices, int, type Position, type Term, TRUE } from "@dtinv/core";
import { type Aim, FOREIGN, NULL, startOf } from "../../memory/addresses.js";
import { Linear } from "../../memory/linear.js";
import type { MemoryObject } from "../../memory/objects.js";
import type { Region } from "../../memory/regions.js";
import type { Range } from "../../typed/program.js";
import type { ScalarType } from "../../typed/types.js";
import { keptAs } from "../state/numbers.js";
import type { Approximation } from "../state/output.js";
import { type Pointer, pointerTo, under, type Value } from "../state/pointers.js";
import { stretchAt } from "../state/stretches.js";
import type { Site } from "./site.js";

/** One of some pointers. With `usual`, a run in which it is the first may be a counterexample. */
export function anyOf(
  { output }: Site,
  pointers: readonly Pointer[],
  approximation: Omit<Approximation, "range">,
): Pointer {
  const range: Range = [0n, BigInt(pointers.length - 1)];
  const tag = output.approximate({ ...approximation, range });
  return indices(pointers.length).flatMap((index) => under(eq(tag, int(index)), pointers[index]));
}

const UNKNOWN_AIMS: readonly Aim[] = [NULL, FOREIGN];

/** Any value of a type. */
export function anyValue(site: Site, type: ScalarType, approximation: Approximation): Value {
  const { output, facts } = site;
  if (type.kind === "pointer") return anyOf(site, UNKNOWN_AIMS.map(pointerTo), approximation);
  const kept = keptAs(type);
  if (type.kind === "floating" && !facts.showsFloats) return { term: int(0), type: kept };
  const range = approximation.range ?? output.rangeFor(kept);
  return { term: output.approximate({ ...approximation, range }), type: kept, range };
}

/** Gives a leaf contents that are not known. With `mayKeep`, a run in which they stay may be a counterexample. */
export function blurLeaf(
  { output, slots }: Site,
  leaf: Region,
  reason: string,
  position: Position,
  mayKeep = false,
): void {
  for (const target of slots.variablesIn(leaf)) {
    const { range } = output.builder.variables[target];
    output.blur(target, { reason, position, range, usual: mayKeep ? output.term(target) : undefined });
  }
}

/** Whether an object may exist where a site is lowered. A recursive function may be called from anywhere. */
function isAround({ activation: { context } }: Site, object: MemoryObject): boolean {
  const isShared = !object.variable || object.instances === "many";
  return isShared || context.recursion !== undefined || object.context === context || context.isInside(object.context);
}

/** Gives all that can be written of some objects contents that are not known. */
export function blurObjects(
  site: Site,
  objects: Iterable<MemoryObject>,
  reason: string,
  position: Position,
  mayKeep = false,
): void {
  for (const object of objects) {
    if (!object.isWritable || !isAround(site, object)) continue;
    const leaves = object.root.leaves.filter((leaf) => !(object.variable && leaf.has("isConst")));
    const whole = { ...stretchAt(startOf(object), Linear.ZERO, TRUE), to: undefined };
    const size = object.variable && object.root.size;
    const stretch = {
      ...whole,
      from: object.isEndless ? undefined : whole.from,
      to: size ? Linear.of(8n * size) : undefined,
    };
    for (const watcher of site.watchers) watcher.write({ leaves, stretch, position });
    for (const leaf of leaves) blurLeaf(site, leaf, reason, position, mayKeep);
  }
}

/** A write that may reach all that has escaped, if a condition holds. */
export function writeUnknown(site: Site, when: Term, reason: string, position: Position, mayKeep = false): void {
  site.output.when(when, () => {
    for (const watcher of site.watchers) watcher.writeUnknown(position);
    blurObjects(site, site.facts.escaped, reason, position, mayKeep);
  });
}
