// Sets of objects, in `assigns`, `\valid` and `\separated`.
import type { Formula, Of } from "../../parse/acsl/index.js";
import type { Location, Span, Term } from "../../typed/logic.js";
import { targetOf } from "./access.js";
import { type Context, fail } from "./context.js";
import { elaborateTerm, elaborateValue } from "./term.js";
import { decayed, isLvalue, isPointer } from "./values.js";

/** Sets in several subscripts multiply, so a short text could stand for more locations than fit in memory. */
const MOST_ALTERNATIVES = 10_000;

function combinations(left: readonly Formula[], right: readonly Formula[]): (readonly [Formula, Formula])[] {
  if (left.length * right.length > MOST_ALTERNATIVES) fail("this stands for too many locations", left[0].position);
  return left.flatMap((first) => right.map((second) => [first, second] as const));
}

/** `\at(p + (0 .. n), L)` as `\at(p, L) + (\at(0, L) .. \at(n, L))`, so that the range stays outside. */
function withRangeOutside(at: Of<"at">, operand: Formula): Formula {
  if (operand.kind !== "binary" || operand.right.kind !== "range") return { ...at, operand };
  const [first, last] = [operand.right.first, operand.right.last].map((end) => end && { ...at, operand: end });
  return { ...operand, left: { ...at, operand: operand.left }, right: { ...operand.right, first, last } };
}

/** A formula with sets in it, as one for each way to choose their members. */
function alternativesOf(context: Context, formula: Formula): readonly Formula[] {
  const of = (part: Formula): readonly Formula[] =>
    context.depth.within(part.position, () => alternativesOf(context, part));
  switch (formula.kind) {
    case "set":
      return formula.members.flatMap(of);
    case "subscript":
      return combinations(of(formula.array), of(formula.index)).map(([array, index]) => ({ ...formula, array, index }));
    case "binary":
      return combinations(of(formula.left), of(formula.right)).map(([left, right]) => ({ ...formula, left, right }));
    case "member":
      return of(formula.record).map((record) => ({ ...formula, record }));
    case "unary":
    case "cast":
      return of(formula.operand).map((operand) => ({ ...formula, operand }));
    case "at":
      return of(formula.operand).map((operand) => withRangeOutside(formula, operand));
    default:
      return [formula];
  }
}

/** Whether a formula is `\result` or a part of it, which did not exist before the call. */
function isPartOfResult(term: Term): boolean {
  if (term.kind === "member") return isPartOfResult(term.record);
  if (term.kind === "element") return isPartOfResult(term.array);
  if (term.kind === "at") return isPartOfResult(term.operand);
  return term.kind === "variable" && term.variable.storage === "result";
}

/** The objects that an `assigns` lists. */
export function elaborateAssigned(context: Context, formula: Formula): Location[] {
  return alternativesOf(context, formula).flatMap((each) => {
    // A function that returns nothing may list its result too.
    if (each.kind === "name" && each.name === "\\result") return [];
    const spans: Span[] = [];
    const lvalue = elaborateTerm(context, each, spans);
    if (isPartOfResult(lvalue)) return [];
    return isLvalue(lvalue) ? { lvalue, spans } : fail("this is no location that can be assigned", each.position);
  });
}

/** The objects that a set of pointers leads to. `user` is the construct that takes them. */
export function elaborateTargets(context: Context, formula: Formula, user: Of<"call">): Location[] {
  return alternativesOf(context, formula).map((each) => {
    const spans: Span[] = [];
    const pointer = decayed(context.machine, elaborateValue(context, each, spans));
    if (!isPointer(pointer)) fail(`ACSL's ${user.name} needs a pointer`, user.position);
    const isAddress = pointer.kind === "address" && !pointer.isImplicit;
    return { lvalue: isAddress ? pointer.lvalue : targetOf(context, pointer, each.position), spans };
  });
}
