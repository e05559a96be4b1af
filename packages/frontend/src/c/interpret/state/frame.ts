import type { Position } from "@dtinv/core";
import type { State } from "../../typed/logic.js";
import type { CFunction, Statement } from "../../typed/program.js";
import type { Variable } from "../../typed/types.js";
import type { MemoryObject } from "../memory/objects.js";
import type { Moment } from "../memory/values.js";
import type { Run } from "./run.js";

export type Call = Statement & { readonly kind: "call" };

/** One step of a run. */
export interface Instruction {
  /** The start of its statement. */
  readonly position: Position;
  readonly execute: (run: Run) => void;
}

/** Statements that have been made a flat list, so that a jump is a change of one number. */
export class Code {
  readonly instructions: Instruction[] = [];
  /** Where a frame keeps the object of each variable. */
  readonly slots = new Map<Variable, number>();

  slotOf(variable: Variable): number {
    const slot = this.slots.get(variable) ?? this.slots.size;
    this.slots.set(variable, slot);
    return slot;
  }
}

/** One call of a function. */
export class Frame {
  /** The index of the next instruction. */
  next = 0;
  /** By slot. An object stays here after it has ceased to exist, for the formulas about earlier states. */
  readonly objects: (MemoryObject | undefined)[] = [];
  /** In a function that is not the user's, the innermost call that stands in the user's code, with its callee's name. */
  readonly blamed?: { readonly name: string; readonly call: Call };
  /** The outermost call of a function such as `__VERIFIER_assert` that is running. */
  readonly asserting?: Call;
  /** How many inputs the run had taken when the body started. */
  inputsBefore = 0;
  /** Whether a failure here is the fault of a callee whose contract is taken for granted. */
  isTrusted: boolean;
  private states?: Map<State, Moment>;

  constructor(
    readonly callee: CFunction,
    readonly code: Code,
    readonly born: Moment,
    readonly caller?: Frame,
    readonly call?: Call,
  ) {
    this.blamed = callee.origin === "file" ? undefined : (caller?.blamed ?? (call && { name: callee.name, call }));
    this.isTrusted = caller?.isTrusted ?? false;
    this.asserting = caller?.asserting ?? (callee.isAssertion ? call : undefined);
  }

  mark(state: State, moment: Moment): void {
    this.states ??= new Map();
    this.states.set(state, moment);
  }

  /** The moment of a state of this call, or else of a caller's. */
  momentOf(state: State): Moment | undefined {
    let frame: Frame | undefined = this;
    while (frame && !frame.states?.has(state)) frame = frame.caller;
    return frame?.states?.get(state);
  }

  /** The object of a variable of this call, or else of a caller's. */
  find(variable: Variable): MemoryObject | undefined {
    let frame: Frame | undefined = this;
    while (frame && !frame.code.slots.has(variable)) frame = frame.caller;
    return frame?.objects[frame.code.slotOf(variable)];
  }
}
