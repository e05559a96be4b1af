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
  const { annotations, setting } = file.linker;
  return {
    name,
    role: roleOf(symbol, setting.rules.property),
    returns: spelt(signatureOf(symbol).returns),
    parameters: type?.parameters?.map((each, index) => ({ type: spelt(each), name: parameterNames[index] ?? "" })),
    position,
    ...(sharesDeclaration && { sharesDeclaration }),
    defined: definition !== undefined,
    firstStatement: definition?.syntax.firstStatement,
    ...annotations.declared(name),
    range: definition ? undefined : entryOf(symbol)?.range,
    standard: !definition && isLibrary(name),
  };
}

/** The functions that a file defines, declares or calls, in the order in which it first names them. */
export function declaredIn({ functions }: File): Omit<FunctionInfo, "called">[] {
  const named = [...functions.values()].filter(({ rank }) => rank !== undefined);
  return named.sort((left, right) => (left.rank ?? 0) - (right.rank ?? 0)).map(describe);
}
