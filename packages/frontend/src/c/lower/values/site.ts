import type { Position } from "@dtinv/core";
import type { Region } from "../../memory/regions.js";
import type { Activation, Memory } from "../state/activation.js";
import type { Stretch } from "../state/stretches.js";

/** A write to the memory, as those who watch over writes see it. */
export interface Write {
  readonly leaves: readonly Region[];
  /** The bits that are written. */
  readonly stretch: Stretch;
  readonly position: Position;
}

/** Is told of each write just before it is made, and may emit statements. */
export interface Watcher {
  write(write: Write): void;
  /** Code that is not followed may write whatever it can reach. */
  writeUnknown(position: Position): void;
}

/** Where an expression or a statement is lowered. */
export interface Site extends Memory {
  readonly activation: Activation;
  readonly watchers: readonly Watcher[];
}
