import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The path of a program, if it is installed. */
export function find(program) {
  return process.env.PATH.split(delimiter)
    .map((folder) => join(folder, program))
    .find(existsSync);
}

/** Whether to skip a test that needs some programs. `.ci/run` installs them all, and there nothing is skipped. */
export function lacks(...programs) {
  return !process.env.DTINV_ALL_TOOLS && !programs.every(find);
}
