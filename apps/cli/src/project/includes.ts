// Finds the files that a C file includes.
import { existsSync, readdirSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { InputError } from "@dtinv/core";
import { type CompileOptions, decode, type IncludedFile, type IncludeFolder } from "@dtinv/frontend";
import { isFolder } from "../files.js";
import type { CompilerFlags } from "./compiler-flags.js";
import { identityOf, isFile } from "./paths.js";

/** Where Debian, Fedora, Arch and SUSE keep a folder for each version of gcc. */
const COMPILERS = [
  "/usr/lib/gcc/x86_64-linux-gnu",
  "/usr/lib/gcc/x86_64-redhat-linux",
  "/usr/lib/gcc/x86_64-pc-linux-gnu",
  "/usr/lib64/gcc/x86_64-suse-linux",
];
const LIBRARIES = ["/usr/local/include", "/usr/include/x86_64-linux-gnu", "/usr/include"];

/** The folders that gcc searches by itself. Those of any other platform describe another target. */
function systemFolders(): string[] {
  if (process.platform !== "linux" || process.arch !== "x64") return [];
  if (!LIBRARIES.some((folder) => existsSync(join(folder, "gnu/stubs.h")))) return [];
  const versions = COMPILERS.filter(isFolder).flatMap((root) =>
    readdirSync(root).map((name) => join(root, name, "include")),
  );
  const newestFirst = versions.filter(isFolder).sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
  return [...newestFirst.slice(0, 1), ...LIBRARIES];
}

/** Reads the headers of a run, each once. All paths to one file give it one name, so that its positions are the same. */
export class Headers {
  private readonly byPath = new Map<string, IncludedFile | undefined>();
  private readonly byIdentity = new Map<string, IncludedFile>();
  private readonly system = systemFolders();

  /** `onUse` is told of each file of the user's that is found. */
  constructor(
    private readonly readBytes: (path: string) => Uint8Array,
    private readonly onUse: (path: string) => void,
  ) {}

  /** The options that find a file's includes. */
  optionsFor(file: string, { folders, includes }: Pick<CompilerFlags, "folders" | "includes">): CompileOptions {
    // As in gcc, one of the system's folders keeps its place wherever else it is named.
    const users = (list: readonly string[]): IncludeFolder[] =>
      list
        .filter((folder) => !this.system.includes(resolve(folder)))
        .map((folder) => (name) => this.usersFileAt(join(folder, name)));
    return {
      // A report asks for a file that has been read by giving its path twice.
      readInclude: (name, from = file) =>
        this.usersFileAt(
          isAbsolute(name) || (name === from && this.byPath.get(name)) ? name : join(dirname(from), name),
        ),
      quoteFolders: users(folders.quote),
      includeFolders: users([...folders.plain, ...folders.system]),
      systemFolders: [...this.system, ...folders.after].map((folder) => (name) => this.fileAt(join(folder, name))),
      includes,
    };
  }

  private usersFileAt(path: string): IncludedFile | undefined {
    const included = this.fileAt(path);
    if (included) this.onUse(included.path);
    return included;
  }

  private fileAt(path: string): IncludedFile | undefined {
    if (!this.byPath.has(path)) this.byPath.set(path, isFile(path) ? this.read(path) : undefined);
    return this.byPath.get(path);
  }

  private read(path: string): IncludedFile {
    const identity = identityOf(path);
    // A link to a file in another folder finds other neighbours.
    const key = `${identityOf(dirname(path))}\n${identity}`;
    try {
      const file = this.byIdentity.get(key) ?? { path, text: decode(this.readBytes(path)).text, identity };
      this.byIdentity.set(key, file);
      return file;
    } catch (error) {
      throw error instanceof InputError ? new InputError(`in the included file ${path}, ${error.message}`) : error;
    }
  }
}
