// The macros whose value depends on where they stand, or on an operand.

import type { Token } from "../../tokens.js";
import { attributeVersion, isBuiltIn } from "../library/compiler.js";
import type { Computed, Expansion } from "./macros.js";
import { bracketed, expect, headerName, macroName } from "./operands.js";
import type { HeaderName } from "./search.js";
import { quoted } from "./substitution.js";

/** What those macros ask about the file being read. */
export interface Whereabouts {
  line(token: Token): number;
  file(): string;
  mainFile(): string;
  includeLevel(): number;
  canInclude(header: HeaderName, isNext: boolean): boolean;
}

/** `name` or `scope::name`. */
function attributeName(owner: Token, rest: Expansion): string {
  expect(owner, rest.next(), "(");
  let name = "";
  for (let token = rest.next(); token.text !== ")" || name === ""; token = rest.next())
    name += token.text === ":" ? ":" : macroName(owner, token).text.replace(/^__(.+)__$/, "$1");
  return name;
}

export function computedMacros(where: Whereabouts): Record<string, Computed> {
  let counter = 0;
  const hasInclude =
    (isNext: boolean): Computed =>
    (name, rest) =>
      Number(
        where.canInclude(
          bracketed(name, rest, () => headerName(name, rest)),
          isNext,
        ),
      );
  const hasAttribute =
    (isStandardSyntax: boolean): Computed =>
    (name, rest) =>
      attributeVersion(attributeName(name, rest), isStandardSyntax);
  return {
    __LINE__: (name) => where.line(name),
    __FILE__: () => quoted(where.file()),
    __FILE_NAME__: () => quoted(where.file().replace(/^.*\//, "")),
    __BASE_FILE__: () => quoted(where.mainFile()),
    __INCLUDE_LEVEL__: () => where.includeLevel(),
    __COUNTER__: () => counter++,
    // The same input gives the same result at any time.
    __DATE__: () => '"Jan  1 1970"',
    __TIME__: () => '"00:00:00"',
    __TIMESTAMP__: () => '"Thu Jan  1 00:00:00 1970"',
    __has_include: hasInclude(false),
    __has_include_next: hasInclude(true),
    __has_attribute: hasAttribute(false),
    __has_cpp_attribute: hasAttribute(false),
    __has_c_attribute: hasAttribute(true),
    __has_builtin: (name, rest) => Number(isBuiltIn(bracketed(name, rest, () => macroName(name, rest.next())).text)),
  };
}
