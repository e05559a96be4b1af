// The operators that evaluate only some of their operands.
import { InputError, type Position } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import { INT, VOID } from "../typed/machine.js";
import type { Expression } from "../typed/program.js";
import { type CType, innermost, isScalar, type PointerType, spellType } from "../typed/types.js";
import { complexOf } from "./basic-types.js";
import { boolean, conditional, knownTruth, load, logical, placeOf, truthOf } from "./build.js";
import { realTypeOf } from "./complex.js";
import type { Captured, Context } from "./context.js";
import { elaborateCondition, elaborateEffects, elaborateValue } from "./expression.js";
import { repeatable } from "./operands.js";
import { areAlike, areCompatible, commonType, isNumber, qualified, unqualified } from "./types.js";
import { asCondition, converted, decayed, discard, isExpression, nothing, storeValue, type Value } from "./values.js";

export function elaborateLogical(context: Context, syntax: Syntax.Of<"logical">, isUsed: boolean): Value {
  const { operator, position } = syntax;
  const left = elaborateCondition(context, syntax.left);
  const right = context.capture(() => elaborateCondition(context, syntax.right));
  const truth = knownTruth(left);
  if (truth === (operator === "&&")) context.emitAll(right.statements);
  if (truth !== undefined || right.statements.length === 0) return logical(operator, left, right.result, position);

  const result = isUsed ? placeOf(context.temporary(INT, position), position) : undefined;
  const goOn = (): void => {
    context.emitAll(right.statements);
    if (result) context.assign(result, truthOf(right.result));
    else discard(context, right.result);
  };
  const stop = (): void => result && context.assign(result, boolean(operator === "||", position));
  if (operator === "&&") context.branch(left, goOn, stop);
  else context.branch(left, stop, goOn);
  return result ? load(result) : nothing(position);
}

function isNullConstant({ kind, type }: Value): boolean {
  return kind === "constant" && (type.kind !== "pointer" || type.target.kind === "void");
}

function commonPointer({ machine }: Context, left: PointerType, right: PointerType): PointerType {
  const [own, other] = [unqualified(left.target), unqualified(right.target)];
  const target = areAlike(own, other) || areCompatible(own, other) ? left.target : qualified(VOID, left.target);
  return machine.pointerTo(qualified(target, innermost(right.target)));
}

function typeOfArms(context: Context, left: Value, right: Value, position: Position): CType {
  const [own, other] = [unqualified(left.type), unqualified(right.type)];
  if (own.kind === "void" || other.kind === "void") return VOID;
  if (isNumber(own) && isNumber(other)) return commonType(own, other);
  if (own.kind === "pointer" && (other.kind === "integer" || isNullConstant(right))) return own;
  if (other.kind === "pointer" && (own.kind === "integer" || isNullConstant(left))) return other;
  if (own.kind === "pointer" && other.kind === "pointer") return commonPointer(context, own, other);
  if (areAlike(own, other)) return own;
  const parts = [realTypeOf(own), realTypeOf(other)];
  if (parts[0] && parts[1]) return complexOf(context.machine, commonType(parts[0], parts[1]));
  throw new InputError(`${spellType(other)} cannot be converted to ${spellType(own)}`, position);
}

/** Evaluates one of two arms, and converts it to their common type. */
function either(context: Context, condition: Expression, arms: readonly Captured<Value>[], position: Position): Value {
  const type = typeOfArms(context, arms[0].result, arms[1].result, position);
  const evaluate = ({ statements, result }: Captured<Value>): Value => {
    context.emitAll(statements);
    if (type.kind !== "void") return converted(context, result, type);
    discard(context, result);
    return nothing(position);
  };
  const truth = knownTruth(condition);
  if (truth !== undefined) return evaluate(arms[truth ? 0 : 1]);
  if (isScalar(type) && arms.every(({ statements }) => statements.length === 0))
    return conditional(condition, evaluate(arms[0]) as Expression, evaluate(arms[1]) as Expression, position);

  const result = type.kind === "void" ? undefined : placeOf(context.temporary(type, position), position);
  const [whenTrue, whenFalse] = arms.map((arm) => () => {
    const value = evaluate(arm);
    if (result && value.kind !== "nothing") storeValue(context, result, value);
  });
  context.branch(condition, whenTrue, whenFalse);
  return result ? decayed(context, result) : nothing(position);
}

export function elaborateConditional(context: Context, syntax: Syntax.Of<"conditional">, isUsed: boolean): Value {
  const { whenTrue, whenFalse, position } = syntax;
  const first = elaborateValue(context, syntax.condition);
  const tested = !whenTrue && isExpression(first) ? repeatable(context, first) : first;
  const arms = [whenTrue, whenFalse].map((arm) =>
    context.capture(() => {
      if (isUsed) return arm ? elaborateValue(context, arm) : tested;
      if (arm) elaborateEffects(context, arm);
      return nothing(position);
    }),
  );
  return either(context, asCondition(context, tested), arms, position);
}
