import { accessSync, constants, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import type { Flags } from "../options.js";
import { UsageError } from "../terminal.js";

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The program that a solver's name or path stands for; nothing for the bundled solver. `source` says where the name was given. */
function locateSolver(name: string | undefined, source: string): string | undefined {
  if (!name || name === "bundled") return undefined;
  const isPath = /[\\/]/.test(name);
  const folders = isPath ? ["."] : (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const names = process.platform === "win32" ? [name, `${name}.exe`] : [name];
  const found = folders.flatMap((folder) => names.map((each) => resolve(folder, each))).find(isProgram);
  if (found) return found;
  const fault = isPath ? "is no program that can be run" : "is not installed, or not on the PATH";
  throw new UsageError(`the solver "${name}" of ${source} ${fault}; give z3, cvc5, the path of either, or bundled`);
}

/** The flags on solvers, with a program's full path for each that is installed, and nothing for the bundled one. */
export function locateSolvers({ solver, certifier }: Flags): Pick<Flags, "solver" | "certifier"> {
  const searching =
    solver === undefined ? locateSolver(process.env.DTINV_SOLVER, "DTINV_SOLVER") : locateSolver(solver, "--solver");
  return { solver: searching, certifier: certifier === undefined ? searching : locateSolver(certifier, "--certifier") };
}
