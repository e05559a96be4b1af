import { realpathSync, statSync } from "node:fs";
import { relative, resolve } from "node:path";

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** What all the paths that lead to one file have in common. */
export function identityOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

/** An absolute path as a message has it: from the working folder, if it lies near that. */
export function shown(path: string): string {
  const near = relative(".", path) || ".";
  return near.length < path.length && !near.startsWith("<") ? near : path;
}
