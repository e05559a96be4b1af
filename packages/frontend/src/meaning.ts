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
  not,
  or,
  select,
  sub,
  type Term,
  type Variable,
  variable,
} from "@dtinv/core";
import { bitOperation } from "./bits.js";
import type { Token } from "./tokens.js";

/** What a formula can name that is no number: an array, a struct, a pointer or a variable. It lacks what it cannot do. */
export interface Thing {
  /** For an object, what it holds. */
  value?(): Meaning | undefined;
  address?(): Thing;
  member?(name: string): Thing | undefined;
  /** The others are for a pointer. An array is one to its first cell. */
  target?(): Meaning | undefined;
  plus?(count: Term): Thing;
  minus?(other: Meaning): Term | undefined;
  equals?(other: Meaning): Term | undefined;
  truth?(): Term;
  /** The pointers at each distance in a range. */
  spread?(range: Range): Thing;
  /** Set if it is a range. */
  readonly range?: Range;
  /** For an integer that has one of the language's own types, the least and the greatest value of that type. */
  readonly limits?: readonly [bigint, bigint];
}

/** `from .. last`, with both ends included. Either may be left open. */
export interface Range {
  readonly from?: Term;
  readonly last?: Term;
}

/** What a part of a formula means. */
export type Meaning = Term | Thing;

/** Whether a meaning is a number or a truth value. */
export function isTerm(meaning: Meaning): meaning is Term {
  return "kind" in meaning;
}

function cellsFrom(array: Term, { strides, boolean }: Layout, start: Term): Thing {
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

/** A number that keeps the limits of its type, which choosing among overloads needs. */
export function typed(term: Term, limits: Thing["limits"]): Meaning {
  return limits ? { value: () => term, limits } : term;
}

/** The comparisons that order numbers. */
export const ORDER = new Map([
  ["<", lt],
  ["<=", le],
  [">", gt],
  [">=", ge],
]);

/** What an object holds. Any other meaning is its own value. */
export function valueIn(meaning: Meaning, { position }: Token): Meaning {
  const value = isTerm(meaning) || !meaning.value ? meaning : meaning.value();
  if (!value) throw new InputError("a formula cannot use a value of this type", position);
  return value;
}

/** A meaning that has to be a number or a truth value. */
export function termOf(meaning: Meaning, at: Token): Term {
  const value = valueIn(meaning, at);
  if (isTerm(value)) return value;
  throw new InputError("a number is needed here, not an array or a pointer", at.position);
}

/** A meaning as a truth value. */
export function truthOf(meaning: Meaning, at: Token): Term {
  const value = valueIn(meaning, at);
  return (!isTerm(value) && value.truth?.()) || asBool(termOf(value, at));
}

/** An operator of which an operand is a pointer. */
function combineThings(operator: Token, left: Meaning, right: Meaning): Meaning | undefined {
  const { text } = operator;
  if (/^(&&|\|\||==>|<==>)$/.test(text))
    return combineTerms(operator, truthOf(left, operator), truthOf(right, operator));
  if (text === "+" && !isTerm(left) && !isTerm(right) && right.range) return left.spread?.(right.range);
  if (isTerm(left)) return /^(\+|==|!=)$/.test(text) ? combineThings(operator, right, left) : undefined;
  if (text === "+" || (text === "-" && isTerm(right)))
    return isTerm(right) ? left.plus?.(text === "+" ? asInt(right) : neg(asInt(right))) : undefined;
  const same = text === "==" || text === "!=" ? left.equals?.(right) : undefined;
  if (same) return text === "==" ? same : not(same);
  const distance = text === "-" || ORDER.has(text) ? left.minus?.(right) : undefined;
  return distance && (text === "-" ? distance : combineTerms(operator, distance, int(0)));
}

/** Applies a binary operator. */
export function combine(operator: Token, first: Meaning, second: Meaning): Meaning {
  const [left, right] = [first, second].map((operand) => valueIn(operand, operator));
  const result =
    isTerm(left) && isTerm(right) ? combineTerms(operator, left, right) : combineThings(operator, left, right);
  if (!result) throw new InputError(`"${operator.text}" is not supported on these operands`, operator.position);
  return result;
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
