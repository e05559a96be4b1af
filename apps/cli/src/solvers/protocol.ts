import type { MessagePort } from "node:worker_threads";

/** What a worker asks of the main thread, which owns the solvers' processes. It numbers its channels itself. */
export type Request =
  | { readonly kind: "run"; readonly channel: number; readonly command: string; readonly script: string }
  | { readonly kind: "close"; readonly channel: number };

/** The answer to a `run`: what the solver printed, or why it cannot go on. */
export type Reply = { readonly output: string } | { readonly fault: string };

/** A worker's end of the line. `bell` turns 1 when a reply is in the port. */
export interface Line {
  readonly port: MessagePort;
  readonly bell: Int32Array;
}
