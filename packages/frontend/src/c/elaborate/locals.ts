// Variables and compound literals that exist while their block runs.
import { InputError, type Position } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import { BYTE, INT } from "../typed/machine.js";
import type { Expression, Place } from "../typed/program.js";
import { type CType, isScalar, type Variable } from "../typed/types.js";
import { attributeNamed } from "./attributes.js";
import type { Body } from "./body.js";
import { constant, elementOf, memberOf, placeOf } from "./build.js";
import type { Context } from "./context.js";
import { elaborateTypeName } from "./declarators.js";
import { elaborateEffects } from "./expression.js";
import { Footprint } from "./footprint.js";
import { completedType, elaborateInitialiser, entriesOf, type Filling, isFull } from "./initialisers.js";
import type { Step } from "./linker.js";
import { savedValue, unordered } from "./operands.js";
import { scramblePadding } from "./padding.js";
import { initialisePermanent } from "./permanents.js";
import { refusalOf } from "./refusal.js";
import { sizeExpression } from "./sizes.js";
import { requireComplete } from "./types.js";
import { approximate, storeValue, type Value } from "./values.js";

/** The part of an object that some steps lead to. */
export function partAt({ machine }: Context, object: Place, path: readonly Step[]): Place {
  const index = (step: bigint): Expression =>
    constant(step < 2n ** 31n ? INT : machine.difference, step, object.position);
  return path.reduce(
    (outer, step) => (typeof step === "bigint" ? elementOf(outer, index(step)) : memberOf(outer, step)),
    object,
  );
}

export function isZero(value: Value): boolean {
  return value.kind === "constant" && value.value === 0n;
}

function clear(context: Context, place: Place): void {
  const { type, position } = place;
  if (isScalar(type)) storeValue(context, place, constant(type, 0n, position), true);
  else {
    const size = sizeExpression(context, type, position);
    context.emit({ kind: "fill", to: place, size, byte: constant(BYTE, 0n, position), isInitial: true });
  }
}

/** Emits what evaluates an initialiser and stores its values in a variable that has been declared. */
function initialise(context: Context, variable: Variable, filling: Filling): void {
  const place = placeOf(variable, variable.position);
  const entries = entriesOf(filling);
  // The elements of a range share one value, which is evaluated once.
  const operands = [...new Set(entries.map(({ value }) => value))];
  const footprint = new Footprint(context);
  for (const { statements, result } of operands) {
    footprint.run(statements);
    if (result.kind !== "nothing") footprint.use(result);
  }
  if (footprint.reads.has(variable))
    approximate(context, place, `reads "${variable.name}" in its own initialiser`, true);
  const results = unordered(context, operands);
  const isShared = operands.length < entries.length;
  const values = new Map(
    operands.map((each, index) => [each, isShared ? savedValue(context, results[index]) : results[index]]),
  );
  const isCleared = !isFull(filling);
  if (isCleared) clear(context, place);
  // Only a pointer can show padding.
  else if (footprint.isExposed(variable))
    scramblePadding(
      context,
      place,
      entries.map(({ path }) => partAt(context, place, path)),
    );
  for (const { path, value } of entries) {
    const stored = values.get(value) as Expression | Place;
    if (!isCleared || !isZero(stored)) storeValue(context, partAt(context, place, path), stored, true);
  }
}

/** The attribute `cleanup(f)` stands for the call `f(&name)`. */
function noteCleanup(context: Context, body: Body, variable: Variable, { tokens, position }: Syntax.Attribute): void {
  const [callee, operand] = [tokens[0]?.text ?? "", variable.name].map(
    (name) => ({ kind: "name", name, position }) as const,
  );
  const args = [{ kind: "address", operand, position } as const];
  const call = {
    kind: "call",
    callee,
    args,
    text: `${callee.name}(&${variable.name})`,
    end: position,
    position,
  } as const;
  body.cleanups.set(variable, context.capture(() => elaborateEffects(context, call)).statements);
}

/** Declares a variable of a block. */
export function declareLocal(
  context: Context,
  body: Body,
  { name: { text: name, position }, initialiser, start = position, end }: Syntax.InitDeclarator,
  type: CType,
  attributes: readonly Syntax.Attribute[],
): Variable {
  const variable: Variable = { name, fullName: name, type, position, storage: "local" };
  context.bind(name, { kind: "variable", variable });
  const cleanup = attributeNamed(attributes, "cleanup");
  if (refusalOf(type) && !initialiser && !cleanup) return variable;
  body.variables.push(variable);
  context.guarded(position, () => {
    context.position = start;
    const filling = initialiser && elaborateInitialiser(context, type, initialiser);
    if (filling) variable.type = completedType(filling);
    requireComplete(variable.type, position);
    context.position = position;
    context.emit({ kind: "declare", variable, isInitialised: filling !== undefined, ...(!filling && end && { end }) });
    body.block.variables.push(variable);
    context.position = start;
    if (filling) initialise(context, variable, filling);
    if (cleanup) noteCleanup(context, body, variable, cleanup);
  });
  if (initialiser && type.kind === "array" && typeof type.length === "object" && !isEmptyList(initialiser))
    throw new InputError("an array of variable length cannot have an initialiser", start);
  return variable;
}

function isEmptyList(initialiser: Syntax.Initialiser): boolean {
  return initialiser.kind === "list" && initialiser.items.length === 0;
}

function localLiteral(context: Context, body: Body, filling: Filling, position: Position): Variable {
  const variable = context.unnamed("local", completedType(filling), position);
  context.emit({ kind: "declare", variable, isInitialised: true });
  if (context.isEvaluated) body.block.variables.push(variable);
  initialise(context, variable, filling);
  return variable;
}

export function elaborateCompoundLiteral(
  context: Context,
  { type: name, list, position }: Syntax.Of<"literal">,
): Place {
  const { body } = context;
  const type = elaborateTypeName(context, name);
  if (body && !context.isConstant)
    return placeOf(localLiteral(context, body, elaborateInitialiser(context, type, list), position), position);
  const variable = context.unnamed("literal", type, position);
  initialisePermanent(context, variable, list);
  return placeOf(variable, position);
}
