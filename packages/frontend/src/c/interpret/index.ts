// Runs a typed program. It shares nothing with the lowering, so that each can check the other.
import type { Assertion } from "@dtinv/core";
import type { CFunction, TypedProgram } from "../typed/program.js";
import { sizeOf, type Variable } from "../typed/types.js";
import { compileFunction, compileInitialiser } from "./code/statements.js";
import { constantsOf } from "./inputs/constants.js";
import type { Input } from "./inputs/inputs.js";
import { type Ending, endingOf, type Leaning } from "./state/endings.js";
import type { Code } from "./state/frame.js";
import type { RunOptions, View } from "./state/options.js";
import { type Compiled, Run } from "./state/run.js";
import { RunView } from "./view.js";

export type { Choice, Input } from "./inputs/inputs.js";
export { keyOf, type MemoryObject, type Origin } from "./memory/objects.js";
export type { Pointer, Value } from "./memory/values.js";
export type { Ending, Leaning } from "./state/endings.js";
export type { Observer, RunOptions, View } from "./state/options.js";

export interface Outcome {
  readonly ending: Ending;
  readonly steps: number;
  /** The state at the end. */
  readonly view: View;
  /** Absent if the run is exact. A failure of any other is no counterexample, though a proof has to cover it. */
  readonly leansOn?: Leaning;
  /** The clauses that could not be evaluated, and that the run has passed. */
  readonly undecided: readonly Assertion[];
  /** Whether the run needed a value that its script does not have. */
  readonly isImprovised: boolean;
  readonly inputs: readonly Input[];
}

/** A program whose parts are compiled when a run first needs them. */
class CompiledProgram implements Compiled {
  readonly permanents: readonly Variable[];
  readonly globals: readonly Variable[];
  private readonly codes = new Map<CFunction | Variable, Code>();
  private numbers?: readonly bigint[];

  constructor(readonly program: TypedProgram) {
    this.permanents = [...program.permanents.keys()];
    this.globals = this.permanents.filter(({ storage, type }) => storage === "global" && sizeOf(type));
  }

  constants(): readonly bigint[] {
    this.numbers ??= constantsOf(this.program);
    return this.numbers;
  }

  private keep(owner: CFunction | Variable, code: Code): Code {
    this.codes.set(owner, code);
    return code;
  }

  codeOf(callee: CFunction): Code {
    return this.codes.get(callee) ?? this.keep(callee, compileFunction(callee));
  }

  initialiserOf(permanent: Variable): Code {
    const statements = this.program.permanents.get(permanent) ?? [];
    return this.codes.get(permanent) ?? this.keep(permanent, compileInitialiser(statements));
  }
}

/** Each function of a file has an interpreter of its own, and they share what has been compiled. */
const COMPILED = new WeakMap<TypedProgram, CompiledProgram>();

function runToEnd(run: Run): Ending {
  try {
    for (;;) run.step();
  } catch (thrown) {
    return endingOf(thrown, run.blamed());
  }
}

export class Interpreter {
  private readonly compiled: CompiledProgram;

  constructor(program: TypedProgram) {
    this.compiled = COMPILED.get(program) ?? new CompiledProgram(program);
    COMPILED.set(program, this.compiled);
  }

  /** One run. The same options give the same run. */
  run(options: RunOptions): Outcome {
    const run = new Run(this.compiled, options, (own) => new RunView(own));
    const ending = runToEnd(run);
    const { view, leansOn, inputs } = run;
    const undecided = [...run.undecided.values()];
    return {
      ending,
      steps: view.steps,
      view,
      leansOn,
      undecided,
      isImprovised: inputs.isImprovised,
      inputs: inputs.list(),
    };
  }
}
