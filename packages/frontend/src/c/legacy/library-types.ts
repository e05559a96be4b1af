import { keywordsOf } from "../library/typedefs.js";
import { type CType, type DataModel, FLOATING, type IntegerType, pointerTo, typeOfKeywords } from "./types.js";

/** An integer type by its standard name or its keywords. */
export function integerNamed(name: string, model: DataModel): IntegerType {
  return typeOfKeywords(keywordsOf(name, model).split(" "), model) as IntegerType;
}

/** A type as the table of functions writes it, such as `size_t` or `const char *`. */
export function typeNamed(text: string, model: DataModel): CType {
  const name = text.replace(/^const /, "").trim();
  if (name.endsWith("*")) return pointerTo(typeNamed(name.slice(0, -1), model));
  if (/^(FILE|struct .*|l{0,2}div_t)$/.test(name)) return { kind: "unsupported", name, construct: "a struct" };
  if (/float|double/.test(name)) return { ...FLOATING, name };
  return typeOfKeywords(keywordsOf(name, model).split(" "), model);
}
