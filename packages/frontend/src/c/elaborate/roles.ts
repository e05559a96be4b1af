// What a function's name says of its meaning and of its type.
import type { FunctionInfo, Position, Property } from "@dtinv/core";
import { conventionalRole, typeInName } from "../conventions.js";
import { librarySource } from "../library/bodies.js";
import { isKnownToGcc, type LibraryFunction, libraryFunction } from "../library/functions.js";
import { isOtherLibraryName } from "../library/other-names.js";
import { keywordsOf } from "../library/typedefs.js";
import { TYPE_WORDS } from "../parse/keywords.js";
import { INT, VOID } from "../typed/machine.js";
import type { CType, FunctionType } from "../typed/types.js";
import type { File, FunctionSymbol } from "./linker.js";
import { refusedType } from "./refusal.js";
import { adjusted, functionType, qualified } from "./types.js";

/**
 * What a call of a function means. A file's own definition counts, except that the two error functions always fail.
 * Under a property, only the function that it names is a failure.
 */
export function roleOf(
  { name, file, isDefined, isNoReturn }: FunctionSymbol,
  property?: Property,
): FunctionInfo["role"] {
  const isErrorFunction = property
    ? property.kind === "unreach-call" && name === property.function
    : name === "reach_error" || name === "__VERIFIER_error";
  if (isErrorFunction && file.origin === "file") return "fail";
  if (isDefined) return "body";
  const role = conventionalRole(name) ?? (isNoReturn || libraryFunction(name)?.stops === "always" ? "exit" : "choice");
  if (!property) return role;
  // The C library's assertions abort the program, which neither property forbids.
  if (name === "assert") return "assume";
  return name === "__assert_fail" || isNoReturn ? "exit" : role;
}

/** Whether a name is that of a function of the C library. */
export function isLibrary(name: string): boolean {
  return libraryFunction(name) !== undefined || isOtherLibraryName(name) || librarySource(name) !== undefined;
}

const NOWHERE: Position = { offset: 0, line: 1, column: 1 };

/** A type as the tables write it, such as `size_t` or `const char *`. A struct is the one that the file knows by its name. */
export function typeSpelt(file: File, text: string): CType {
  const { machine } = file.linker.setting.rules;
  const name = text.trim();
  if (name.endsWith("*")) return machine.pointerTo(typeSpelt(file, name.slice(0, -1)));
  if (/^const |\bconst$/.test(name))
    return qualified(typeSpelt(file, name.replace(/^const |const$/, "")), { isConst: true });
  const words = keywordsOf(name, machine.model).split(" ");
  if (words.every((word) => TYPE_WORDS.has(word))) return file.names.typeOfKeywords(words, NOWHERE);
  const named = file.names.lookup(name);
  if (named?.kind === "typedef") return adjusted(machine, named.type);
  if (name.endsWith("_fn_t")) return machine.pointerTo(functionType(INT));
  return refusedType(`"${name}" without its header is not supported`, name);
}

function typeOfEntry(file: File, { returns, parameters }: LibraryFunction): FunctionType {
  const fixed = parameters.filter((each) => each !== "...").map((each) => typeSpelt(file, each));
  return functionType(typeSpelt(file, returns), fixed, fixed.length < parameters.length);
}

/** Whether a declaration leaves a function of the library its result and its number of parameters. */
export function fitsDeclaration(real: FunctionType, declared: FunctionType | undefined): boolean {
  if (!declared) return true;
  const [own, other] = [declared.returns, real.returns];
  const isSameResult =
    own.kind === "integer" && other.kind === "integer"
      ? own.bits === other.bits && own.signed === other.signed
      : own.kind === other.kind;
  return isSameResult && (!declared.parameters || declared.parameters.length === real.parameters?.length);
}

/** The table's entry for a function, unless the file declares it otherwise. */
export function entryOf({ name, file, type }: FunctionSymbol): LibraryFunction | undefined {
  const entry = libraryFunction(name);
  return entry && fitsDeclaration(typeOfEntry(file, entry), type) ? entry : undefined;
}

/** What a function returns if the file does not declare it: what its header or its name says, and otherwise `int`. */
function impliedResult({ name, file }: FunctionSymbol): CType {
  if (conventionalRole(name)) return VOID;
  const unknown = (lack: string): CType => refusedType(`the result of "${name}" without ${lack} is not supported`);
  const entry = libraryFunction(name);
  if (entry) {
    const isDeclared = entry.header === undefined || file.headers.has(entry.header) || isKnownToGcc(name);
    const isKnown = isDeclared || /^(int|void)$/.test(entry.returns);
    return isKnown ? typeSpelt(file, entry.returns) : unknown(`#include <${entry.header}>`);
  }
  const promised = typeInName(name);
  if (promised) return typeSpelt(file, promised);
  return isLibrary(name) || /^__(VERIFIER_nondet|builtin)_/.test(name) ? unknown("a declaration") : INT;
}

/** The type with which a function is called. Where no prototype gives its parameters, the table may. */
export function signatureOf(symbol: FunctionSymbol): FunctionType {
  const { type, file } = symbol;
  if (type?.parameters) return type;
  const entry = entryOf(symbol);
  const returns = type?.returns ?? impliedResult(symbol);
  return entry ? { ...typeOfEntry(file, entry), returns } : functionType(returns);
}
