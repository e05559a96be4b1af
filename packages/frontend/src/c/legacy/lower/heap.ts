import { and, asBool, asInt, divide, eq, implies, int, le, mul, not, type Position, TRUE } from "@dtinv/core";
import { convert } from "../arithmetic.js";
import { sizeOfType } from "../sizes.js";
import type { Expression } from "../syntax.js";
import { arrayOf, BOOL, type CType, innermost, longType, pointerTo, rangeOf, VOID } from "../types.js";
import { integerOf } from "./convert.js";
import { leaveUnset, zero } from "./initialise.js";
import { type Lowering, refuse } from "./lowering.js";
import { lowerOperands } from "./operands.js";
import { either, regionsOf } from "./pointers.js";
import { NULL, type Pointee, Region } from "./regions.js";
import { flatIndex, isPointer, type Pointer, pointerInto, type Value, whenTarget } from "./values.js";

type Call = Expression & { kind: "call" };

/** A failing run may count on an allocation of this many bytes at most. */
const LARGEST_BLOCK = 1n << 30n;

/** Whether an object of a type can hold a pointer to another of the same type. */
function isLinked(type: CType): boolean {
  const seen = new Set<CType>();
  const leadsBack = (part: CType): boolean => {
    if (part.kind === "pointer") return innermost(part.target) === type || leadsBack(part.target);
    if (part.kind === "array") return leadsBack(part.element);
    if (part.kind !== "struct" || seen.has(part)) return false;
    seen.add(part);
    return (part.members ?? []).some((member) => leadsBack(member.type));
  };
  return leadsBack(type);
}

/** Memory from `malloc` takes the type of the first pointer that it is given to. */
export function giveType({ knowledge }: Lowering, region: Region, type: CType, position: Position): void {
  if (region.origin.kind !== "heap" || region.type.kind !== "void") return;
  if (isLinked(type)) refuse(`a linked structure ("${type.name}" on the heap)`, position);
  if (type.kind === "struct" && type.members?.some(({ type: own }) => own.kind === "array" && !own.length))
    refuse("a flexible array member", position);
  region.type = type;
  if (region.parent) region.parent.type = arrayOf(type);
  knowledge.hasGrown = true;
}

/** Whether an argument is `sizeof` one struct or scalar. Such memory is one object, and any other is an array. */
function asksForOne({ args }: Call): boolean {
  const isOne = (arg: Expression): boolean => arg.kind === "literal" && arg.value === 1n;
  const sizes = args.filter((arg) => !isOne(arg));
  return (
    sizes.length === 1 &&
    sizes[0].kind === "literal" &&
    sizes[0].measured !== undefined &&
    sizes[0].measured.kind !== "array"
  );
}

/** The object of an allocation, and the region that its pointer starts at. */
function blockOf(lowering: Lowering, call: Call): { object: Region; first: Region } {
  const { callee, position } = call;
  const origin = { kind: "heap", name: `${callee.name}()`, position } as const;
  const measured = asksForOne(call)
    ? call.args.flatMap((arg) => (arg.kind === "literal" && arg.measured) || [])[0]
    : undefined;
  const object = lowering
    .frameAt(position)
    .context.object(call, "heap", () => new Region(measured ? VOID : arrayOf(VOID), origin));
  return { object, first: measured ? object : object.part("element") };
}

/** `malloc` and `calloc`. Each call is one object, so it must be freed before the call is made again. */
export function allocate(lowering: Lowering, call: Call): Pointer {
  const { builder, memory, rules, knowledge } = lowering;
  const { callee, args, position, end } = call;
  const sizes = lowerOperands(lowering, args.toReversed()).map((size) =>
    asInt(convert(integerOf(size, position), longType(rules.model, false)).term),
  );
  const { object, first } = blockOf(lowering, call);
  knowledge.note(knowledge.used, object);
  const exists = lowering.existenceOf(object);
  lowering.leaveOpenIf(
    builder.term(exists),
    position,
    `calls "${callee.name}" again before it has freed the last block`,
  );
  // SV-COMP's rules have every allocation succeed.
  const succeeds = rules.property ? undefined : lowering.temporary(BOOL, callee.name);
  if (succeeds !== undefined)
    builder.emit({
      kind: "choose",
      target: succeeds,
      range: rangeOf(BOOL),
      site: { kind: "allocation", name: `${callee.name}() != NULL`, position, end },
    });
  const success = succeeds === undefined ? TRUE : asBool(builder.term(succeeds));
  builder.emit({ kind: "assign", target: exists, value: success });
  if (first.type.kind !== "void") {
    const unit =
      sizeOfType(first.type, rules.model) ||
      refuse(`allocating ${first.type.name}, whose size is not known,`, position);
    const bytes = mul(...sizes);
    if (first !== object)
      builder.emit({
        kind: "assign",
        target: memory.variable(first, "length"),
        value: divide("div", bytes, int(unit)),
      });
    else if (bytes.kind !== "constant" || bytes.value !== unit)
      refuse(`using the size of one type for an object of ${first.type.name}`, position);
    builder.caveat(
      implies(success, le(bytes, int(LARGEST_BLOCK))),
      "gets more memory than a machine is sure to have",
      position,
    );
    if (callee.name.endsWith("calloc")) zero(lowering, object);
    else leaveUnset(lowering, object, { kind: "heap", position, end, type: first.type.name });
  }
  return { ...either(success, pointerInto(first), pointerInto(NULL)), type: pointerTo(VOID) };
}

/** `free`. A run that frees anything but a block that exists is no real one. */
export function release(lowering: Lowering, value: Value, position: Position): void {
  const { builder } = lowering;
  if (!isPointer(value)) return;
  if (regionsOf(value).some(({ origin }) => origin.kind === "argument")) refuse("freeing an argument", position);
  const isBlock = (pointee: Pointee): boolean => pointee.kind === "region" && pointee.origin.kind === "heap";
  const reason = "frees what is not a block from malloc";
  builder.caveat(
    whenTarget(value, (pointee) => pointee === NULL || isBlock(pointee)),
    reason,
    position,
  );
  for (const { pointee, when } of value.targets) {
    if (pointee.kind !== "region" || !isBlock(pointee)) continue;
    const exists = lowering.existenceOf(pointee.root);
    builder.caveat(implies(when, and(builder.term(exists), eq(flatIndex(value, pointee), int(0)))), reason, position);
    builder.emit({ kind: "assign", target: exists, value: and(not(when), builder.term(exists)) });
  }
}
