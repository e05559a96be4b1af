// The ways from a pointer to an object and back. In a location, each step may have a range.
import type { Position } from "@dtinv/core";
import type { Formula, Of } from "../../parse/acsl/index.js";
import { INTEGER, type Span, type Term } from "../../typed/logic.js";
import { pathToMember } from "../../typed/types.js";
import { type Context, fail } from "./context.js";
import { elaborateInteger, elaborateTerm, elaborateValue } from "./term.js";
import { asInteger, decayed, integer, isLvalue, isPointer, type Pointer } from "./values.js";

/** Where a location's ranges are collected. Anywhere else there is none, and a range is an error. */
export type Spans = Span[] | undefined;

const NO_TARGET = "this is no array, and no pointer whose target is known";

/** An index into an array, or a count by which an array or a pointer is moved. An array's own ends close an open range. */
export function elaborateIndex(context: Context, base: Term, index: Formula, spans: Spans): Term {
  if (index.kind !== "range" || !spans) return elaborateInteger(context, index);
  const { position } = index;
  const [first, last] = [index.first, index.last].map((end) => end && elaborateInteger(context, end));
  const length = base.type.kind === "array" ? base.type.length : undefined;
  const least = base.type.kind === "array" ? integer(0n, position) : undefined;
  // An array of no elements is gcc's older spelling of a flexible one.
  const greatest = typeof length === "bigint" && length > 0n ? integer(length - 1n, position) : undefined;
  const variable = { name: `k$${spans.length}`, type: INTEGER };
  spans.push({ variable, first: first ?? least, last: last ?? greatest });
  return { kind: "bound", type: INTEGER, variable, position };
}

export function moved(pointer: Pointer, operator: "+" | "-", count: Term, position: Position): Pointer {
  return { kind: "move", type: pointer.type, pointer, operator, count, position };
}

export function targetOf({ machine }: Context, term: Term, position: Position): Term {
  const pointer = decayed(machine, term);
  return isPointer(pointer)
    ? { kind: "target", type: pointer.type.target, pointer, position }
    : fail(NO_TARGET, position);
}

export function addressOf({ machine }: Context, lvalue: Term, position: Position): Term {
  const { type } = lvalue;
  const isBitField = lvalue.kind === "member" && lvalue.member.shift !== undefined;
  if (!isLvalue(lvalue) || isBitField || type.kind === "unbounded" || type.kind === "boolean")
    fail("this has no address", position);
  return { kind: "address", type: machine.pointerTo(type), lvalue, position };
}

function subscripted(context: Context, base: Term, index: Term, position: Position): Term {
  if (base.type.kind === "array") return { kind: "element", type: base.type.element, array: base, index, position };
  return isPointer(base) ? targetOf(context, moved(base, "+", index, position), position) : fail(NO_TARGET, position);
}

export function elaborateSubscript(context: Context, { array, index, position }: Of<"subscript">, spans: Spans): Term {
  const base = elaborateValue(context, array, spans);
  if (base.type.kind === "array" || isPointer(base))
    return subscripted(context, base, elaborateIndex(context, base, index, spans), position);
  // As in C, `i[a]` is `a[i]`.
  if (spans?.length) fail(NO_TARGET, position);
  return subscripted(context, elaborateValue(context, index), asInteger(base), position);
}

export function elaborateMember(context: Context, { record, name, position }: Of<"member">, spans: Spans): Term {
  let term = elaborateTerm(context, record, spans);
  const path = term.type.kind === "record" ? pathToMember(term.type, name.text) : undefined;
  if (!path) fail(`there is no member "${name.text}" here`, name.position);
  for (const member of path) term = { kind: "member", type: member.type, record: term, member, position };
  return term;
}
