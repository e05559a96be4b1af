import type { Candidate, CFile, Counterexample, Outcome, Problem, Program } from "@dtinv/core";
import { Inexpressible } from "./errors.js";

/** The invariants of a safe result. */
export function proofOf(outcome: Outcome | undefined): Candidate {
  if (outcome?.verdict !== "safe")
    throw new Inexpressible(`it holds a proof, and the verdict is ${outcome?.verdict ?? "missing"}`);
  return outcome.invariants;
}

/** The failing run of an unsafe result. Its choices are the second reading's, if that has made the run. */
export function failureOf(outcome: Outcome | undefined): Counterexample {
  if (outcome?.verdict !== "unsafe")
    throw new Inexpressible(`it holds a failing run, and the verdict is ${outcome?.verdict ?? "missing"}`);
  const { run } = outcome.counterexample;
  if (run) return { ...outcome.counterexample, assertion: run.assertion, choices: run.choices };
  if (outcome.counterexample.omittedChoices) throw new Inexpressible("the failing run makes too many choices to list");
  return outcome.counterexample;
}

/** The program of a C input. */
export function cProgramOf({ program }: Problem): Program & { c: CFile } {
  if (!program?.c) throw new Inexpressible("it is for C input only");
  return { ...program, c: program.c };
}
