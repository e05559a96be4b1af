// What stands before a file's first line.
import { InputError } from "@dtinv/core";
import { tokenize } from "../../tokens.js";
import { predefined } from "../library/predefined.js";
import type { DataModel } from "../typed/machine.js";
import { type Definition, readDefinition } from "./definition.js";
import type { COptions } from "./options.js";

/** Each unit of the library starts with these too, so they are read once. */
const INITIAL = new Map<DataModel, readonly [string, Definition][]>();

/** The macros that gcc defines by itself. */
export function initialMacros(model: DataModel): readonly [string, Definition][] {
  const macros =
    INITIAL.get(model) ??
    Object.entries(predefined(model)).map(([head, value]): [string, Definition] => {
      const [name, ...rest] = tokenize(`${head} ${value}`, "<built-in>").slice(0, -1);
      return [name.text, readDefinition(name, rest)];
    });
  INITIAL.set(model, macros);
  return macros;
}

/** As in gcc, an option's text ends with its line. The empty line keeps a last backslash from joining two options. */
function directive(text: string): string {
  return `#${text.split(/[\r\n]/)[0]}\n\n`;
}

/** The options that a compiler takes, as directives. */
export function preambleOf(
  { file, isCharUnsigned, defines = [], undefines = [], includes = [] }: COptions,
  usesSystem: boolean,
): string {
  const unnameable = includes.find((name) => /["\r\n]/.test(name));
  if (unnameable !== undefined) throw new InputError(`${JSON.stringify(unnameable)} cannot be included`);
  // A file that is preprocessed already may use these as names.
  const expanded = file?.endsWith(".i") ? ["linux", "unix", "i386"] : [];
  // This makes glibc's <ctype.h> call its functions, whose tests are far easier to follow than its tables.
  const own = usesSystem ? ["__NO_CTYPE"] : [];
  return [
    ...expanded.map((name) => `undef ${name}`),
    ...[...own, ...(isCharUnsigned ? ["__CHAR_UNSIGNED__"] : []), ...defines].map(
      (each) => `define ${each.includes("=") ? each.replace("=", " ") : `${each} 1`}`,
    ),
    ...undefines.map((name) => `undef ${name}`),
    ...includes.map((name) => `include "${name}"`),
  ]
    .map(directive)
    .join("");
}
