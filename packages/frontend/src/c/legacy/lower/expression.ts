import {
  and,
  asInt,
  eq,
  FALSE,
  InputError,
  implies,
  int,
  ite,
  neg,
  not,
  or,
  type Position,
  type Statement,
  type Term,
} from "@dtinv/core";
import { limitConstant } from "../../../limits.js";
import { binary, convert, type Operand, unary } from "../arithmetic.js";
import type { Expression } from "../syntax.js";
import { BOOL, FLOATING, INT, integerType, longType } from "../types.js";
import { typeOf } from "../typing.js";
import { load, save, snapshot } from "./access.js";
import { lowerCall, lowerIndirectCall } from "./call.js";
import { converted, FLOATING_POINT, integerOf, truthOf } from "./convert.js";
import { type Lowering, refuse } from "./lowering.js";
import { lowerOperands } from "./operands.js";
import { isPlace, lowerAddress, lowerPlace, lowerSize } from "./places.js";
import { advanced, either, relatePointers, requireOwnType } from "./pointers.js";
import { lowerStatement } from "./statement.js";
import {
  isInteger,
  isPointer,
  isStruct,
  type Place,
  type Pointer,
  pointerInto,
  type Value,
  whenNull,
} from "./values.js";

type Of<Kind> = Expression & { kind: Kind };

/** Whether a statement only notes something, and changes no variable. */
function isNote(statement: Statement): boolean {
  return statement.kind === "caveat" || (statement.kind === "assume" && statement.certain === true);
}

/** Emits the notes of code that has no other effect, under the condition for running it. Refuses other code. */
function inlineIfPure({ builder }: Lowering, arms: readonly (readonly [Term, readonly Statement[]])[]): boolean {
  if (!arms.every(([, statements]) => statements.every(isNote))) return false;
  for (const [when, statements] of arms) {
    for (const each of statements) {
      if (each.kind === "caveat") builder.caveat(implies(when, each.unless), each.reason, each.position);
      else if (each.kind === "assume") builder.emit({ ...each, condition: implies(when, each.condition) });
    }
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

function conditional(lowering: Lowering, expression: Of<"conditional">, used: boolean): Value | undefined {
  const { builder } = lowering;
  const { position } = expression;
  const condition = lowerCondition(lowering, expression.condition);
  const type = typeOf(expression);
  const hasValue = used && type?.kind !== "void";
  const [yes, no] = [expression.whenTrue, expression.whenFalse].map((arm) =>
    builder.capture(() => {
      const value = lower(lowering, arm, hasValue);
      return value && type && hasValue ? converted(lowering, value, type, arm.position) : undefined;
    }),
  );
  const [first, second] = [yes.result, no.result];
  if (!first || !second) {
    builder.emit({ kind: "if", condition, whenTrue: yes.statements, whenFalse: no.statements });
    return undefined;
  }
  const arms = [
    [condition, yes.statements],
    [not(condition), no.statements],
  ] as const;
  if (!isStruct(first) && inlineIfPure(lowering, arms)) {
    if (isInteger(first) && isInteger(second))
      return { term: ite(condition, asInt(first.term), asInt(second.term)), type: first.type };
    return isPointer(first) && isPointer(second) ? either(condition, first, second) : first;
  }
  const result = pointerInto(lowering.scratch(first.type, expression, "temporary"));
  const [whenTrue, whenFalse] = [first, second].map((value, i) => [
    ...arms[i][1],
    ...builder.statementsOf(() => save(lowering, result, value, position)),
  ]);
  builder.emit({ kind: "if", condition, whenTrue, whenFalse });
  return load(lowering, result, position);
}

/** Any binary operator that evaluates both its operands. */
function operate(lowering: Lowering, operator: string, left: Value, right: Value, position: Position): Value {
  const effects = lowering.effects(position);
  const compares = /^([<>]=?|[=!]=)$/.test(operator);
  if (isInteger(left) && isInteger(right)) {
    const result = binary(operator, left, right, effects);
    if (result.term.kind === "constant") limitConstant(result.term.value, position);
    return result;
  }
  if (isStruct(left) || isStruct(right)) throw new InputError(`"${operator}" cannot take a struct`, position);
  const pointer = [left, right].find(isPointer);
  if (!pointer)
    return compares ? { ...effects.approximate(BOOL, FLOATING_POINT), type: INT, range: [0n, 1n] } : { type: FLOATING };
  const other = pointer === left ? right : left;
  if (compares || isPointer(other)) {
    const [first, second] = [left, right].map((value) =>
      isPointer(value) ? value : (converted(lowering, value, pointer.type, position) as Pointer),
    );
    return relatePointers(lowering, operator, first, second, longType(lowering.rules.model, true), position);
  }
  if (operator !== "+" && (operator !== "-" || pointer !== left))
    throw new InputError(`"${operator}" cannot take a pointer`, position);
  const distance = asInt(integerOf(other, position).term);
  requireOwnType(pointer, position);
  lowering.require("null", implies(whenNull(pointer), eq(distance, int(0))), position);
  return advanced(pointer, operator === "+" ? distance : neg(distance));
}

function assignment(lowering: Lowering, expression: Of<"assign">, used: boolean): Value {
  const { operator, target, value, postfix, position } = expression;
  if (target.kind !== "unsupported" && (!isPlace(target) || typeOf(target)?.kind === "array"))
    throw new InputError("only a variable, an element or a member can be assigned", position);
  const [place, right] = lowerOperands(lowering, [{ place: target }, value]) as [Place, Value];
  const current = operator ? load(lowering, place, position) : undefined;
  const old = current && postfix && used ? snapshot(lowering, current, expression, "previous") : current;
  const result = converted(
    lowering,
    old ? operate(lowering, operator, old, right, position) : right,
    place.type.target,
    position,
  );
  // The store may change what the value or the place was computed from.
  const isPlain = target.kind === "variable" && isInteger(result);
  const kept = used && !postfix && !isPlain ? snapshot(lowering, result, expression, "assigned") : result;
  save(lowering, place, kept, position);
  if (postfix && old) return old;
  return isPlain ? lowering.memory.integerAt(place, result.type) : kept;
}

function statementExpression(lowering: Lowering, { body }: Of<"block">, used: boolean): Value | undefined {
  const last = body.at(-1);
  for (const statement of last?.kind === "expression" ? body.slice(0, -1) : body) lowerStatement(lowering, statement);
  return last?.kind === "expression" ? lower(lowering, last.expression, used) : undefined;
}

function prefix(lowering: Lowering, { operator, operand, position }: Of<"unary">): Value {
  const value = lowerValue(lowering, operand);
  if (operator === "!") return { term: not(truthOf(lowering, value, position)), type: INT };
  return value.type.kind === "floating"
    ? value
    : unary(operator, integerOf(value, position), lowering.effects(position));
}

/** Emits an expression's side effects and returns its value, if it has one. */
function lower(lowering: Lowering, expression: Expression, used: boolean): Value | undefined {
  const { position } = expression;
  switch (expression.kind) {
    case "literal":
      return { term: int(expression.value), type: expression.type };
    case "floating":
      return { type: expression.type };
    case "variable":
    case "string":
      return used ? load(lowering, lowerPlace(lowering, expression), position) : undefined;
    case "dereference":
      if (typeOf(expression)?.kind === "function") return lowerAddress(lowering, expression);
      return load(lowering, lowerPlace(lowering, expression), position);
    case "index":
    case "member":
    case "list":
      return load(lowering, lowerPlace(lowering, expression), position);
    case "function":
      return lowerAddress(lowering, expression);
    case "address":
      return lowerAddress(lowering, expression.operand);
    case "size":
      return convert(
        { term: lowerSize(lowering, expression), type: integerType("__int128", 128, true) },
        expression.type,
      );
    case "unary":
      return prefix(lowering, expression);
    case "binary": {
      if (expression.operator === "&&" || expression.operator === "||") return logical(lowering, expression);
      if (expression.operator === ",") {
        lowerEffects(lowering, expression.left);
        return lower(lowering, expression.right, used);
      }
      const [left, right] = lowerOperands(lowering, [expression.left, expression.right]);
      return operate(lowering, expression.operator, left, right, position);
    }
    case "assign":
      return assignment(lowering, expression, used);
    case "conditional":
      return conditional(lowering, expression, used);
    case "cast":
      if (expression.type.kind === "void" || !used) return void lowerEffects(lowering, expression.operand);
      return converted(lowering, lowerValue(lowering, expression.operand), expression.type, position);
    case "call":
      return lowerCall(lowering, expression, used);
    case "indirect":
      return lowerIndirectCall(lowering, expression, used);
    case "block":
      return statementExpression(lowering, expression, used);
    case "unsupported":
      return expression.inert && !used ? undefined : refuse(expression.construct, position);
  }
}

function noValue(position: Position): never {
  throw new InputError("this expression has no value", position);
}

/** The value of an expression that must have one. */
export function lowerValue(lowering: Lowering, expression: Expression): Value {
  return lower(lowering, expression, true) ?? noValue(expression.position);
}

/** An expression as a test. */
export function lowerCondition(lowering: Lowering, expression: Expression): Term {
  return truthOf(lowering, lowerValue(lowering, expression), expression.position);
}

/** Emits the side effects of an expression whose value is not used. */
export function lowerEffects(lowering: Lowering, expression: Expression): void {
  lower(lowering, expression, false);
}
