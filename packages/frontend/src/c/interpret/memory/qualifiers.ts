// Which bytes of a variable are `const` or `volatile`.
import { type CType, hasPart, membersOf, sizeOf } from "../../typed/types.js";

type Qualifier = "isConst" | "isVolatile";

const HAS_ANY = { isConst: new WeakMap<CType, boolean>(), isVolatile: new WeakMap<CType, boolean>() };

function hasAny(type: CType, qualifier: Qualifier): boolean {
  const has = HAS_ANY[qualifier].get(type) ?? hasPart(type, (part) => part[qualifier] === true);
  HAS_ANY[qualifier].set(type, has);
  return has;
}

/**
 * Whether a part with a qualifier holds any of the bytes from `from` up to `to`. Bit-fields do not count, nor does a `const`
 * member of a union, since the same bytes can be written through another member.
 */
export function isQualifiedIn(type: CType, qualifier: Qualifier, from: bigint, to: bigint): boolean {
  if (!hasAny(type, qualifier) || to <= 0n || from >= (sizeOf(type) ?? to)) return false;
  if (type[qualifier]) return true;
  if (type.kind === "array") {
    const each = sizeOf(type.element) || to;
    const first = from > 0n ? from - (from % each) : 0n;
    // The second element is either covered whole, or is the last.
    const starts = [first, first + each].filter((start) => start < (sizeOf(type) ?? to));
    return starts.some((start) => isQualifiedIn(type.element, qualifier, from - start, to - start));
  }
  if (type.kind !== "record" || (qualifier === "isConst" && type.definition.keyword === "union")) return false;
  return membersOf(type).some(
    ({ type: own, offset, shift }) => shift === undefined && isQualifiedIn(own, qualifier, from - offset, to - offset),
  );
}
