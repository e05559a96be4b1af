import {
  add,
  all,
  asBool,
  asInt,
  bool,
  bound,
  exists,
  forall,
  InputError,
  int,
  ite,
  neg,
  not,
  openIn,
  type Term,
  total,
} from "@dtinv/core";
import { complement } from "./bits.js";
import { limitConstant } from "./limits.js";
import { combine, isTerm, type Meaning, ORDER, termOf, truthOf } from "./meaning.js";
import { Cursor, type Token, tokenize } from "./tokens.js";

/** What names mean in a formula. */
export interface FormulaScope {
  lookup(name: string): Meaning | undefined;
  /** How many quantifiers stand around the formula that is being read. */
  readonly depth?: number;
  /** Gives `*` its meaning as a free choice. */
  choose?(token: Token): Term;
}

/** Binary operators, loosest first. */
const LEVELS = ["<==>", "==>", "||", "&&", "|", "^", "&", "== = != < <= > >=", "<< >>", "+ -", "* / %"].map((level) =>
  level.split(" "),
);
const COMPARISON_LEVEL = LEVELS.findIndex((operators) => operators.includes("=="));
/** The value of an integer literal without its suffix, or nothing if it is malformed. */
function integerValue(digits: string): bigint | undefined {
  return /^(\d+|0x[\da-f]+|0b[01]+)$/i.test(digits) && digits.length < 20_000 ? BigInt(digits) : undefined;
}

/** A scope with one more name. */
function withName(scope: FormulaScope, name: string, meaning: Meaning): FormulaScope {
  return { ...scope, lookup: (wanted) => (wanted === name ? meaning : scope.lookup(wanted)) };
}

/** Reads `integer i, j;`, and gives the scope that has those variables. */
function binders(cursor: Cursor, outer: FormulaScope): { scope: FormulaScope; variables: Term[] } {
  let scope: FormulaScope = { ...outer, choose: undefined };
  const variables: Term[] = [];
  do {
    const { position } = cursor.peek();
    const words = [cursor.name().text];
    while (cursor.peek().kind === "name") words.push(cursor.next().text);
    const name = words.pop() as string;
    const isInteger = words.length === 0 ? variables.length > 0 : /^(integer|\u2124|[iI]nt)$/.test(words.join());
    if (!isInteger)
      throw new InputError("only a quantifier over integers is supported, as in \\forall integer k; ...", position);
    const variable = bound(scope.depth ?? 0);
    scope = { ...withName(scope, name, variable), depth: (scope.depth ?? 0) + 1 };
    variables.push(variable);
  } while (cursor.accept(","));
  cursor.expect(";");
  return { scope, variables };
}

function quantifier(cursor: Cursor, outer: FormulaScope): Term {
  const quantified = cursor.next().text === "\\forall" ? forall : exists;
  const { scope, variables } = binders(cursor, outer);
  return variables.reduceRight((formula, variable) => quantified(variable, formula), asBool(readTerm(cursor, scope)));
}

/** Reads `\sum(from, last, \lambda integer k; a[k])`. */
function summation(cursor: Cursor, outer: FormulaScope): Term {
  const { position } = cursor.next();
  cursor.expect("(");
  const [from, last] = [0, 1].map(() => {
    const end = asInt(readTerm(cursor, outer));
    cursor.expect(",");
    return end;
  });
  cursor.expect("\\lambda");
  const { scope, variables } = binders(cursor, outer);
  const cell = readTerm(cursor, scope);
  cursor.expect(")");
  if (
    cell.kind !== "select" ||
    variables.length > 1 ||
    cell.args[1] !== variables[0] ||
    openIn(cell.args[0]).length > 0
  )
    throw new InputError("only a sum of an array's own cells is supported", position);
  return total(cell.args[0], from, add(last, int(1)));
}

/** Reads an operand with its prefix operators. */
function prefixed(cursor: Cursor, scope: FormulaScope): Meaning {
  const token = cursor.peek();
  const operand = (): Meaning => cursor.depth.within(token.position, () => prefixed(cursor, scope));
  const number = (): Term => asInt(termOf(operand(), token));
  if (cursor.accept("!")) return not(truthOf(operand(), token));
  if (cursor.accept("-")) return neg(number());
  if (cursor.accept("+")) return number();
  if (cursor.accept("~")) return complement(number());
  if (cursor.accept("*")) return scope.choose ? scope.choose(token) : targetOf(operand(), token);
  if (cursor.at("\\forall") || cursor.at("\\exists")) return quantifier(cursor, scope);
  return cursor.at("\\sum") ? summation(cursor, scope) : postfixed(cursor, scope);
}

function targetOf(array: Meaning, at: Token): Meaning {
  if (isTerm(array)) throw new InputError("this is no array", at.position);
  return array.target();
}

function postfixed(cursor: Cursor, scope: FormulaScope): Meaning {
  let meaning = primary(cursor, scope);
  for (let token = cursor.peek(); cursor.accept("["); token = cursor.peek()) {
    const index = readMeaning(cursor, scope);
    cursor.expect("]");
    meaning = targetOf(isTerm(meaning) ? meaning : combine({ ...token, text: "+" }, meaning, index), token);
  }
  return meaning;
}

function primary(cursor: Cursor, scope: FormulaScope): Meaning {
  const token = cursor.peek();
  if (cursor.accept("(")) {
    const inner = readMeaning(cursor, scope);
    cursor.expect(")");
    return inner;
  }
  if (token.kind === "number") {
    const value = integerValue(cursor.next().text.replace(/[ul]+$/i, ""));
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
    cursor.at("(") ? "a call is not supported in a formula" : `"${token.text}" is not a variable in scope here`,
    token.position,
  );
}

/** A row of comparisons as the conjunction of its links: `a < b == c` is `a < b && b == c`. */
function chain(operands: readonly Meaning[], operators: readonly Token[]): Meaning {
  const unequal = operators.find(({ text }) => text === "!=");
  if (unequal && operators.length > 1)
    throw new InputError('"!=" cannot be part of a chain of comparisons; add parentheses', unequal.position);
  return operators.length === 0
    ? operands[0]
    : all(operators.map((operator, i) => termOf(combine(operator, operands[i], operands[i + 1]), operator)));
}

/** A row with a formula in it, such as `done == x < 5`. Equalities then bind more loosely than orders, as in C. */
function equivalences(operands: readonly Meaning[], operators: readonly Token[]): Meaning {
  const last = operators.findLastIndex(({ text }) => !ORDER.has(text));
  const right = chain(operands.slice(last + 1), operators.slice(last + 1));
  if (last < 0) return right;
  return combine(operators[last], equivalences(operands.slice(0, last + 1), operators.slice(0, last)), right);
}

function levelAt(cursor: Cursor): number {
  return LEVELS.findIndex((operators) => operators.includes(cursor.peek().text));
}

function binary(cursor: Cursor, scope: FormulaScope, lowest: number): Meaning {
  let left = prefixed(cursor, scope);
  const operandAfter = ({ position }: Token, level: number): Meaning =>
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
      const chains = operands.every((operand) => !isTerm(operand) || operand.sort === "Int");
      left = chains ? chain(operands, operators) : equivalences(operands, operators);
      continue;
    }
    const operator = cursor.next();
    left = combine(operator, left, operandAfter(operator, operator.text === "==>" ? level : level + 1));
    if (isTerm(left) && left.kind === "constant") limitConstant(left.value, operator.position);
  }
  return left;
}

/** Reads an expression of any kind. */
function readMeaning(cursor: Cursor, scope: FormulaScope): Meaning {
  const start = cursor.peek();
  return cursor.depth.within(start.position, () => {
    const first = binary(cursor, scope, 0);
    if (!cursor.accept("?")) return first;
    const condition = truthOf(first, start);
    const whenTrue = readTerm(cursor, scope);
    cursor.expect(":");
    const whenFalse = readTerm(cursor, scope);
    return whenTrue.sort === whenFalse.sort
      ? ite(condition, whenTrue, whenFalse)
      : ite(condition, asInt(whenTrue), asInt(whenFalse));
  });
}

/** Reads an expression over mathematical integers: one of `.spl`, or an invariant for that or for clauses. */
export function readTerm(cursor: Cursor, scope: FormulaScope): Term {
  const start = cursor.peek();
  return termOf(readMeaning(cursor, scope), start);
}

/** Reads a text that holds one formula and nothing else. */
export function readFormula(text: string, scope: FormulaScope): Term {
  const cursor = new Cursor(tokenize(text), "formula");
  const formula = truthOf(readMeaning(cursor, scope), cursor.tokens[0]);
  cursor.accept(";");
  return cursor.done ? formula : cursor.fail("an operator");
}
