// Comparisons in a formula.
import { all, and, bound, eq, forall, implies, int, le, lt, not, or, type Term } from "@dtinv/core";
import { Linear } from "../../memory/linear.js";
import type { LogicType } from "../../typed/logic.js";
import type { Comparison } from "../../typed/program.js";
import { type CType, membersOf, sizeOf } from "../../typed/types.js";
import { inOrder, ORDERS, offsetsOf, whenEitherUnknown, whenEqual } from "../state/comparisons.js";
import { type Pointer, whenKind } from "../state/pointers.js";
import { type Doubt, provided, unknown } from "./doubts.js";
import { elementOf, memberOf, NOT_FOLLOWED, readNumber, readPointer, sizeIn } from "./reads.js";
import type { Meaning, View, Whole } from "./view.js";

const UNKNOWN_POINTER: Doubt = { kind: "incidental", reason: "evaluates a formula on a pointer that is not known" };

function comparePointers(operator: Comparison, left: Pointer, right: Pointer): Term {
  const areKnown = not(whenEitherUnknown(left, right));
  if (operator === "==" || operator === "!=") {
    const same = provided(areKnown, whenEqual(left, right), UNKNOWN_POINTER);
    return operator === "==" ? same : not(same);
  }
  const offsets = offsetsOf(left, right);
  const isTold = and(areKnown, or(offsets.areRelated, whenKind(left, "null"), whenKind(right, "null")));
  return provided(isTold, and(offsets.areRelated, inOrder(operator, offsets.left, offsets.right)), UNKNOWN_POINTER);
}

/** How many objects of a size one pointer lies after another. */
export function distanceOf(left: Pointer, right: Pointer, size: Linear): Term {
  const offsets = offsetsOf(left, right);
  const bytes = offsets.left.minus(offsets.right);
  if (!size.isConstant || size.constant <= 0n) return unknown("Int", NOT_FOLLOWED);
  const isWhole = eq(bytes.remainder(size.constant).term(), int(0));
  return provided(and(offsets.areRelated, isWhole), bytes.quotient(size.constant).term(), UNKNOWN_POINTER);
}

/** Arrays are equal cell by cell, and structs member by member. */
function whenSameValue(view: View, type: CType, left: Whole, right: Whole, shift?: number): Term {
  if (type.kind === "integer") return eq(readNumber(view, left, type, shift), readNumber(view, right, type, shift));
  if (type.kind === "pointer")
    return comparePointers("==", readPointer(view, left, type), readPointer(view, right, type));
  if (type.kind === "record") {
    const members = membersOf(type).map((member) => {
      const [own, other] = [left, right].map((side) => memberOf(view, side, member));
      return whenSameValue(view, member.type, own, other, member.shift);
    });
    return all(members);
  }
  if (type.kind !== "array" || typeof type.length !== "bigint" || sizeOf(type) === undefined)
    return unknown("Bool", NOT_FOLLOWED);
  const index = bound(view.depth);
  const bytes = sizeIn(view, type.element).times(Linear.of(index));
  const inner = { ...view, depth: view.depth + 1 };
  const same = whenSameValue(inner, type.element, elementOf(left, bytes), elementOf(right, bytes));
  return forall(index, implies(and(le(int(0), index), lt(index, int(type.length))), same));
}

/** One link of a chain of comparisons. */
export function compared(view: View, operator: Comparison, type: LogicType, left: Meaning, right: Meaning): Term {
  if (type.kind === "pointer") return comparePointers(operator, left as Pointer, right as Pointer);
  if (type.kind !== "array" && type.kind !== "record") return ORDERS[operator](left as Term, right as Term);
  const sides = [left, right] as Whole[];
  const areWhole = sides.every(({ kind }) => kind === "whole");
  const same = areWhole ? whenSameValue(view, type, sides[0], sides[1]) : unknown("Bool", NOT_FOLLOWED);
  return operator === "==" ? same : not(same);
}
