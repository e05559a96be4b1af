import { type Solver, SolverAbort } from "@dtinv/core";
import type { Channel } from "./context.js";
import { createSmtSolver } from "./solver.js";

/** The part of z3-solver's WebAssembly module that is used. Its synchronous exports are twice as fast as its wrapper. */
export interface Z3Module {
  readonly HEAPU8: Uint8Array;
  UTF8ToString(pointer: number): string;
  _malloc(size: number): number;
  _free(pointer: number): void;
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context_rc(config: number): number;
  _Z3_del_context(context: number): void;
  _set_noop_error_handler(context: number): void;
  _Z3_eval_smtlib2_string(context: number, text: number): number;
}

/** A context of a module, as a channel. */
function channelTo(z3: Z3Module): Channel {
  const config = z3._Z3_mk_config();
  let context: number | undefined = z3._Z3_mk_context_rc(config);
  z3._Z3_del_config(config);
  z3._set_noop_error_handler(context);
  return {
    run: (script) => {
      if (context === undefined) throw new Error("the solver is closed");
      try {
        // Text goes through the heap, since a large argument would overrun the stack.
        const bytes = new TextEncoder().encode(`${script}\0`);
        const pointer = z3._malloc(bytes.length) >>> 0;
        z3.HEAPU8.set(bytes, pointer);
        const output = z3.UTF8ToString(z3._Z3_eval_smtlib2_string(context, pointer) >>> 0);
        z3._free(pointer);
        return output;
      } catch (error) {
        context = undefined;
        throw new SolverAbort(
          `the solver aborted (${String(error instanceof Error ? error.message : error).slice(0, 80)})`,
        );
      }
    },
    close: () => {
      if (context !== undefined) z3._Z3_del_context(context);
      context = undefined;
    },
  };
}

/** A solver on a module that is already loaded, as in a browser worker. Solvers on one module are independent. */
export function createSolver(z3: Z3Module): Solver {
  return createSmtSolver("z3", () => channelTo(z3));
}
