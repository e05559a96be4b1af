import { asInt, type ChoiceSite, int, le, lt, type Position } from "@dtinv/core";
import type { Entry, Expression } from "../syntax.js";
import { CHAR, innermost, rangeOf } from "../types.js";
import { save } from "./access.js";
import { converted, integerOf } from "./convert.js";
import { lowerValue } from "./expression.js";
import type { Lowering } from "./lowering.js";
import { componentsOf, layoutOf, plainName } from "./memory.js";
import { lowerOperands } from "./operands.js";
import { havoc } from "./outside.js";
import { advanced, elementsOf, memberOf } from "./pointers.js";
import { CHOSEN_REGIONS, NULL, type Region, ROW_GAP, STRAY } from "./regions.js";
import { isInteger, type Place, pointerInto } from "./values.js";

/** Sets every instance of all that is in a region to zero. */
export function zero({ memory }: Lowering, region: Region): void {
  for (const leaf of region.leaves()) {
    const values =
      leaf.type.kind === "pointer" ? { value: int(0), ...memory.admit(leaf, pointerInto(NULL)) } : undefined;
    for (const component of componentsOf(leaf)) memory.setAll(leaf, component, values?.[component] ?? int(0));
  }
}

/** The part of an object that an entry sets; nothing if it lies in a union, of which no value can be used. */
function partAt(object: Region, { path }: Entry): Place | undefined {
  return path.reduce((place: Place | undefined, index) => {
    const kind = place?.type.target.kind;
    if (!place || (kind !== "array" && kind !== "struct")) return undefined;
    return kind === "array" ? advanced(elementsOf(place), int(index)) : memberOf(place, index);
  }, pointerInto(object));
}

/** Gives an object the value of its initialiser. Without one, it is zero. */
export function initialise(lowering: Lowering, object: Region, value: Expression | undefined): void {
  const isList = !value || (value.kind === "list" && value.type === object.type);
  const entries = value?.kind === "list" && isList ? value.entries : value ? [{ path: [], value }] : [];
  const values = lowerOperands(
    lowering,
    entries.map((entry) => entry.value),
  );
  const places = entries.map((entry) => partAt(object, entry));
  const fitted = values.map(
    (each, i) => places[i] && converted(lowering, each, places[i].type.target, entries[i].value.position),
  );
  lowering.memory.initialising(() => {
    if (!entries.some(({ path }) => path.length === 0)) zero(lowering, object);
    // In a table of integers, an entry of zero changes nothing.
    const isTable = object.type.kind === "array" && innermost(object.type).kind === "integer";
    for (const [i, place] of places.entries()) {
      const each = fitted[i];
      const isZero = each && isInteger(each) && each.term.kind === "constant" && each.term.value === 0n;
      if (place && each && !(isTable && isZero)) save(lowering, place, each, entries[i].value.position);
    }
  });
}

/** Sets the characters of a string literal. */
export function initialiseText(lowering: Lowering, object: Region, bytes: readonly bigint[]): void {
  const first = elementsOf(pointerInto(object));
  lowering.memory.initialising(() => {
    zero(lowering, object);
    for (const [index, byte] of bytes.entries())
      lowering.memory.storeInteger(advanced(first, int(index)), { term: int(byte), type: CHAR });
  });
}

/** Leaves an object with whatever its memory held. A failing run can choose each integer in it, but no pointer. */
export function leaveUnset(lowering: Lowering, object: Region, site: Omit<ChoiceSite, "name">): void {
  const { builder, memory } = lowering;
  for (const leaf of object.leaves()) {
    const { type } = leaf;
    if (type.kind === "pointer")
      havoc(lowering, leaf, {
        reason: (name) => `uses "${name}", which was never set`,
        position: site.position,
        pointee: STRAY,
      });
    if (type.kind !== "integer") continue;
    memory.markWritten(leaf);
    const part = leaf === object.root ? {} : { isPart: true, layout: layoutOf(leaf) };
    const own = { type: type.name, ...site, name: plainName(leaf.name), ...part };
    CHOSEN_REGIONS.set(own, leaf);
    builder.emit({
      kind: "choose",
      target: memory.variable(leaf, "value"),
      range: leaf.isIndexed ? undefined : rangeOf(type),
      site: own,
    });
  }
}

/** Evaluates the lengths of those dimensions of an object that are not constant. */
export function measure(lowering: Lowering, region: Region, position: Position): void {
  const { builder, memory } = lowering;
  const { type } = region;
  if (type.kind !== "array") return;
  const elements = region.part("element");
  if (type.size) {
    const length = asInt(integerOf(lowerValue(lowering, type.size), position).term);
    const target = memory.variable(elements, "length");
    builder.emit({ kind: "assign", target, value: length });
    const isPositive = lt(int(0), builder.term(target));
    if (lowering.rules.checks.has("bounds"))
      lowering.fail("bounds", isPositive, position, "the length of an array is positive");
    else builder.caveat(isPositive, "declares an array whose length is not positive", position);
    if (region.isIndexed) {
      lowering.assumptions.add(`The proof assumes that no row of an array has more than ${ROW_GAP} elements.`);
      builder.emit({ kind: "assume", condition: le(builder.term(target), int(ROW_GAP)), certain: true });
    }
  }
  measure(lowering, elements, position);
}
