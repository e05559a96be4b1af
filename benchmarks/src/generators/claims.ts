// Turns a generated body into a `main` whose verdict the oracle's runs settle.
import type { Check, Random } from "@dtinv/core";
import type { Draft, Generated, Observation, Task } from "./draft.js";
import { withPrelude } from "./prelude.js";

/** An assumption's name and an assertion, as each verifier spells them. */
const SPELLINGS = [
  ["assume", "assert(?)"],
  ["__VERIFIER_assume", "if (!(?)) reach_error()"],
  ["__CPROVER_assume", '__CPROVER_assert(?, "claim")'],
  ["__ESBMC_assume", '__ESBMC_assert(?, "claim")'],
  ["klee_assume", "klee_assert(?)"],
];

/** C has no literal for this value. */
const LEAST_LONG = -(2n ** 63n);

/** A condition on a value that is only just true or only just false, and which. */
export function claimAbout(random: Random, value: string, seen: Observation): { condition: string; holds: boolean } {
  return random.pick([
    { condition: `${value} <= ${seen.greatest}LL`, holds: true },
    { condition: `${value} >= ${seen.least}LL`, holds: true },
    { condition: `${value} < ${seen.greatest}LL`, holds: false },
    { condition: `${value} > ${seen.least}LL`, holds: false },
    { condition: `${value} != 0`, holds: !seen.zero },
    { condition: `${value} % 2 == 0`, holds: !seen.odd },
  ]);
}

/** The statement that asserts `condition`, of each cell if the program observes several. */
function assertionOf(random: Random, spelling: string, condition: string, cells: number | undefined): string {
  const assertion = `${spelling.replace("?", condition)};`;
  if (cells === undefined) return assertion;
  if (random.chance(0.5)) return `for (int k = 0; k < ${cells}; k++) ${assertion}`;
  return `//@ assert \\forall integer k; 0 <= k < ${cells} ==> ${condition};`;
}

function mainOf({ definitions = "", body, cleanup = "" }: Generated, assume: string, assertion: string): string {
  return withPrelude(`#define flip __VERIFIER_nondet_bool
${definitions}
int main(void) {
  int p = unknown(), q = unknown();
  ${assume}(p >= -3 && p <= 4 && q >= -3 && q <= 4);
  ${body}
  ${assertion}
  ${cleanup}
}
`);
}

/** A program that ends by asserting something about its observed value. It is of no use if it has a run-time error. */
export function draftAssertion(random: Random, program: Generated): Draft {
  const taskOf = (seen: Observation): Task | undefined => {
    const isReached = seen.least <= seen.greatest;
    if (seen.fails || !isReached || seen.least === LEAST_LONG) return undefined;
    const [assume, assert] = random.pick(SPELLINGS);
    const { condition, holds } = claimAbout(random, program.observed, seen);
    return { text: mainOf(program, assume, assertionOf(random, assert, condition, program.cells)), isSafe: holds };
  };
  return { program, taskOf };
}

/** A program that asserts nothing, and is safe unless a sanitizer stops it. It has no errors but those of `checks`. */
export function draftChecks(random: Random, program: Generated, checks: readonly Check[]): Draft {
  const [assume] = random.pick(SPELLINGS);
  const taskOf = ({ fails }: Observation): Task => ({ text: mainOf(program, assume, ""), checks, isSafe: !fails });
  // The task does not read the observed value, so an error in reading it must not count.
  return { program: { ...program, observed: "0", cells: undefined }, taskOf };
}
