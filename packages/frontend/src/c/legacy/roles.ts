import type { FunctionInfo, Property } from "@dtinv/core";
import { conventionalRole, typeInName } from "../conventions.js";
import { isKnownToGcc, libraryFunction } from "../library/functions.js";
import { isOtherLibraryName } from "../library/other-names.js";
import { typeNamed } from "./library-types.js";
import type { FunctionSymbol } from "./syntax.js";
import { type CType, type DataModel, INT, VOID } from "./types.js";

/**
 * What a call of a function means. A file's own definition counts, except that the two error functions always fail.
 * Under a property, only the function that it names is a failure.
 */
export function roleOf({ name, definition, noReturn }: FunctionSymbol, property?: Property): FunctionInfo["role"] {
  const isErrorFunction = property
    ? property.kind === "unreach-call" && name === property.function
    : name === "reach_error" || name === "__VERIFIER_error";
  if (isErrorFunction) return "fail";
  if (definition) return "body";
  const role = conventionalRole(name) ?? (noReturn || libraryFunction(name)?.stops === "always" ? "exit" : "choice");
  if (!property) return role;
  // The C library's assertions abort the program, which neither property forbids.
  return name === "assert" ? "assume" : name === "__assert_fail" || noReturn ? "exit" : role;
}

/** Whether a function belongs to the C library. */
export function isLibrary({ name }: FunctionSymbol): boolean {
  return libraryFunction(name) !== undefined || isOtherLibraryName(name);
}

/** What a function returns if the file does not declare it: what its header or its name says, and otherwise `int`. */
export function impliedResult(name: string, headers: ReadonlySet<string>, model: DataModel): CType {
  if (conventionalRole(name)) return VOID;
  const unknown = (construct: string): CType => ({ kind: "unsupported", name: "int", construct });
  const entry = libraryFunction(name);
  if (entry) {
    const declared = entry.header === undefined || headers.has(entry.header) || isKnownToGcc(name);
    return declared || /^(int|void)$/.test(entry.returns)
      ? typeNamed(entry.returns, model)
      : unknown(`the result of "${name}" without #include <${entry.header}>`);
  }
  const promised = typeInName(name);
  if (promised) return typeNamed(promised, model);
  const hasOwnType = isOtherLibraryName(name) || /^__(VERIFIER_nondet|builtin)_/.test(name);
  return hasOwnType ? unknown(`the result of "${name}" without a declaration`) : INT;
}

/** What a function returns. */
export function resultOf(symbol: FunctionSymbol): CType {
  return symbol.type?.returns ?? symbol.implied;
}
