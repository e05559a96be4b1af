import { InputError, type Property } from "@dtinv/core";
import { decode, parseProperty } from "@dtinv/frontend";
import type { ReadOptions } from "@dtinv/pipeline";
import { readBytes } from "./bytes.js";
import type { Job } from "./job.js";
import { Workspace } from "./project/workspace.js";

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

/** The jobs of one command have the same flags, and so share what has been read. */
let shared: Workspace | undefined;

/** How to read a job's file. Each other file that it needs is added to `included`, and sentences for the user to `notes`. */
export function readingOf({ file, flags }: Job, included = new Set<string>(), notes: string[] = []): ReadOptions {
  const { language, checks, entry, property } = flags;
  // A file that is watched may have changed since.
  const workspace = (flags.watch ? undefined : shared) ?? new Workspace(flags);
  shared = workspace;
  return {
    file,
    language,
    checks,
    entry,
    ...workspace.optionsFor(file, included, notes),
    property: property === undefined ? undefined : readProperty(property),
  };
}
