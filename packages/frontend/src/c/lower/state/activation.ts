import type { Assertion, Position, Term } from "@dtinv/core";
import { type Address, startOf } from "../../memory/addresses.js";
import type { Facts } from "../../memory/facts.js";
import { Linear } from "../../memory/linear.js";
import type { Context, MemoryObject } from "../../memory/objects.js";
import type { State } from "../../typed/logic.js";
import type { Label } from "../../typed/program.js";
import { isPermanent, type Variable } from "../../typed/types.js";
import type { Output } from "./output.js";
import type { Premises } from "./premises.js";
import type { Slots } from "./slots.js";
import type { Snapshot } from "./snapshots.js";
import type { Binders } from "./stretches.js";

/** What all the parts of one lowering share. */
export interface Memory {
  readonly facts: Facts;
  readonly output: Output;
  readonly slots: Slots;
  readonly premises: Premises;
  readonly binders: Binders;
}

/** One inlined call, or the body of a recursive function, while it is lowered. */
export class Activation {
  /** The states that its annotations can name. */
  readonly snapshots = new Map<State, Snapshot>();
  /** The number of each label. Statements that are lowered twice need new ones. */
  readonly labels = new Map<Label, number>();
  /** By variable, the value of each parameter that never changes, if it is the same throughout the whole run. */
  readonly givens: Term[] = [];

  /** Where the user's code calls it. */
  readonly call?: Position;
  /** The call at which an assertion is reported, inside the library or the file's own assertion helper. */
  readonly blame?: Pick<Assertion, "position" | "text">;

  constructor(
    readonly memory: Memory,
    readonly context: Context,
    { call, blame }: Pick<Activation, "call" | "blame">,
  ) {
    this.call = call;
    this.blame = blame;
  }

  /** Whether it is the run of the function that is verified. */
  get isEntry(): boolean {
    const { context } = this;
    return context.parent === this.memory.facts.outermost && !context.isProcedure;
  }

  /** The name of the innermost function of the user's that is running. */
  get userFunction(): string | undefined {
    let context: Context | undefined = this.context;
    while (context && context.callee?.origin !== "file") context = context.parent;
    return context?.callee?.name;
  }

  /** The object of a variable of this call or of a caller; nothing if the program does not use it. */
  objectOf(variable: Variable): MemoryObject | undefined {
    const { facts } = this.memory;
    let context: Context | undefined = isPermanent(variable) ? facts.outermost : this.context;
    while (context && !context.objects.has(variable)) context = context.parent;
    const object = context?.objects.get(variable);
    return object && facts.objects.has(object) ? object : undefined;
  }

  /** The address of the instance of an object that its name stands for. */
  startOf(object: MemoryObject): Address {
    const { slots } = this.memory;
    return startOf(object, object.instances === "one" ? Linear.ZERO : Linear.of(slots.now(slots.tally(object, "own"))));
  }

  /** The address of a variable that the analysis has met. */
  addressOf(variable: Variable): Address {
    return this.startOf(this.objectOf(variable) as MemoryObject);
  }

  labelOf(label: Label): number {
    const number = this.labels.get(label) ?? this.memory.output.builder.newLabel();
    this.labels.set(label, number);
    return number;
  }
}

/** Whether a variable holds a part of the memory that cannot change once the entry has begun. */
export function isFixedSlot({ facts, slots }: Memory, index: number): boolean {
  const leaf = slots.owners.get(index)?.leaf;
  return leaf !== undefined && existsAtEntry(facts, leaf.object) && !leaf.isChanged;
}

/** Whether an object is there before the function that is verified begins. */
export function existsAtEntry({ outermost }: Facts, object: MemoryObject): boolean {
  const { variable, context } = object;
  const isOwnParameter = variable?.storage === "parameter" && context.parent === outermost && !context.isProcedure;
  return object.isObservable || isOwnParameter;
}
