import { asInt, InputError, type Term } from "@dtinv/core";
import { type Meaning, type Range, type Thing, typed } from "../../../meaning.js";
import type { Lowering } from "../lower/lowering.js";
import { advanced, distance, elementsOf, isSet, memberOf, noteWalk, sameAddress } from "../lower/pointers.js";
import { NULL, type Region, STRAY } from "../lower/regions.js";
import {
  isInteger,
  isPointer,
  isStruct,
  type Place,
  type Pointer,
  pointerInto,
  type Target,
  type Value,
} from "../lower/values.js";
import { isCompatible, pathToMember, rangeOf } from "../types.js";

/** A pointer in a formula. Following it checks nothing, as in ACSL. */
export class PointerThing implements Thing {
  /** With `offsets`, it stands for the pointers at each of those distances. */
  constructor(
    private readonly lowering: Lowering,
    readonly pointer: Pointer,
    readonly offsets?: Range,
  ) {}

  spread(range: Range): Thing {
    if (this.offsets) throw new InputError("a range of ranges is not supported");
    noteWalk(this.pointer);
    return new PointerThing(this.lowering, this.pointer, range);
  }

  truth(): Term {
    return isSet(this.pointer);
  }

  plus(count: Term): Thing {
    return new PointerThing(this.lowering, advanced(this.pointer, count), this.offsets);
  }

  target(): Thing | undefined {
    const { targets, type } = this.pointer;
    const regions = targets.filter((target): target is Target<Region> => target.pointee.kind === "region");
    const isKnown = targets.every(
      ({ pointee }) =>
        pointee === NULL || pointee === STRAY || (pointee.kind === "region" && isCompatible(pointee.type, type.target)),
    );
    return isKnown ? new PlaceThing(this.lowering, { ...this.pointer, targets: regions }, this.offsets) : undefined;
  }

  private pointerOf(other: Meaning): Pointer | undefined {
    if (other instanceof PointerThing) return other.pointer;
    return "kind" in other && other.kind === "constant" && other.value === 0n ? pointerInto(NULL) : undefined;
  }

  equals(other: Meaning): Term | undefined {
    const pointer = this.pointerOf(other);
    // In ACSL, pointers into different objects differ wherever those lie.
    const isKnown =
      pointer &&
      [this.pointer, pointer].every(
        ({ targets }, side, both) =>
          isNull(both[1 - side]) || targets.every(({ pointee }) => pointee === NULL || pointee.kind !== "nowhere"),
      );
    return isKnown ? sameAddress(this.pointer, pointer) : undefined;
  }

  minus(other: Meaning): Term | undefined {
    const pointer = this.pointerOf(other);
    const regions = new Set(
      [...this.pointer.targets, ...(pointer?.targets ?? [])]
        .map(({ pointee }) => pointee)
        .filter((pointee) => pointee.kind === "region"),
    );
    return pointer && regions.size <= 1 ? distance(this.pointer, pointer).term : undefined;
  }
}

function isNull({ targets }: Pointer): boolean {
  return targets.every(({ pointee }) => pointee === NULL);
}

/** An object in a formula. */
export class PlaceThing implements Thing {
  /** With `offsets`, it stands for the objects at each of those distances. It is read as it was at `moment`. */
  constructor(
    private readonly lowering: Lowering,
    readonly place: Place,
    readonly offsets?: Range,
    private readonly moment = lowering.memory.moment,
  ) {}

  get limits(): Thing["limits"] {
    const type = this.place.type.target;
    return type.kind === "integer" ? rangeOf(type) : undefined;
  }

  value(): Meaning | undefined {
    const { lowering, place, moment } = this;
    const { memory } = lowering;
    const type = place.type.target;
    if (this.offsets) return undefined;
    if (type.kind === "integer") return memory.at(moment, () => memory.integerAt(place, type).term);
    if (type.kind === "pointer")
      return new PointerThing(
        lowering,
        memory.at(moment, () => memory.pointerAt(place, type)),
      );
    return type.kind === "array" ? new PointerThing(lowering, elementsOf(place)) : undefined;
  }

  address(): Thing {
    return new PointerThing(this.lowering, this.place, this.offsets);
  }

  member(name: string): Thing | undefined {
    const type = this.place.type.target;
    const path = type.kind === "struct" ? pathToMember(type, name) : undefined;
    const isPlain = (place: Place | undefined): place is Place => place?.type.target.kind === "struct";
    const part = path?.reduce(
      (outer: Place | undefined, index) => (isPlain(outer) ? memberOf(outer, index) : undefined),
      this.place,
    );
    return part && new PlaceThing(this.lowering, part, this.offsets, this.moment);
  }
}

/** What a value means in a formula. */
export function meaningOf(lowering: Lowering, value: Value): Meaning | undefined {
  if (isInteger(value)) return typed(asInt(value.term), rangeOf(value.type));
  if (isPointer(value)) return new PointerThing(lowering, value);
  return isStruct(value) ? new PlaceThing(lowering, value.at) : undefined;
}
