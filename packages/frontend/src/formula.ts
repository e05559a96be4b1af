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
  implies,
  int,
  ite,
  neg,
  not,
  openIn,
  type Term,
  total,
  within,
} from "@dtinv/core";
import { complement } from "./bits.js";
import { limitConstant } from "./limits.js";
import { combine, isTerm, type Meaning, ORDER, type Thing, termOf, truthOf, typed, valueIn } from "./meaning.js";
import { Cursor, type Token, tokenize } from "./tokens.js";

/** What names mean in a formula. */
export interface FormulaScope {
  lookup(name: string): Meaning | undefined;
  /** The values of one of the language's own integer types, for a quantifier over it. */
  rangeOfType?(words: readonly string[]): readonly [bigint, bigint] | undefined;
  /** How many quantifiers stand around the formula that is being read. */
  readonly depth?: number;
  /** Gives `*` its meaning as a free choice. */
  choose?(token: Token): Term;
  /** Reads an operand that only this language has, if one starts at the cursor. */
  special?(cursor: Cursor, scope: FormulaScope): Meaning | undefined;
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
/** The value of an integer literal without its suffix, or nothing if it is malformed. */
export function integerValue(digits: string, octal: boolean): bigint | undefined {
  if (octal && /^0\d/.test(digits)) return /^[0-7]+$/.test(digits) ? BigInt(`0o${digits}`) : undefined;
  return /^(\d+|0x[\da-f]+|0b[01]+)$/i.test(digits) && digits.length < 20_000 ? BigInt(digits) : undefined;
}

/** A scope with one more name. */
export function withName(scope: FormulaScope, name: string, meaning: Meaning): FormulaScope {
  return { ...scope, lookup: (wanted) => (wanted === name ? meaning : scope.lookup(wanted)) };
}

/** Reads `integer i, j, size_t n;`, and gives the scope that has those variables, with what limits each. */
function binders(cursor: Cursor, outer: FormulaScope): { scope: FormulaScope; variables: Term[]; ranges: Term[] } {
  let scope: FormulaScope = { ...outer, choose: undefined };
  let range: readonly [bigint, bigint] | undefined;
  const variables: Term[] = [];
  const ranges: Term[] = [];
  do {
    const { position } = cursor.peek();
    const words = [cursor.name().text];
    while (cursor.peek().kind === "name") words.push(cursor.next().text);
    const name = words.pop() as string;
    const isMathematical =
      /^(integer|\u2124)$/.test(words.join()) || (!scope.rangeOfType && /^int$/i.test(words.join()));
    if (words.length > 0) range = isMathematical ? undefined : scope.rangeOfType?.(words);
    if ((words.length > 0 && !isMathematical && !range) || (words.length === 0 && variables.length === 0))
      throw new InputError("only a quantifier over integers is supported, as in \\forall integer k; ...", position);
    const variable = bound(scope.depth ?? 0);
    scope = { ...withName(scope, name, typed(variable, range)), depth: (scope.depth ?? 0) + 1 };
    variables.push(variable);
    ranges.push(within(variable, range));
  } while (cursor.accept(","));
  cursor.expect(";");
  return { scope, variables, ranges };
}

function quantifier(cursor: Cursor, outer: FormulaScope): Term {
  const isUniversal = cursor.next().text === "\\forall";
  const { scope, variables, ranges } = binders(cursor, outer);
  const body = asBool(readTerm(cursor, scope));
  const limited = isUniversal ? implies(all(ranges), body) : all([...ranges, body]);
  return variables.reduceRight((formula, variable) => (isUniversal ? forall : exists)(variable, formula), limited);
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
export function prefixed(cursor: Cursor, scope: FormulaScope): Meaning {
  const token = cursor.peek();
  const operand = (): Meaning => cursor.depth.within(token.position, () => prefixed(cursor, scope));
  const number = (): Term => asInt(termOf(operand(), token));
  const special = token.text === "(" ? scope.special?.(cursor, scope) : undefined;
  if (special) return special;
  if (cursor.accept("!")) return not(truthOf(operand(), token));
  if (cursor.accept("-")) return neg(number());
  if (cursor.accept("+")) return number();
  if (cursor.accept("~")) return complement(number());
  if (cursor.accept("*")) return scope.choose ? scope.choose(token) : targetOf(operand(), token);
  if (cursor.accept("&")) {
    const object = operand();
    if (isTerm(object) || !object.address) throw new InputError("this has no address", token.position);
    return object.address();
  }
  if (cursor.at("\\forall") || cursor.at("\\exists")) return quantifier(cursor, scope);
  return cursor.at("\\sum") ? summation(cursor, scope) : postfixed(cursor, scope);
}

function targetOf(pointer: Meaning, at: Token): Meaning {
  const value = valueIn(pointer, at);
  const target = isTerm(value) ? undefined : value.target?.();
  if (!target) throw new InputError("this is no array, and no pointer whose target is known", at.position);
  return target;
}

function postfixed(cursor: Cursor, scope: FormulaScope): Meaning {
  let meaning = primary(cursor, scope);
  for (;;) {
    const token = cursor.peek();
    if (cursor.accept("[")) {
      const base = valueIn(meaning, token);
      const index = readMeaning(cursor, scope);
      cursor.expect("]");
      meaning = targetOf(isTerm(base) ? base : combine({ ...token, text: "+" }, base, index), token);
    } else if (cursor.accept(".") || cursor.accept("->")) {
      const owner: Meaning = token.text === "." ? meaning : targetOf(meaning, token);
      const { text, position } = cursor.name();
      const member: Thing | undefined = isTerm(owner) ? undefined : owner.member?.(text);
      if (!member) throw new InputError(`there is no member "${text}" here`, position);
      meaning = member;
    } else return meaning;
  }
}

function primary(cursor: Cursor, scope: FormulaScope): Meaning {
  const token = cursor.peek();
  if (cursor.accept("(")) {
    const inner = readMeaning(cursor, scope);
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
  const special = scope.special?.(cursor, scope);
  if (special) return special;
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
      const chains = scope.alwaysChains || operands.every((operand) => !isTerm(operand) || operand.sort === "Int");
      left = chains ? chain(operands, operators) : equivalences(operands, operators);
      continue;
    }
    const operator = cursor.next();
    left = combine(operator, left, operandAfter(operator, operator.text === "==>" ? level : level + 1));
    if (isTerm(left) && left.kind === "constant") limitConstant(left.value, operator.position);
  }
  return left;
}

function conditional(cursor: Cursor, scope: FormulaScope): Meaning {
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

/** Reads an expression of any kind, or a range. */
export function readMeaning(cursor: Cursor, scope: FormulaScope): Meaning {
  const start = cursor.peek();
  const first = cursor.at("..") ? undefined : conditional(cursor, scope);
  if (!cursor.accept("..")) return first as Meaning;
  const last = cursor.at(")") || cursor.at("]") ? undefined : conditional(cursor, scope);
  const [from, to] = [first, last].map((end) => end && asInt(termOf(end, start)));
  return { range: { from, last: to } };
}

/** Reads an expression over mathematical integers: one of `.spl`, of an ACSL comment or of a user's invariant. */
export function readTerm(cursor: Cursor, scope: FormulaScope): Term {
  const start = cursor.peek();
  return termOf(readMeaning(cursor, scope), start);
}

/** Reads a text, or its tokens, that holds one formula and nothing else. */
export function readFormula(source: string | readonly Token[], scope: FormulaScope): Term {
  const cursor = new Cursor(typeof source === "string" ? tokenize(source) : source, "formula");
  const formula = truthOf(readMeaning(cursor, scope), cursor.tokens[0]);
  cursor.accept(";");
  return cursor.done ? formula : cursor.fail("an operator");
}
