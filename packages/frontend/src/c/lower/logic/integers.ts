// The operations of the logic on unbounded integers.
import {
  add,
  and,
  binding,
  bitsFor,
  divide,
  FARTHEST_SHIFT,
  forall,
  implies,
  indices,
  int,
  ite,
  le,
  lt,
  mul,
  numberOfBound,
  openIn,
  operands,
  sub,
  sum,
  type Term,
  TRUE,
  total,
  within,
} from "@dtinv/core";
import { bitOperation, FORMULA_WIDTH, withConstant } from "../../../bits.js";
import type { Term as Formula } from "../../typed/logic.js";
import { clean, type Doubt, madeOfAll, provided, unknown } from "./doubts.js";

const TOO_WIDE: Doubt = { kind: "incidental", reason: "evaluates a bit operation on a very large number" };
const NO_CLOSED_FORM: Doubt = { kind: "grave", reason: "evaluates a sum or a product that is not understood" };

/** A sum or a product of at most this many terms can be written out. */
const LONGEST_WRITTEN_OUT = 64n;

/** How many bits the values of a term need, with the sign, as far as its types show. */
function widthOf(term: Formula): number {
  if (term.kind === "constant") return bitsFor(term.value);
  if (term.type.kind === "integer") return term.type.bits + 1;
  if (term.kind === "convert" || term.kind === "at" || term.kind === "unary") return widthOf(term.operand) + 1;
  if (term.kind !== "arithmetic") return term.type.kind === "boolean" ? 2 : Number.POSITIVE_INFINITY;
  const [left, right] = [widthOf(term.left), widthOf(term.right)];
  if (term.operator === "*") return left + right;
  if (term.operator === "<<") return Number.POSITIVE_INFINITY;
  return Math.max(left, right) + ("+-".includes(term.operator) ? 1 : 0);
}

function bits({ operator, left, right }: Formula & { kind: "arithmetic" }, a: Term, b: Term): Term {
  const plain = withConstant(operator, a, b);
  if (plain) return plain;
  const half = 1n << BigInt(FORMULA_WIDTH - 1);
  const fits = (operand: Formula, value: Term): Term =>
    widthOf(operand) <= FORMULA_WIDTH ? TRUE : within(value, [-half, half - 1n]);
  const isShift = operator === "<<" || operator === ">>";
  const isExact = isShift ? within(b, [0n, FARTHEST_SHIFT]) : and(fits(left, a), fits(right, b));
  return provided(isExact, bitOperation(operator, a, b), TOO_WIDE);
}

export function arithmetic(term: Formula & { kind: "arithmetic" }, a: Term, b: Term): Term {
  switch (term.operator) {
    case "+":
      return add(a, b);
    case "-":
      return sub(a, b);
    case "*":
      return mul(a, b);
    case "/":
      return divide("quot", a, b);
    case "%":
      return divide("rem", a, b);
    case "\\min":
      return ite(le(a, b), a, b);
    case "\\max":
      return ite(le(a, b), b, a);
    case "&":
    case "|":
    case "^":
    case "<<":
    case ">>":
      return bits(term, a, b);
  }
}

/** The sum of a term over a binder's values from `from` up to `to`, if it is linear in the cells that the binder indexes. */
function summed(body: Term, binder: Term, from: Term, to: Term): Term | undefined {
  const varies = (term: Term): boolean => openIn(term).includes(numberOfBound(binder));
  if (!varies(body)) return ite(le(from, to), mul(body, sub(to, from)), int(0));
  const args = operands(body);
  const [varying, steady] = [args.filter(varies), args.filter((arg) => !varies(arg))];
  if (body.kind === "add") {
    const parts = args.map((arg) => summed(arg, binder, from, to));
    return parts.every((part) => part !== undefined) ? sum(parts) : undefined;
  }
  if (body.kind === "mul" && varying.length === 1) {
    const rest = summed(varying[0], binder, from, to);
    return rest && mul(...steady, rest);
  }
  if (body.kind !== "select" || varies(args[0])) return undefined;
  const summands = args[1].kind === "add" ? args[1].args : [args[1]];
  const offset = summands.filter((summand) => !varies(summand));
  const isShifted =
    summands.length === offset.length + 1 && summands.some((summand) => summand.kind === "bound" && varies(summand));
  return isShifted ? total(args[0], add(from, ...offset), add(to, ...offset)) : undefined;
}

/** A sum or a product of a term, over a binder's values from `first` to `last`. */
export function folded(isSum: boolean, body: Term, binder: Term, first: Term, last: Term): Term {
  const end = add(last, int(1));
  const closed = isSum ? summed(clean(body), binder, first, end) : undefined;
  const everywhere = (formula: Term): Term => forall(binder, implies(and(le(first, binder), lt(binder, end)), formula));
  if (closed) return madeOfAll(body, everywhere, closed);
  if (first.kind !== "constant" || end.kind !== "constant" || end.value - first.value > LONGEST_WRITTEN_OUT)
    return unknown("Int", NO_CLOSED_FORM);
  const count = Math.max(Number(end.value - first.value), 0);
  const terms = indices(count).map((i) => binding(numberOfBound(binder), add(first, int(i)))(body));
  return isSum ? sum(terms) : mul(...terms);
}
