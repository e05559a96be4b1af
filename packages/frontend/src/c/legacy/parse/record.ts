import { InputError } from "@dtinv/core";
import type { CType, IntegerType, Member, RecordType } from "../types.js";
import { readAttributes, withAttributes } from "./attributes.js";
import type { Parser } from "./parser.js";
import { parseDeclarator, parseSpecifiers, withoutSideEffects } from "./type.js";

/** Whether the words of a declaration make it volatile. */
export function isVolatile(words: ReadonlySet<string>): boolean {
  return ["volatile", "__volatile", "__volatile__"].some((word) => words.has(word));
}

/** gcc computes with a field of more than 32 bits at the field's own width, which no other type has. */
function fieldType(unit: IntegerType, width: number): CType {
  if (width === unit.bits) return unit;
  if (width > 32) return { kind: "unsupported", name: unit.name, construct: "a bit-field of more than 32 bits" };
  return { ...unit, bits: width };
}

function parseMembers(parser: Parser): { members: Member[]; isRegular: boolean } {
  const { cursor } = parser;
  const members: Member[] = [];
  let isRegular = true;
  while (!cursor.accept("}")) {
    if (cursor.accept(";")) continue;
    if (cursor.done) cursor.fail('"}"');
    if (cursor.accept("_Static_assert")) {
      cursor.skipGroup();
      continue;
    }
    const hasTag = cursor.peek(1).kind === "name" || !/^(struct|union|__extension__)$/.test(cursor.peek().text);
    const specifiers = parseSpecifiers(parser);
    if (cursor.at(";")) {
      if (!hasTag) members.push({ name: "", type: specifiers.type, volatile: isVolatile(specifiers.words) });
      continue;
    }
    do {
      const words = new Set(specifiers.words);
      const { token, type } = withoutSideEffects(parser, () => parseDeclarator(parser, specifiers.type, words));
      const { position } = cursor.peek();
      const width = cursor.accept(":") ? parser.constant() : undefined;
      readAttributes(parser, words);
      const member = { name: token?.text ?? "", type: withAttributes(type, words), volatile: isVolatile(words) };
      if (width === undefined) members.push(member);
      else if (type.kind !== "integer" || width < 0n || width > type.bits)
        throw new InputError("this bit-field does not fit its type", position);
      else members.push({ ...member, type: fieldType(type, Number(width)), unit: type });
      if (type.kind === "array" && type.size)
        throw new InputError("a member of variable length is not supported", position);
      if ((type.kind === "struct" || type.kind === "union") && !type.members)
        throw new InputError(`"${type.name}" is not complete here`, position);
      isRegular &&= !words.has("@packed") && members[members.length - 1].type.kind !== "unsupported";
    } while (cursor.accept(","));
    cursor.expect(";");
  }
  return { members, isRegular };
}

/** Reads what follows the tag of a struct or a union. `words` holds the attributes before the tag. */
export function parseRecord(parser: Parser, kind: RecordType["kind"], tag: string, words: Set<string>): RecordType {
  const { cursor, scopes } = parser;
  const name = `${kind} ${tag}`;
  const declares = cursor.at("{") || cursor.at(";");
  const known = tag === "" ? undefined : declares ? scopes.own(name) : scopes.lookup(name);
  const type: RecordType = known?.kind === "typedef" ? (known.type as RecordType) : { kind, name };
  if (tag !== "" && !known) scopes.bind({ kind: "typedef", name, type });
  const { position } = cursor.peek();
  if (!cursor.accept("{")) return type;
  if (type.members) throw new InputError(`"${name}" is defined twice`, position);
  const { members, isRegular } = parseMembers(parser);
  readAttributes(parser, words);
  type.members = members;
  if (isRegular && !parser.hasAlignments) type.packing = words.has("@packed") ? "packed" : "usual";
  return type;
}
