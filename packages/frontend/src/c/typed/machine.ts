import type { CType, IntegerType, PointerType, VoidType } from "./types.js";

/** The sizes of `long` and of pointers. */
export type DataModel = "LP64" | "ILP32";

function integer(name: string, size: bigint, signed: boolean, alignment = size): IntegerType {
  return { kind: "integer", name, bits: 8 * Number(size), signed, size, alignment };
}

export const VOID: VoidType = { kind: "void", alignment: 1n };
export const BOOL: IntegerType = { ...integer("_Bool", 1n, false), bits: 1 };
export const CHAR = integer("char", 1n, true);
export const BYTE = integer("unsigned char", 1n, false);
export const INT = integer("int", 4n, true);
export const UNSIGNED = integer("unsigned int", 4n, false);

/** The types that depend on the data model, as gcc has them for Linux on x86. */
export class Machine {
  readonly pointerSize: bigint;
  /** `size_t`. */
  readonly size: IntegerType;
  /** `ptrdiff_t`. */
  readonly difference: IntegerType;
  /** Plain `char`. One file may have it unsigned, and another signed. */
  readonly char: IntegerType;

  constructor(
    readonly model: DataModel,
    isCharUnsigned = false,
  ) {
    this.char = isCharUnsigned ? { ...CHAR, signed: false } : CHAR;
    this.pointerSize = model === "LP64" ? 8n : 4n;
    this.size = model === "LP64" ? this.integer("long", false) : UNSIGNED;
    this.difference = model === "LP64" ? this.integer("long", true) : INT;
  }

  /** An integer type by its keyword. The signed `char` is `signed char`, and plain `char` is `char`. */
  integer(keyword: "char" | "short" | "int" | "long" | "long long" | "__int128", signed: boolean): IntegerType {
    const size = { char: 1n, short: 2n, int: 4n, long: this.pointerSize, "long long": 8n, __int128: 16n }[keyword];
    const signedName = keyword === "char" ? "signed char" : keyword;
    // In a struct under ILP32, `long long` is aligned as a pointer is.
    const alignment = keyword === "long long" ? this.pointerSize : size;
    return integer(signed ? signedName : `unsigned ${keyword}`, size, signed, alignment);
  }

  pointerTo(target: CType): PointerType {
    return { kind: "pointer", target, size: this.pointerSize, alignment: this.pointerSize };
  }
}
