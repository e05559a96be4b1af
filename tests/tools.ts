import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { inTemporary, run } from "../benchmarks/src/common.js";

/** The path of a program, if it is installed. */
export function find(program) {
  return process.env.PATH.split(delimiter)
    .map((folder) => join(folder, program))
    .find(existsSync);
}

/** Whether to skip a test that needs some programs. `.ci/run` installs them all, and there none counts as missing. */
export function lacks(...programs) {
  return !process.env.DTINV_ALL_TOOLS && !programs.every(find);
}

/**
 * How far gcc gets with a program for a target such as `-m32`. Each step needs the one before. `DTINV_ALL_TOOLS` has no
 * say here, since no package gives gcc another target or makes a kernel run its programs.
 */
export function probeGcc(flag) {
  const succeeds = (program, args, input) =>
    run(program, args, { input }).then(
      ({ status }) => status === 0,
      () => false,
    );
  const gcc = (input, ...flags) => succeeds("gcc", [flag, "-xc", "-", ...flags], input);
  const bare = "int main(void) { return 0; }";
  const hosted = `#include <errno.h>\n#include <stdlib.h>\n${bare}`;
  return inTemporary(async (folder) => {
    const compiles = await gcc(bare, "-fsyntax-only");
    const hasHeaders = compiles && (await gcc(hosted, "-fsyntax-only"));
    const links = hasHeaders && (await gcc(hosted, "-o", join(folder, "probe")));
    const runs = links && (await succeeds(join(folder, "probe"), []));
    return { compiles, hasHeaders, links, runs };
  });
}

/** Whether gcc and glibc have the versions that dtinv's built-in macros describe. */
export function isTargetGcc() {
  const input = "#include <features.h>\n__GNUC__ __GNUC_MINOR__ __GLIBC_MINOR__ __x86_64__";
  return run("gcc", ["-E", "-P", "-xc", "-"], { input }).then(
    ({ stdout }) => stdout.trim() === "12 2 36 1",
    () => false,
  );
}
