import type { Term } from "@dtinv/core";
import { HERE, type LogicVariable, type State } from "../../typed/logic.js";
import type { Activation } from "../state/activation.js";
import type { Pointer } from "../state/pointers.js";
import type { Moment } from "../state/slots.js";
import type { Theory } from "./theory.js";

/** An array, a struct or a union as a value: where it lies, and in which state. The cases exclude each other. */
export interface Whole {
  readonly kind: "whole";
  readonly cases: readonly { readonly pointer: Pointer; readonly moment: Moment }[];
}

/** An array of the encoding that the source has no name for. */
export interface Cells {
  readonly kind: "cells";
  readonly array: Term;
}

/** What a term of the logic stands for. */
export type Meaning = Term | Pointer | Whole | Cells;

/** Where a term of the logic is read. */
export interface View {
  readonly activation: Activation;
  readonly theory: Theory;
  /** The state that a read is made in. */
  readonly moment: Moment;
  /** The states that are not the activation's own: the labels of a definition, and any that is the present one. */
  readonly states: ReadonlyMap<State, Moment>;
  readonly bindings: ReadonlyMap<LogicVariable, Meaning>;
  /** How many quantifiers stand around it. */
  readonly depth: number;
  /** Set in the `requires` of the entry, which say what memory there is. */
  readonly isPremise?: boolean;
}

/** The view of an annotation in the present state. `present` are other names for that state. */
export function viewIn(activation: Activation, theory: Theory, present: readonly State[] = []): View {
  const moment = activation.memory.slots.now;
  const exit = activation.context.callee?.exit;
  const states = new Map([HERE, ...(exit ? [exit] : []), ...present].map((state) => [state, moment]));
  return { activation, theory, moment, states, bindings: new Map(), depth: 0 };
}

/** Nothing if the state is not kept. */
export function momentOf({ states, activation }: View, state: State): Moment | undefined {
  return states.get(state) ?? activation.snapshots.get(state)?.moment;
}

export function withBindings(view: View, bindings: Iterable<readonly [LogicVariable, Meaning]>): View {
  return { ...view, bindings: new Map([...view.bindings, ...bindings]) };
}

export function wholeAt(pointer: Pointer, moment: Moment): Whole {
  return { kind: "whole", cases: [{ pointer, moment }] };
}
