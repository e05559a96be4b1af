// The built-in headers hold only a part of what glibc's do. This notices when a file needs more.
import { InputError, type Position } from "@dtinv/core";
import type { Token } from "../../tokens.js";
import { libraryFunction } from "../library/functions.js";
import { isOtherLibraryName } from "../library/other-names.js";
import { FEATURE_TESTS, isWithheld, mayBeExtension } from "../library/withheld.js";
import type { Macros } from "./macros.js";

/** Ends a pass that has to be made again, with the system's headers. */
export class NeedsSystemHeaders extends Error {}

/** The headers of a pass that are not the user's. */
export class StandardHeaders {
  /** Those that the user's files name. */
  readonly direct: { name: string; position: Position }[] = [];
  /** Those, and all that they include. */
  readonly all = new Set<string>();
  /** Whether a macro such as `_GNU_SOURCE` asks for other contents than the built-in headers have. */
  private isExtended = false;

  /** `system` says whether the system's headers are `in use`, could be used in another pass, or are `missing`. */
  constructor(private readonly system: "in use" | "at hand" | "missing") {}

  get areFromSystem(): boolean {
    return this.system === "in use";
  }

  /** Notes a header that is about to be read. `position` is that of the user's directive, if it is one. */
  add(name: string, origin: "built-in" | "system", position: Position | undefined, macros: Macros): void {
    if (name === "features.h" && !this.all.has(name)) this.isExtended = FEATURE_TESTS.some((each) => macros.has(each));
    if (this.system === "at hand" && (origin === "system" || this.isExtended)) throw new NeedsSystemHeaders();
    if (position) this.direct.push({ name, position });
    this.all.add(name);
  }

  /** Whether an included header may have a macro or a type of this name, which its built-in version lacks. */
  withholds(name: string): boolean {
    return !this.areFromSystem && isWithheld(this.all, name);
  }

  /** Makes sure that no header defines a macro that is tested, and that is not defined here. */
  requireUndefined({ text, position }: Token): void {
    if (!this.withholds(text) && !(this.isExtended && !this.areFromSystem && mayBeExtension(text))) return;
    if (this.system === "at hand") throw new NeedsSystemHeaders();
    throw new InputError(
      `it is not known whether a system header defines "${text}"; settle it with -D or #undef`,
      position,
    );
  }

  /** Asks for the system's headers if they are at hand, and a program names something that only they may declare. */
  requireDeclarations(program: readonly Token[]): void {
    if (this.system !== "at hand" || this.all.size === 0) return;
    const names = new Set<string>();
    const called = new Set<string>();
    for (const [at, { kind, text, position }] of program.entries()) {
      if (kind !== "name" || position.file?.startsWith("<")) continue;
      names.add(text);
      if (program[at + 1].text === "(") called.add(text);
    }
    const lacksType = (name: string): boolean =>
      this.all.has("features.h") && called.has(name) && !libraryFunction(name) && isOtherLibraryName(name);
    if ([...names].some((name) => this.withholds(name) || lacksType(name))) throw new NeedsSystemHeaders();
  }
}
