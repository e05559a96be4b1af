// C's operations on pointers.
import { and, asInt, eq, FALSE, int, ite, not, or, type Position, type Term, within } from "@dtinv/core";
import { FOREIGN, movable, NULL, retargeted, shifted, stepsOffGrid } from "../../memory/addresses.js";
import { Linear } from "../../memory/linear.js";
import type { Comparison } from "../../typed/program.js";
import { type IntegerType, isBool, type PointerType, rangeOf } from "../../typed/types.js";
import { inOrder, offsetsOf, whenCoinciding, whenEitherUnknown, whenEqual } from "../state/comparisons.js";
import { Extents } from "../state/extents.js";
import { convert, type Operand } from "../state/numbers.js";
import { either, mapAddresses, type Pointer, pointerTo, whenKind } from "../state/pointers.js";
import type { Site } from "./site.js";

const DEPENDS_ON_ADDRESSES = "depends on where objects lie in the memory";

/** A truth value that is exact unless a condition holds. */
function unless({ output }: Site, when: Term, exact: Term, reason: string, position: Position): Term {
  return when === FALSE ? exact : ite(when, output.approximateTruth({ reason, position, when }), exact);
}

export function whenNotNull(site: Site, pointer: Pointer, position: Position): Term {
  return unless(
    site,
    whenKind(pointer, "stray"),
    not(whenKind(pointer, "null")),
    "tests a pointer that was never set",
    position,
  );
}

export function comparePointers(
  site: Site,
  operator: Comparison,
  left: Pointer,
  right: Pointer,
  position: Position,
): Term {
  if (operator === "==" || operator === "!=") {
    const isUnknown = or(whenEitherUnknown(left, right), whenCoinciding(new Extents(site.slots), left, right));
    const same = unless(site, isUnknown, whenEqual(left, right), DEPENDS_ON_ADDRESSES, position);
    return operator === "==" ? same : not(same);
  }
  const offsets = offsetsOf(left, right);
  return unless(
    site,
    not(offsets.areRelated),
    inOrder(operator, offsets.left, offsets.right),
    DEPENDS_ON_ADDRESSES,
    position,
  );
}

/** How many objects of a size one pointer lies after another. */
export function distanceOf(
  { output }: Site,
  left: Pointer,
  right: Pointer,
  size: Linear,
  type: IntegerType,
  position: Position,
): Operand {
  const offsets = offsetsOf(left, right);
  const bytes = offsets.left.minus(offsets.right);
  const unit = size.isConstant ? size.constant || 1n : undefined;
  const exact = unit ? bytes.quotient(unit).term() : int(0);
  const isKnown = unit ? and(offsets.areRelated, eq(bytes.remainder(unit).term(), int(0))) : FALSE;
  const range = output.rangeFor(type);
  const other = output.approximate({ reason: DEPENDS_ON_ADDRESSES, position, range, when: not(isKnown) });
  const term = ite(isKnown, exact, other);
  output.assume(within(term, range), true);
  return { term, type };
}

/** A pointer that is moved by some objects of a size. `exact` gives the best that is known of their number. */
export function moved(
  { output }: Site,
  pointer: Pointer,
  size: Linear,
  count: Term,
  exact: () => Linear,
  position: Position,
): Pointer {
  output.require("null", or(not(whenKind(pointer, "null")), eq(count, int(0))), position);
  return mapAddresses(pointer, (given) => {
    const address = movable(given);
    return shifted(address, size.times(stepsOffGrid(address, size) ? exact() : Linear.of(count)));
  });
}

export function asPointerTo(pointer: Pointer, { target }: PointerType): Pointer {
  return mapAddresses(pointer, (address) => retargeted(address, target));
}

export function pointerOfNumber({ term }: Operand): Pointer {
  return either(eq(asInt(term), int(0)), pointerTo(NULL), pointerTo(FOREIGN));
}

/** Only a null pointer has an address that is known. Any other is not 0. */
export function numberOfPointer(site: Site, pointer: Pointer, type: IntegerType, position: Position): Operand {
  const { output } = site;
  if (isBool(type)) return { term: whenNotNull(site, pointer, position), type };
  const isNull = whenKind(pointer, "null");
  const { size } = output.rules.machine;
  const least = whenKind(pointer, "stray") === FALSE ? 1n : 0n;
  const range = [least, rangeOf(size)[1]] as const;
  const address = output.approximate({ reason: DEPENDS_ON_ADDRESSES, position, range, when: not(isNull) });
  const number = { term: ite(isNull, int(0), address), type: size };
  // gcc extends the sign of an address.
  return convert(type.size > size.size ? convert(number, output.rules.machine.difference) : number, type);
}
