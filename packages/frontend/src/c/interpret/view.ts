import type { Term } from "../typed/logic.js";
import { bytesOfField, type IntegerType, isPermanent, type ScalarType, type Variable } from "../typed/types.js";
import { atPresent } from "./logic/clauses.js";
import { Located } from "./logic/context.js";
import { evaluate, truthOf } from "./logic/terms.js";
import { readField } from "./memory/fields.js";
import type { MemoryObject } from "./memory/objects.js";
import { Guess, type Value } from "./memory/values.js";
import { endingOf, type Leaning } from "./state/endings.js";
import type { Frame } from "./state/frame.js";
import type { View } from "./state/options.js";
import type { Run } from "./state/run.js";

/** A formula of an observer's may take this many steps, which is a few milliseconds. */
const STEPS_OF_FORMULA = 20_000;

export class RunView implements View {
  constructor(private readonly run: Run) {}

  get calls(): View["calls"] {
    const frames: Frame[] = [];
    for (let frame: Frame | undefined = this.run.frame; frame; frame = frame.caller) frames.push(frame);
    return frames.reverse();
  }

  get leansOn(): Leaning | undefined {
    return this.run.leansOn;
  }

  get steps(): number {
    const { options, stepsLeft } = this.run;
    return options.steps - Math.max(stepsLeft, 0);
  }

  /** Evaluates something at no cost to the run. */
  private aside<Result>(evaluation: () => Result): Result | undefined {
    const { run } = this;
    const { stepsLeft, leansOn } = run;
    run.stepsLeft = STEPS_OF_FORMULA;
    try {
      return evaluation();
    } catch (thrown) {
      // However the evaluation has ended, the run goes on.
      endingOf(thrown, run.position);
      return undefined;
    } finally {
      run.stepsLeft = stepsLeft;
      run.leansOn = leansOn;
    }
  }

  holds(term: Term): boolean | undefined {
    return this.aside(() => truthOf(term, atPresent(this.run)));
  }

  valueOf(term: Term): Value | undefined {
    const value = this.aside(() => evaluate(term, atPresent(this.run)));
    return value instanceof Located ? undefined : value;
  }

  objectOf(variable: Variable): MemoryObject | undefined {
    const { run } = this;
    const object = this.aside(() => (isPermanent(variable) ? run.permanent(variable) : run.frame.find(variable)));
    return object?.isAlive ? object : undefined;
  }

  peek(
    { contents }: MemoryObject,
    offset: bigint,
    type: ScalarType,
    { shift, atEntry }: Parameters<View["peek"]>[3] = {},
  ): ReturnType<View["peek"]> {
    const moment = atEntry ? 0 : this.run.memory.now;
    const start = Number(offset);
    const size = shift === undefined ? type.size : bytesOfField(shift, type as IntegerType);
    const isScripted = contents.isWaitingInScript(start, moment);
    if (!isScripted && !contents.isSet(start, Number(size), moment)) return "unset";
    // Reading the bytes of a pointer as a number would let its object escape.
    if (type.kind !== "pointer" && contents.holdsAddress(start, Number(size), moment)) return "approximated";
    const value =
      shift === undefined
        ? contents.read(start, type, moment)
        : readField(contents, start, shift, type as IntegerType, moment);
    return value instanceof Guess ? "approximated" : value;
  }
}
