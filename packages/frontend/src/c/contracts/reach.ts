import type { CFunction, TypedProgram } from "../typed/program.js";
import { allStatements } from "../typed/walk.js";
import { usesIn } from "./calls.js";
import type { Step } from "./steps.js";

/** Whether a function's body, or one that it can call, frees a block. */
export function mayFree(callee: CFunction, program: TypedProgram): boolean {
  const reached = new Set([callee]);
  for (const { body } of reached) {
    const statements = allStatements(body);
    if (statements.some(({ kind }) => kind === "free")) return true;
    const { called, taken } = usesIn(body as readonly Step[], program);
    for (const next of [...called, ...taken]) reached.add(next);
  }
  return false;
}
