// The types that need no declaration.
import { InputError, type Position } from "@dtinv/core";
import { floatingType, layOut } from "../typed/layout.js";
import { BOOL, CHAR, type Machine, VOID } from "../typed/machine.js";
import { type CType, type FloatingType, membersOf, type RecordDefinition, type RecordType } from "../typed/types.js";
import { refusedType } from "./refusal.js";
import { arrayOf, isNumber, type NumberType } from "./types.js";

const FORMATS = new Map<string, FloatingType["format"]>([
  ["float", "single"],
  ["double", "double"],
  ["long double", "extended"],
  ["_Float32", "single"],
  ["_Float64", "double"],
  ["_Float32x", "double"],
  ["_Float64x", "extended"],
  ["_Float128", "quadruple"],
]);
const OTHER_NAMES = new Map([
  ["__float80", "long double"],
  ["__float128", "_Float128"],
]);

/** The keywords that can stand together once they are sorted, `_Complex` and the sign aside. */
const INTEGER_WORDS = /^(char|__int128|(int ?)?(short|long|long long)?)$/;

/** A floating-point type by its name; nothing if that is none, or one that is not covered. */
export function floatingNamed(machine: Machine, name: string): FloatingType | undefined {
  const usual = OTHER_NAMES.get(name) ?? name;
  const format = FORMATS.get(usual);
  return format && floatingType(machine, usual, format);
}

/** The definitions that C itself has, by data model and name. Each is one object, so that all units agree on it. */
const BUILT_IN = new Map<string, RecordDefinition>();

function builtInStruct({ model }: Machine, name: string, parts: Readonly<Record<string, CType>>): RecordType {
  const fields = Object.entries(parts).map(([own, type]) => ({ name: own, type }));
  const key = `${model} ${name}`;
  const definition = BUILT_IN.get(key) ?? { keyword: "struct", name, layout: layOut(fields, { keyword: "struct" }) };
  BUILT_IN.set(key, definition);
  return { kind: "record", definition };
}

export function complexOf(machine: Machine, part: NumberType): RecordType {
  return builtInStruct(machine, `${part.name} _Complex`, { real: part, imaginary: part });
}

/** The type of each part of a complex type; nothing for any other type. */
export function partOfComplex(type: CType): NumberType | undefined {
  const part = type.kind === "record" && type.definition.name.endsWith(" _Complex") && membersOf(type)[0]?.type;
  return part && isNumber(part) ? part : undefined;
}

/** The one element of a `va_list`. It has gcc's size, and only its first member is used. */
export function argumentListOf(machine: Machine): RecordType {
  const pointer = machine.pointerTo(CHAR);
  const unused: Record<string, CType> = machine.model === "LP64" ? { unused: arrayOf(CHAR, 16n) } : {};
  return builtInStruct(machine, "struct __va_list_tag", { next: pointer, ...unused });
}

/** The type of a name that is a typedef unless the file says otherwise. */
export function predefinedType(machine: Machine, name: string): CType | undefined {
  if (name === "bool") return BOOL;
  if (name === "__builtin_va_list") return arrayOf(argumentListOf(machine), 1n);
  return /^__u?int128_t$/.test(name) ? machine.integer("__int128", name === "__int128_t") : undefined;
}

function realType(machine: Machine, words: readonly string[]): CType | undefined {
  const signs = words.filter((word) => word === "signed" || word === "unsigned");
  const rest = words.filter((word) => !signs.includes(word as "signed")).sort();
  const text = rest.join(" ");
  if (signs.length > 1) return undefined;
  if (text === "char" && signs.length === 0) return machine.char;
  if (INTEGER_WORDS.test(text)) {
    const keyword = text.replace(/^int ?/, "") || "int";
    return machine.integer(keyword as Parameters<Machine["integer"]>[0], signs[0] !== "unsigned");
  }
  if (signs.length > 0) return undefined;
  if (text === "void") return VOID;
  if (text === "_Bool") return BOOL;
  if (/^_(Float16|Decimal\d+)$/.test(text)) return refusedType(`the type "${text}" is not supported`, text);
  return floatingNamed(machine, text === "double long" ? "long double" : text);
}

/** The type that some keywords name, such as `unsigned long int`. None at all are `int`. */
export function typeOfKeywords(machine: Machine, words: readonly string[], position: Position): CType {
  const others = words.filter((word) => word !== "_Complex");
  const isComplex = others.length < words.length;
  const type = realType(machine, isComplex && others.length === 0 ? ["double"] : others);
  if (!type) throw new InputError(`"${words.join(" ").slice(0, 60)}" is not a known type`, position);
  return isComplex && isNumber(type) ? complexOf(machine, type) : type;
}
