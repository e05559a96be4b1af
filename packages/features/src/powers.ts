import {
  all,
  divide,
  eq,
  evaluator,
  type FeatureSet,
  int,
  isNonlinear,
  lt,
  mul,
  some,
  type Term,
  thin,
  variablesOf,
} from "@dtinv/core";

const MOST_VARIABLES = 12;
const LARGEST_BASE = 16n;
/** A list is inductive only if something stops the growth. Mostly that is an input of at most 32 bits. */
const LIMIT = 1n << 32n;
/** With fewer exponents than this, powers are likely an accident. */
const FEWEST_EXPONENTS = 3;

/** A variable with its value in each good state. */
interface Column {
  readonly term: Term;
  readonly values: readonly bigint[];
}

/** The powers of a base, up to the first that is not below a limit. */
function powersOf(base: bigint, limit: bigint): bigint[] {
  const list = [1n];
  while (list[list.length - 1] < limit) list.push(list[list.length - 1] * base);
  return list;
}

/**
 * That one variable is a power times a unit, if the states say so: first with the powers that were seen, and then with
 * all. Each comes again with every variable that is always a multiple of this one.
 */
function claims(subject: Column, unit: Column, factors: readonly bigint[], columns: readonly Column[]): Term[] {
  const exponents = new Set(
    subject.values.map((value, row) => factors.findIndex((factor) => factor * unit.values[row] === value)),
  );
  if (exponents.has(-1) || exponents.size < FEWEST_EXPONENTS) return [];
  const multiples = columns.filter(
    ({ term, values }) =>
      unit.term.kind === "constant" &&
      term !== subject.term &&
      values.every((value, row) => value % subject.values[row] === 0n) &&
      values.some((value, row) => value !== 0n && value !== subject.values[row]),
  );
  return [factors.slice(0, Math.max(...exponents) + 1), factors].flatMap((list) => {
    const listed = some(list.map((factor) => eq(subject.term, mul(int(factor), unit.term))));
    return [listed, ...multiples.map(({ term }) => all([listed, eq(divide("rem", term, subject.term), int(0))]))];
  });
}

/**
 * The variables, and formulas that say that one is a power of a divisor in the program, or such a power times another
 * variable. Halving is exact only for a value that was doubled before, and no polynomial says that it was.
 */
export const powers: FeatureSet = {
  name: "powers",
  terms: (context) => {
    const states = thin(context.good, 200).map(evaluator);
    const columnOf = (term: Term): Column => ({ term, values: states.map((at) => at(term)) });
    const columns = context.variables.slice(0, MOST_VARIABLES).map(columnOf);
    // Only a variable that is compared with something can stop growing.
    const compared = variablesOf(...context.guards.filter((guard) => !isNonlinear([guard])));
    const subjects = columns.filter(({ term }) => term.kind === "variable" && compared.has(term.index));
    const lists = context.moduli.filter((base) => base <= LARGEST_BASE).map((base) => powersOf(base, LIMIT));
    // A larger base gives a shorter list.
    const times = (units: readonly Column[]): Term[] =>
      subjects.flatMap(
        (subject) =>
          units
            .flatMap((unit) => lists.toReversed().map((factors) => claims(subject, unit, factors, columns)))
            .find(({ length }) => length > 0) ?? [],
      );
    // Plain values are easier on the solver than multiples, and mostly imply them.
    const plain = times([columnOf(int(1))]);
    const found = plain.length > 0 ? plain : times(columns);
    const limits = found.length > 0 ? columns.map(({ term }) => lt(term, int(LIMIT))) : [];
    return [...context.variables, ...found, ...limits];
  },
};
