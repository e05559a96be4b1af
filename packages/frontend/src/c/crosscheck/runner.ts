// Makes single runs, and turns one that fails into what a report shows.
import type { Assertion, SourceRun } from "@dtinv/core";
import { Interpreter, type Observer, type Outcome, type RunOptions } from "../interpret/index.js";
import type { CFunction } from "../typed/program.js";
import { gathered, listedInputs, scriptFor } from "./inputs.js";
import { recursiveFunctions } from "./recursion.js";
import type { Subject } from "./subject.js";
import { suppliesFor } from "./supplies.js";
import { Counter, Tracer } from "./trace.js";

/** What differs from one run to the next. */
export interface Plan extends Pick<RunOptions, "seed" | "script" | "steps" | "explores" | "trustsContracts"> {
  /** Gives an observer that is ready for a new run. What it evaluates draws inputs, so it belongs to the run. */
  readonly watcher?: () => Observer;
}

/** A run that has been made. */
export interface Made extends Outcome {
  /** Set if it is a counterexample. It makes the run again, to write it down. */
  readonly describe?: () => SourceRun;
}

function both(first: Observer, second: Observer | undefined): Observer {
  if (!second) return first;
  return {
    atLoopHead: (head, view) => {
      first.atLoopHead?.(head, view);
      second.atLoopHead?.(head, view);
    },
    atTest: (position, isTaken, view) => first.atTest?.(position, isTaken, view),
    atCall: (callee, view) => {
      first.atCall?.(callee, view);
      second.atCall?.(callee, view);
    },
    atReturn: (callee, view) => {
      first.atReturn?.(callee, view);
      second.atReturn?.(callee, view);
    },
  };
}

/** What a run fails, if it leans on nothing that is approximated. */
function exactFailure({ ending, leansOn }: Outcome): Assertion | undefined {
  return ending.kind === "failed" && !leansOn ? ending.assertion : undefined;
}

/** Runs one entry of one program. */
export class Runner {
  private readonly interpreter: Interpreter;
  private readonly recursive: ReadonlySet<CFunction>;

  constructor(private readonly subject: Subject) {
    this.interpreter = new Interpreter(subject.program);
    this.recursive = recursiveFunctions(subject.program);
  }

  private observe({ watcher, ...options }: Plan, observer: Observer): Outcome {
    const { entry, isByContract } = this.subject;
    return this.interpreter.run({ ...options, entry, isByContract, observer: both(observer, watcher?.()) });
  }

  run(plan: Plan): Made {
    const counter = new Counter(this.recursive);
    const first = this.observe(plan, counter);
    if (!exactFailure(first)) return first;
    // A script knows each input before the run reads it, so the trace can show it from the start.
    const scripted = { steps: plan.steps, seed: plan.seed, script: scriptFor(gathered(first.inputs)) };
    const describe = (): SourceRun => {
      const run = this.trace(scripted, first, counter) ?? this.trace(plan, first, counter);
      if (!run) throw new Error("a run of the interpreter does not repeat");
      return run;
    };
    return { ...first, describe };
  }

  private trace(plan: Plan, first: Outcome, counter: Counter): SourceRun | undefined {
    const { subject } = this;
    const tracer = new Tracer(subject, first, counter);
    const outcome = this.observe(plan, tracer);
    const assertion = exactFailure(outcome);
    if (!assertion) return undefined;
    const trace = tracer.finish(outcome);
    const events = gathered(outcome.inputs);
    const inputs = listedInputs(events, tracer.naming, subject);
    return { assertion, inputs, ...suppliesFor(events, tracer.naming, subject), ...trace };
  }
}
