// Makes the run that a counterexample describes.
import { describeLine, type Evidence } from "@dtinv/core";
import type { Outcome } from "../interpret/index.js";
import type { Script } from "../typed/script.js";
import type { Runner } from "./runner.js";

/** The longest run that is reproduced. It takes about half a second. */
const MOST_STEPS = 2_000_000;

/** Why a counterexample that is longer is not reproduced. */
export const TOO_LONG = "the run is too long to repeat";

/** Nothing has been shown, for a reason. */
export function untold(reason: string): Evidence {
  return { runs: 0, states: 0, untold: [reason] };
}

/** What a run that was to fail does in its place; or why that cannot be told. */
function judged({ ending, leansOn, undecided, isImprovised }: Outcome): Evidence {
  const refuted = (how: string): Evidence => {
    if (isImprovised) return untold("the counterexample lacks a value that the run needs");
    if (undecided.length > 0)
      return untold(`the clause at ${describeLine(undecided[0].position)} could not be evaluated`);
    return {
      contradiction: `the search found a failing run, but on its inputs the program ${how}`,
      runs: 1,
      states: 0,
      untold: [],
    };
  };
  if (leansOn) return untold(`the run ${leansOn.reason} (${describeLine(leansOn.position)})`);
  switch (ending.kind) {
    case "finished":
      return refuted("does not fail");
    case "excluded":
      return refuted(`breaks the assumption at ${describeLine(ending.position)}`);
    case "undefined":
      return refuted(`${ending.reason} (${describeLine(ending.position)})`);
    case "unknown":
      return untold(`the run ${ending.reason} (${describeLine(ending.position)})`);
    case "exhausted":
      return untold(TOO_LONG);
    case "failed":
    case "refuted":
      throw new Error("an exact failure is described, and no loop clause is checked");
  }
}

/** Runs the program on a counterexample's inputs. Any exact failure bears it out, since the verdict is the same. */
export function reproduce(runner: Runner, script: Script): Evidence {
  const made = runner.run({ script, steps: MOST_STEPS });
  return made.describe ? { failure: made.describe(), runs: 1, states: 0, untold: [] } : judged(made);
}
