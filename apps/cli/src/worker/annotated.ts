// The annotated copies of a program's files.
import { dirname, relative, resolve, sep } from "node:path";
import { FORMATS } from "@dtinv/emit";
import { decode } from "@dtinv/frontend";
import type { AnnotatedFile } from "@dtinv/pipeline";
import { readBytes } from "../bytes.js";
import type { Finished } from "../job.js";

/** A copy of the user's file goes back in the encoding that it came in, if compilers read that. */
export function encodeLike(bytes: Uint8Array, text: string): string | Uint8Array {
  const { encoding } = decode(bytes);
  return encoding === "latin1" ? Buffer.from(text, "latin1") : encoding === "utf-8-bom" ? `\ufeff${text}` : text;
}

/** The innermost folder that holds all of some absolute paths. */
function commonFolder(paths: readonly string[]): string {
  let folder = dirname(paths[0]);
  for (const path of paths)
    while (relative(folder, path).split(sep)[0] === ".." && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

/**
 * The verified file alone, if no other has changed. Otherwise all of them, laid out as the originals are, so that each
 * `#include` finds an annotated header.
 */
export function annotatedTree(files: readonly AnnotatedFile[], verified: string, bytes: Uint8Array): Finished {
  if (!files.slice(1).some(({ isChanged }) => isChanged)) return { output: encodeLike(bytes, files[0].text) };
  const paths = files.map(({ file = verified }) => resolve(file));
  const root = commonFolder(paths);
  const outputs = files.map(({ file, text, isCompiled }, index) => ({
    path: relative(root, paths[index]) + (isCompiled ? `.${FORMATS.acsl.extension}` : ""),
    contents: encodeLike(file === undefined ? bytes : readBytes(file), text),
  }));
  return { outputs };
}
