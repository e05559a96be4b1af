import type { StageName } from "@dtinv/core";
import type { FunctionPart, Report } from "@dtinv/emit";
import type { Flags } from "./options.js";
import type { Line } from "./solvers/protocol.js";

/** One command on one file, for a worker. */
export interface Job {
  readonly command: "verify" | "check" | "sample" | "learn";
  readonly file: string;
  /** The contents, for standard input. */
  readonly bytes?: Uint8Array;
  readonly flags: Flags;
  /** When to give up, in milliseconds since the epoch. */
  readonly deadline: number;
  /** Set if other workers may take some of its functions. */
  readonly team?: TeamMemory;
}

/** What the workers on one file share, each one number. */
export interface TeamMemory {
  /** The index of the first function that none has taken. */
  readonly next: Int32Array;
  /** How many they are. */
  readonly size: Int32Array;
}

/** What a job ends in. A command that only converts has an output and no report. */
export interface Finished {
  readonly report?: Report;
  readonly output?: string | Uint8Array;
  /** In place of that, the files of a format that has several. Their paths start at the folder that they all lie in. */
  readonly outputs?: readonly { readonly path: string; readonly contents: string | Uint8Array }[];
  /** Why the format that was asked for was not written. */
  readonly refusal?: string;
  /** Sentences for standard error. */
  readonly notes?: readonly string[];
  /** The files that it has included. */
  readonly included?: readonly string[];
  /** Whether the worker must not be used again. */
  readonly spent?: boolean;
}

/** How far a search has come. */
export interface Progress {
  readonly stage: StageName;
  readonly rounds: number;
  readonly samples: number;
}

/** What a worker starts with. */
export interface WorkerSetting {
  /** Its `Progress`, in shared memory because a worker that hangs cannot say where. */
  readonly progress: Int32Array;
  /** Turns 1 when the result of the present job is no longer wanted. */
  readonly cancelled: Int32Array;
  /** Set if an installed solver is used. */
  readonly line?: Line;
}

/** What a worker says of a file's functions. */
export type TeamMessage =
  | { readonly kind: "functions"; readonly parts: readonly FunctionPart[] }
  | { readonly kind: "function"; readonly index: number; readonly report: Report };

/** What a worker sends. */
export type Message =
  | TeamMessage
  | { readonly kind: "provisional"; readonly report: Report }
  | { readonly kind: "finished"; readonly finished: Finished };

/** The stages, numbered for the memory in which a worker keeps its `Progress`. 0 means that no search has begun. */
export const STAGE_NUMBERS: readonly (StageName | undefined)[] = [
  undefined,
  "reduce",
  "sample",
  "load",
  "features",
  "learn",
  "check",
  "unroll",
  "simplify",
  "replay",
];

/** The present, on the clock of `Job.deadline`. */
export function now(): number {
  return performance.timeOrigin + performance.now();
}

/** Whether a job only writes its file as Horn clauses, and so needs no search. */
export function isConversion({ command, flags }: Job): boolean {
  return command === "verify" && flags.emit === "horn" && !flags.json;
}
