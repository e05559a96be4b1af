// Ways to write down families of macros.
import { type DataModel, INT } from "../typed/machine.js";
import { type IntegerType, rangeOf } from "../typed/types.js";
import { FIXED_WIDTH_TYPES, integerNamed } from "./typedefs.js";

/** Replacement texts by name. A name with parameters has them in brackets. */
export type Definitions = Readonly<Record<string, string | number>>;

/** Some macros as directives. */
export function define(definitions: Definitions): string {
  return Object.entries(definitions)
    .map(([name, value]) => `#define ${name} ${value}\n`)
    .join("");
}

/** Macros with one value. */
export function flags(names: string, value: string | number = 1): Definitions {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, value]));
}

/** Macros that stand for the function or the variable of their own name, and that `#ifdef` can see. */
export function themselves(names: string): Definitions {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, name]));
}

/** Macros whose values count up from `first`. A `-` skips a value. */
export function numbered(names: string, first: number): Definitions {
  return Object.fromEntries(names.split(/\s+/).flatMap((name, i) => (name === "-" ? [] : [[name, first + i]])));
}

/** What ends a literal that has a type after its promotion. */
function suffixOf(type: IntegerType): string {
  const { name, signed } = type.bits < INT.bits ? INT : type;
  return (signed ? "" : "U") + "L".repeat(name.split("long").length - 1);
}

/** `PREFIX_MAX` for a type, and `PREFIX_MIN` if it is signed. */
export function limitsOf(prefix: string, typeName: string, model: DataModel): Definitions {
  const type = integerNamed(typeName, model);
  const greatest = `${rangeOf(type)[1]}${suffixOf(type)}`;
  return { [`${prefix}_MAX`]: greatest, ...(type.signed ? { [`${prefix}_MIN`]: `(-${greatest} - 1)` } : {}) };
}

/** The body of a macro such as `INT64_C(value)`. */
export function literalMaker(typeName: string, model: DataModel): string {
  const suffix = suffixOf(integerNamed(typeName, model));
  return suffix ? `value ## ${suffix}` : "value";
}

/** The limits and the literal makers of `<stdint.h>`. */
export function fixedWidthMacros(model: DataModel): Definitions {
  const macros: Record<string, string | number> = { WINT_MIN: "0U" };
  for (const name of [...FIXED_WIDTH_TYPES.keys(), "size_t", "ptrdiff_t", "sig_atomic_t", "wchar_t", "wint_t"]) {
    const prefix = name.slice(0, -2).toUpperCase();
    Object.assign(macros, limitsOf(prefix, name, model));
    if (/^U?INT(\d+|MAX)$/.test(prefix)) macros[`${prefix}_C(value)`] = literalMaker(name, model);
  }
  return macros;
}

/** The conversions of `<inttypes.h>`, such as `PRIu64`. */
export function formatMacros(model: DataModel): Definitions {
  const macros: Record<string, string> = {};
  for (const name of FIXED_WIDTH_TYPES.keys()) {
    const type = integerNamed(name, model);
    const ending = name.replace(/^u?int_?|_t$/g, "").toUpperCase();
    const long = "l".repeat(type.name.split("long").length - 1);
    const short = "h".repeat(Math.max(0, 3 - Number(type.size)));
    for (const letter of type.signed ? "di" : "ouxX") {
      macros[`PRI${letter}${ending}`] = `"${long}${letter}"`;
      if (letter !== "X") macros[`SCN${letter}${ending}`] = `"${short}${long}${letter}"`;
    }
  }
  return macros;
}

/** `htobe32` and its kin, on a machine that is little-endian. */
export function byteOrderMacros(): Definitions {
  const types = { 16: "unsigned short", 32: "unsigned int", 64: "__UINT64_TYPE__" };
  const conversions = Object.entries(types).flatMap(([bits, type]) => [
    ...[`htobe${bits}(x)`, `be${bits}toh(x)`].map((head) => [head, `__builtin_bswap${bits}(x)`]),
    ...[`htole${bits}(x)`, `le${bits}toh(x)`].map((head) => [head, `((${type})(x))`]),
  ]);
  return Object.fromEntries(conversions);
}
