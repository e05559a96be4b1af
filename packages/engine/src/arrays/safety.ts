// Run-time checks seldom need more than bounds on counters and a zero at the end of each string. There are many checks and few
// kinds of fact, so all such facts are guessed at once, where a learner would find them one check at a time.
import {
  add,
  ascending,
  distinctTerms,
  EVERY_CHECK,
  eq,
  FALSE,
  type HornSystem,
  holds,
  ifEvaluable,
  indices,
  int,
  isComparison,
  isScalar,
  le,
  lt,
  ne,
  not,
  or,
  type Snapshot,
  select,
  sub,
  subterms,
  type Term,
  termsOf,
  thin,
  type Variable,
  variablesOf,
  variableTerms,
} from "@dtinv/core";

/** The states of one predicate that a guess is tried on. */
const MOST_STATES = 150;
/** Sums of two are guessed only among this many integers, since their number grows with the cube. */
const MOST_SUMMED = 14;

/** An integer with no more values than this is taken for a choice among cases. */
const MOST_CASES = 16n;

/** Each number below this is tried as a lower bound, since the sum of a few offsets may stand nowhere in the program. */
const SMALLEST_UNLISTED = 16;

/** Whether a system checks for run-time errors. */
export function hasChecks({ clauses }: HornSystem): boolean {
  return clauses.some(({ assertion }) => EVERY_CHECK.some((check) => check === assertion?.kind));
}

/** The constants that a system compares with, and their neighbours. */
function limitsIn({ clauses }: HornSystem): bigint[] {
  const comparisons = subterms(clauses.flatMap(termsOf)).filter(isComparison);
  const constants = comparisons.flatMap(({ args }) =>
    args.flatMap((arg) => (arg.kind === "constant" ? arg.value : [])),
  );
  return [...new Set([0n, ...constants].flatMap((value) => [value - 1n, value, value + 1n]))].sort(ascending);
}

/** The comparisons that the clauses from a predicate make of its parameters alone, and their negations. */
function testsAt({ clauses, predicates }: HornSystem, predicate: number): Term[] {
  const arity = predicates[predicate].parameters.length;
  const constraints = clauses.filter(({ body }) => body[0] === predicate).map(({ constraint }) => constraint);
  const isOwn = (atom: Term): boolean => isScalar([atom]) && [...variablesOf(atom)].every((index) => index < arity);
  return distinctTerms(subterms(constraints).filter((term) => isComparison(term) && isOwn(term))).flatMap((atom) => [
    atom,
    not(atom),
  ]);
}

/** Whether an integer only chooses among a few cases, so that no order with another means anything. */
function isChoice({ range }: Variable): boolean {
  return range !== undefined && range[1] - range[0] < MOST_CASES;
}

/** Guesses from the strongest to the weakest, of which only the first that holds is tried. */
export type Ladder = readonly Term[];

function laddersAt(system: HornSystem, predicate: number, limits: readonly bigint[]): Ladder[] {
  const { parameters } = system.predicates[predicate];
  const terms = variableTerms(parameters);
  const [integers, arrays, flags] = ["Int", "Array", "Bool"].map((sort) => terms.filter((term) => term.sort === sort));
  const pairs = (list: readonly Term[]): Term[][] => list.flatMap((x, i) => list.slice(i + 1).map((y) => [x, y]));
  const below = (x: Term, y: Term): Ladder => [lt(add(x, int(1)), y), lt(x, y), le(x, y), le(x, add(y, int(1)))];
  const counts = integers.filter((term) => !isChoice(parameters[terms.indexOf(term)]));
  const summed = counts.length <= MOST_SUMMED ? counts : [];
  // An array whose cells have no type of the source's keeps a number for each block, such as its size.
  const tallies = arrays.filter((array) => !parameters[terms.indexOf(array)].storage);
  const texts = arrays.filter((array) => !tallies.includes(array));
  const sizes = tallies.flatMap((array) => summed.map((x) => select(array, x)));
  const cases = parameters.flatMap((parameter, i) =>
    isChoice(parameter) && parameter.range
      ? [parameter.range[0], parameter.range[1]].map((value) => eq(terms[i], int(value)))
      : [],
  );
  const floors = [...new Set([...indices(SMALLEST_UNLISTED).map(BigInt), ...limits])].sort(ascending).reverse();
  const lasts = counts.map((x) => sub(x, int(1)));
  const ends = [
    ...counts,
    ...lasts,
    ...pairs(summed).flatMap(([x, y]) => [sub(x, add(y, int(1))), sub(y, add(x, int(1)))]),
  ];
  return [
    [FALSE],
    ...flags.flatMap((flag) => [[flag], [not(flag)]]),
    ...integers.flatMap((x) => [limits.map((limit) => le(x, int(limit))), floors.map((limit) => le(int(limit), x))]),
    ...pairs(counts).flatMap(([x, y]) => [below(x, y), below(y, x)]),
    ...texts.flatMap((array) => ends.map((end) => [eq(select(array, end), int(0))])),
    ...texts.flatMap((array) => [int(0), ...counts].map((index) => [ne(select(array, index), int(0))])),
    ...sizes.flatMap((size) => counts.flatMap((x) => [below(x, size), [le(size, x)]])),
    ...cases.flatMap((isCase) => counts.map((x) => [or(not(isCase), le(x, int(0)))])),
    ...testsAt(system, predicate).map((test) => [test]),
    ...pairs(summed).flatMap(([x, y]) => summed.filter((z) => z !== x && z !== y).map((z) => below(add(x, y), z))),
  ];
}

/** For each predicate, the guesses that hold on the states that have been reached. */
export function safetyGuesses(system: HornSystem, reached: readonly Snapshot[]): Ladder[][] {
  const limits = limitsIn(system);
  return system.predicates.map((_, predicate) => {
    const states = thin(
      reached.filter((each) => each.predicate === predicate),
      MOST_STATES,
    ).map(({ state }) => state);
    const isKept = (guess: Term): boolean => states.every((state) => ifEvaluable(() => holds(guess, state)) !== false);
    return laddersAt(system, predicate, limits).flatMap((ladder) => {
      const first = ladder.findIndex(isKept);
      return first < 0 ? [] : [ladder.slice(first)];
    });
  });
}
