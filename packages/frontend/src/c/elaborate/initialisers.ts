// Works out which part of an object each value of an initialiser is for.
import { InputError, type Position } from "@dtinv/core";
import { LIMITS } from "../../limits.js";
import type * as Syntax from "../parse/syntax.js";
import { wrap } from "../typed/arithmetic.js";
import { type ArrayType, type CType, type IntegerType, isScalar, type Member, membersOf } from "../typed/types.js";
import { partOfComplex } from "./basic-types.js";
import { constant } from "./build.js";
import { requireConstant } from "./constants.js";
import type { Captured, Context } from "./context.js";
import { elaborateValue } from "./expression.js";
import type { Step } from "./linker.js";
import { textOf } from "./literals.js";
import { membersTo } from "./places.js";
import { refuse, requireSupported } from "./refusal.js";
import { areAlike, arrayOf, requireComplete } from "./types.js";
import { converted, type Value } from "./values.js";

/** What an initialiser gives one object: a whole value, or something for some of its parts. All else is zero. */
export class Filling {
  value?: Captured<Value>;
  readonly parts = new Map<Step, Filling>();

  constructor(readonly type: CType) {}

  /** Makes room for something in one part. A whole value, and any other member of a union, is then forgotten. */
  part(step: Step): Filling {
    const { type, parts } = this;
    this.value = undefined;
    if (type.kind === "record" && type.definition.keyword === "union" && !parts.has(step)) parts.clear();
    const part = parts.get(step) ?? new Filling(typeof step === "bigint" ? (type as ArrayType).element : step.type);
    parts.set(step, part);
    return part;
  }

  /** Forgets all that was given so far, and takes on what another has. */
  reset(model?: Filling): void {
    this.parts.clear();
    for (const [step, part] of model?.parts ?? []) this.part(step).reset(part);
    this.value = model?.value;
  }
}

/** An aggregate that a list has entered, and the part of it that is next. That is absent once all are used up. */
interface Level {
  readonly filling: Filling;
  step?: Step;
}

function stepAfter(type: CType, step?: Step): Step | undefined {
  if (type.kind === "array") {
    const next = step === undefined ? 0n : (step as bigint) + 1n;
    return typeof type.length === "bigint" && next >= type.length ? undefined : next;
  }
  if (type.kind !== "record" || (step !== undefined && type.definition.keyword === "union")) return undefined;
  const members = membersOf(type);
  return members[members.indexOf(step as Member) + 1];
}

function isTextFor(type: CType, syntax: Syntax.Initialiser): syntax is Syntax.Of<"string"> {
  return syntax.kind === "string" && type.kind === "array" && type.element.kind === "integer";
}

function fillText({ machine }: Context, filling: Filling, { parts, position }: Syntax.Of<"string">): void {
  const { element, length } = filling.type as ArrayType & { element: IntegerType };
  const { type, units } = textOf(machine, parts);
  if (type.size !== element.size)
    throw new InputError("this string has characters of another size than the array", position);
  filling.reset();
  for (const [index, unit] of [...units, 0n]
    .slice(0, typeof length === "bigint" ? Number(length) : undefined)
    .entries())
    filling.part(BigInt(index)).value = { statements: [], result: constant(element, wrap(unit, element), position) };
}

function fillWhole(context: Context, filling: Filling, { statements, result }: Captured<Value>): void {
  filling.reset();
  filling.value = context.capture(() => {
    context.emitAll(statements);
    return converted(context, result, filling.type);
  });
}

/** Gives an expression to the next part, or where braces are left out, to the first part of that which can take it. */
function fillNext(context: Context, levels: Level[], syntax: Syntax.Expression): void {
  let operand: Captured<Value> | undefined;
  for (;;) {
    const { filling, step } = levels[levels.length - 1];
    // gcc drops a value that meets an empty aggregate.
    if (step === undefined) return;
    const part = filling.part(step);
    const { type } = part;
    requireSupported(type, syntax.position);
    if (isTextFor(type, syntax)) {
      fillText(context, part, syntax);
      return;
    }
    if (type.kind !== "array") {
      operand ??= context.capture(() => elaborateValue(context, syntax));
      const fits = isScalar(type) || partOfComplex(type) || areAlike(operand.result.type, type);
      if (fits) {
        fillWhole(context, part, operand);
        return;
      }
    }
    levels.push({ filling: part, step: stepAfter(type) });
  }
}

/** The steps that one designator takes. A range of indices takes several side by side. */
function stepsOf(context: Context, type: CType, designator: Syntax.Designator): Step[][] {
  if (designator.kind === "member") return membersTo(type, designator.name).map((member) => [member]);
  const { position } = designator.first;
  if (type.kind !== "array") throw new InputError("only an array has elements", position);
  const first = requireConstant(context, designator.first);
  const last = designator.last ? requireConstant(context, designator.last) : first;
  if (first < 0n || last < first || (typeof type.length === "bigint" && last >= type.length))
    throw new InputError("this index lies outside the array", position);
  return [Array.from({ length: limitedCount(last - first + 1n, position) }, (_, offset) => first + BigInt(offset))];
}

function limitedCount(count: bigint, position: Position): number {
  if (count > LIMITS.statements) refuse(`a range of more than ${LIMITS.statements} elements`, position);
  return Number(count);
}

/** Follows designators from the object of their list. Returns where they end, and the other parts that ranges stand for. */
function designated(
  context: Context,
  filling: Filling,
  designators: readonly Syntax.Designator[],
  position: Position,
): [Level[], Filling[]] {
  const levels: Level[] = [];
  let reached = [filling];
  for (const designator of designators) {
    for (const steps of stepsOf(context, reached[0].type, designator)) {
      limitedCount(BigInt(reached.length * steps.length), position);
      levels.push({ filling: reached[reached.length - 1], step: steps.at(-1) });
      reached = reached.flatMap((each) => steps.map((step) => each.part(step)));
    }
  }
  return [levels, reached];
}

function fillList(context: Context, filling: Filling, { items, position }: Syntax.InitialiserList): void {
  const { type } = filling;
  const [first] = items;
  filling.reset();
  const isPlain = first?.designators.length === 0;
  const isOneValue = isScalar(type) || (items.length === 1 && (partOfComplex(type) || isTextFor(type, first.value)));
  if (isOneValue && isPlain) {
    fill(context, filling, first.value);
    return;
  }
  let levels: Level[] = [{ filling, step: stepAfter(type) }];
  for (const { designators, value } of items) {
    let copies: Filling[] = [];
    if (designators.length > 0) [levels, copies] = designated(context, filling, designators, position);
    const { filling: owner, step } = levels[levels.length - 1];
    // gcc warns of a value too many, and drops it.
    if (step === undefined) continue;
    if (value.kind === "list") fill(context, owner.part(step), value);
    else fillNext(context, levels, value);
    const model = copies.pop();
    for (const copy of copies) copy.reset(model);
    advance(levels);
  }
}

function advance(levels: Level[]): void {
  for (;;) {
    const level = levels[levels.length - 1];
    if (level.step !== undefined) level.step = stepAfter(level.filling.type, level.step);
    if (level.step !== undefined || levels.length === 1) return;
    levels.pop();
  }
}

function fill(context: Context, filling: Filling, syntax: Syntax.Initialiser): void {
  requireSupported(filling.type, syntax.position);
  if (syntax.kind === "list") fillList(context, filling, syntax);
  else if (isTextFor(filling.type, syntax)) fillText(context, filling, syntax);
  else if (filling.type.kind === "array") throw new InputError("an array needs a list or a string", syntax.position);
  else
    fillWhole(
      context,
      filling,
      context.capture(() => elaborateValue(context, syntax)),
    );
}

/** Reads the initialiser of an object of some type. Nothing is emitted. */
export function elaborateInitialiser(context: Context, type: CType, syntax: Syntax.Initialiser): Filling {
  requireComplete(type.kind === "array" ? type.element : type, syntax.position);
  const filling = new Filling(type);
  fill(context, filling, syntax);
  return filling;
}

/** The type of what is filled, with the length that the initialiser gives to an array that has none. */
export function completedType({ type, parts }: Filling): CType {
  if (type.kind !== "array" || type.length !== undefined) return type;
  let length = 0n;
  for (const index of parts.keys() as Iterable<bigint>) if (index >= length) length = index + 1n;
  return arrayOf(type.element, length);
}

/** A value of an initialiser, and the way to the part that it is for. */
export interface Entry {
  readonly path: readonly Step[];
  readonly value: Captured<Value>;
}

/** The values of an initialiser, in the order of their parts. */
export function entriesOf({ value, parts }: Filling, path: readonly Step[] = []): Entry[] {
  if (value) return [{ path, value }];
  const offsetOf = (step: Step): bigint => (typeof step === "bigint" ? step : step.offset);
  const ordered = [...parts].sort(([left], [right]) => Number(offsetOf(left) - offsetOf(right)));
  return ordered.flatMap(([step, part]) => entriesOf(part, [...path, step]));
}

/** Whether an initialiser gives a value to every part, so that none is left to be zero. */
export function isFull(filling: Filling): boolean {
  const { value, parts } = filling;
  if (value) return true;
  const type = completedType(filling);
  if (isScalar(type) || ![...parts.values()].every(isFull)) return false;
  if (type.kind === "array") return type.length === BigInt(parts.size);
  return type.kind === "record" && type.definition.keyword === "struct" && parts.size === membersOf(type).length;
}
