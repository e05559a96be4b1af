import { asInt, int, not, type Term } from "@dtinv/core";
import type { FormulaScope, Meaning, Thing } from "../../formula.js";
import { integerNamed } from "../library/typedefs.js";
import type { Lowering } from "../lower/lowering.js";
import { advanced, distance, elementsOf, memberOf, sameAddress } from "../lower/pointers.js";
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
  whenNull,
} from "../lower/values.js";
import { type Bindings, visible } from "../syntax.js";
import { isCompatible, pathToMember, rangeOf } from "../types.js";

/** A pointer in a formula. Following it checks nothing, as in ACSL. */
class PointerThing implements Thing {
  constructor(
    private readonly lowering: Lowering,
    readonly pointer: Pointer,
  ) {}

  truth(): Term {
    return not(whenNull(this.pointer));
  }

  plus(count: Term): Thing {
    return new PointerThing(this.lowering, advanced(this.pointer, count));
  }

  target(): Thing | undefined {
    const { targets, type } = this.pointer;
    const regions = targets.filter((target): target is Target<Region> => target.pointee.kind === "region");
    const isKnown = targets.every(
      ({ pointee }) =>
        pointee === NULL || pointee === STRAY || (pointee.kind === "region" && isCompatible(pointee.type, type.target)),
    );
    return isKnown ? new PlaceThing(this.lowering, { ...this.pointer, targets: regions }) : undefined;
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
class PlaceThing implements Thing {
  constructor(
    private readonly lowering: Lowering,
    private readonly place: Place,
  ) {}

  value(): Meaning | undefined {
    const { lowering, place } = this;
    const type = place.type.target;
    if (type.kind === "integer") return lowering.memory.integerAt(place, type).term;
    if (type.kind === "pointer") return new PointerThing(lowering, lowering.memory.pointerAt(place, type));
    return type.kind === "array" ? new PointerThing(lowering, elementsOf(place)) : undefined;
  }

  address(): Thing {
    return new PointerThing(this.lowering, this.place);
  }

  member(name: string): Thing | undefined {
    const type = this.place.type.target;
    const path = type.kind === "struct" ? pathToMember(type, name) : undefined;
    const isPlain = (place: Place | undefined): place is Place => place?.type.target.kind === "struct";
    const part = path?.reduce(
      (outer: Place | undefined, index) => (isPlain(outer) ? memberOf(outer, index) : undefined),
      this.place,
    );
    return part && new PlaceThing(this.lowering, part);
  }
}

/** What a value means in a formula. */
export function meaningOf(lowering: Lowering, value: Value): Meaning | undefined {
  if (isInteger(value)) return asInt(value.term);
  if (isPointer(value)) return new PointerThing(lowering, value);
  return isStruct(value) ? new PlaceThing(lowering, value.at) : undefined;
}

/** What names mean in an annotation. */
export function formulaScope(lowering: Lowering, bindings: Bindings): FormulaScope {
  const symbols = visible(bindings);
  const lookup = (name: string): Meaning | undefined => {
    const symbol = symbols.get(name);
    if (name === "\\null" || (name === "NULL" && !symbol)) return new PointerThing(lowering, pointerInto(NULL));
    if (symbol?.kind === "enumerator") return int(symbol.value);
    return symbol?.kind === "variable" ? new PlaceThing(lowering, pointerInto(lowering.objectOf(symbol))) : undefined;
  };
  const rangeOfType = (words: readonly string[]): readonly [bigint, bigint] | undefined => {
    const type = words.every((word) =>
      /^(char|short|int|long|(un)?signed|_Bool|size_t|ptrdiff_t|u?int\d+_t)$/.test(word),
    )
      ? integerNamed(words.join(" "), lowering.rules.model)
      : undefined;
    return type && rangeOf(type);
  };
  return { lookup, rangeOfType, octal: true, alwaysChains: true };
}
