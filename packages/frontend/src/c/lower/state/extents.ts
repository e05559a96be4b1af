// How large each object is, and whether it exists.
import { and, eq, FALSE, int, le, or, select, type Term, TRUE } from "@dtinv/core";
import { type Address, rooted, shifted } from "../../memory/addresses.js";
import { atMost, equal, Linear } from "../../memory/linear.js";
import type { MemoryObject } from "../../memory/objects.js";
import { sizeOfMember } from "../../memory/regions.js";
import { innermost, type Member, sizeOf } from "../../typed/types.js";
import type { Moment, Slots, Tally } from "./slots.js";

/** The greatest power of two that divides a positive number. */
export function powerOfTwoIn(number: bigint): bigint {
  return number & -number;
}

/** How an object's size is kept: it is `base + unit * length`, and `rest` more. */
export interface Gauge {
  readonly base: bigint;
  /** 0 for a constant size. */
  readonly unit: bigint;
  readonly hasRest: boolean;
}

/** Nothing for an object that has no ends. */
export function gaugeOf(object: MemoryObject): Gauge | undefined {
  const { variable, size, root } = object;
  if (variable) {
    const bytes = sizeOf(variable.type);
    const isKnown = bytes !== undefined;
    return { base: bytes ?? 0n, unit: isKnown ? 0n : sizeOf(innermost(variable.type)) || 1n, hasRest: false };
  }
  if (!size || size.isConstant) return size && { base: size.constant, unit: 0n, hasRest: false };
  // Arithmetic that wraps keeps only a congruence modulo a power of two.
  const sure = powerOfTwoIn(size.step);
  const unit = root.isArray ? root.unit : sure;
  const isSure = sure % unit === 0n;
  return { base: isSure ? size.remainder(unit).constant : 0n, unit, hasRest: !isSure };
}

/** The objects of the memory in one state. */
export class Extents {
  constructor(
    private readonly slots: Slots,
    private readonly moment: Moment = slots.now,
  ) {}

  private tally({ region: { object }, block }: Address, tally: Tally): Term {
    const contents = this.moment(this.slots.tally(object, tally));
    return contents.sort === "Array" ? select(contents, block.term()) : contents;
  }

  /** The size of an address's object: of its whole elements, and in all. The size of one instance never changes. */
  private sizes(address: Address): { whole: Linear; total: Linear } | undefined {
    const gauge = gaugeOf(address.region.object);
    if (!gauge) return undefined;
    const present = new Extents(this.slots);
    const length = gauge.unit === 0n ? Linear.ZERO : Linear.of(present.tally(address, "length"));
    const whole = length.times(gauge.unit).plus(gauge.base);
    return { whole, total: gauge.hasRest ? whole.plus(Linear.of(present.tally(address, "rest"))) : whole };
  }

  /** In bytes; nothing if the object has no ends. */
  sizeOf(address: Address): Linear | undefined {
    return this.sizes(address)?.total;
  }

  /** When the bytes from `from` up to `to` lie in an address's object, given that there are some. */
  whenBetween(address: Address, from: Linear, to: Linear): Term {
    const sizes = this.sizes(address);
    if (!sizes) return TRUE;
    const { whole, total } = sizes;
    const endsAtElement = to.remainder(whole.step || 1n).is(0n);
    const reachesRest = whole === total || endsAtElement ? FALSE : atMost(to, total);
    return and(atMost(Linear.ZERO, from), or(atMost(to, whole), reachesRest));
  }

  /** When some bytes from an address lie in its object. */
  whenInObject(address: Address, size: Linear): Term {
    const { offset } = rooted(address);
    return this.whenBetween(address, offset, offset.plus(size));
  }

  /** When some bytes from an address lie in its window, and in its object. */
  whenInWindow(address: Address, size: Linear): Term {
    return and(whenInOwnWindow(address, size), this.whenInObject(address, size));
  }

  /**
   * When the record at an address has a member. It is asked where the member's address would lose that: the address of a
   * member has a window of its own, and all the objects that a pointer to a single one can step to are taken for that one.
   */
  whenHasMember(address: Address, member: Member): Term {
    const { region, window } = address;
    const first = shifted(address, member.offset);
    const size = Linear.of(sizeOfMember(member) ?? 0n);
    if (window) return whenInOwnWindow(first, size);
    const isRow = region.isArray || region.isBytes;
    const staysInside =
      address.offset.is(0n) && region.size !== undefined && member.offset + size.constant <= region.size;
    return isRow || staysInside ? TRUE : this.whenInObject(first, size);
  }

  /** When an address lies just past the end of its object. */
  whenAtEnd(address: Address): Term {
    const size = this.sizeOf(address);
    return size ? equal(rooted(address).offset, size) : FALSE;
  }

  /** When the object of an address still exists. */
  whenAlive(address: Address): Term {
    const { mayDangle, instances } = address.region.object;
    if (!mayDangle) return TRUE;
    if (instances === "many") return eq(this.tally(address, "ended"), int(0));
    const exists = this.tally(address, "exists");
    return instances === "one" ? exists : and(exists, eq(address.block.term(), this.tally(address, "own")));
  }

  /** The same, for an address that may have been made only after this state. */
  whenExisting(address: Address): Term {
    const { mayDangle, instances } = address.region.object;
    const mayBeLater = mayDangle && instances === "many" && this.moment !== this.slots.now;
    return and(this.whenAlive(address), mayBeLater ? le(address.block.term(), this.tally(address, "count")) : TRUE);
  }
}

/** When some bytes from an address lie in its anchor. The anchor of a whole object, or of a flexible member, has no end here. */
function whenInAnchor({ region, start, offset }: Address, size: Linear): Term {
  if (!region.parent) return TRUE;
  const first = start.plus(offset);
  const fits = region.size === undefined ? TRUE : atMost(first.plus(size), Linear.of(region.size));
  return and(atMost(Linear.ZERO, first), fits);
}

/** When some bytes from an address lie in its window, if it has one. */
export function whenInOwnWindow({ window, offset }: Address, size: Linear): Term {
  if (!window) return TRUE;
  const fits = window.size === undefined ? TRUE : atMost(offset.plus(size), Linear.of(window.size));
  return and(atMost(Linear.ZERO, offset), fits);
}

/** When the encoding can follow an access that may validly leave its anchor, since no window confines it. */
export function whenAnchored(address: Address, size: Linear): Term {
  const isFound = address.offset.isConstant && size.isConstant;
  return address.window || isFound ? TRUE : whenInAnchor(address, size);
}
