import {
  add,
  and,
  asBool,
  asInt,
  divide,
  eq,
  ge,
  gt,
  InputError,
  implies,
  int,
  type Layout,
  le,
  lt,
  mul,
  ne,
  neg,
  or,
  select,
  sub,
  type Term,
  type Variable,
  variable,
} from "@dtinv/core";
import { bitOperation } from "./bits.js";
import type { Token } from "./tokens.js";

/** An array, or one of its rows, from some cell on. */
interface Cells {
  plus(count: Term): Cells;
  /** Its first cell, or its first row. */
  target(): Meaning;
}

/** What a part of a formula means. */
export type Meaning = Term | Cells;

/** Whether a meaning is a number or a truth value. */
export function isTerm(meaning: Meaning): meaning is Term {
  return "kind" in meaning;
}

function cellsFrom(array: Term, { strides, boolean }: Layout, start: Term): Cells {
  const [stride, ...inner] = strides;
  const cell = (): Term => (boolean ? asBool(select(array, start)) : select(array, start));
  return {
    plus: (count) => cellsFrom(array, { strides, boolean }, add(start, mul(int(stride), count))),
    target: () => (inner.length > 0 ? cellsFrom(array, { strides: inner, boolean }, start) : cell()),
  };
}

/** What the name of a variable means. */
export function meaningOfVariable(index: number, { sort, layout }: Variable): Meaning {
  return sort === "Array"
    ? cellsFrom(variable(index, sort), layout ?? { strides: [1n] }, int(0))
    : variable(index, sort);
}

/** The comparisons that order numbers. */
export const ORDER = new Map([
  ["<", lt],
  ["<=", le],
  [">", gt],
  [">=", ge],
]);

/** A meaning that has to be a number or a truth value. */
export function termOf(meaning: Meaning, at: Token): Term {
  if (isTerm(meaning)) return meaning;
  throw new InputError("a number is needed here, not an array", at.position);
}

/** A meaning as a truth value. */
export function truthOf(meaning: Meaning, at: Token): Term {
  return asBool(termOf(meaning, at));
}

/** Applies a binary operator. An array can only be moved. */
export function combine(operator: Token, left: Meaning, right: Meaning): Meaning {
  const { text, position } = operator;
  if (isTerm(left) && isTerm(right)) return combineTerms(operator, left, right);
  if (text === "+" && isTerm(left) && !isTerm(right)) return right.plus(asInt(left));
  if (text === "+" && !isTerm(left) && isTerm(right)) return left.plus(asInt(right));
  if (text === "-" && !isTerm(left) && isTerm(right)) return left.plus(neg(asInt(right)));
  throw new InputError(`"${text}" is not supported on these operands`, position);
}

function combineTerms({ text }: Token, left: Term, right: Term): Term {
  const order = ORDER.get(text);
  if (order) return order(asInt(left), asInt(right));
  const [a, b] =
    left.sort === "Bool" && right.sort === "Bool" && text.includes("=") ? [left, right] : [asInt(left), asInt(right)];
  switch (text) {
    case "<==>":
      return eq(asBool(left), asBool(right));
    case "==>":
      return implies(asBool(left), asBool(right));
    case "||":
      return or(asBool(left), asBool(right));
    case "&&":
      return and(asBool(left), asBool(right));
    case "=":
    case "==":
      return eq(a, b);
    case "!=":
      return ne(a, b);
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
  }
  return bitOperation(text, a, b);
}
