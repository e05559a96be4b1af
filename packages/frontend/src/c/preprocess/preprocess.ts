import type { Position } from "@dtinv/core";
import type { Token } from "../../tokens.js";
import type { DataModel } from "../typed/machine.js";
import { Macros } from "./macros.js";
import type { COptions } from "./options.js";
import { Pass } from "./pass.js";
import { NeedsSystemHeaders, StandardHeaders } from "./standard.js";

export type { COptions, CompileOptions, IncludedFile, IncludeFolder, IncludeReader, LinkedFile } from "./options.js";

/**
 * Runs directives and expands macros, as gcc does for Linux on x86. Line markers change only `__LINE__` and `__FILE__`:
 * positions are those of the text as given.
 */
export class Preprocessor {
  /** The macros at the end of the file. */
  macros = new Macros();
  /** The text of each of the user's files that has been read, but for the verified one. */
  texts: ReadonlyMap<string, string> = new Map();
  private standard = new StandardHeaders("missing");

  /** `label` is the file's name in positions, unless it is the one that is verified. */
  constructor(
    private readonly model: DataModel,
    private readonly options: COptions,
    private readonly label?: string,
  ) {}

  get isCharUnsigned(): boolean {
    return this.options.isCharUnsigned ?? false;
  }

  /** The standard headers that the user's files name. */
  get headers(): readonly { readonly name: string; readonly position: Position }[] {
    return this.standard.direct;
  }

  /** The standard headers that are included, directly or by another. */
  get systemHeaders(): ReadonlySet<string> {
    return this.standard.all;
  }

  /** Whether an included header may have a macro or a type of this name, which its built-in version lacks. */
  withholds(name: string): boolean {
    return this.standard.withholds(name);
  }

  /** The file's tokens, the last of kind `end`. */
  run(text: string): Token[] {
    try {
      return this.pass(text, new StandardHeaders(this.options.systemFolders?.length ? "at hand" : "missing"));
    } catch (error) {
      if (!(error instanceof NeedsSystemHeaders)) throw error;
      return this.pass(text, new StandardHeaders("in use"));
    }
  }

  private pass(text: string, standard: StandardHeaders): Token[] {
    const pass = new Pass(this.model, this.options, standard);
    const tokens = pass.run(text, this.label);
    standard.requireDeclarations(tokens);
    this.macros = pass.macros;
    this.texts = pass.texts;
    this.standard = standard;
    return tokens;
  }
}
