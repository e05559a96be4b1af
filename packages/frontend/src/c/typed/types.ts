import type { Position } from "@dtinv/core";

/** What any type may carry beside its shape. */
interface Common {
  /** In bytes, as a member of a struct has it. An attribute may have changed it. */
  readonly alignment: bigint;
  readonly isConst?: boolean;
  readonly isVolatile?: boolean;
}

/** An integer type. An enumeration is the integer type that gcc chooses for it. */
export interface IntegerType extends Common {
  readonly kind: "integer";
  /** Its keywords, such as `unsigned long`. `char` and `signed char` differ in nothing else. */
  readonly name: string;
  /** The width of its values: 1 for `_Bool`, and for a bit-field the field's own. */
  readonly bits: number;
  readonly signed: boolean;
  readonly size: bigint;
}

/** A binary floating-point type. Everywhere, a value of it is the unsigned integer that its bits spell. */
export interface FloatingType extends Common {
  readonly kind: "floating";
  readonly name: string;
  /** `extended` is the 80-bit format of the x87. */
  readonly format: "single" | "double" | "extended" | "quadruple";
  readonly size: bigint;
}

export interface PointerType extends Common {
  readonly kind: "pointer";
  readonly target: CType;
  readonly size: bigint;
}

export interface ArrayType extends Common {
  readonly kind: "array";
  readonly element: CType;
  /** Absent for an incomplete array, such as a flexible member. A variable length is held by a temporary. */
  readonly length?: bigint | Variable;
}

/** A member of a struct or a union. Padding and unnamed bit-fields are no members. */
export interface Member {
  /** Empty for an anonymous struct or union. */
  readonly name: string;
  /** A bit-field's type has the field's own `bits`. */
  readonly type: CType;
  /** The first byte that holds any of it. */
  readonly offset: bigint;
  /** Set for a bit-field: how many bits of that byte, from 0 to 7, lie below it. */
  readonly shift?: number;
}

/** What all the qualified versions of one struct or union share. It is completed when its braces have been read. */
export interface RecordDefinition {
  readonly keyword: "struct" | "union";
  /** As C can spell it: `struct node`, or the name of the first typedef if it has no tag. */
  name: string;
  /** The linked file that it belongs to. Absent for the verified one's. */
  readonly unit?: string;
  layout?: { readonly members: readonly Member[]; readonly size: bigint; readonly alignment: bigint };
}

/** A struct or a union. A complex number is a struct of its two parts. */
export interface RecordType extends Omit<Common, "alignment"> {
  readonly kind: "record";
  readonly definition: RecordDefinition;
  /** Set where an attribute overrides the definition's. */
  readonly alignment?: bigint;
}

export interface FunctionType extends Common {
  readonly kind: "function";
  readonly returns: CType;
  /** Absent without a prototype. */
  readonly parameters?: readonly CType[];
  readonly isVariadic: boolean;
}

export interface VoidType extends Common {
  readonly kind: "void";
}

/** The types of the values that an expression can have. */
export type ScalarType = IntegerType | FloatingType | PointerType;

export type CType = ScalarType | ArrayType | RecordType | FunctionType | VoidType;

/** A variable, a parameter, a literal's object, or a temporary. Two are the same only if they are one object. */
export interface Variable {
  readonly name: string;
  /** The name that finds it from anywhere: `::total`, `main::i`, or `main::i@7` if the function has two of the name. */
  fullName: string;
  /** A later declaration may complete it. */
  type: CType;
  readonly position: Position;
  /**
   * - `global`, `static` (a static local) and `literal` (a string, or a compound literal outside any function) exist for
   *   the whole run.
   * - `parameter` and `result` exist during a call.
   * - `local` exists from its `declare` to its `release`. A compound literal in a function is one, and so is a
   *   value whose address is taken, such as the further arguments of a call.
   * - `temporary` is made by the elaboration. It exists during the call, is written before it is read, and has no address.
   */
  readonly storage: "global" | "static" | "literal" | "parameter" | "result" | "local" | "temporary";
  /** For a global: whether code in another file can name it. */
  isShared?: boolean;
}

/** Whether a variable exists for the whole run. */
export function isPermanent({ storage }: Variable): boolean {
  return storage === "global" || storage === "static" || storage === "literal";
}

export function isScalar(type: CType): type is ScalarType {
  return type.kind === "integer" || type.kind === "floating" || type.kind === "pointer";
}

export function isBool(type: CType): boolean {
  return type.kind === "integer" && type.name === "_Bool";
}

/** Whether a type is one of the three through which any object may be accessed. */
export function isCharacter(type: CType): boolean {
  return type.kind === "integer" && type.size === 1n && !isBool(type);
}

/** The least and the greatest value of an integer type. */
export function rangeOf({ bits, signed }: IntegerType): [bigint, bigint] {
  const count = 1n << BigInt(bits);
  return signed ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n];
}

/** The members of a struct or a union; none if it is incomplete. */
export function membersOf({ definition }: RecordType): readonly Member[] {
  return definition.layout?.members ?? [];
}

/** The members that lead to a name, through those that have none. */
export function pathToMember(type: RecordType, name: string): Member[] | undefined {
  for (const member of membersOf(type)) {
    if (member.name === name) return [member];
    const inner = member.name === "" && member.type.kind === "record" ? pathToMember(member.type, name) : undefined;
    if (inner) return [member, ...inner];
  }
  return undefined;
}

/** A type's size in bytes; nothing if it is incomplete or of variable length. As in gcc, `void` and a function have 1. */
export function sizeOf(type: CType): bigint | undefined {
  switch (type.kind) {
    case "integer":
    case "floating":
    case "pointer":
      return type.size;
    case "array": {
      const each = sizeOf(type.element);
      return each !== undefined && typeof type.length === "bigint" ? each * type.length : undefined;
    }
    case "record":
      return type.definition.layout?.size;
    case "void":
    case "function":
      return 1n;
  }
}

/** How many bytes hold some part of a bit-field. */
export function bytesOfField(shift: number, { bits }: IntegerType): bigint {
  return BigInt(Math.ceil((shift + bits) / 8));
}

/** What is left of a type once all its dimensions are taken off. */
export function innermost(type: CType): CType {
  return type.kind === "array" ? innermost(type.element) : type;
}

/** Whether a type, or that of a part, passes a test. Each struct is entered once, however often it is nested. */
export function hasPart(type: CType, passes: (type: CType) => boolean, seen = new Set<RecordDefinition>()): boolean {
  if (passes(type)) return true;
  if (type.kind === "array") return hasPart(type.element, passes, seen);
  if (type.kind !== "record" || seen.has(type.definition)) return false;
  seen.add(type.definition);
  return membersOf(type).some((member) => hasPart(member.type, passes, seen));
}

export function holdsPointers(type: CType): boolean {
  return hasPart(type, ({ kind }) => kind === "pointer");
}

export function holdsArrays(type: CType): boolean {
  return hasPart(type, ({ kind }) => kind === "array");
}

/** Whether nothing may write an object of a type. An array is qualified by its elements. */
export function isReadOnly(type: CType): boolean {
  return innermost(type).isConst === true;
}

/** A type without its qualifiers, as C spells it around a name. A variable length is left out. */
export function spellType(type: CType, name = ""): string {
  const declarator = name.startsWith("*") && (type.kind === "array" || type.kind === "function") ? `(${name})` : name;
  switch (type.kind) {
    case "integer":
    case "floating":
      return `${type.name} ${name}`.trim();
    case "void":
      return `void ${name}`.trim();
    case "record":
      return `${type.definition.name} ${name}`.trim();
    case "pointer":
      return spellType(type.target, `*${name}`);
    case "array":
      return spellType(type.element, `${declarator}[${typeof type.length === "bigint" ? type.length : ""}]`);
    case "function": {
      const parameters = [
        ...(type.parameters ?? []).map((each) => spellType(each)),
        ...(type.isVariadic ? ["..."] : []),
      ];
      return spellType(type.returns, `${declarator}(${parameters.join(", ") || (type.parameters ? "void" : "")})`);
    }
  }
}
