import { innermost, isCharacter, spellType } from "../typed/types.js";
import type { MemoryObject } from "./objects.js";
import type { Region } from "./regions.js";

/** An access path as an operand of `[]` or `.`. */
export function asOperand(path: string): string {
  return path.startsWith("*") ? `(${path})` : path;
}

/** An access path as a variable's name. Subscripts at its end are left out, since a printer puts them there anyway. */
export function withoutSubscripts(path: string): string {
  return path.replace(/(\[\])+$/, "");
}

/** The path of a member, given its record's: that of `*p` is `p->x`. */
function memberPath(path: string, name: string): string {
  if (name === "") return path;
  return path.startsWith("*") ? `${asOperand(path.slice(1))}->${name}` : `${path}.${name}`;
}

/** The path of a pointer to a region's first byte, given the region's own. */
export function addressPath(region: Region, path: string): string {
  if (region.type.kind === "array") return path;
  return path.startsWith("*") ? path.slice(1) : `&${path}`;
}

/** The path of the elements or the bytes of a region, given the region's own. Each subscript is `[]`. */
export function contentsPath(region: Region, path: string): string {
  const { type } = region;
  const element = innermost(type);
  const subscripts = region.dimensions.length - (region.parent?.dimensions.length ?? 0);
  const isUnsignedText =
    type.kind === "array" &&
    element === type.element &&
    isCharacter(element) &&
    element.kind === "integer" &&
    !element.signed;
  if (region.isBytes)
    return isUnsignedText ? `${asOperand(path)}[]` : `((unsigned char *)${addressPath(region, path)})[]`;
  if (!region.isArray) return path;
  const isFlattened = subscripts === 1 && type.kind === "array" && type.element.kind === "array";
  return isFlattened ? `((${spellType(element, "*")})${path})[]` : asOperand(path) + "[]".repeat(subscripts);
}

/** The path of a region inside another, given the path of that. */
export function pathFrom(outer: Region, path: string, region: Region): string {
  if (region === outer || !region.parent) return path;
  const around = pathFrom(outer, path, region.parent);
  return region.member ? memberPath(around, region.member.name) : contentsPath(region.parent, around);
}

/** The path of an object, as the place of its origin can write it. */
export function nameOf({ origin, root }: MemoryObject): string {
  if (origin.kind === "variable") return origin.variable.name;
  const pointer = origin.kind === "outside" ? origin.path : origin.isArgument ? origin.name : `${origin.name}()`;
  return root.type.kind === "array" ? pointer : `*${pointer}`;
}

/** The whole path of a region, such as `pool[].kind`. */
export function pathOf(region: Region): string {
  return pathFrom(region.object.root, nameOf(region.object), region);
}
