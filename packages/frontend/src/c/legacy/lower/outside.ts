import { asBool, type Position } from "@dtinv/core";
import { BOOL } from "../types.js";
import { type Lowering, refuse } from "./lowering.js";
import { componentsOf } from "./memory.js";
import { either } from "./pointers.js";
import { FOREIGN, NULL, type Region } from "./regions.js";
import { isPointer, isStruct, type Pointer, pointerInto, type Value } from "./values.js";

/** A pointer of which nothing is known. `reason` completes "the run ...". */
export function foreignPointer(lowering: Lowering, reason: string, position: Position): Pointer {
  const isNull = lowering.effects(position).approximate(BOOL, reason).term;
  return either(asBool(isNull), pointerInto(NULL), pointerInto(FOREIGN));
}

/** Some objects, and all that the pointers in them lead to. */
export function reachableFrom(objects: Iterable<Region>): Set<Region> {
  const found = new Set(objects);
  for (const object of found) {
    for (const pointee of object.leaves().flatMap(({ pointees }) => pointees))
      if (pointee.kind === "region") found.add(pointee.root);
  }
  return found;
}

/** The objects that a value points into directly. */
export function objectsIn(value: Value, position: Position): Region[] {
  const held = isStruct(value)
    ? value.at.targets.flatMap(({ pointee }) => pointee.leaves()).flatMap(({ pointees }) => pointees)
    : [];
  const pointees = isPointer(value) ? value.targets.map(({ pointee }) => pointee) : held;
  if (pointees.some((pointee) => pointee.kind === "function" && pointee.definition))
    refuse("handing a function to code that has no body", position);
  return pointees.flatMap((pointee) => (pointee.kind === "region" ? pointee.root : []));
}

/** Notes that code outside the file has a value, and can keep it. */
export function letEscape({ knowledge }: Lowering, value: Value, position: Position): void {
  for (const object of objectsIn(value, position)) knowledge.note(knowledge.escaped, object);
}

/** How some code may change an object. */
export interface Havoc {
  /** Completes "the run ...", given the object's name. */
  readonly reason: (name: string) => string;
  readonly position: Position;
  /** Whether a run in which the object keeps its value is a real one. */
  readonly mayKeep?: boolean;
  /** What a pointer in it may become, beside null and what it could be already. */
  readonly pointee?: typeof FOREIGN;
}

/** Gives any value to all that is in a region. */
export function havoc(
  lowering: Lowering,
  region: Region,
  { reason, position, mayKeep, pointee = FOREIGN }: Havoc,
): void {
  const { builder, memory } = lowering;
  for (const leaf of region.leaves()) {
    if (leaf.type.kind === "pointer") for (const each of [NULL, pointee]) memory.admit(leaf, pointerInto(each));
    memory.markWritten(leaf);
    for (const component of componentsOf(leaf)) {
      const target = memory.variable(leaf, component);
      const { sort, storage } = builder.variables[target];
      const usual = mayKeep ? builder.term(target) : undefined;
      builder.emit({
        kind: "approximate",
        target,
        range: sort === "Array" ? undefined : storage,
        usual,
        reason: reason(region.name),
        position,
      });
    }
  }
}

/** Whether any code may write an object. */
export function isWritable({ origin }: Region): boolean {
  return origin.kind !== "literal" && !origin.symbol?.constant;
}
