import { Bounds } from "./bounds.js";
import { type Clause, fullConstraint } from "./horn.js";
import { ascending } from "./integers.js";
import { Algebra, primitive } from "./polynomial.js";
import { divide, eq, int, mul, not, or, sub, type Term, variable } from "./term.js";
import { conjuncts, isComparison, rewriter, substitute, variablesOf } from "./walk.js";

/** Only so many ways through one update are followed. */
const MOST_PATHS = 16;
/** Moduli from here up come from machine integers, which a total seldom wraps. */
const SMALLEST_WRAP = 256n;
const MOST_GAPS = 4;
/** A larger bound on what a step adds is only that of a type. */
const LARGEST_RATE = 1n << 24n;

interface Path {
  readonly conditions: readonly Term[];
  readonly value: Term;
}

function pathsThrough(term: Term): Path[] {
  const paths: Path[] = [{ conditions: [], value: term }];
  for (let index = 0; index < paths.length && paths.length < MOST_PATHS; ) {
    const { conditions, value } = paths[index];
    if (value.kind !== "ite") {
      index++;
      continue;
    }
    const [test, whenTrue, whenFalse] = value.args;
    paths[index] = { conditions: [...conditions, ...conjuncts(test)], value: whenTrue };
    paths.push({ conditions: [...conditions, ...conjuncts(not(test))], value: whenFalse });
  }
  return paths;
}

/** The least and the greatest amount that a loop's step adds to a parameter, where the ranges and the tests bound it. */
function changeOf(premises: readonly Term[], parameter: number, update: Term, algebra: Algebra): bigint[] {
  const intervals = pathsThrough(update).map(({ conditions, value }) =>
    new Bounds([...premises, ...conditions], algebra).of(algebra.term(algebra.difference(value, variable(parameter)))),
  );
  const ends = intervals.flat().filter((end) => end !== undefined);
  if (ends.length < 2 * intervals.length || ends.some((end) => end > LARGEST_RATE || end < -LARGEST_RATE)) return [];
  ends.sort(ascending);
  return [ends[0], ends[ends.length - 1]];
}

/** The slopes `total - 255 * count` of a loop whose step adds at most 255 to one parameter and at most 1 to another. */
export function ratesOf(loop: Clause): Term[] {
  const algebra = new Algebra();
  const unwrap = rewriter((term) =>
    term.kind === "mod" && term.args[1].kind === "constant" && term.args[1].value > SMALLEST_WRAP ? term.args[0] : term,
  );
  const premises = conjuncts(fullConstraint(loop));
  const changes = (loop.head?.args ?? []).map((arg, index) =>
    arg.sort === "Int" ? changeOf(premises, index, unwrap(arg), algebra) : [],
  );
  const counters = [...changes.keys()].filter((index) => changes[index][0] >= 0n && changes[index][1] === 1n);
  return changes.flatMap(([least, greatest], total) =>
    [least, greatest]
      .filter((rate) => least !== greatest && (rate > 1n || rate < -1n))
      .flatMap((rate) => counters.map((counter) => sub(variable(total), mul(int(rate), variable(counter))))),
  );
}

/** A slope with a loop's counter in place of its limit: `total - 3 * n` gives `total - 3 * i` if the loop tests `i < n`. */
export function atCounters(slope: Term, tests: readonly Term[]): Term[] {
  const algebra = new Algebra();
  const used = variablesOf(slope);
  return tests.flatMap((test) => {
    const pair = isComparison(test) ? [...variablesOf(test)] : [];
    const isDifference =
      isComparison(test) &&
      pair.length === 2 &&
      algebra.difference(test.args[0], sub(variable(pair[0]), variable(pair[1]))).size === 0;
    const [limit, counter] = used.has(pair[0]) ? pair : pair.toReversed();
    if (!isDifference || !used.has(limit) || used.has(counter) || used.size < 2) return [];
    const images: Term[] = [];
    images[limit] = variable(counter);
    return [substitute(slope, images)];
  });
}

/** That a parameter which a loop moves by another is a multiple of that one, or differs by such from a third. */
export function multiplesOf(loop: Clause): Term[] {
  const algebra = new Algebra();
  const args = loop.head?.args ?? [];
  const steady = args.filter((arg, index) => arg.kind === "variable" && arg.index === index && arg.sort === "Int");
  return args.flatMap((arg, index) => {
    const change =
      arg.sort === "Int" ? algebra.term(primitive(algebra.difference(arg, variable(index))).slope) : undefined;
    const step = steady.find((each) => change && algebra.difference(change, each).size === 0);
    if (!step) return [];
    const gaps = [
      variable(index),
      ...steady.filter((other) => other !== step).map((other) => sub(other, variable(index))),
    ];
    return gaps.slice(0, MOST_GAPS).map((gap) => or(eq(step, int(0)), eq(divide("rem", gap, step), int(0))));
  });
}
