// The state in which a run starts.
import { and, asBool, type ChoiceSite, implies, int, le, not, type Term, TRUE, within } from "@dtinv/core";
import type { Step } from "../../contracts/steps.js";
import { type Address, type Aim, locate, NULL, shifted, startOf } from "../../memory/addresses.js";
import { Linear } from "../../memory/linear.js";
import type { MemoryObject } from "../../memory/objects.js";
import { pathOf, withoutSubscripts } from "../../memory/paths.js";
import type { Region } from "../../memory/regions.js";
import { CHAR } from "../../typed/machine.js";
import type { Variable } from "../../typed/types.js";
import { Stores } from "../state/contents.js";
import { encodePointer } from "../state/encoding.js";
import { Extents, gaugeOf } from "../state/extents.js";
import { addressesOf, type Pointer, pointerTo, under } from "../state/pointers.js";
import { commit } from "../values/access.js";
import { blurLeaf } from "../values/unknown.js";
import type { Code } from "./code.js";
import { begin, beginVariable, siteFor, zeroed } from "./objects.js";

/** Linux gives a program far fewer bytes of arguments than this. */
const MOST_ARGUMENT_CELLS = 1n << 30n;

type Where = Omit<ChoiceSite, "name">;

/** An address with a chosen value for each of its numbers that varies. */
function chosenAddress({ inputs, facts }: Code, aim: Address, path: string, where: Where, isOwn: boolean): Address {
  const leader = [...facts.outside.sources.values()].find(
    ({ object, isLeader }) => isLeader && object === aim.region.object,
  );
  const chosen = (number: Linear, name: string): Linear =>
    number.isConstant
      ? number
      : Linear.of(inputs.part({ ...where, name }))
          .times(number.step)
          .plus(number.constant);
  const offset = chosen(aim.offset, isOwn && leader ? `${path} - ${leader.path}` : `index of ${path}`);
  return { ...aim, instance: chosen(aim.instance, `row of ${path}`), offset };
}

/** A pointer of the entry. It leads to its first aim unless another is chosen. */
function chosenPointer(code: Code, leaf: Region, aims: readonly Aim[], where: Where): Pointer {
  const path = pathOf(leaf);
  const flag = (name: string): Term => asBool(code.inputs.part({ ...where, name }, [0n, 1n]));
  const isSet = aims.includes(NULL) ? flag(`${path} != NULL`) : TRUE;
  const places = aims
    .filter((aim) => aim !== NULL)
    .map((aim, i) => {
      if (aim.kind !== "address") return { aim, when: TRUE };
      const when = i === 0 ? TRUE : flag(`${path} is in ${withoutSubscripts(pathOf(aim.region))}`);
      return { aim: chosenAddress(code, aim, path, where, i === 0), when };
    });
  const somewhere = places.reduce<Pointer>(
    (earlier, { aim, when }) => [...under(not(when), earlier), ...under(when, pointerTo(aim))],
    [],
  );
  for (const { aim, when } of addressesOf(somewhere))
    code.output.assume(implies(and(isSet, when), whenInPlace(code, aim)));
  return [...under(isSet, somewhere), ...under(not(isSet), pointerTo(NULL))];
}

/** When a pointer that a caller can make has an address: within its window and its object, or just past them. */
function whenInPlace({ slots }: Code, address: Address): Term {
  const { region, instance } = address;
  const count = region.isRepeated ? region.parent?.count : undefined;
  const isInstance = count === undefined ? TRUE : within(instance.term(), [0n, count - 1n]);
  return and(isInstance, new Extents(slots).whenInWindow(address, Linear.ZERO));
}

function choosePointers(code: Code, leaf: Region, where: Where): void {
  const { facts, inputs, output, slots } = code;
  if (leaf.isIndexed) {
    const site = siteFor(leaf, where);
    for (const component of slots.componentsOf(leaf))
      output.emit(inputs.contents(leaf, component, { ...site, name: `${site.name}$${component}` }));
    return;
  }
  const pointer = chosenPointer(code, leaf, facts.outside.firstAimsOf(leaf), where);
  const stores = new Stores(slots);
  stores.cell({ ...startOf(leaf.object), region: leaf }, TRUE, encodePointer(leaf, pointer));
  commit(code, stores);
  inputs.pointers.set(leaf, pointer);
}

/** Lets a run choose the first contents of an object, as far as a harness could supply them. */
function leaveArbitrary(code: Code, object: MemoryObject, where: Where): void {
  const { output, inputs, facts } = code;
  const isStatic = object.variable?.storage === "static";
  const { position } = where;
  for (const leaf of object.root.leaves) {
    if (object.isEndless && !leaf.isRead && !leaf.isChanged) continue;
    const isPointer = leaf.type.kind === "pointer" && !leaf.isBytes;
    const name = withoutSubscripts(pathOf(leaf));
    if (isStatic)
      blurLeaf(code, leaf, `depends on the static "${name}", which earlier calls may have changed`, position);
    else if (leaf.isBytes || leaf.type.kind === "integer") {
      for (const statement of zeroed(code, leaf)) output.emit(statement);
      output.emit(inputs.contents(leaf, "value", siteFor(leaf, where)));
    } else if (isPointer && leaf.aims.length > 0 && facts.task.approach.start === "contract" && leaf.isRead)
      choosePointers(code, leaf, where);
    else blurLeaf(code, leaf, `depends on "${name}", whose first value is not known`, position);
  }
}

function startPermanent(code: Code, object: MemoryObject): void {
  const { facts, output, slots } = code;
  const { program, approach } = facts.task;
  const variable = object.variable as Variable;
  const { position, name } = variable;
  const initialiser = program.permanents.get(variable);
  if (gaugeOf(object)?.unit) {
    const reason = `depends on the length of "${name}", which the file does not give`;
    output.blur(slots.tally(object, "length"), { reason, position });
  }
  if (!facts.startsArbitrary(object)) {
    for (const statement of object.root.leaves.flatMap((leaf) => zeroed(code, leaf))) output.emit(statement);
    code.lower(code, initialiser as readonly Step[]);
  } else
    leaveArbitrary(code, object, {
      kind: approach.start === "contract" && facts.task.entry.name !== "main" ? "argument" : "extern",
      position,
    });
}

/** Gives their first values to the variables that exist for the whole run. `code` is that of the outermost context. */
export function startPermanents(code: Code): void {
  const { facts, activation } = code;
  for (const variable of facts.task.program.permanents.keys()) {
    const object = activation.objectOf(variable);
    if (object) startPermanent(code, object);
  }
}

/** The row behind `argv` has one pointer more than `argc` counts. That of the strings has some length, and ends in a zero. */
function startArguments(code: Code, object: MemoryObject): void {
  const { facts, output, slots, activation } = code;
  const { position, root } = object;
  const reason = "depends on the program's arguments";
  const [count, vector] = facts.task.entry.parameters.map((parameter) => activation.objectOf(parameter)?.root);
  const isCounted =
    count?.type.kind === "integer" &&
    vector?.aims.some((aim) => aim.kind === "address" && aim.region.object === object);
  const last = isCounted
    ? slots.now(slots.of(count, "value"))
    : output.approximate({ reason, position, range: [0n, MOST_ARGUMENT_CELLS] });
  const unit = gaugeOf(object)?.unit ?? 1n;
  begin(code, object, () => Linear.of(last).plus(1n).times(unit));
  for (const leaf of root.leaves) blurLeaf(code, leaf, reason, position);
  const end = locate(shifted(startOf(object), Linear.of(last)), CHAR);
  if (unit !== 1n || end.kind === "misfit") return;
  const stores = new Stores(slots);
  stores.number(end, TRUE, { term: int(0), type: CHAR });
  commit(code, stores);
}

/** Gives their first values to the entry's parameters, and to the memory from outside. */
export function startEntry(code: Code): void {
  const { facts, output, slots } = code;
  const { parameters, name, start } = facts.task.entry;
  for (const parameter of parameters) {
    const object = beginVariable(code, parameter) as MemoryObject;
    const { position } = parameter;
    leaveArbitrary(
      code,
      object,
      name === "main" ? { kind: "parameter", position, end: start } : { kind: "argument", position },
    );
    const isCount = name === "main" && parameter === parameters[0] && parameters[1]?.type.kind === "pointer";
    if (isCount && parameter.type.kind === "integer")
      output.assume(le(int(0), slots.now(slots.of(object.root, "value"))));
  }
  const reason = "may start with pointers that overlap in a way that is not followed";
  if (facts.outside.isPartial) output.leaveOpen({ kind: "limit", position: start, text: `no run ${reason}` }, reason);
  for (const object of facts.objects) {
    if (object.isArgument) startArguments(code, object);
    if (object.origin.kind !== "outside") continue;
    begin(code, object, () => Linear.ZERO);
    leaveArbitrary(code, object, { kind: "argument", position: object.position });
  }
}
