import { setFlagsFromString } from "node:v8";

/**
 * How much bytecode a function runs before V8 optimises it: nine times the default. Most searches end within a second, and
 * optimising code that is only warm took a quarter of their time when the cores were busy.
 */
const INTERRUPT_BUDGET = 600_000;

/** Suits V8 to short searches. Versions after Node 20's lack the flag, and have a cheaper compiler for warm code instead. */
export function tuneCompiler(): void {
  if (process.versions.node.startsWith("20.")) setFlagsFromString(`--interrupt-budget=${INTERRUPT_BUDGET}`);
}
