// Finds the files that a C file includes.
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { InputError } from "@dtinv/core";
import { type COptions, decode, type IncludedFile } from "@dtinv/frontend";
import { isFolder } from "./files.js";
import type { Flags } from "./options.js";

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

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The options that find a file's includes. Each path of the user's that is read is added to `found`. */
export function includeOptions(
  file: string,
  { includeDir = [], include = [] }: Flags,
  found: Set<string>,
  readBytes: (path: string) => Uint8Array,
): COptions {
  const read = new Map<string, IncludedFile>();
  const fileAt = (path: string): IncludedFile | undefined => {
    if (read.has(path) || !isFile(path)) return read.get(path);
    try {
      read.set(path, { path, text: decode(readBytes(path)).text, identity: realpathSync(path) });
    } catch (error) {
      throw error instanceof InputError ? new InputError(`in the included file ${path}, ${error.message}`) : error;
    }
    return read.get(path);
  };
  const usersFileAt = (path: string): IncludedFile | undefined => {
    const included = fileAt(path);
    if (included) found.add(path);
    return included;
  };
  return {
    // A report asks for a file that has been read by giving its path twice.
    readInclude: (name, from = file) =>
      usersFileAt(isAbsolute(name) || (name === from && found.has(name)) ? name : join(dirname(from), name)),
    includeFolders: includeDir.map((folder) => (name) => usersFileAt(join(folder, name))),
    systemFolders: systemFolders().map((folder) => (name) => fileAt(join(folder, name))),
    // As in gcc, the working folder comes first.
    includes: include.map((name) => (isFile(name) ? resolve(name) : name)),
  };
}
