import {
  add,
  all,
  and,
  asBool,
  asInt,
  bool,
  divide,
  eq,
  ge,
  gt,
  InputError,
  implies,
  int,
  ite,
  le,
  lt,
  mul,
  ne,
  neg,
  not,
  or,
  sub,
  type Term,
} from "@dtinv/core";
import { bitOperation, complement } from "./bits.js";
import { limitConstant } from "./limits.js";
import { Cursor, type Token, tokenize } from "./tokens.js";

/** What names mean in a formula. */
export interface FormulaScope {
  lookup(name: string): Term | undefined;
  /** Gives `*` its meaning as a free choice. */
  choose?(token: Token): Term;
  /** Whether `010` is 8, as in C. */
  readonly octal?: boolean;
  /** Whether comparisons chain even over formulas, as in ACSL. */
  readonly alwaysChains?: boolean;
}

/** Binary operators, loosest first. */
const LEVELS = ["<==>", "==>", "||", "&&", "|", "^", "&", "== = != < <= > >=", "<< >>", "+ -", "* / %"].map((level) =>
  level.split(" "),
);
const COMPARISON_LEVEL = LEVELS.findIndex((operators) => operators.includes("=="));
const ORDER = new Map([
  ["<", lt],
  ["<=", le],
  [">", gt],
  [">=", ge],
]);

function combine({ text, position }: Token, left: Term, right: Term): Term {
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
  const result = bitOperation(text, a, b);
  if (!result) throw new InputError(`the bit operation "${text}" needs a constant operand here`, position);
  return result;
}

/** The value of an integer literal without its suffix, or nothing if it is malformed. */
export function integerValue(digits: string, octal: boolean): bigint | undefined {
  if (octal && /^0\d/.test(digits)) return /^[0-7]+$/.test(digits) ? BigInt(`0o${digits}`) : undefined;
  return /^(\d+|0x[\da-f]+|0b[01]+)$/i.test(digits) && digits.length < 20_000 ? BigInt(digits) : undefined;
}

function primary(cursor: Cursor, scope: FormulaScope): Term {
  const token = cursor.peek();
  const operand = (): Term => cursor.depth.within(token.position, () => primary(cursor, scope));
  if (cursor.accept("!")) return not(asBool(operand()));
  if (cursor.accept("-")) return neg(asInt(operand()));
  if (cursor.accept("+")) return asInt(operand());
  if (cursor.accept("~")) return complement(asInt(operand()));
  if (scope.choose && cursor.accept("*")) return scope.choose(token);
  if (cursor.accept("(")) {
    const inner = readTerm(cursor, scope);
    cursor.expect(")");
    return inner;
  }
  if (token.kind === "number") {
    const value = integerValue(cursor.next().text.replace(/[ul]+$/i, ""), scope.octal ?? false);
    if (value === undefined)
      throw new InputError(
        `"${token.text.slice(0, 40)}" is not an integer; floating point is not supported`,
        token.position,
      );
    return int(value);
  }
  if (token.kind !== "name") cursor.fail("an expression");
  cursor.next();
  const term =
    scope.lookup(token.text) ?? (/^\\?(true|false)$/.test(token.text) ? bool(token.text.endsWith("true")) : undefined);
  if (term && !cursor.at("(")) return term;
  if (token.text.startsWith("\\")) throw new InputError(`ACSL's ${token.text} is not supported`, token.position);
  throw new InputError(
    cursor.at("(")
      ? "a call is not supported in a formula"
      : `"${token.text}" is not an integer or Boolean variable in scope here`,
    token.position,
  );
}

/** A row of comparisons as the conjunction of its links: `a < b == c` is `a < b && b == c`. */
function chain(operands: readonly Term[], operators: readonly Token[]): Term {
  const unequal = operators.find(({ text }) => text === "!=");
  if (unequal && operators.length > 1)
    throw new InputError('"!=" cannot be part of a chain of comparisons; add parentheses', unequal.position);
  return operators.length === 0
    ? operands[0]
    : all(operators.map((operator, i) => combine(operator, operands[i], operands[i + 1])));
}

/** A row with a formula in it, such as `done == x < 5`. Equalities then bind more loosely than orders, as in C. */
function equivalences(operands: readonly Term[], operators: readonly Token[]): Term {
  const last = operators.findLastIndex(({ text }) => !ORDER.has(text));
  const right = chain(operands.slice(last + 1), operators.slice(last + 1));
  if (last < 0) return right;
  return combine(operators[last], equivalences(operands.slice(0, last + 1), operators.slice(0, last)), right);
}

function levelAt(cursor: Cursor): number {
  return LEVELS.findIndex((operators) => operators.includes(cursor.peek().text));
}

function binary(cursor: Cursor, scope: FormulaScope, lowest: number): Term {
  let left = primary(cursor, scope);
  const operandAfter = ({ position }: Token, level: number): Term =>
    cursor.depth.within(position, () => binary(cursor, scope, level));
  for (let level = levelAt(cursor); level >= lowest; level = levelAt(cursor)) {
    if (level === COMPARISON_LEVEL) {
      const operands = [left];
      const operators: Token[] = [];
      while (levelAt(cursor) === level) {
        const operator = cursor.next();
        operators.push(operator);
        operands.push(operandAfter(operator, level + 1));
      }
      const chains = scope.alwaysChains || operands.every(({ sort }) => sort === "Int");
      left = chains ? chain(operands, operators) : equivalences(operands, operators);
      continue;
    }
    const operator = cursor.next();
    left = combine(operator, left, operandAfter(operator, operator.text === "==>" ? level : level + 1));
    if (left.kind === "constant") limitConstant(left.value, operator.position);
  }
  return left;
}

/** Reads an expression over mathematical integers: one of `.spl`, of an ACSL comment or of a user's invariant. */
export function readTerm(cursor: Cursor, scope: FormulaScope): Term {
  return cursor.depth.within(cursor.peek().position, () => {
    const condition = binary(cursor, scope, 0);
    if (!cursor.accept("?")) return condition;
    const whenTrue = readTerm(cursor, scope);
    cursor.expect(":");
    const whenFalse = readTerm(cursor, scope);
    return whenTrue.sort === whenFalse.sort
      ? ite(asBool(condition), whenTrue, whenFalse)
      : ite(asBool(condition), asInt(whenTrue), asInt(whenFalse));
  });
}

/** Reads a text, or its tokens, that holds one formula and nothing else. */
export function readFormula(source: string | readonly Token[], scope: FormulaScope): Term {
  const cursor = new Cursor(typeof source === "string" ? tokenize(source) : source, "formula");
  const formula = asBool(readTerm(cursor, scope));
  cursor.accept(";");
  return cursor.done ? formula : cursor.fail("an operator");
}
