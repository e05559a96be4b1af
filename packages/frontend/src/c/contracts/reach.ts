import type { CFunction, TypedProgram } from "../typed/program.js";
import { allStatements } from "../typed/walk.js";
import { usesIn } from "./calls.js";
import type { Step } from "./steps.js";

/** The functions that are known to free nothing. */
const HARMLESS = new WeakSet<CFunction>();

/** Whether a function's body, or one that it can call, frees a block. */
export function mayFree(callee: CFunction, program: TypedProgram): boolean {
  const reached = new Set([callee]);
  for (const each of reached) {
    if (HARMLESS.has(each)) continue;
    if (allStatements(each.body).some(({ kind }) => kind === "free")) return true;
    const { called, taken } = usesIn(each.body as readonly Step[], program);
    for (const next of [...called, ...taken]) reached.add(next);
  }
  for (const each of reached) HARMLESS.add(each);
  return false;
}
