// Joins this lowering to the interpreter. The typed program is read only if it is needed.
import { type Evidence, InputError, type Problem, type SecondReading } from "@dtinv/core";
import { refusalWithSecondReading, type Subject, withSecondReading } from "../crosscheck/index.js";
import type { COptions } from "../preprocess/preprocess.js";
import { readProgram } from "../read.js";
import type { TypedProgram } from "../typed/program.js";
import type { Lowering } from "./lower/lowering.js";
import { scriptOf } from "./script.js";

/** The typed program of one file. */
export class TypedFile {
  private program: TypedProgram | InputError | undefined;

  constructor(
    private readonly text: string,
    private readonly options: COptions,
  ) {}

  private subject(name: string, isByContract: boolean): Subject | InputError {
    try {
      this.program ??= readProgram(this.text, this.options);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.program = error;
    }
    const { program } = this;
    if (program instanceof InputError) return program;
    const entry = program.functions.find((each) => each.name === name);
    return entry ? { program, entry, isByContract } : new InputError(`the file defines no function "${name}"`);
  }

  withReading(problem: Problem, lowering: Lowering): Problem {
    const { entry } = lowering;
    let reading: SecondReading | undefined;
    const ask = (work: (reading: SecondReading) => Evidence): Evidence => {
      const subject = this.subject(entry?.symbol.name ?? "main", entry !== undefined);
      if (subject instanceof InputError)
        return { runs: 0, states: 0, untold: [`it cannot read the file: ${subject.message}`] };
      reading ??= withSecondReading(
        { ...subject, scriptOf: (run) => scriptOf(lowering, run), trustsContracts: entry?.isModular },
        problem,
      ).secondReading as SecondReading;
      return work(reading);
    };
    const secondReading: SecondReading = {
      reproduce: (counterexample) => ask((own) => own.reproduce(counterexample)),
      explore: (exploration) => ask((own) => own.explore(exploration)),
      cellsOf: (array, integerNamed) => {
        ask(() => ({ runs: 0, states: 0, untold: [] }));
        return reading?.cellsOf(array, integerNamed);
      },
    };
    return { ...problem, secondReading };
  }

  refusal(error: InputError, name: string, isByContract: boolean): InputError {
    const subject = this.subject(name, isByContract);
    if (subject instanceof InputError) return error;
    const headers = /#\s*include\s*<assert\.h>/.test(this.text) ? ["assert.h"] : [];
    const { position } = subject.entry;
    return refusalWithSecondReading(subject, error, {
      text: this.text,
      headers: headers.map((each) => ({ name: each, position })),
    });
  }
}
