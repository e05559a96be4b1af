// The second reading of a C file: the interpreter, behind the interface that the pipeline knows.
import {
  type CFile,
  type Counterexample,
  InputError,
  type Problem,
  Refusal,
  type SecondReading,
  TRUE,
} from "@dtinv/core";
import type { Script } from "../typed/script.js";
import { signatureOf } from "./entry-state.js";
import { explore } from "./explore.js";
import { grantedCells } from "./granted.js";
import { reproduce, TOO_LONG, untold } from "./reproduce.js";
import { Runner } from "./runner.js";
import type { Subject } from "./subject.js";

export type { Subject } from "./subject.js";

/** No script is made for a counterexample of more clauses than this, since the interpreter would not come to its end. */
const LONGEST_COUNTEREXAMPLE = 500_000;

/** A subject, with what the lowering knows of the problem that it has made of it. */
export interface LoweredSubject extends Subject {
  /** The inputs of a counterexample; nothing if they cannot be written down. */
  readonly scriptOf: (counterexample: Counterexample) => Script | undefined;
  /** Set if the problem makes calls by the callees' contracts. */
  readonly trustsContracts?: boolean;
}

/** A problem whose verdicts are held against the interpreter. Nothing is run until then. */
export function withSecondReading(subject: LoweredSubject, problem: Problem): Problem {
  const claimant = { predicates: problem.system.predicates, trustsContracts: subject.trustsContracts ?? false };
  let made: Runner | undefined;
  const runner = (): Runner => {
    made ??= new Runner(subject);
    return made;
  };
  const secondReading: SecondReading = {
    reproduce: (counterexample) => {
      if (counterexample.steps > LONGEST_COUNTEREXAMPLE || counterexample.omittedChoices) return untold(TOO_LONG);
      const script = subject.scriptOf(counterexample);
      return script ? reproduce(runner(), script) : untold("the counterexample's inputs could not be handed over");
    },
    explore: (exploration) => explore(runner(), claimant, exploration),
    cellsOf: (array, integerNamed) =>
      subject.isByContract ? grantedCells(subject.entry, array, integerNamed) : undefined,
  };
  return { ...problem, secondReading };
}

/** The lowering's refusal of a program, in a form that still lets the interpreter look for a failure. */
export function refusalWithSecondReading(
  subject: Subject,
  error: InputError,
  { text, headers }: Pick<Problem, "text"> & Pick<CFile, "headers">,
): InputError {
  const { rules, declared, warnings } = subject.program;
  const c: CFile = {
    dataModel: rules.machine.model,
    property: rules.property,
    checks: rules.property ? undefined : [...rules.checks],
    functions: declared.map((info) => ({ ...info, called: true })),
    headers,
    writes: new Map(),
    annotations: [],
    entry: subject.isByContract ? { ...signatureOf(subject), pointers: [] } : undefined,
    summary: () => undefined,
  };
  const caveats = [{ when: TRUE, reason: "stands for a program that has no clauses" }];
  const problem: Problem = {
    language: "c",
    text,
    system: { predicates: [], clauses: [{ variables: [], body: [], constraint: TRUE, caveats }] },
    program: { variables: [], body: [], heads: [], c },
    warnings,
    assumptions: [],
    parseFormula: () => {
      throw new InputError(error.message, error.position);
    },
  };
  return new Refusal(error, withSecondReading({ ...subject, scriptOf: () => undefined }, problem));
}
