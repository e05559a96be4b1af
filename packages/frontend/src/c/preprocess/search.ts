// Where `#include` looks.
import { headerText, isAlwaysBuiltIn } from "../library/headers.js";
import type { DataModel } from "../typed/machine.js";
import type { COptions, IncludedFile, IncludeFolder } from "./options.js";

export interface HeaderName {
  readonly name: string;
  readonly isQuoted: boolean;
}

export interface Found extends IncludedFile {
  readonly origin: "user" | "built-in" | "system";
  /** Its name in positions. One that is not the user's is `<name>`, on every machine. */
  readonly label: string;
  /** The index of the folder at which an `#include_next` in it starts. */
  readonly nextFolder: number;
}

/** The folders that a header is searched in. */
export class SearchPath {
  private readonly folders: { readonly origin: Found["origin"]; readonly find: IncludeFolder }[];

  /** The system's headers need each other, so with `prefersSystem` they take the place of the built-in ones. */
  constructor(
    model: DataModel,
    private readonly options: COptions,
    prefersSystem: boolean,
  ) {
    const builtIn: IncludeFolder = (name) => {
      const text = headerText(name, model);
      return text === undefined ? undefined : { path: `<${name}>`, text };
    };
    const first: IncludeFolder = (name) => (!prefersSystem || isAlwaysBuiltIn(name) ? builtIn(name) : undefined);
    this.folders = [
      ...(options.quoteFolders ?? []).map((find) => ({ origin: "user", find }) as const),
      ...(options.includeFolders ?? []).map((find) => ({ origin: "user", find }) as const),
      { origin: "built-in", find: first },
      ...(options.systemFolders ?? []).map((find) => ({ origin: "system", find }) as const),
      { origin: "built-in", find: builtIn },
    ];
  }

  /** `from` is the including file, unless that is the main one. `isNext` asks as `#include_next` does. */
  find({ name, isQuoted }: HeaderName, from: Found | undefined, isNext = false): Found | undefined {
    const found = (file: IncludedFile, origin: Found["origin"], nextFolder: number): Found => ({
      ...file,
      origin,
      label: origin === "user" ? file.path : `<${name}>`,
      nextFolder,
    });
    const continues = isNext && from !== undefined;
    const beside = (isQuoted || name.startsWith("/")) && !continues && this.options.readInclude?.(name, from?.path);
    if (beside) return found(beside, from?.origin ?? "user", 0);
    const first = isQuoted ? 0 : (this.options.quoteFolders?.length ?? 0);
    for (let index = Math.max(first, continues ? from.nextFolder : 0); index < this.folders.length; index++) {
      const { origin, find } = this.folders[index];
      // What one built-in header takes from another is none of the user's, whatever `-I` holds.
      const file = origin === "user" && from?.origin === "built-in" ? undefined : find(name);
      if (file) return found(file, origin, index + 1);
    }
    return undefined;
  }
}
