// What the formats that annotate a file need to know of its functions.
import type { FunctionInfo } from "@dtinv/core";
import type { CType } from "../typed/types.js";
import type { File, FunctionSymbol } from "./linker.js";
import { entryOf, isLibrary, roleOf, signatureOf } from "./roles.js";

/** A type as C spells it around a declarator, with the qualifiers of what it points to. */
function spelt(type: CType, declarator = "", isOuter = true): string {
  const qualifiers = isOuter ? "" : `${type.isConst ? "const " : ""}${type.isVolatile ? "volatile " : ""}`;
  const grouped = declarator.startsWith("*") ? `(${declarator})` : declarator;
  switch (type.kind) {
    case "integer":
    case "floating":
      return `${qualifiers}${type.name} ${declarator}`.trim();
    case "void":
      return `${qualifiers}void ${declarator}`.trim();
    case "record":
      return `${qualifiers}${type.definition.name} ${declarator}`.trim();
    case "pointer":
      if (type.target.kind === "record" && type.target.definition.name === "struct __va_list_tag" && isOuter)
        return "__builtin_va_list";
      return spelt(type.target, `*${qualifiers}${declarator}`.trim(), false);
    case "array":
      return spelt(type.element, `${grouped}[${typeof type.length === "bigint" ? type.length : ""}]`, false);
    case "function": {
      const parameters = [...(type.parameters ?? []).map((each) => spelt(each)), ...(type.isVariadic ? ["..."] : [])];
      return spelt(type.returns, `${grouped}(${parameters.join(", ") || (type.parameters ? "void" : "")})`, false);
    }
  }
}

function describe(symbol: FunctionSymbol): Omit<FunctionInfo, "called"> {
  const { name, type, parameterNames, position, sharesDeclaration, definition, file } = symbol;
  const { setting } = file.linker;
  const unique = definition ? symbol.own.name : name;
  const last = symbol.contract.at(-1);
  return {
    name: unique,
    ...(unique !== name && { spelling: name }),
    ...(file.source?.file !== undefined && { unit: file.source.file }),
    role: roleOf(symbol, setting.rules.property),
    returns: spelt(signatureOf(symbol).returns),
    parameters: type?.parameters?.map((each, index) => ({ type: spelt(each), name: parameterNames[index] ?? "" })),
    position,
    ...(sharesDeclaration && { sharesDeclaration }),
    defined: definition !== undefined,
    firstStatement: definition?.syntax.firstStatement,
    hasContract: last !== undefined,
    ...(symbol.warning !== undefined && !last && { isMissing: true }),
    ...(symbol.contract.findLast((part) => part.isDefinition) ?? last)?.place,
    range: definition ? undefined : entryOf(symbol)?.range,
    standard: !definition && isLibrary(name),
  };
}

function namedIn({ functions }: File): FunctionSymbol[] {
  const named = [...functions.values()].filter(({ rank }) => rank !== undefined);
  return named.sort((left, right) => (left.rank ?? 0) - (right.rank ?? 0));
}

/** The functions that some files define, declare or call, in the order in which they first name them. */
export function declaredIn(files: readonly File[]): Omit<FunctionInfo, "called">[] {
  return [...new Set(files.flatMap(namedIn))].map(describe);
}
