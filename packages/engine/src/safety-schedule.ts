import { abs, type HornSystem, Sample, TRUE, type Vocabulary } from "@dtinv/core";
import { safetyGuesses } from "./arrays/safety.js";
import { climbed } from "./houdini.js";
import { withoutBits } from "./reduce/operators.js";
import { budgetAt } from "./schedule.js";
import { type Findings, type Setting, withChecker } from "./search.js";

/** The guesses get this multiple of a first budget. Most rounds drop only a few of them. */
const BUDGET_FACTOR = 8;
/** The runs that try the guesses know of no larger constant, so that they stay short. */
const LARGEST_CONSTANT = 1024n;

/** The first steps on a system with run-time checks: some short runs, and Houdini on the usual facts behind such checks. */
export async function* safetySchedule(setting: Setting, exact: HornSystem, all: Vocabulary): Findings {
  const { supervisor, stages, random } = setting;
  const { meter } = supervisor;
  const vocabulary = { ...all, constants: all.constants.filter((value) => abs(value) <= LARGEST_CONSTANT) };
  const sampling = stages.sampler.startOnArrays?.({ system: exact, vocabulary, random, meter });
  const trace = supervisor.timed("sample", () => sampling?.grow());
  if (trace) yield { kind: "failure", trace };

  // Such facts seldom depend on bits, whose models are dear to find.
  const { system } = withoutBits(exact);
  const task = { system, sample: new Sample(), vocabulary, random, meter };
  const search = await withChecker({ ...setting, task, sampling: { grow: () => undefined }, refutations: [] });
  const { checker } = search;
  const ladders = supervisor.timed("features", () => safetyGuesses(system, sampling?.reached ?? []));
  const found = await supervisor.budgeted(BUDGET_FACTOR * budgetAt(system, 0), () =>
    supervisor.timed("check", () => climbed(system, checker, meter, ladders)),
  );
  const facts = found ?? system.predicates.map(() => TRUE);
  const isProof = supervisor.timed("check", () => checker.check(facts)).status === "valid";
  const origin = { search };
  yield isProof
    ? { kind: "proof", candidate: facts, checker, origin, isGuessed: true }
    : { kind: "facts", facts, checker, origin };
}
