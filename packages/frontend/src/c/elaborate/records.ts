// Structs and unions.
import { InputError, type Position } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import { alignmentOfField, type Field, layOut, type Shape } from "../typed/layout.js";
import { type CType, membersOf, type RecordDefinition, type RecordType } from "../typed/types.js";
import { alignmentAskedBy, attributeNamed, refusalOfAttributes } from "./attributes.js";
import { requireConstant } from "./constants.js";
import type { Context } from "./context.js";
import { elaborateDeclarator, elaborateSpecifiers } from "./declarators.js";
import { attempt, markRefused, Refusal, refusalOf, refuse, requireSupported } from "./refusal.js";
import { arrayOf, requireComplete } from "./types.js";

/** The types of the last members that are declared with the length 0, which is gcc's older way to make them flexible. */
const EMPTY_ARRAYS = new WeakSet<CType>();

/** The definitions whose braces are being read, or have been. */
const OPENED = new WeakSet<RecordDefinition>();

/** What follows the keyword in the name of a struct or a union that has no tag, until a typedef names it. */
export const NO_TAG = "<unnamed>";

export function isEmptyArray(type: CType): boolean {
  return EMPTY_ARRAYS.has(type);
}

export function elaborateStaticAssertion(context: Context, { condition, position }: Syntax.StaticAssertion): void {
  // One that cannot be evaluated changes no run.
  if (attempt(() => requireConstant(context, condition)) === 0n)
    throw new InputError("this static assertion fails, so the file does not compile", position);
}

interface DeclaredField extends Field {
  readonly position: Position;
}

function widthOf(context: Context, syntax: Syntax.Expression, name: string, type: CType): number {
  const width = requireConstant(context, syntax);
  requireSupported(type, syntax.position);
  if (type.kind !== "integer") throw new InputError("a bit-field must have an integer type", syntax.position);
  if (width < (name === "" ? 0n : 1n) || width > type.bits)
    throw new InputError(`a bit-field of this type cannot have ${width} bits`, syntax.position);
  return Number(width);
}

function fieldsOf(
  context: Context,
  { specifiers, declarators }: Syntax.MemberDeclaration,
  isPacked: boolean,
): DeclaredField[] {
  const base = elaborateSpecifiers(context, specifiers);
  const field = (name: string, type: CType, own: readonly Syntax.Attribute[], position: Position): DeclaredField => {
    const attributes = [...specifiers.attributes, ...own];
    const alignment = alignmentAskedBy(context, attributes);
    return {
      name,
      type,
      alignment,
      isPacked: isPacked || attributeNamed(attributes, "packed") !== undefined,
      position,
    };
  };
  if (declarators.length === 0) {
    const isAnonymous = specifiers.base.kind === "record" && specifiers.base.tag === undefined;
    return isAnonymous ? [field("", base, [], specifiers.position)] : [];
  }
  return declarators.map(({ declarator, width }) => {
    const name = declarator.name?.text ?? "";
    const type = elaborateDeclarator(context, base, specifiers, declarator);
    const plain = field(name, type, declarator.attributes, declarator.position);
    return width ? { ...plain, width: widthOf(context, width, name, type) } : plain;
  });
}

function hasVariableLength(type: CType): boolean {
  return type.kind === "array" && (typeof type.length === "object" || hasVariableLength(type.element));
}

function checked(field: DeclaredField, isLast: boolean): DeclaredField {
  const { name, type, position } = field;
  if (type.kind === "void" || type.kind === "function")
    throw new InputError(`the member "${name}" cannot be ${type.kind === "void" ? "void" : "a function"}`, position);
  if (hasVariableLength(type)) refuse("a member of variable length", position);
  requireComplete(isLast && type.kind === "array" ? type.element : type, position);
  if (!isLast || type.kind !== "array" || type.length !== 0n) return field;
  const flexible = arrayOf(type.element, undefined);
  EMPTY_ARRAYS.add(flexible);
  return { ...field, type: flexible };
}

function namesIn({ name, type }: Pick<Field, "name" | "type">): string[] {
  if (name !== "") return [name];
  return type.kind === "record" ? membersOf(type).flatMap(namesIn) : [];
}

function requireDistinct(fields: readonly DeclaredField[]): void {
  const seen = new Set<string>();
  for (const field of fields) {
    for (const name of namesIn(field)) {
      if (seen.has(name)) throw new InputError(`two members are called "${name}"`, field.position);
      seen.add(name);
    }
  }
}

function complete(context: Context, definition: RecordDefinition, syntax: Syntax.RecordSpecifier): void {
  const { keyword, members = [], attributes, pack, position } = syntax;
  const isPacked = attributeNamed(attributes, "packed") !== undefined;
  const declared = members.flatMap((member) => {
    if (member.kind === "members") return fieldsOf(context, member, isPacked);
    elaborateStaticAssertion(context, member);
    return [];
  });
  const refusal = refusalOfAttributes(attributes);
  if (refusal) throw new Refusal(refusal, position);
  requireDistinct(declared);
  const fields = declared.map((field, index) => checked(field, index === declared.length - 1));
  const shape: Shape = {
    model: context.machine.model,
    keyword,
    alignment: alignmentAskedBy(context, attributes),
    pack,
  };
  definition.layout = layOut(fields, shape);
  const named = fields.filter(({ name, width }) => name !== "" || width === undefined);
  for (const [index, member] of definition.layout.members.entries())
    context.linker.alignments.set(member, alignmentOfField(named[index], shape));
}

/** The type that `struct ...` or `union ...` names, declares or defines. */
export function elaborateRecord(context: Context, syntax: Syntax.RecordSpecifier): CType {
  const { keyword, tag, members, standsAlone, position } = syntax;
  const name = `${keyword} ${tag ?? NO_TAG}`;
  const earlier = members || standsAlone ? context.names.own(name) : context.names.lookup(name);
  const known = earlier?.kind === "typedef" && earlier.type.kind === "record" ? earlier.type : undefined;
  const type: RecordType = known ?? { kind: "record", definition: { keyword, name, unit: context.file.source?.file } };
  if (!known && tag !== undefined) context.bind(name, { kind: "typedef", type });
  if (!members) return type;
  const { definition } = type;
  if (OPENED.has(definition) || refusalOf(type)) throw new InputError(`"${name}" is defined twice`, position);
  OPENED.add(definition);
  const outcome = attempt(() => complete(context, definition, syntax));
  if (outcome instanceof Refusal) markRefused(definition, outcome.message);
  return type;
}
