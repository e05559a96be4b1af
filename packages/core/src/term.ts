/** A Boolean's value is 0 or 1, so that a state is one list of integers. An array maps every integer to an integer. */
export type Sort = "Int" | "Bool" | "Array";

/** `div` and `mod` are SMT-LIB's (Euclidean); `quot` and `rem` are C's (truncating). */
export type Division = "div" | "mod" | "quot" | "rem";

/** The operators of arrays and quantifiers. A stage meets them only if it declares that it can. */
export type ArrayOperator = "select" | "store" | "fill" | "total" | "forall" | "bound";

/** An operation on each bit of two integers. */
export type Bitwise = "bitand" | "bitor" | "bitxor";

/** A shift by a distance that is not constant. */
export type Shift = "shl" | "shr";

/** Every operator. The others, such as `<` and binary `-`, are written with these. */
export type Operator =
  "add" | "mul" | Division | "ite" | "eq" | "le" | "not" | "and" | "or" | ArrayOperator | Bitwise | Shift;

/**
 * An immutable expression. Variables are numbered, and only printers know their names.
 * Subterms may be shared, so every walk over a term remembers what it has seen.
 */
export type Term =
  | { readonly kind: "constant"; readonly sort: Sort; readonly value: bigint }
  | { readonly kind: "variable"; readonly sort: Sort; readonly index: number }
  | { readonly kind: Operator; readonly sort: Sort; readonly args: readonly Term[] };

/** A term that has operands. */
export type Compound = Extract<Term, { readonly args: readonly Term[] }>;

/** The formula that always holds. */
export const TRUE: Term = { kind: "constant", sort: "Bool", value: 1n };
/** The formula that never holds. */
export const FALSE: Term = { kind: "constant", sort: "Bool", value: 0n };

/** An integer constant. */
export function int(value: bigint | number): Term {
  return { kind: "constant", sort: "Int", value: BigInt(value) };
}

/** A Boolean constant. */
export function bool(value: boolean): Term {
  return value ? TRUE : FALSE;
}

/** A constant of any sort. An array has the value in every cell. */
export function constant(value: bigint, sort: Sort): Term {
  if (sort === "Array") return fill(int(value));
  return sort === "Int" ? int(value) : bool(value !== 0n);
}

/** The variable with this number. */
export function variable(index: number, sort: Sort = "Int"): Term {
  return { kind: "variable", sort, index };
}

/** A term's operands; none for a constant or a variable. */
export function operands(term: Term): readonly Term[] {
  return "args" in term ? term.args : [];
}

/** A sum, with its constants folded into one last operand. */
export function sum(terms: readonly Term[]): Term {
  let offset = 0n;
  const args: Term[] = [];
  for (const term of terms) {
    if (term.kind === "constant") offset += term.value;
    else if (term.kind === "add" && term.args.length === 2 && term.args[1].kind === "constant") {
      args.push(term.args[0]);
      offset += term.args[1].value;
    } else args.push(term);
  }
  if (offset !== 0n || args.length === 0) args.push(int(offset));
  return args.length === 1 ? args[0] : { kind: "add", sort: "Int", args };
}

/** The sum of its arguments. */
export function add(...terms: Term[]): Term {
  return sum(terms);
}

/** A product, with its constants folded into one first operand. */
export function mul(...terms: Term[]): Term {
  let factor = 1n;
  const args: Term[] = [];
  for (const term of terms) {
    if (term.kind === "constant") factor *= term.value;
    else if (term.kind === "mul" && term.args[0].kind === "constant") {
      factor *= term.args[0].value;
      args.push(term.args.length === 2 ? term.args[1] : { ...term, args: term.args.slice(1) });
    } else args.push(term);
  }
  if (factor === 0n) return int(0);
  if (factor !== 1n || args.length === 0) args.unshift(int(factor));
  return args.length === 1 ? args[0] : { kind: "mul", sort: "Int", args };
}

/** `-term`. */
export function neg(term: Term): Term {
  return mul(int(-1), term);
}

/** `left - right`. */
export function sub(left: Term, right: Term): Term {
  return add(left, neg(right));
}

/** Exact division of integers. Division by zero gives 0 and leaves the dividend; no verdict rests on that. */
export function divideValues(kind: Division, dividend: bigint, divisor: bigint): bigint {
  if (divisor === 0n) return kind === "div" || kind === "quot" ? 0n : dividend;
  if (kind === "quot") return dividend / divisor;
  const remainder = dividend % divisor;
  if (kind === "rem") return remainder;
  const modulus = remainder >= 0n ? remainder : remainder + (divisor < 0n ? -divisor : divisor);
  return kind === "mod" ? modulus : (dividend - modulus) / divisor;
}

/** The quotient of a term that is plainly a multiple of a positive number, as a size in bytes is of that of an element. */
function exactQuotient(term: Term, divisor: bigint): Term | undefined {
  const [first, second] = operands(term);
  if (term.kind === "mul" && first.kind === "constant" && first.value % divisor === 0n)
    return mul(int(first.value / divisor), ...term.args.slice(1));
  if (term.kind !== "mod" || second.kind !== "constant" || second.value <= 0n || second.value % divisor !== 0n)
    return undefined;
  const inner = exactQuotient(first, divisor);
  return inner && mod(inner, second.value / divisor);
}

/** One of the four division operators. */
export function divide(kind: Division, dividend: Term, divisor: Term): Term {
  if (divisor.kind === "constant" && divisor.value !== 0n) {
    if (dividend.kind === "constant") return int(divideValues(kind, dividend.value, divisor.value));
    if (divisor.value === 1n) return kind === "div" || kind === "quot" ? dividend : int(0);
    const exact = kind === "div" && divisor.value > 0n ? exactQuotient(dividend, divisor.value) : undefined;
    if (exact) return exact;
  }
  return { kind, sort: "Int", args: [dividend, divisor] };
}

/** The remainder between 0 and `modulus - 1`. */
export function mod(term: Term, modulus: bigint | number): Term {
  return divide("mod", term, int(modulus));
}

/** Whether a term is one of the four divisions. */
export function isDivision(term: Term): term is Term & { kind: Division; args: readonly Term[] } {
  return term.kind === "div" || term.kind === "mod" || term.kind === "quot" || term.kind === "rem";
}

function same(left: Term, right: Term): boolean {
  if (left.kind === "variable") return right.kind === "variable" && left.index === right.index;
  if (left.kind === "constant") return right.kind === "constant" && left.value === right.value;
  return left === right;
}

/** If-then-else, of any sort. */
export function ite(condition: Term, whenTrue: Term, whenFalse: Term): Term {
  if (condition.kind === "constant") return condition.value ? whenTrue : whenFalse;
  if (same(whenTrue, whenFalse)) return whenTrue;
  if (whenTrue.sort === "Bool") {
    if (whenTrue.kind === "constant") return whenTrue.value ? or(condition, whenFalse) : and(not(condition), whenFalse);
    if (whenFalse.kind === "constant") return whenFalse.value ? or(not(condition), whenTrue) : and(condition, whenTrue);
  }
  return { kind: "ite", sort: whenTrue.sort, args: [condition, whenTrue, whenFalse] };
}

/** Equality of integers or of arrays, or equivalence of formulas. */
export function eq(left: Term, right: Term): Term {
  if (same(left, right)) return TRUE;
  if (left.kind === "constant") return right.kind === "constant" ? FALSE : eq(right, left);
  if (right.kind === "constant") {
    if (right.sort === "Bool") return right.value ? left : not(left);
    // C turns formulas into 0 and 1 and back; this undoes the round trip.
    if (left.kind === "ite" && left.args[1].kind === "constant" && left.args[2].kind === "constant") {
      return ite(left.args[0], eq(left.args[1], right), eq(left.args[2], right));
    }
  }
  return { kind: "eq", sort: "Bool", args: [left, right] };
}

/** `left != right`. */
export function ne(left: Term, right: Term): Term {
  return not(eq(left, right));
}

/** `left <= right`. */
export function le(left: Term, right: Term): Term {
  if (left.kind === "constant" && right.kind === "constant") return bool(left.value <= right.value);
  return same(left, right) ? TRUE : { kind: "le", sort: "Bool", args: [left, right] };
}

/** `left < right`. */
export function lt(left: Term, right: Term): Term {
  return not(le(right, left));
}

/** `left >= right`. */
export function ge(left: Term, right: Term): Term {
  return le(right, left);
}

/** `left > right`. */
export function gt(left: Term, right: Term): Term {
  return not(le(left, right));
}

/** Negation. */
export function not(formula: Term): Term {
  if (formula.kind === "constant") return bool(!formula.value);
  return formula.kind === "not" ? formula.args[0] : { kind: "not", sort: "Bool", args: [formula] };
}

function connect(kind: "and" | "or", formulas: readonly Term[]): Term {
  const neutral = kind === "and";
  const parts = new Set<Term>();
  for (const formula of formulas) {
    if (formula.kind === "constant") {
      if ((formula.value !== 0n) !== neutral) return bool(!neutral);
    } else if (formula.kind === kind) for (const part of formula.args) parts.add(part);
    else parts.add(formula);
  }
  const args = [...parts];
  if (args.some((part) => part.kind === "not" && parts.has(part.args[0]))) return bool(!neutral);
  return args.length > 1 ? { kind, sort: "Bool", args } : (args[0] ?? bool(neutral));
}

/** The conjunction of a list. */
export function all(formulas: readonly Term[]): Term {
  return connect("and", formulas);
}

/** The disjunction of a list. */
export function some(formulas: readonly Term[]): Term {
  return connect("or", formulas);
}

/** The conjunction of its arguments. */
export function and(...formulas: Term[]): Term {
  return all(formulas);
}

/** The disjunction of its arguments. */
export function or(...formulas: Term[]): Term {
  return some(formulas);
}

/** Implication. */
export function implies(premise: Term, conclusion: Term): Term {
  return or(not(premise), conclusion);
}

/** A term as a number: a formula counts 1 when it holds and 0 otherwise. */
export function asInt(term: Term): Term {
  return term.sort === "Int" ? term : ite(term, int(1), int(0));
}

/** A term as a formula: a number holds unless it is 0. */
export function asBool(term: Term): Term {
  return term.sort === "Bool" ? term : ne(term, int(0));
}

/** The cell of an array at an index. */
export function select(array: Term, index: Term): Term {
  let source = array;
  while (source.kind === "store" && source.args[1].kind === "constant" && index.kind === "constant") {
    if (source.args[1].value === index.value) break;
    source = source.args[0];
  }
  if (source.kind === "store" && same(source.args[1], index)) return source.args[2];
  return source.kind === "fill" ? source.args[0] : { kind: "select", sort: "Int", args: [source, index] };
}

/** An array with one cell changed. */
export function store(array: Term, index: Term, value: Term): Term {
  const overwrites = array.kind === "store" && same(array.args[1], index);
  return { kind: "store", sort: "Array", args: [overwrites ? array.args[0] : array, index, value] };
}

/** The array that has one value in every cell. */
export function fill(value: Term): Term {
  return { kind: "fill", sort: "Array", args: [value] };
}

/** The sum of an array's cells from `from` up to but without `to`. It is 0 if there are none. */
export function total(array: Term, from: Term, to: Term): Term {
  return same(from, to) ? int(0) : { kind: "total", sort: "Int", args: [array, from, to] };
}

/** The integer that a quantifier binds. These are numbered apart from variables, so no substitution can capture one. */
export function bound(number: number): Term {
  return { kind: "bound", sort: "Int", args: [int(number)] };
}

/** The number that `bound` was given. */
export function numberOfBound(term: Term): number {
  const [number] = operands(term);
  if (term.kind !== "bound" || number.kind !== "constant") throw new TypeError("this is no bound variable");
  return Number(number.value);
}

/** That a formula holds for every value of `binder`, which `bound` makes. */
export function forall(binder: Term, body: Term): Term {
  return body.kind === "constant" ? body : { kind: "forall", sort: "Bool", args: [binder, body] };
}

/** That a formula holds for some value of `binder`. */
export function exists(binder: Term, body: Term): Term {
  return not(forall(binder, not(body)));
}

/** A shift goes this far at most. Any other distance gives 0. */
export const FARTHEST_SHIFT = 127n;

/** The exact value of a bit operation. For `bitand` and its like, the third operand is the width. */
export function bitValue(kind: Bitwise | Shift, [left, right, width]: readonly bigint[]): bigint {
  if (kind === "shl" || kind === "shr")
    return right < 0n || right > FARTHEST_SHIFT ? 0n : kind === "shl" ? left << right : left >> right;
  return BigInt.asIntN(
    Number(width),
    kind === "bitand" ? left & right : kind === "bitor" ? left | right : left ^ right,
  );
}

function bitTerm(kind: Bitwise | Shift, args: readonly Term[]): Term {
  const values = args.flatMap((arg) => (arg.kind === "constant" ? arg.value : []));
  return values.length === args.length ? int(bitValue(kind, values)) : { kind, sort: "Int", args };
}

/** `&`, `|` or `^` in two's complement. The operands count with their lowest `width` bits, the highest being the sign. */
export function bitwise(kind: Bitwise, left: Term, right: Term, width: number): Term {
  return bitTerm(kind, [left, right, int(width)]);
}

/** `value * 2^distance`, or `value / 2^distance` rounded down. */
export function shifted(kind: Shift, value: Term, distance: Term): Term {
  if (distance.kind !== "constant" || distance.value < 0n || distance.value > FARTHEST_SHIFT)
    return bitTerm(kind, [value, distance]);
  const power = int(1n << distance.value);
  return kind === "shl" ? mul(value, power) : divide("div", value, power);
}

/** Whether a term is a bit operation. */
export function isBitOperation(term: Term): term is Term & { kind: Bitwise | Shift; args: readonly Term[] } {
  return (
    term.kind === "bitand" ||
    term.kind === "bitor" ||
    term.kind === "bitxor" ||
    term.kind === "shl" ||
    term.kind === "shr"
  );
}

/** Applies an operator through its constructor, so that constants fold. */
export function apply(kind: Operator, args: readonly Term[]): Term {
  switch (kind) {
    case "add":
      return sum(args);
    case "mul":
      return mul(...args);
    case "ite":
      return ite(args[0], args[1], args[2]);
    case "eq":
      return eq(args[0], args[1]);
    case "le":
      return le(args[0], args[1]);
    case "not":
      return not(args[0]);
    case "and":
    case "or":
      return connect(kind, args);
    case "div":
    case "mod":
    case "quot":
    case "rem":
      return divide(kind, args[0], args[1]);
    case "select":
      return select(args[0], args[1]);
    case "store":
      return store(args[0], args[1], args[2]);
    case "fill":
      return fill(args[0]);
    case "total":
      return total(args[0], args[1], args[2]);
    case "forall":
      return forall(args[0], args[1]);
    case "bitand":
    case "bitor":
    case "bitxor":
      return bitTerm(kind, args);
    case "shl":
    case "shr":
      return shifted(kind, args[0], args[1]);
    case "bound":
      return { kind, sort: "Int", args };
  }
}
