import { closeSync, openSync, readSync } from "node:fs";
import { InputError } from "@dtinv/core";
import { LIMITS } from "@dtinv/frontend";
import { isFolder } from "./files.js";
import { describeFault } from "./terminal.js";

const CHUNK = 1 << 16;

/** A file's bytes. Reading stops just past the limit on size, so that an endless file is refused too. */
export function readBytes(path: string, most = 2 * LIMITS.characters): Uint8Array {
  if (isFolder(path))
    throw new InputError("this is a folder, and no .c, .i, .spl, .smt2 or .sl file was taken from it");
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const chunks: Buffer[] = [];
    for (let total = 0; total <= most; ) {
      const chunk = Buffer.allocUnsafe(CHUNK);
      const size = readSync(descriptor, chunk);
      if (size === 0) break;
      chunks.push(chunk.subarray(0, size));
      total += size;
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw new InputError(`cannot read the file: ${describeFault(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
