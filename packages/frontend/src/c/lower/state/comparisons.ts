// How two numbers or two pointers lie with respect to each other.
import { and, bool, eq, FALSE, ge, gt, le, lt, ne, not, or, some, type Term, TRUE } from "@dtinv/core";
import { type Address, type Aim, isAlike, rooted } from "../../memory/addresses.js";
import { atMost, below, equal, Linear } from "../../memory/linear.js";
import type { Comparison } from "../../typed/program.js";
import type { Extents } from "./extents.js";
import { addressesOf, chosen, type Pointer } from "./pointers.js";

export const ORDERS: Readonly<Record<Comparison, (left: Term, right: Term) => Term>> = {
  "==": eq,
  "!=": ne,
  "<": lt,
  "<=": le,
  ">": gt,
  ">=": ge,
};

/** An order between two numbers of bytes. */
export function inOrder(operator: Comparison, left: Linear, right: Linear): Term {
  const [less, more] = operator.startsWith("<") ? [left, right] : [right, left];
  return operator.endsWith("=") ? atMost(less, more) : below(less, more);
}

/** When some pair of two pointers' targets is chosen, and has a property. */
function whenPair(left: Pointer, right: Pointer, holds: (first: Aim, second: Aim) => Term): Term {
  return some(
    left.flatMap((first) => right.map((second) => and(first.when, second.when, holds(first.aim, second.aim)))),
  );
}

function whenInOneObject(first: Aim, second: Aim): Term {
  if (first.kind !== "address" || second.kind !== "address") return FALSE;
  return first.region.object === second.region.object ? equal(first.block, second.block) : FALSE;
}

function whenSame(first: Aim, second: Aim): Term {
  if (first.kind === "address" && second.kind === "address")
    return and(whenInOneObject(first, second), equal(rooted(first).offset, rooted(second).offset));
  if (first.kind === "null" && second.kind === "null")
    return equal(first.offset ?? Linear.ZERO, second.offset ?? Linear.ZERO);
  return bool(first.kind === "function" && isAlike(first, second));
}

/** When two pointers are sure to be equal. */
export function whenEqual(left: Pointer, right: Pointer): Term {
  return whenPair(left, right, whenSame);
}

/** When the equality of two pointers is not known, since one of them is not. A pointer from elsewhere is not null. */
export function whenEitherUnknown(left: Pointer, right: Pointer): Term {
  return whenPair(left, right, (first, second) => {
    const kinds = [first.kind, second.kind];
    return bool(kinds.includes("stray") || (kinds.includes("foreign") && !kinds.includes("null")));
  });
}

/** When two pointers into different objects may have the same address all the same. */
export function whenCoinciding(extents: Extents, left: Pointer, right: Pointer): Term {
  const abuts = (end: Address, start: Address): Term =>
    and(extents.whenAtEnd(end), start.region.object.isEndless ? TRUE : equal(rooted(start).offset, Linear.ZERO));
  return whenPair(left, right, (first, second) => {
    if (first.kind !== "address" || second.kind !== "address") return FALSE;
    // A compiler may let equal literals share their memory, and new objects take that of old ones.
    const areLiterals = bool(first.region.object.isString && second.region.object.isString);
    const isGone = not(and(extents.whenAlive(first), extents.whenAlive(second)));
    return and(
      not(whenInOneObject(first, second)),
      or(areLiterals, isGone, abuts(first, second), abuts(second, first)),
    );
  });
}

/** Where two pointers lie, in bytes from a common start, and when they have one. */
export interface Offsets {
  readonly left: Linear;
  readonly right: Linear;
  readonly areRelated: Term;
}

function offsetOf(pointer: Pointer, other: Pointer): Linear {
  const objects = addressesOf(other).map(({ aim }) => aim.region.object);
  const cases = pointer.flatMap(({ aim, when }) => {
    if (aim.kind === "address") return objects.includes(aim.region.object) ? { when, offset: rooted(aim).offset } : [];
    const isShared = aim.kind === "null" && other.some((target) => target.aim.kind === "null");
    return isShared ? { when, offset: aim.offset ?? Linear.ZERO } : [];
  });
  const last = cases.pop()?.offset ?? Linear.ZERO;
  return cases.reduceRight((rest, { when, offset }) => chosen(when, offset, rest), last);
}

/** Two null pointers count as related: programs subtract them, for an empty range. */
export function offsetsOf(left: Pointer, right: Pointer): Offsets {
  const areRelated = whenPair(left, right, (first, second) =>
    first.kind === "null" && second.kind === "null" ? TRUE : whenInOneObject(first, second),
  );
  return { left: offsetOf(left, right), right: offsetOf(right, left), areRelated };
}
