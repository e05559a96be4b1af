// The state in which a driver has to call a function that is verified by itself.
import type { EntryAddress, EntryState, SourceRun } from "@dtinv/core";
import type { MemoryObject } from "../interpret/index.js";
import { isPermanent, spellType } from "../typed/types.js";
import type { Filling } from "./inputs.js";
import type { Naming } from "./naming.js";
import type { Subject } from "./subject.js";
import { type Extent, extentOf } from "./values.js";

/** A driver asks for no block of more bytes than this. */
const LARGEST_BLOCK = 1n << 30n;

/** Whether an object exists before the entry's body starts. */
export function isOfEntry({ origin }: MemoryObject): boolean {
  if (origin.kind !== "variable") return origin.kind === "outside";
  return origin.variable.storage === "parameter" || isPermanent(origin.variable);
}

/** How to call the entry, whatever the state. */
export function signatureOf({ entry }: Subject): Pick<EntryState, "name" | "returnsInteger" | "parameters"> {
  return {
    name: entry.name,
    returnsInteger: entry.type.returns.kind === "integer",
    parameters: entry.parameters.map(({ name, type }) => ({ name, type: spellType(type) })),
  };
}

/** The bytes that a driver allocates for a block. With the `bounds` check they are just the valid ones, so that a sanitizer sees an overrun. */
function allocationFor(object: MemoryObject, { program }: Subject): Extent {
  const isExact = program.rules.checks.has("bounds");
  const extent = extentOf(object, isExact ? undefined : object.touched());
  return extent[1] - extent[0] > LARGEST_BLOCK ? (object.touched() ?? [0n, 0n]) : extent;
}

/** The entry's state, from what a run has read of it. */
export function entryState(
  fillings: readonly Filling[],
  naming: Naming,
  subject: Subject,
): Pick<SourceRun, "entry" | "obstacle"> {
  const blocks: MemoryObject[] = [];
  let obstacle: string | undefined;
  const addressIn = (object: MemoryObject, offset: bigint): EntryAddress => {
    const { origin } = object;
    if (origin.kind === "function") return { base: origin.callee.name, offset };
    if (origin.kind !== "variable") {
      if (!blocks.includes(object)) blocks.push(object);
      return { base: blocks.indexOf(object), offset };
    }
    const { name, storage } = origin.variable;
    const isHidden = storage === "global" && subject.entry.parameters.some((each) => each.name === name);
    if (storage === "static" || storage === "literal" || isHidden)
      obstacle ??= `depends on "${name}", which no driver can name`;
    return { base: name, offset };
  };
  const cells = fillings.flatMap(({ object, reads }) =>
    reads.map(({ offset, type, value }) => ({
      name: naming.lvalueText(object, offset, type),
      address: addressIn(object, offset),
      bits: 8 * Number(type.size),
      ...(type.kind === "integer" && { type: type.name }),
      value: typeof value === "bigint" ? value : value.object ? addressIn(value.object, value.offset) : 0n,
    })),
  );
  const extents = blocks.map((object) => allocationFor(object, subject));
  return { entry: { ...signatureOf(subject), blocks: extents, cells }, obstacle };
}
