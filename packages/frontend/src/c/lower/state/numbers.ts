import { add, asBool, asInt, int, sub, type Term, wrapped } from "@dtinv/core";
import type { Range } from "../../typed/program.js";
import { type FloatingType, type IntegerType, isBool, rangeOf } from "../../typed/types.js";
import { guaranteedRange } from "./output.js";

/** The value of an integer, or the bits of a floating-point number. A comparison stays a formula until it is used as a number. */
export interface Operand {
  readonly term: Term;
  readonly type: IntegerType;
  /** Bounds that are tighter than the type's. */
  readonly range?: Range;
}

/** The unsigned type that has some bits. */
export function unsignedType(bits: number): IntegerType {
  const size = BigInt(Math.ceil(bits / 8));
  return { kind: "integer", name: "unsigned", bits, signed: false, size, alignment: size };
}

/** The integer type in which a number's value is kept. */
export function keptAs(type: IntegerType | FloatingType): IntegerType {
  return type.kind === "integer" ? type : unsignedType(8 * Number(type.size));
}

export function boundsOf({ term, type, range }: Operand): Range | undefined {
  if (term.kind === "constant") return [term.value, term.value];
  return term.sort === "Bool" ? [0n, 1n] : (range ?? guaranteedRange(type));
}

export function isBit(operand: Operand): boolean {
  const bounds = boundsOf(operand);
  return bounds !== undefined && bounds[0] >= 0n && bounds[1] <= 1n;
}

/** The value of a type that has the lowest bits of an integer. */
export function wrap(term: Term, type: IntegerType): Operand {
  const [least, greatest] = rangeOf(type);
  const above = wrapped(sub(term, int(least)), greatest - least + 1n);
  return { term: add(above, int(least)), type, range: [least, greatest] };
}

/** C's conversion to an integer type. */
export function convert(operand: Operand, type: IntegerType): Operand {
  if (isBool(type)) return { term: isBit(operand) ? operand.term : asBool(operand.term), type };
  const bounds = boundsOf(operand);
  const [least, greatest] = rangeOf(type);
  if (bounds && bounds[0] >= least && bounds[1] <= greatest) return { term: operand.term, type, range: bounds };
  if (operand.type.signed && type.signed && type.bits >= operand.type.bits) return { term: operand.term, type };
  return wrap(asInt(operand.term), type);
}
