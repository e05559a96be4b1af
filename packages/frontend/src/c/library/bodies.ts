// The C library, written in C. docs/typed-program.md lists the intrinsics, whose names start with `__dtinv_`.
import type { Check } from "@dtinv/core";
import type { Token } from "../../tokens.js";
import { BITS } from "./bodies/bits.js";
import { CHARACTERS } from "./bodies/characters.js";
import { type Bodies, COMMON, PRELUDE } from "./bodies/common.js";
import { HEAP } from "./bodies/heap.js";
import { MEMORY } from "./bodies/memory.js";
import { NUMBERS } from "./bodies/numbers.js";
import { SORTING } from "./bodies/sorting.js";
import { STREAMS } from "./bodies/streams.js";
import { STRINGS } from "./bodies/strings.js";

const GROUPS: readonly Bodies[] = [COMMON, HEAP, MEMORY, STRINGS, CHARACTERS, NUMBERS, SORTING, STREAMS, BITS];
const DEFINITIONS: ReadonlyMap<string, string> = new Map(GROUPS.flatMap((group) => Object.entries(group)));

/** The functions that have a body. */
export const BODY_NAMES: readonly string[] = [...DEFINITIONS]
  .filter(([, text]) => !text.trimStart().startsWith("static "))
  .map(([name]) => name);

/** Adds a definition to a file, after those of the functions that it calls. */
function addDefinition(name: string, file: Map<string, string>): void {
  const text = DEFINITIONS.get(name);
  if (text === undefined || file.has(name)) return;
  for (const [, callee] of text.matchAll(/(\w+)\(/g)) if (callee !== name) addDefinition(callee, file);
  file.set(name, text);
}

/** A C file that defines a function of the library, if it has a body. The name may have gcc's prefix `__builtin_`. */
export function librarySource(name: string): string | undefined {
  const own = [name, name.replace(/^__builtin_/, "")].find((each) => BODY_NAMES.includes(each));
  if (!own) return undefined;
  const file = new Map<string, string>();
  addDefinition(own, file);
  return [PRELUDE, own === name ? "" : `#define ${own} ${name}`, ...file.values(), ""].join("\n");
}

/** The macros that leave out of the library what a program cannot tell, given its tokens and what is checked. */
export function libraryDefines(program: readonly Token[], checks: ReadonlySet<Check>): string[] {
  const mentions = (...names: string[]): boolean => program.some(({ text }) => names.includes(text));
  const checksMemory = [...checks].some((check) => /^(bounds|null|lifetime)$/.test(check));
  return [
    ...(mentions("errno", "__errno_location") ? [] : ["IGNORES_ERRNO"]),
    ...(mentions("setlocale", "uselocale") ? [] : ["KEEPS_LOCALE"]),
    ...(checksMemory ? [] : ["IGNORES_READS"]),
  ];
}
