// Operands whose order of evaluation C leaves open.
import type { Expression, Place } from "../typed/program.js";
import type { Captured, Context } from "./context.js";
import { Footprint } from "./footprint.js";
import { inTemporary, isExpression, isObject, type Value } from "./values.js";

/** An operand that has been elaborated, and whose statements have not been emitted yet. */
export interface Operand extends Captured<Value> {
  /** Set if it is wanted as a place, and not for what it holds. An array always is. */
  readonly isTarget?: boolean;
}

function isTemporary(place: Place): boolean {
  return place.kind === "member"
    ? isTemporary(place.record)
    : place.kind === "variable" && place.variable.storage === "temporary";
}

/** Whether a place is the same whenever it is evaluated, and cannot fail. */
function isFixed(place: Place): boolean {
  return place.kind === "member" ? isFixed(place.record) : place.kind === "variable";
}

/** Whether no side effect can change a value. */
function isStable(value: Expression): boolean {
  if (value.kind === "convert") return isStable(value.operand);
  if (value.kind === "load") return isTemporary(value.place);
  if (value.kind === "address") return isFixed(value.place);
  return value.kind === "constant" || value.kind === "function";
}

/** A scalar as it is now, whatever is stored later. */
export function saved(context: Context, value: Expression): Expression {
  return isStable(value) ? value : context.store(value);
}

/** A scalar that can be evaluated several times in a row for the price of once. */
export function repeatable(context: Context, value: Expression): Expression {
  const inner = value.kind === "convert" ? value.operand : value;
  return inner.kind === "load" && isFixed(inner.place) && !inner.type.isVolatile ? value : saved(context, value);
}

/** The place that an lvalue stands for now, whatever is stored later. */
export function savedPlace(context: Context, place: Place): Place {
  switch (place.kind) {
    case "variable":
      return place;
    case "target":
      return { ...place, pointer: saved(context, place.pointer) };
    case "member":
      return { ...place, record: savedPlace(context, place.record) };
    case "element":
      return { ...place, array: savedPlace(context, place.array), index: saved(context, place.index) };
  }
}

/** A scalar, a struct or a union as it is now. */
export function savedValue(context: Context, value: Value): Value {
  if (isExpression(value)) return saved(context, value);
  return isObject(value) && !isTemporary(value) ? inTemporary(context, value) : value;
}

function isWantedAsPlace({ result, isTarget }: Operand): boolean {
  return isTarget === true || result.type.kind === "array";
}

function savedOperand(context: Context, operand: Operand): Captured<Value> {
  const { statements, result } = operand;
  return context.capture(() => {
    context.emitAll(statements);
    return isObject(result) && isWantedAsPlace(operand) ? savedPlace(context, result) : savedValue(context, result);
  });
}

function footprintOf(context: Context, operand: Operand): Footprint {
  const { statements, result } = operand;
  const footprint = new Footprint(context);
  footprint.run(statements);
  if (result.kind === "nothing") return footprint;
  if (isWantedAsPlace(operand)) footprint.evaluate(result);
  else footprint.use(result);
  return footprint;
}

function acts({ statements }: Operand): boolean {
  return statements.length > 0;
}

/** The operands for which it can matter whether they come before or after some other. */
function entangled(context: Context, operands: readonly Operand[]): Set<Operand> {
  const found = new Set<Operand>();
  if (operands.length < 2 || !operands.some(acts)) return found;
  const footprints = new Map(operands.map((operand) => [operand, footprintOf(context, operand)]));
  for (const [actor, own] of footprints) {
    if (!own.isActive) continue;
    for (const [other, theirs] of footprints) if (other !== actor && own.disturbs(theirs)) found.add(actor).add(other);
  }
  return found;
}

/** Emits the side effects of some operands, which are listed in gcc's order, and returns their values. */
export function unordered(context: Context, operands: readonly Operand[]): Value[] {
  const tangle = entangled(context, operands);
  if (tangle.size === 0) {
    for (const { statements } of operands) context.emitAll(statements);
    return operands.map(({ result }) => result);
  }
  const all = operands.map((each) => (tangle.has(each) ? savedOperand(context, each) : each));
  // gcc reads a variable only once the calls beside it are over.
  const acting = all.filter((_, index) => acts(operands[index]));
  const reading = all.filter((each, index) => acts(each) && !acts(operands[index]));
  context.emit({ kind: "unordered", parts: [...acting, ...reading].map(({ statements }) => statements) });
  return all.map(({ result }) => result);
}

/** The same for operands that gcc evaluates from last to first. */
export function unorderedBackwards(context: Context, operands: readonly Operand[]): Value[] {
  return unordered(context, operands.toReversed()).reverse();
}
