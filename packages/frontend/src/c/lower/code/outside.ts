// The steps that stand for what the program does not say: inputs, approximations, and code without a body.
import { asBool, asInt, int, type Term, TRUE } from "@dtinv/core";
import type { Step } from "../../contracts/steps.js";
import { type Aim, FOREIGN, NULL, retargeted, startOf } from "../../memory/addresses.js";
import { addressesIn } from "../../memory/aims.js";
import { Linear } from "../../memory/linear.js";
import { callBehind } from "../../memory/pass.js";
import { isScalar, rangeOf, spellType, type Variable } from "../../typed/types.js";
import type { Approximation } from "../state/output.js";
import { either, isPointer, type Pointer, pointerTo } from "../state/pointers.js";
import { pointerOf, scalarOf } from "../values/expressions.js";
import { anyOf, anyValue, blurLeaf, blurObjects, writeUnknown } from "../values/unknown.js";
import type { Code, Of } from "./code.js";
import { begin, freeUnknown, setVariable, siteFor, zeroed } from "./objects.js";

/** Gives a variable of any type a value that is not known. */
export function setToAny(code: Code, variable: Variable, approximation: Approximation): void {
  const { type } = variable;
  const { reason, position } = approximation;
  if (isScalar(type)) setVariable(code, variable, anyValue(code, type, approximation), position);
  else for (const leaf of code.activation.addressOf(variable).region.leaves) blurLeaf(code, leaf, reason, position);
}

/** A pointer that is null, or leads to new memory. For a proof it may also lead into what has escaped. */
function chosenPointer(code: Code, step: Of<"choose">, name: string, isSet: Term): Pointer {
  const { position, result } = step;
  const object = code.activation.context.objects.get(step);
  if (!object || result.type.kind !== "pointer") return either(isSet, pointerTo(FOREIGN), pointerTo(NULL));
  const reason = `depends on what "${name}" points to`;
  begin(code, object, () => Linear.ZERO);
  for (const leaf of object.root.leaves) {
    const isInteger = leaf.isBytes || leaf.type.kind === "integer";
    if (!isInteger) blurLeaf(code, leaf, reason, position);
    else {
      for (const statement of zeroed(code, leaf)) code.output.emit(statement);
      code.output.emit(code.inputs.contents(leaf, "value", siteFor(leaf, { kind: "heap", position: object.position })));
    }
  }
  const own = pointerTo(retargeted(startOf(object), result.type.target));
  return either(isSet, anyOf(code, [own, pointerTo(FOREIGN)], { reason, position, usual: int(0) }), pointerTo(NULL));
}

export function choose(code: Code, step: Of<"choose">): void {
  const { result, source, position } = step;
  const { type } = result;
  const { name, call, end } = callBehind(code.activation.context, step);
  const site = { kind: source, name, position: call, end, type: spellType(type) };
  if (type.kind === "integer") {
    const range = step.range ?? rangeOf(type);
    const named = source === "allocation" ? { kind: source, name: `${name}() != NULL`, position: call, end } : site;
    const term = code.inputs.result(source === "scanned" ? { ...site, name: `${name}() argument` } : named, range);
    setVariable(code, result, { term, type, range }, position);
  } else if (type.kind === "pointer") {
    const isSet = code.inputs.result({ ...site, name: `${name}() != NULL` }, [0n, 1n]);
    setVariable(code, result, chosenPointer(code, step, name, asBool(isSet)), position);
  } else setToAny(code, result, { reason: `depends on the result of "${name}"`, position });
}

export function approximate(code: Code, { result, range, usual, reason, position }: Of<"approximate">): void {
  const value = usual && scalarOf(code, usual);
  const isNumber = value && !isPointer(value) && result.type.kind === "integer";
  setToAny(code, result, { reason, position, range, usual: isNumber ? asInt(value.term) : undefined });
}

/** Code without a body, and what it is given. */
export interface Foreign extends Pick<Of<"outside">, "name" | "writes" | "mayKeep" | "position"> {
  readonly given: readonly Aim[];
}

export function runOutside(code: Code, step: Step, { name, writes, mayKeep, position, given }: Foreign): void {
  const { facts, output } = code;
  if (facts.callsBack.has(step)) output.limit(TRUE, `lets "${name}" call a function of the file`, position);
  if (writes === "nothing") return;
  const reason = `depends on what "${name}" writes`;
  const reached = facts.reachableFrom(addressesIn(given).map(({ region }) => region.object));
  const held = [...given, ...[...reached].flatMap(({ root }) => root.leaves.flatMap(({ aims }) => aims))];
  const isUnknown =
    writes === "everything" || held.includes(FOREIGN) || [...reached].some(({ isEndless }) => isEndless);
  if (isUnknown) writeUnknown(code, TRUE, reason, position, mayKeep);
  else blurObjects(code, reached, reason, position, mayKeep);
  if (writes === "everything" && output.rules.checks.has("lifetime"))
    freeUnknown(code, `depends on what "${name}" frees`, position);
}

export function outside(code: Code, step: Of<"outside">): void {
  const given = step.pointers.flatMap((pointer) => pointerOf(code, pointer).map(({ aim }) => aim));
  runOutside(code, step, { ...step, given });
}
