import { type Address, type Aim, isAlike } from "./addresses.js";
import { Linear } from "./linear.js";

/** The numbers that an address is made of. */
export const NUMBERS = ["block", "instance", "start", "offset"] as const;

/** How far an offset that varies moves at a time: by whole elements of its anchor, or else by bytes. */
function stepOfOffset({ region, offset }: Address): bigint {
  return offset.hasFixedRemainder(region.unit) ? region.unit : 1n;
}

/** An address with no more said of its numbers than a stored pointer keeps. */
function stored(address: Address): Address {
  const coarse = (number: Linear): Linear => (number.isConstant ? number : Linear.any());
  const { block, instance, start, offset } = address;
  return {
    ...address,
    block: coarse(block),
    instance: coarse(instance),
    start: coarse(start),
    offset: offset.isConstant ? offset : Linear.any(offset.constant, stepOfOffset(address)),
  };
}

/** Whether each address of one aim is one of another that is like it. */
export function includes(known: Address, other: Address): boolean {
  const hasSources = (other.sources ?? []).every((source) => known.sources?.includes(source));
  return hasSources && NUMBERS.every((name) => known[name].includes(other[name]));
}

/** Adds an aim to a list, in which none is like another, and says whether that has changed the list. */
export function admit(aims: Aim[], aim: Aim): boolean {
  const index = aims.findIndex((known) => isAlike(known, aim));
  const known = aims[index];
  if (!known) {
    aims.push(aim.kind === "address" ? stored(aim) : aim);
    return true;
  }
  if (known.kind !== "address" || aim.kind !== "address" || includes(known, aim)) return false;
  const sources = [...new Set([...(known.sources ?? []), ...(aim.sources ?? [])])];
  const joined = { ...known, sources: sources.length > 0 ? sources : undefined };
  for (const name of NUMBERS) joined[name] = known[name].join(aim[name]);
  aims[index] = stored(joined);
  return true;
}

/** The aims that lead into objects. */
export function addressesIn(aims: readonly Aim[]): Address[] {
  return aims.filter((aim) => aim.kind === "address");
}
