import {
  type Answer,
  all,
  conjuncts,
  hasBits,
  holds,
  isDivision,
  isNonlinear,
  type Query,
  type Solver,
  subterms,
  type Term,
} from "@dtinv/core";
import { withoutBits } from "./bits.js";
import { guessModel } from "./guess.js";
import { linearise } from "./linearise.js";
import { divideExactly } from "./multiples.js";
import { pinFactors } from "./pin.js";
import { rewriteQuery } from "./rewrite.js";
import { splitOnValues } from "./values.js";

/** The most cases that lists of values may make of one query. */
const MOST_VALUES = 140;
/** For how many cases of one query it is worth fixing factors to find a model. */
const MOST_PINNED = 4;

/** Local search seldom finds a model of more variables than this. */
const MOST_GUESSED = 24;

/** A question about all the variables of a clause. */
type Question = Required<Pick<Query, "formulas" | "wanted" | "budget">>;

/** The evaluator gives division by zero a value that the solver need not, so a state is judged by it only without that. */
function canEvaluate(formulas: readonly Term[]): boolean {
  return !subterms(formulas).some((term) => isDivision(term) && term.args[1].kind !== "constant");
}

/** Whether an answer about weaker formulas is also one about these. */
function settles(answer: Answer, formulas: readonly Term[]): boolean {
  if (answer.status !== "sat") return answer.status === "unsat";
  return canEvaluate(formulas) && holds(all(formulas), answer.values);
}

/** Looks for a model of some cases with linear queries alone. The cases that stay open are added to `open`. */
function searchLinearly(
  ask: (formulas: readonly Term[]) => Answer,
  cases: readonly Term[],
  { count, room, open }: { count: number; room: number; open: Term[][] },
): Answer | undefined {
  for (const premises of cases.map(conjuncts)) {
    const exact = conjuncts(all(divideExactly(premises)));
    const nonlinear = isNonlinear(exact);
    const answer = ask(nonlinear ? linearise(exact, count).formulas : exact);
    if (answer.status === "unsat") continue;
    if (!nonlinear || settles(answer, premises)) return answer;
    const split = splitOnValues(premises, room);
    if (split) {
      const smaller = split.flatMap((each) => rewriteQuery([each], true));
      const found = searchLinearly(ask, smaller, { count, room: room / split.length, open });
      if (found) return found;
      continue;
    }
    const pinned = answer.status === "sat" && open.length < MOST_PINNED && pinFactors(ask, premises, answer.values);
    if (pinned) return pinned;
    open.push(premises);
  }
  return undefined;
}

/** Most goals do not depend on what a bit operation gives, and integers are quicker than bit-vectors, so they come first. */
function askWithBits(solver: Solver, question: Question): Answer {
  const { formulas, wanted } = question;
  const weakened = withoutBits(formulas, wanted.length);
  const first = askRewritten(solver, {
    formulas: weakened.formulas,
    wanted: [...wanted, ...weakened.added],
    budget: question.budget / 10,
  });
  if (settles(first, formulas))
    return first.status === "sat" ? { ...first, values: first.values.slice(0, wanted.length) } : first;
  return solver.bits ? solver.check(question) : { status: "unknown" };
}

/** Answers a question with polynomials or machine integers, leaving the solver as little nonlinear work as it can. */
export function askRewritten(solver: Solver, question: Question): Answer {
  const { formulas, wanted } = question;
  if (hasBits(formulas)) return askWithBits(solver, question);
  const ask = (premises: readonly Term[]): Answer => solver.check({ ...question, formulas: premises });
  const cases = rewriteQuery(formulas);
  const guess =
    isNonlinear(cases) && wanted.length <= MOST_GUESSED && canEvaluate(formulas)
      ? guessModel(conjuncts(all(formulas)), wanted.length)
      : undefined;
  if (guess) return { status: "sat", values: guess };
  const open: Term[][] = [];
  const found = searchLinearly(ask, cases, { count: wanted.length, room: MOST_VALUES, open });
  if (found) return found;
  for (const premises of open) {
    // The equalities of higher degree have done their work in the rewriting, and mostly get in the solver's way.
    const light = premises.filter((part) => part.kind !== "eq" || !isNonlinear([part]));
    const first = light.length < premises.length ? ask(light) : undefined;
    const answer = first && settles(first, premises) ? first : ask(premises);
    if (answer.status !== "unsat") return answer;
  }
  return { status: "unsat", core: [] };
}
