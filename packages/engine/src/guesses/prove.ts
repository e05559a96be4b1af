import {
  all,
  type Candidate,
  type Checker,
  distinctTerms,
  type HornSystem,
  holds,
  ifEvaluable,
  isScalar,
  type Meter,
  type Term,
  thin,
  type Valuation,
} from "@dtinv/core";
import { houdini, type Pool } from "../houdini.js";
import type { Setting } from "../search.js";
import { pruned } from "./prune.js";
import { neighboursOf } from "./states.js";

/** A guess that takes more than this share of the checker's usual budget is not worth keeping. */
const EFFORT = 0.5;
/** When the few that say most are no proof, at most this many are tried together. */
const MOST_TOGETHER = 40;
/** About a second for each try, and half of one for pruning. Learning gets its turn after that. */
const BUDGET = 1_000_000;

/** The guesses of one predicate meet this many neighbours in all, which takes about a third of a second. */
const MOST_TRIALS = 80_000;

/** A guess that holds on all the states, with the neighbours on which it does not. */
interface Survivor {
  readonly formula: Term;
  readonly excludes: ReadonlySet<number>;
}

function survivorsOf(
  guesses: readonly Term[],
  states: readonly Valuation[],
  neighbours: readonly Valuation[],
): Survivor[] {
  const isTrue = (formula: Term, state: Valuation): boolean | undefined => ifEvaluable(() => holds(formula, state));
  // The later states have longer arrays, and refute sooner.
  const order = states.toReversed();
  const holding = distinctTerms(guesses.filter((formula) => order.every((state) => isTrue(formula, state))));
  const tried = thin([...neighbours.keys()], Math.ceil(MOST_TRIALS / Math.max(1, holding.length)));
  return holding
    .map((formula) => ({
      formula,
      excludes: new Set(tried.filter((i) => isTrue(formula, neighbours[i]) === false)),
    }))
    .filter(({ formula, excludes }) => excludes.size > 0 || isScalar([formula]));
}

/** Few guesses that exclude all that any does: greedily the one that adds most, and of equals the earliest. */
function cover(survivors: readonly Survivor[], excluded: Set<number>): Survivor[] {
  const chosen: Survivor[] = [];
  for (;;) {
    const gains = survivors.map(({ excludes }) => [...excludes].filter((index) => !excluded.has(index)).length);
    const most = Math.max(0, ...gains);
    if (most === 0) return chosen;
    const best = survivors[gains.indexOf(most)];
    for (const index of best.excludes) excluded.add(index);
    chosen.push(best);
  }
}

/** What to try together. Facts about integers go first, so that one about cells has to earn its place with cells. */
function selection(survivors: readonly Survivor[], isWide: boolean): Term[] {
  const excluded = new Set<number>();
  const groups = [true, false].map((wanted) => survivors.filter(({ formula }) => isScalar([formula]) === wanted));
  const chosen = groups.flatMap((group) => cover(group, excluded));
  const more = isWide
    ? groups.flatMap((group) => group.filter((each) => !chosen.includes(each)).slice(0, MOST_TOGETHER / 2))
    : [];
  return [...chosen, ...more].map(({ formula }) => formula);
}

/** Houdini, in which a guess that is dropped makes room for others. Returns the guesses that are inductive together. */
function inductive(
  system: HornSystem,
  checker: Checker,
  meter: Meter,
  survivors: Survivor[][],
  isWide: boolean,
): Term[][] | undefined {
  const chosen = survivors.map((own) => selection(own, isWide));
  const queries = [...system.clauses.keys()].filter((index) => !system.clauses[index].head);
  if (checker.check(chosen.map(all), { clauses: queries, effort: EFFORT }).status === "refuted") return undefined;
  const pool: Pool = {
    candidate: () => chosen.map(all),
    drop: (predicate, fails) => {
      // The state that the solver made up may break a true guess only because another was missing, so only the chosen go.
      const dropped = chosen[predicate].filter(fails);
      survivors[predicate] = survivors[predicate].filter(({ formula }) => !dropped.includes(formula));
      chosen[predicate] = isWide
        ? chosen[predicate].filter((each) => !dropped.includes(each))
        : selection(survivors[predicate], false);
      return dropped.length > 0;
    },
  };
  return houdini(system, checker, meter, pool, EFFORT) && chosen;
}

/** Looks for a proof that is a conjunction of some guesses, on a system with arrays, given some reachable states of each predicate. */
export async function proveByGuesses(
  setting: Setting,
  system: HornSystem,
  states: readonly (readonly Valuation[])[],
  guesses: () => readonly (readonly Term[])[],
): Promise<Candidate | undefined> {
  const { supervisor, stages, random, options } = setting;
  const lists = supervisor.timed("features", guesses);
  const neighbours = supervisor.timed("learn", () => states.map((own) => neighboursOf(own, random)));
  const survivors = supervisor.timed("learn", () => states.map((own, i) => survivorsOf(lists[i], own, neighbours[i])));
  const solver = await setting.solvers.of("search");
  const checkerFor = (clauses: HornSystem): Checker => stages.createChecker(clauses, solver);
  const checker = checkerFor(system);
  const { meter } = supervisor;
  /** The same checker, which tells the caller of each candidate and its fate. */
  const watched: Checker = {
    arrays: checker.arrays,
    needed: (candidate) => checker.needed(candidate),
    check: (candidate, checkOptions) => {
      const result = checker.check(candidate, checkOptions);
      const isWhole = checkOptions?.clauses === undefined;
      if (isWhole || result.status !== "valid")
        options.onEvent?.({ kind: "guesses", system, states, neighbours, candidate, result });
      return result;
    },
  };
  for (const isWide of checker.arrays ? [false, true] : []) {
    supervisor.counts.rounds++;
    const found = await supervisor.budgeted(BUDGET, () =>
      supervisor.timed("check", () => inductive(system, watched, meter, [...survivors], isWide)),
    );
    if (found && supervisor.timed("check", () => watched.check(found.map(all))).status === "valid")
      return supervisor.budgeted(BUDGET / 2, () =>
        supervisor.timed("simplify", () => pruned(found, { system, checker, checkerFor, meter })),
      );
  }
  return undefined;
}
