import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { createSolver, startZ3, type Z3Module } from "@dtinv/checker";
import type { Solver } from "@dtinv/core";

let loading: Promise<Z3Module> | undefined;

/** Loads the Z3 of the z3-solver package, once. */
export async function loadBundled(): Promise<Z3Module> {
  if (loading) return loading;
  const start = require("z3-solver/build/z3-built.js");
  const bytes = readFileSync(require.resolve("z3-solver/build/z3-built.wasm"));
  // Most of Z3 is never called, so its functions are checked and compiled only when they first are. Any change of
  // a flag makes V8 turn down the code that was compiled ahead, so this comes after all else is loaded.
  setFlagsFromString("--wasm-lazy-compilation");
  setFlagsFromString("--wasm-lazy-validation");
  loading = startZ3(start, bytes);
  return loading;
}

/** A new solver on that module. */
export async function openBundled(): Promise<Solver> {
  return createSolver(await loadBundled());
}
