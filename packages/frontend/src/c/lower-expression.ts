import {
  and,
  asBool,
  asInt,
  FALSE,
  InputError,
  implies,
  int,
  ite,
  not,
  or,
  type Position,
  type Statement,
  type Term,
  within,
} from "@dtinv/core";
import { limitConstant } from "../limits.js";
import { binary, convert, type Operand, unary } from "./arithmetic.js";
import { lowerCall } from "./lower-call.js";
import { lowerOperands } from "./lower-operands.js";
import { lowerStatement } from "./lower-statement.js";
import { integerOnly, type Lowering, refuse } from "./lowering.js";
import type { Expression, VariableSymbol } from "./syntax.js";
import { type CType, commonType, INT } from "./types.js";

type Of<Kind> = Expression & { kind: Kind };

/** What a proof assumes of a program that uses arrays. */
export const ARRAY_BOUNDS = "The proof assumes that array indices stay within bounds.";
const ARRAY_READ = "depends on the contents of an array, which are approximated";

/** Emits the caveats of code that has no other effect, under the condition for running it. Refuses other code. */
function inlineIfPure(lowering: Lowering, arms: readonly (readonly [Term, readonly Statement[]])[]): boolean {
  if (!arms.every(([, statements]) => statements.every((statement) => statement.kind === "caveat"))) return false;
  for (const [when, statements] of arms) {
    for (const each of statements)
      if (each.kind === "caveat") lowering.builder.caveat(implies(when, each.unless), each.reason, each.position);
  }
  return true;
}

function logical(lowering: Lowering, { operator, left, right }: Of<"binary">): Operand {
  const { builder } = lowering;
  const first = lowerCondition(lowering, left);
  const proceeds = operator === "&&" ? first : not(first);
  const { statements, result } = builder.capture(() => lowerCondition(lowering, right));
  if (inlineIfPure(lowering, [[proceeds, statements]]))
    return { term: (operator === "&&" ? and : or)(first, result), type: INT };
  const target = builder.declare("condition", "Bool");
  const whenFalse: Statement[] = [{ kind: "assign", target, value: operator === "&&" ? FALSE : not(FALSE) }];
  builder.emit({
    kind: "if",
    condition: proceeds,
    whenTrue: [...statements, { kind: "assign", target, value: result }],
    whenFalse,
  });
  return { term: builder.term(target), type: INT };
}

function conditional(lowering: Lowering, expression: Of<"conditional">, used: boolean): Operand | undefined {
  const { builder } = lowering;
  const condition = lowerCondition(lowering, expression.condition);
  const [yes, no] = [expression.whenTrue, expression.whenFalse].map((arm) =>
    builder.capture(() => lower(lowering, arm, used)),
  );
  if (!used || !yes.result || !no.result) {
    builder.emit({ kind: "if", condition, whenTrue: yes.statements, whenFalse: no.statements });
    return undefined;
  }
  const type = commonType(yes.result.type, no.result.type);
  const [whenTrue, whenFalse] = [yes.result, no.result].map((arm) => asInt(convert(arm, type).term));
  if (
    inlineIfPure(lowering, [
      [condition, yes.statements],
      [not(condition), no.statements],
    ])
  )
    return { term: ite(condition, whenTrue, whenFalse), type };
  const target = lowering.temporary(type);
  builder.emit({
    kind: "if",
    condition,
    whenTrue: [...yes.statements, { kind: "assign", target, value: whenTrue }],
    whenFalse: [...no.statements, { kind: "assign", target, value: whenFalse }],
  });
  return { term: builder.term(target), type };
}

/** An array element as written: the array, the element's type, and each index with the length that it must stay below. */
interface Element {
  readonly symbol: VariableSymbol;
  readonly type: CType;
  readonly subscripts: readonly { readonly index: Expression; readonly length: bigint; readonly position: Position }[];
}

/** Stands for the length of an array whose own is not constant. */
const LONGEST_ARRAY = 1n << 31n;

function elementOf(expression: Expression): Element {
  if (expression.kind === "variable")
    return { symbol: expression.symbol, type: expression.symbol.type, subscripts: [] };
  const { position } = expression;
  if (expression.kind !== "index")
    return refuse(expression.kind === "unsupported" ? expression.construct : "indexing a pointer", position);
  const { symbol, type, subscripts } = elementOf(expression.array);
  if (type.kind !== "array")
    return refuse(type.kind === "unsupported" ? type.construct : "indexing what is not an array", position);
  const subscript = { index: expression.index, length: type.length ?? LONGEST_ARRAY, position };
  return { symbol, type: type.element, subscripts: [...subscripts, subscript] };
}

/** Evaluates an element's indices together with some other operands, and returns the values of those. */
function lowerSubscripts(lowering: Lowering, { subscripts }: Element, others: readonly Expression[]): Operand[] {
  const values = lowerOperands(lowering, [...subscripts.map(({ index }) => index), ...others]);
  for (const [i, { length, position }] of subscripts.entries()) {
    lowering.assumptions.add(ARRAY_BOUNDS);
    lowering.builder.caveat(within(asInt(values[i].term), [0n, length - 1n]), "indexes outside an array", position);
  }
  return values.slice(subscripts.length);
}

function assignment(
  lowering: Lowering,
  { operator, target, value, postfix, position }: Of<"assign">,
  used: boolean,
): Operand {
  const effects = lowering.effects(position);
  if (target.kind === "unsupported") refuse(target.construct, target.position);
  if (target.kind !== "variable" && target.kind !== "index")
    throw new InputError("only a variable or an array element can be assigned", position);
  const place = elementOf(target);
  const type = integerOnly(place.type, target.position);
  const [right] = lowerSubscripts(lowering, place, [value]);
  const slot = target.kind === "variable" ? lowering.slot(target.symbol) : undefined;
  const read = (): Operand =>
    slot === undefined ? effects.approximate(type, ARRAY_READ) : lowering.read(place.symbol, position);
  const old = operator ? (postfix && used ? lowering.snapshot(read()) : read()) : undefined;
  const result = convert(old ? binary(operator, old, right, effects) : right, type);
  if (slot === undefined) lowering.arrayWrites.push(place.symbol);
  else lowering.assign(slot, result);
  return postfix && old ? old : slot === undefined ? result : { term: lowering.builder.term(slot), type };
}

function statementExpression(lowering: Lowering, { body }: Of<"block">, used: boolean): Operand | undefined {
  const last = body.at(-1);
  for (const statement of last?.kind === "expression" ? body.slice(0, -1) : body) lowerStatement(lowering, statement);
  return last?.kind === "expression" ? lower(lowering, last.expression, used) : undefined;
}

/** Emits an expression's side effects and returns its value, if it has one. */
function lower(lowering: Lowering, expression: Expression, used: boolean): Operand | undefined {
  const { position } = expression;
  switch (expression.kind) {
    case "literal":
      return { term: int(expression.value), type: expression.type };
    case "variable":
      return used ? lowering.read(expression.symbol, position) : undefined;
    case "address":
      return refuse("a pointer (the address of a variable)", position);
    case "unary":
      return unary(expression.operator, lowerValue(lowering, expression.operand), lowering.effects(position));
    case "binary": {
      if (expression.operator === "&&" || expression.operator === "||") return logical(lowering, expression);
      if (expression.operator === ",") {
        lowerEffects(lowering, expression.left);
        return lower(lowering, expression.right, used);
      }
      const [left, right] = lowerOperands(lowering, [expression.left, expression.right]);
      const result = binary(expression.operator, left, right, lowering.effects(position));
      if (result.term.kind === "constant") limitConstant(result.term.value, position);
      return result;
    }
    case "assign":
      return assignment(lowering, expression, used);
    case "conditional":
      return conditional(lowering, expression, used);
    case "cast":
      if (expression.type.kind === "void" || !used) return void lowerEffects(lowering, expression.operand);
      return convert(lowerValue(lowering, expression.operand), integerOnly(expression.type, position));
    case "index": {
      const element = elementOf(expression);
      lowerSubscripts(lowering, element, []);
      return lowering.effects(position).approximate(integerOnly(element.type, position), ARRAY_READ);
    }
    case "call":
      return lowerCall(lowering, expression, used);
    case "block":
      return statementExpression(lowering, expression, used);
    case "list":
      if (used && expression.items.length === 1) return lowerValue(lowering, expression.items[0]);
      for (const item of expression.items) lowerEffects(lowering, item);
      return undefined;
    case "unsupported":
      return expression.inert && !used ? undefined : refuse(expression.construct, position);
  }
}

function noValue(position: Position): never {
  throw new InputError("this expression has no value", position);
}

/** The value of an expression that must have one. */
export function lowerValue(lowering: Lowering, expression: Expression): Operand {
  return lower(lowering, expression, true) ?? noValue(expression.position);
}

/** An expression as a test. */
export function lowerCondition(lowering: Lowering, expression: Expression): Term {
  return asBool(lowerValue(lowering, expression).term);
}

/** Emits the side effects of an expression whose value is not used. */
export function lowerEffects(lowering: Lowering, expression: Expression): void {
  lower(lowering, expression, false);
}
