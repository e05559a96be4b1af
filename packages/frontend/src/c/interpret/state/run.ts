// The state of one run, and the ways in which it ends.
import type { Assertion, Check, Position } from "@dtinv/core";
import type { CFunction, TypedProgram } from "../../typed/program.js";
import { isReadOnly, sizeOf, type Variable } from "../../typed/types.js";
import { Inputs } from "../inputs/inputs.js";
import { type Blank, ZEROS } from "../memory/contents.js";
import { Memory, MemoryObject, type Site } from "../memory/objects.js";
import { Guess, type Stored, type Value } from "../memory/values.js";
import { type Ending, ERRORS, type Leaning, Stop } from "./endings.js";
import { type Code, Frame } from "./frame.js";
import type { Observer, RunOptions, View } from "./options.js";
import { Order } from "./order.js";

/** What all runs of a program share. */
export interface Compiled {
  readonly program: TypedProgram;
  readonly permanents: readonly Variable[];
  /** The permanents that a pointer from outside may lead into. */
  readonly globals: readonly Variable[];
  constants(): readonly bigint[];
  codeOf(callee: CFunction): Code;
  initialiserOf(permanent: Variable): Code;
}

export class Run {
  readonly memory = new Memory();
  readonly inputs: Inputs;
  readonly view: View;
  order = new Order();
  observer?: Observer;
  frame: Frame;
  depth = 1;
  /** The start of the present statement. */
  position: Position;
  stepsLeft: number;
  leansOn?: Leaning;
  /** The clauses that could not be evaluated. */
  readonly undecided = new Map<Position, Assertion>();
  private readonly permanents = new Map<Variable, MemoryObject>();
  /** The permanents whose initialisers are running or waiting to. */
  private readonly waiting: [Variable, MemoryObject][] = [];

  constructor(
    readonly compiled: Compiled,
    readonly options: RunOptions,
    viewOf: (run: Run) => View,
  ) {
    const { entry, seed = 0, script, steps, observer } = options;
    const { permanents, globals } = compiled;
    this.inputs = new Inputs({
      memory: this.memory,
      seed,
      script,
      permanents,
      globals,
      constants: () => compiled.constants(),
      objectOf: (variable) => this.permanent(variable),
    });
    this.view = viewOf(this);
    this.observer = observer;
    this.frame = new Frame(entry, compiled.codeOf(entry), 0);
    this.position = entry.position;
    this.stepsLeft = steps;
  }

  stop(ending: Ending): never {
    throw new Stop(ending);
  }

  spend(steps: number): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft < 0) this.stop({ kind: "exhausted" });
  }

  /** Where the user's code has something that happens at a position. */
  blamed(position = this.position): Position {
    return this.frame.blamed?.call.call ?? position;
  }

  /** The call in the user's code that stands for one. */
  siteOf(own: Site): Site {
    const { blamed } = this.frame;
    const { name, call, end } = blamed ? { ...blamed.call, name: blamed.name } : own;
    return { name, call, end };
  }

  /** Notes that the run is no counterexample. */
  lean(reason: string): void {
    this.leansOn ??= { reason, position: this.blamed() };
  }

  /** A value that the run now depends on. */
  use<Kind extends Value>(stored: Stored<Kind>): Kind {
    if (!(stored instanceof Guess)) return stored;
    this.lean(stored.reason);
    return stored.value;
  }

  fail(assertion: Assertion): never {
    if (this.frame.isTrusted) this.stop({ kind: "excluded", position: assertion.position });
    if (this.order.isContested) this.lean("depends on the order in which operands are evaluated");
    return this.stop({ kind: "failed", assertion });
  }

  checks(check: Check): boolean {
    return this.compiled.program.rules.checks.has(check);
  }

  /** Meets a run-time error. */
  error(check: Check, at: Position, text = ERRORS[check].claim): never {
    const position = this.blamed(at);
    if (!this.checks(check)) this.stop({ kind: "undefined", check, reason: ERRORS[check].reason, position });
    return this.fail({ kind: check, position, statement: this.frame.blamed?.call.position ?? this.position, text });
  }

  /** Meets undefined behaviour that no check covers. */
  misbehave(reason: string, position?: Position): never {
    return this.stop({ kind: "undefined", reason, position: this.blamed(position) });
  }

  giveUp(reason: string, position?: Position): never {
    return this.stop({ kind: "unknown", reason, position: this.blamed(position) });
  }

  /** The object of a variable that exists for the whole run. It is made when first needed, as it was at the start. */
  permanent(variable: Variable): MemoryObject {
    return this.permanents.get(variable) ?? this.newPermanent(variable);
  }

  private newPermanent(variable: Variable): MemoryObject {
    const { entry, isByContract } = this.options;
    const { type, storage } = variable;
    const startsAnywhere = isByContract && entry.name !== "main";
    const isDefined = this.compiled.program.permanents.get(variable) !== undefined;
    const isInitialised = isDefined && (!startsAnywhere || isReadOnly(type) || storage === "literal");
    const pointers = isByContract && storage === "global" ? "entry" : "foreign";
    const arbitrary = (object: MemoryObject): Blank => this.inputs.contentsOf(object, pointers, 0);
    const blank = isInitialised ? ZEROS : arbitrary;
    const object = new MemoryObject(this.memory, { kind: "variable", variable }, sizeOf(type), blank, 0);
    this.permanents.set(variable, object);
    if (!isInitialised) object.isReadOnly = isReadOnly(type);
    // An initialiser may name other permanents. They wait their turn, so that a long chain of them needs no stack.
    else if (this.waiting.push([variable, object]) === 1) this.initialiseWaiting();
    return object;
  }

  private initialiseWaiting(): void {
    const { memory, frame, position, stepsLeft, order, observer } = this;
    const { now } = memory;
    let cost = 0;
    memory.now = 0;
    Object.assign(this, { stepsLeft: Number.POSITIVE_INFINITY, order: new Order(), observer: undefined });
    try {
      for (const [variable, object] of this.waiting) {
        const code = this.compiled.initialiserOf(variable);
        this.frame = new Frame(this.options.entry, code, 0);
        while (this.frame.next < code.instructions.length) this.step();
        object.isReadOnly = isReadOnly(variable.type);
        cost += code.instructions.length;
      }
    } finally {
      this.waiting.length = 0;
      memory.now = now;
      // The steps are paid afterwards, so that no permanent is left half set.
      Object.assign(this, { frame, position, stepsLeft: stepsLeft - cost, order, observer });
    }
  }

  step(): void {
    const { frame } = this;
    const { position, execute } = frame.code.instructions[frame.next++];
    this.position = position;
    this.spend(1);
    execute(this);
  }
}
