// What the user of the interpreter asks for, and what it sees of a run.
import type { Position } from "@dtinv/core";
import type { Term } from "../../typed/logic.js";
import type { CFunction, Statement } from "../../typed/program.js";
import type { Script } from "../../typed/script.js";
import type { ScalarType, Variable } from "../../typed/types.js";
import type { Choice } from "../inputs/inputs.js";
import type { MemoryObject } from "../memory/objects.js";
import type { Value } from "../memory/values.js";
import type { Leaning } from "./endings.js";
import type { Call } from "./frame.js";

/** The present state of a run. */
export interface View {
  /** Outermost first. */
  readonly calls: readonly { readonly callee: CFunction; readonly call?: Call }[];
  readonly leansOn?: Leaning;
  readonly steps: number;
  /**
   * Whether a formula holds in the innermost call; nothing if that cannot be told. It costs the run neither steps nor its
   * exactness, but draws the inputs that it reads, and so may change which later ones a seed gives.
   */
  holds(term: Term): boolean | undefined;
  /** The same for an integer or a pointer. */
  valueOf(term: Term): Value | undefined;
  /** In the innermost call that has the variable; nothing if it does not exist now. */
  objectOf(variable: Variable): MemoryObject | undefined;
  /** Reads without any effect, but that what a script gives counts as read. `shift` is a bit-field's, and `atEntry` asks for the state in which the run started. */
  peek(
    object: MemoryObject,
    offset: bigint,
    type: ScalarType,
    options?: { readonly shift?: number; readonly atEntry?: boolean },
  ): Value | "unset" | "approximated";
}

export interface Observer {
  atLoopHead?(head: Statement & { readonly kind: "loop" | "label" }, view: View): void;
  atTest?(position: Position, isTaken: boolean, view: View): void;
  /** Once the parameters are set and `requires` holds. */
  atCall?(callee: CFunction, view: View): void;
  /** While the parameters still exist. */
  atReturn?(callee: CFunction, view: View): void;
  atChoice?(choice: Choice, view: View): void;
  /** After some bytes have been written. */
  atStore?(object: MemoryObject, offset: bigint, size: bigint, view: View): void;
}

export interface RunOptions {
  readonly entry: CFunction;
  /** Starts in any state that the entry's `requires` allows, and checks the rest of its contract. */
  readonly isByContract?: boolean;
  readonly seed?: number;
  /** Gives the inputs in place of the seed. */
  readonly script?: Script;
  /** The budget. A step is about one statement, one word that is copied, or one instance of a quantifier. */
  readonly steps: number;
  /** Lets what is approximated take unusual values too. Such a run is not exact, but a proof has to cover it. */
  readonly explores?: boolean;
  /** Excludes a run in which a callee with a contract fails, or breaks that contract: the entry is not to blame for it. */
  readonly trustsContracts?: boolean;
  /** Checks the user's `loop invariant`, `loop variant` and `loop assigns`. */
  readonly checksLoopClauses?: boolean;
  readonly observer?: Observer;
}
