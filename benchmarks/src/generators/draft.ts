import type { Check } from "@dtinv/core";

/** A random C function body. It always ends, and nothing in it depends on the order of evaluation. */
export interface Generated {
  /** It reads the inputs `p` and `q`, from -3 to 4, and calls `flip()` at most `MOST_FLIPS` times. */
  readonly body: string;
  /** An expression over the variables, to be asserted about at the end. */
  readonly observed: string;
  /** If set, `observed` mentions `k`, and the assertion is about each `k` from 0 to `cells - 1`. */
  readonly cells?: number;
  /** Functions and globals that the body uses. No two programs of a batch share a name. */
  readonly definitions?: string;
  /** Statements that follow the assertion. */
  readonly cleanup?: string;
}

/** Each flip doubles the runs that the oracle makes. */
export const MOST_FLIPS = 6;

/** What all the runs of a program show of its observed value. */
export interface Observation {
  /** Whether a sanitizer stopped some run. The rest then means nothing. */
  readonly fails: boolean;
  readonly least: bigint;
  readonly greatest: bigint;
  readonly zero: boolean;
  readonly odd: boolean;
}

/** A file to verify, and the truth about it. */
export interface Task {
  readonly text: string;
  readonly checks?: readonly Check[];
  readonly isSafe: boolean;
}

/** A program for the oracle to run, and the task that follows from its runs, unless they leave the truth open. */
export interface Draft {
  readonly program: Generated;
  taskOf(seen: Observation): Task | undefined;
}
