import {
  all,
  and,
  bodyArity,
  type Clause,
  conjuncts,
  evaluator,
  type HornSystem,
  hasArrays,
  plainMove,
  Random,
  substitute,
  type Term,
  TermIds,
  variablesOf,
} from "@dtinv/core";
import { eliminateLocals } from "./eliminate.js";
import { eliminateGuarded } from "./guarded.js";
import { derive, everyParameter, type Reduction } from "./reduction.js";
import { slice } from "./slice.js";

/** A test that holds after a step from this many random states is taken to hold after every step. */
const TRIALS = 60;
/** The bounds on those states. Small ones make equations true by chance, and large ones pass thresholds. */
const SIZES = [1, 3, 20, 5000];

/** Those of some tests of the state that a step seems always to make true. */
function restoredBy({ variables, head }: Clause, tests: readonly Term[], random: Random): Term[] {
  let echoes = [...tests];
  for (let trial = 0; trial < TRIALS && echoes.length > 0; trial++) {
    const size = random.pick(SIZES);
    const values = variables.map(({ sort }) =>
      BigInt(sort === "Bool" ? random.between(0, 1) : random.between(-size, size)),
    );
    const next = evaluator((head?.args ?? []).map(evaluator(values)));
    echoes = echoes.filter((part) => next(part) !== 0n);
  }
  return echoes;
}

/** The conjuncts that speak only of the state, that all the steps of a loop ask, and that they all make true again. */
function echoesOf(steps: readonly Clause[], arity: number): Term[] {
  const [ids, random] = [new TermIds(), new Random(0)];
  let echoes = conjuncts(steps[0].constraint).filter((part) => [...variablesOf(part)].every((index) => index < arity));
  for (const step of steps) {
    const asked = new Set(conjuncts(step.constraint).map((part) => ids.of(part)));
    const shared = echoes.filter((part) => asked.has(ids.of(part)));
    echoes = restoredBy(step, shared, random);
  }
  return echoes;
}

/**
 * Removes the variables that others define. A system from a dataflow language keeps every intermediate value in its state,
 * and states each equation about the old state as well as the new. Without those echoes, slicing removes the values. They
 * move to the starts, so that a run carries back. Either verdict may fail to, so this is tried first and not only.
 */
export function dropEchoes(system: HornSystem): Reduction | undefined {
  const steps = system.clauses.filter(({ body, head }) => body.length > 0 && head);
  const predicate = steps[0]?.body[0];
  const isLoop = ({ body, head }: Clause): boolean =>
    body.length === 1 && body[0] === predicate && head?.predicate === predicate;
  if (steps.length === 0 || !steps.every(isLoop) || hasArrays(system)) return undefined;
  const without = (dropped: readonly Term[]): Reduction => {
    const ids = new TermIds();
    const numbers = new Set(dropped.map((part) => ids.of(part)));
    const rest = (step: Clause): Term => all(conjuncts(step.constraint).filter((part) => !numbers.has(ids.of(part))));
    const derived = system.clauses.map((clause, index) => {
      const same = { clause, origin: plainMove(system, index) };
      if (steps.includes(clause)) return { ...same, clause: { ...clause, constraint: rest(clause) } };
      if (!clause.head) return same;
      const constraint = and(clause.constraint, substitute(all(dropped), clause.head.args));
      return eliminateGuarded(eliminateLocals({ ...same, clause: { ...clause, constraint } }, 0), 0);
    });
    return derive(system, derived, everyParameter(system));
  };
  const found = echoesOf(steps, bodyArity(system, steps[0]));
  if (found.length === 0) return undefined;
  const needed = slice(without(found).system).kept[predicate];
  const idle = found.filter((part) => [...variablesOf(part)].some((index) => !needed.includes(index)));
  return idle.length > 0 ? without(idle) : undefined;
}
