// The types that two files give to one thing. Each file has structs of its own, so these are compared by their parts.
import { type CType, type Member, type RecordDefinition, sizeOf } from "./types.js";

function isSameMember(left: Member, right: Member): boolean {
  return left.offset === right.offset && left.shift === right.shift && agreeAcrossFiles(left.type, right.type);
}

function haveSameMembers({ layout: own }: RecordDefinition, { layout: other }: RecordDefinition): boolean {
  if (!own || !other || own.members === other.members) return true;
  const isSameSize = own.size === other.size && own.members.length === other.members.length;
  return isSameSize && own.members.every((member, index) => isSameMember(member, other.members[index]));
}

/** Whether what one file stores or passes as one type is the same value to a file that takes it as another. */
export function agreeAcrossFiles(left: CType, right: CType): boolean {
  switch (left.kind) {
    case "integer":
      return right.kind === "integer" && left.bits === right.bits && left.signed === right.signed;
    case "floating":
      return right.kind === "floating" && left.format === right.format;
    case "array": {
      const [own, other] = [sizeOf(left), sizeOf(right)];
      const isSameSize = own === undefined || other === undefined || own === other;
      return right.kind === "array" && isSameSize && agreeAcrossFiles(left.element, right.element);
    }
    case "record":
      return right.kind === "record" && haveSameMembers(left.definition, right.definition);
    case "function": {
      if (right.kind !== "function" || !agreeAcrossFiles(left.returns, right.returns)) return false;
      const [own, other] = [left.parameters, right.parameters];
      if (!own || !other) return true;
      const isSameCount = own.length === other.length && left.isVariadic === right.isVariadic;
      return isSameCount && own.every((each, index) => agreeAcrossFiles(each, other[index]));
    }
    // Any object can be reached through a pointer of any type.
    case "pointer":
    case "void":
      return left.kind === right.kind;
  }
}

/** Whether two definitions are one, or are those of two files for one struct or union. */
export function isSameRecord(left: RecordDefinition, right: RecordDefinition): boolean {
  return left === right || (left.unit !== right.unit && left.name === right.name && haveSameMembers(left, right));
}
