// How objects begin and end.
import {
  add,
  and,
  type ChoiceSite,
  FALSE,
  fill,
  implies,
  int,
  ite,
  not,
  or,
  type Position,
  type Statement,
  store,
  type Term,
  TRUE,
  within,
} from "@dtinv/core";
import { type Address, NULL, rooted, STRAY, startOf } from "../../memory/addresses.js";
import { equal, Linear } from "../../memory/linear.js";
import type { MemoryObject } from "../../memory/objects.js";
import { nameOf } from "../../memory/paths.js";
import type { Region } from "../../memory/regions.js";
import { BYTE } from "../../typed/machine.js";
import type { ScalarType } from "../../typed/types.js";
import { type CType, spellType, type Variable } from "../../typed/types.js";
import { Stores } from "../state/contents.js";
import { encodePointer } from "../state/encoding.js";
import { Extents, gaugeOf } from "../state/extents.js";
import type { Value } from "../state/pointers.js";
import { addressesOf, byCase, type Pointer, pointerTo, whenKind } from "../state/pointers.js";
import { layoutOf, type Tally, valuePath } from "../state/slots.js";
import { commit, save } from "../values/access.js";
import { FLOATING, measured, pointerOf } from "../values/expressions.js";
import { requireSet, UNKNOWN_POINTER } from "../values/guards.js";
import { sizeAt, spotOfVariable } from "../values/places.js";
import type { Code, Of } from "./code.js";

export function setVariable(code: Code, variable: Variable, value: Value, position: Position): void {
  save(code, spotOfVariable(code, variable), { type: variable.type as ScalarType, position }, value, "initialise");
}

/** Sets a tally, for one instance if it has a cell for each. */
function setTally(
  { slots, output }: Code,
  { region: { object }, block }: Address,
  tally: Tally,
  value: Term,
  when = TRUE,
): void {
  const target = slots.tally(object, tally);
  const old = output.term(target);
  output.assign(target, ite(when, old.sort === "Array" ? store(old, block.term(), value) : value, old));
}

/** Makes a new instance of an object, and returns its address. `size` is needed only if it is not constant. */
export function begin(code: Code, object: MemoryObject, size: () => Linear): Address {
  const { slots, output, activation } = code;
  const now = (tally: Tally): Term => slots.now(slots.tally(object, tally));
  if (object.instances === "many") {
    output.assign(slots.tally(object, "count"), add(now("count"), int(1)));
    output.assign(slots.tally(object, "own"), now("count"));
  } else if (object.instances === "successive")
    output.assign(slots.tally(object, "own"), ite(now("exists"), now("own"), add(now("own"), int(1))));
  const address = activation.startOf(object);
  if (object.mayDangle && object.instances === "many") setTally(code, address, "ended", int(0));
  else if (object.mayDangle) setTally(code, address, "exists", TRUE);
  const gauge = gaugeOf(object);
  if (!gauge?.unit) return address;
  const bytes = size().plus(-gauge.base);
  setTally(code, address, "length", bytes.quotient(gauge.unit).term());
  if (gauge.hasRest) setTally(code, address, "rest", bytes.remainder(gauge.unit).term());
  return address;
}

/** Makes the instance of a variable that its name stands for. */
export function beginVariable(code: Code, variable: Variable): MemoryObject | undefined {
  const object = code.activation.objectOf(variable);
  if (!object) return undefined;
  // Its variables are numbered in the order of the source's declarations.
  code.slots.variablesIn(object.root);
  begin(code, object, () => sizeAt(code, variable.type));
  return object;
}

function end(code: Code, address: Address, when = TRUE): void {
  const { mayDangle, instances } = address.region.object;
  if (!mayDangle) return;
  if (instances === "many") setTally(code, address, "ended", int(1), when);
  else setTally(code, address, "exists", FALSE, when);
}

export function release(code: Code, objects: readonly (MemoryObject | undefined)[]): void {
  for (const object of objects) if (object?.mayDangle) end(code, code.activation.startOf(object));
}

/** The statements that set all the instances of a leaf to zero, or to one pointer. */
export function zeroed({ slots }: Code, leaf: Region, pointer: Pointer = pointerTo(NULL)): Statement[] {
  const cell = leaf.type.kind === "pointer" && !leaf.isBytes ? encodePointer(leaf, pointer) : {};
  return (leaf.isTable ? [] : slots.componentsOf(leaf)).map((component) => {
    const value = cell[component] ?? int(0);
    return { kind: "assign", target: slots.of(leaf, component), value: leaf.isIndexed ? fill(value) : value };
  });
}

/** Where the first contents of a leaf are chosen. */
export function siteFor(leaf: Region, site: Omit<ChoiceSite, "name">): ChoiceSite {
  const { object } = leaf;
  const type: CType = leaf.isBytes ? BYTE : leaf.type;
  const isWhole = leaf === object.root && !leaf.isIndexed && object.variable !== undefined;
  const part = isWhole ? {} : { isPart: true, layout: layoutOf(leaf) };
  return { type: spellType(type), ...site, name: valuePath(object.root, nameOf(object), leaf), ...part };
}

/** The statements that leave an object with whatever its memory held. A failing run can choose each integer in it, but no pointer. */
export function unset(code: Code, object: MemoryObject, site: Omit<ChoiceSite, "name">): Statement[] {
  const { slots, inputs, output } = code;
  return object.root.leaves.flatMap((leaf): Statement[] => {
    const others = zeroed(code, leaf, pointerTo(STRAY));
    if (!slots.componentsOf(leaf).includes("value")) return others;
    const target = slots.of(leaf, "value");
    const own: Statement =
      leaf.type.kind === "floating" && !leaf.isBytes
        ? {
            kind: "approximate",
            target,
            range: output.builder.variables[target].range,
            reason: FLOATING,
            position: site.position,
          }
        : inputs.contents(leaf, "value", siteFor(leaf, site));
    return [...others.filter((each) => each.kind === "assign" && each.target !== target), own];
  });
}

export function declare(code: Code, { variable, isInitialised, end: settable }: Of<"declare">): void {
  const { output, activation } = code;
  const object = beginVariable(code, variable);
  // The contents of many instances are chosen at once, before the first.
  if (!object || object.instances === "many") return;
  const isUsers = activation.context.callee?.origin === "file";
  const site = { kind: "local", position: variable.position, end: isUsers ? settable : undefined } as const;
  // An initialiser stores single cells, and a run may read no array that was never set.
  const arrays = object.root.leaves.filter((leaf) => leaf.isIndexed);
  const statements = isInitialised ? arrays.flatMap((leaf) => zeroed(code, leaf)) : unset(code, object, site);
  for (const statement of statements) output.emit(statement);
}

/** Says again that a new block is zero, so that a proof needs no fact about the blocks that are still to come. */
function zeroInstance(code: Code, { region, block }: Address): void {
  const stores = new Stores(code.slots);
  for (const leaf of region.leaves.filter(({ count, isBytes }) => count === 1n && !isBytes)) {
    const cell = leaf.type.kind === "pointer" ? encodePointer(leaf, pointerTo(NULL)) : {};
    stores.cell({ ...startOf(region.object, block), region: leaf }, TRUE, cell);
  }
  commit(code, stores);
}

/** The statements that give a block on the heap its first contents. */
export function firstContents(code: Code, object: MemoryObject): Statement[] {
  const { origin, isZeroed, root, position } = object;
  if (isZeroed) return root.leaves.flatMap((leaf) => zeroed(code, leaf));
  return unset(
    code,
    object,
    origin.kind === "heap" ? { kind: "heap", position, end: origin.end } : { kind: "local", position },
  );
}

export function allocate(code: Code, step: Of<"allocate">): void {
  const object = code.activation.context.objects.get(step) as MemoryObject;
  const size = measured(code, step.size, gaugeOf(object)?.unit);
  const address = begin(code, object, () => size);
  if (object.instances !== "many") for (const statement of firstContents(code, object)) code.output.emit(statement);
  else if (object.isZeroed) zeroInstance(code, address);
  setVariable(code, step.result, pointerTo(address), step.position);
}

/** Lets code that is not followed free any block that has escaped. */
export function freeUnknown(code: Code, reason: string, position: Position): void {
  const { facts, slots, output } = code;
  for (const object of facts.escaped) {
    if (object.variable || !object.mayDangle) continue;
    const target = slots.tally(object, object.instances === "many" ? "ended" : "exists");
    output.blur(target, { reason, position, usual: output.term(target) });
  }
}

export function free(code: Code, { pointer: given, position }: Of<"free">): void {
  const { output, slots } = code;
  const pointer = pointerOf(code, given);
  const targets = addressesOf(pointer);
  const extents = new Extents(slots);
  const isBlock = (address: Address): Term => {
    const { variable, isEndless, isArgument } = address.region.object;
    const isStart = isEndless ? TRUE : equal(rooted(address).offset, Linear.ZERO);
    return variable || isArgument ? FALSE : and(extents.whenAlive(address), isStart);
  };
  requireSet(code, whenKind(pointer, "stray", "function"), position);
  const isValid = and(...targets.map(({ aim, when }) => implies(when, isBlock(aim))));
  output.require("lifetime", isValid, position, "what is freed is a block that exists");
  const isFromOutside = or(
    whenKind(pointer, "foreign"),
    ...targets.filter(({ aim }) => aim.region.object.isEndless).map(({ when }) => when),
  );
  const reason = "frees memory that may be no block";
  if (output.rules.checks.has("lifetime")) output.limit(isFromOutside, reason, position);
  else output.caveat(not(isFromOutside), reason, position);
  const isForeign = output.keep(whenKind(pointer, "foreign"));
  for (const { aim, when } of targets) if (!aim.region.object.variable) end(code, aim, when);
  output.when(isForeign, () => freeUnknown(code, UNKNOWN_POINTER, position));
}

export function measure(code: Code, { result, pointer: given, position }: Of<"measure">): void {
  const { output, slots } = code;
  const type = output.rules.machine.size;
  const range = output.rangeFor(type);
  const term = byCase(pointerOf(code, given), ({ aim, when }) => {
    const size = aim.kind === "address" ? new Extents(slots).sizeOf(aim) : undefined;
    if (size && aim.kind === "address") return size.minus(rooted(aim).offset).term();
    const isUnknown = aim.kind === "address" || aim.kind === "foreign";
    return isUnknown
      ? output.approximate({ reason: "depends on a size that is not known", position, range, when })
      : int(0);
  });
  output.assume(within(term, range), true);
  setVariable(code, result, { term, type }, position);
}
