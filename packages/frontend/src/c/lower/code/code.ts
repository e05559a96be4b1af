import type { Head, Statement, Term, Variable as Unknown } from "@dtinv/core";
import type { Depth } from "../../../limits.js";
import type { Step } from "../../contracts/steps.js";
import type { Region } from "../../memory/regions.js";
import type { State } from "../../typed/logic.js";
import type { CFunction, Scope } from "../../typed/program.js";
import type { Theory } from "../logic/theory.js";
import { type View, viewIn } from "../logic/view.js";
import type { Activation } from "../state/activation.js";
import type { Snapshot } from "../state/snapshots.js";
import type { Site } from "../values/site.js";
import type { Inputs } from "./inputs.js";
import type { Orders } from "./orders.js";
import type { Procedures } from "./procedures.js";

export type Of<Kind> = Step & { readonly kind: Kind };

/** A loop's head, or an end of a procedure, with what is needed to name its variables once the program is complete. */
export interface Station {
  readonly head: Head & {
    readonly scope: Map<string, number>;
    readonly pointers: Map<number, Unknown["pointer"]>;
    keeps: readonly number[];
  };
  readonly activation: Activation;
  readonly scope?: Scope;
  /** The earlier states that can be named there. */
  readonly snapshots: ReadonlyMap<State, Snapshot>;
  /** Takes what is known to hold at each arrival. */
  readonly known?: Statement[];
  readonly loop?: Of<"loop">;
  /** The file's own invariants. */
  readonly hints: { readonly formula: Term; readonly clause: Of<"loop">["clauses"]["invariants"][number] }[];
  /** What a loop may write, each with the paths of the entry's pointers that it is written through. */
  readonly written: Map<Region, Set<string>>;
  readonly body?: readonly Statement[];
  readonly isExit?: boolean;
}

/** Where a step is lowered, with what collects the parts of the whole program. */
export interface Code extends Site {
  readonly theory: Theory;
  readonly inputs: Inputs;
  readonly procedures: Procedures;
  readonly orders: Orders;
  readonly stations: Station[];
  /** The functions that a run can call. */
  readonly called: Set<CFunction>;
  readonly depth: Depth;
  /** Lowers some steps. It is handed on, so that the kinds of step need not know each other. */
  readonly lower: (code: Code, steps: readonly Step[]) => void;
}

/** The view of an annotation at the present step. `present` are other names for the present state. */
export function viewOf({ activation, theory }: Code, present: readonly State[] = []): View {
  return viewIn(activation, theory, present);
}
