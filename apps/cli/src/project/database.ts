// Reads a compile_commands.json.
import { join, resolve } from "node:path";
import { InputError } from "@dtinv/core";
import { decode } from "@dtinv/frontend";
import { isFolder } from "../files.js";
import { identityOf } from "./paths.js";
import { shellWords } from "./shell-words.js";

/** How one file is compiled. Both paths are absolute. */
export interface Compilation {
  readonly file: string;
  readonly directory: string;
  /** The compiler and its arguments. */
  readonly words: readonly string[];
}

function isText(value: unknown): value is string {
  return typeof value === "string" && !value.includes("\0");
}

function compilationOf(entry: unknown, number: number, folder: string): Compilation {
  const { file, directory = ".", command, arguments: listed } = (entry ?? {}) as Record<string, unknown>;
  if (!isText(file) || !isText(directory)) throw new InputError(`entry ${number} needs a "file" and a "directory"`);
  const words = listed ?? (isText(command) ? shellWords(command) : undefined);
  if (isText(command) && !words) throw new InputError(`the "command" of entry ${number} leaves a quote open`);
  if (!Array.isArray(words) || !words.every(isText))
    throw new InputError(`entry ${number} needs "arguments", a list of strings, or a "command"`);
  return { file: resolve(folder, directory, file), directory: resolve(folder, directory), words };
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`this is not JSON: ${(error as Error).message}`);
  }
}

/** The file that `-p` names. */
export function databasePath(given: string): string {
  return isFolder(given) ? join(given, "compile_commands.json") : given;
}

/** The entries of a database, by the identity of their files. Of several for one file, the first counts. */
export function parseDatabase(bytes: Uint8Array, path: string): Map<string, Compilation> {
  const entries = parsed(decode(bytes).text);
  if (!Array.isArray(entries)) throw new InputError("a compilation database is a list of entries");
  const byFile = new Map<string, Compilation>();
  for (const [index, entry] of entries.entries()) {
    const compilation = compilationOf(entry, index + 1, resolve(path, ".."));
    const identity = identityOf(compilation.file);
    if (!byFile.has(identity)) byFile.set(identity, compilation);
  }
  return byFile;
}
