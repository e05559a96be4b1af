import { closeSync, openSync, readSync } from "node:fs";
import { InputError, type Property } from "@dtinv/core";
import { decode, LIMITS, parseProperty } from "@dtinv/frontend";
import type { ReadOptions } from "@dtinv/pipeline";
import { isFolder } from "./files.js";
import { includeOptions } from "./includes.js";
import type { Job } from "./job.js";
import { describeFault } from "./terminal.js";

const CHUNK = 1 << 16;

/** A file's bytes. Reading stops just past the limit on size, so that an endless file is refused too. */
export function readBytes(path: string): Uint8Array {
  if (isFolder(path))
    throw new InputError("this is a folder, and no .c, .i, .spl, .smt2 or .sl file was taken from it");
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const chunks: Buffer[] = [];
    for (let total = 0; total <= 2 * LIMITS.characters; ) {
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

const NAMED_PROPERTIES = new Map<string, Property>([
  ["unreach-call", { kind: "unreach-call", function: "reach_error" }],
  ["no-overflow", { kind: "no-overflow" }],
]);

/** The property that `--property` gives: one of SV-COMP's files, or the name of one. */
function readProperty(given: string): Property {
  try {
    return NAMED_PROPERTIES.get(given) ?? parseProperty(decode(readBytes(given)).text);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`in --property ${given}, ${error.message}`) : error;
  }
}

/** How to read a job's file. Each file that it includes is added to `included`. */
export function readingOf({ file, flags }: Job, included: Set<string>): ReadOptions {
  const { language, dataModel, checks, entry, define: defines, undefine: undefines, property } = flags;
  return {
    file,
    language,
    dataModel,
    checks,
    entry,
    defines,
    undefines,
    ...includeOptions(file, flags, included, readBytes),
    property: property === undefined ? undefined : readProperty(property),
  };
}
