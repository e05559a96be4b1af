import {
  all,
  and,
  ge,
  type HornSystem,
  hasJoins,
  holds,
  int,
  type LearningTask,
  le,
  not,
  or,
  type Proposal,
  type Refutation,
  type State,
  type Term,
  TRUE,
  type Undecided,
  variableTerms,
} from "@dtinv/core";
import { listOf } from "./list.js";

/** An opening with more states than this is a phase with a law of its own, which the trees find. */
const MOST_STATES = 32;

/** Proposals, each of which is answered with why it failed. */
type Proposals = Generator<Proposal, undefined, Refutation | Undecided | undefined>;

/** The predicate of a system that is one loop. */
export function onlyLoopOf(system: HornSystem): number | undefined {
  const used = new Set(system.clauses.flatMap(({ body }) => body));
  return used.size === 1 && !hasJoins(system) ? [...used][0] : undefined;
}

/** The program's bounds, each both ways. */
function boundsOf({ vocabulary }: LearningTask, loop: number): Term[] {
  const atoms = vocabulary.guards[loop].map(({ atom }) => atom).filter(({ kind }) => kind === "le");
  return atoms.flatMap((atom) => [atom, not(atom)]);
}

/** Lists the states that pass a test, and looks for signs and bounds that hold from then on. */
function* listUnder(task: LearningTask, loop: number, isEarly: Term): Proposals {
  const { system, sample, vocabulary } = task;
  const { parameters } = system.predicates[loop];
  const integers = variableTerms(parameters).filter(({ sort }) => sort === "Int");
  const signs = integers.flatMap((term) => [ge(term, int(0)), le(term, int(0))]);
  const goodWhere = (test: Term): State[] => sample.states(loop, "good").filter((state) => holds(test, state));
  const late = goodWhere(not(isEarly));
  if (late.length === 0) return;
  const guesses = [...signs, ...boundsOf(task, loop), ...vocabulary.claims[loop]];
  let lasting = guesses.filter((guess) => late.every((state) => holds(guess, state)));
  for (let early = goodWhere(isEarly); early.length > 0 && early.length <= MOST_STATES; ) {
    const formula = or(listOf(parameters, early), and(not(isEarly), all(lasting)));
    const failure = yield { candidate: system.predicates.map((_, predicate) => (predicate === loop ? formula : TRUE)) };
    const after = failure?.status === "refuted" ? failure.after : undefined;
    if (!after) return;
    const before = early.length;
    early = goodWhere(isEarly);
    if (!holds(isEarly, after)) lasting = lasting.filter((guess) => holds(guess, after));
    else if (early.length === before) return;
  }
}

/** A loop may take a few steps that follow no simple law, and then settle. Each of its bounds is tried as the end of those. */
export function* listOpening(task: LearningTask, loop: number): Proposals {
  // The first steps are all known by then, so a later level would only repeat the first.
  if (task.level > 0) return;
  for (const test of boundsOf(task, loop)) yield* listUnder(task, loop, test);
}
