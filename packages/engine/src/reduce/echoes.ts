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

/** The conjuncts of a loop's constraint that speak only of the state, and that every step seems to make true again. */
function echoesOf({ variables, constraint, head }: Clause, arity: number, random: Random): Term[] {
  let echoes = conjuncts(constraint).filter((part) => [...variablesOf(part)].every((index) => index < arity));
  for (let trial = 0; trial < TRIALS && echoes.length > 0; trial++) {
    const size = random.pick([1, 3, 20, 5000]);
    const values = variables.map(({ sort }) =>
      BigInt(sort === "Bool" ? random.between(0, 1) : random.between(-size, size)),
    );
    const next = evaluator((head?.args ?? []).map(evaluator(values)));
    echoes = echoes.filter((part) => next(part) !== 0n);
  }
  return echoes;
}

/**
 * Removes the variables that others define. A system from a dataflow language keeps every intermediate value in its state,
 * and states each equation about the old state as well as the new. Without those echoes, slicing removes the values. They
 * move to the starts, so that a run carries back. Either verdict may fail to, so this is tried first and not only.
 */
export function dropEchoes(system: HornSystem): Reduction | undefined {
  const isLoop = ({ body, head }: Clause): boolean => body.length === 1 && body[0] === head?.predicate;
  const [step, ...others] = system.clauses.filter(({ body, head }) => body.length > 0 && head);
  if (!step || others.length > 0 || !isLoop(step) || hasArrays(system)) return undefined;
  const without = (dropped: readonly Term[]): Reduction => {
    const ids = new TermIds();
    const numbers = new Set(dropped.map((part) => ids.of(part)));
    const rest = all(conjuncts(step.constraint).filter((part) => !numbers.has(ids.of(part))));
    const derived = system.clauses.map((clause, index) => {
      const same = { clause, origin: plainMove(system, index) };
      if (clause === step) return { ...same, clause: { ...clause, constraint: rest } };
      if (!clause.head) return same;
      const constraint = and(clause.constraint, substitute(all(dropped), clause.head.args));
      return eliminateGuarded(eliminateLocals({ ...same, clause: { ...clause, constraint } }, 0), 0);
    });
    return derive(system, derived, everyParameter(system));
  };
  const found = echoesOf(step, bodyArity(system, step), new Random(0));
  if (found.length === 0) return undefined;
  const needed = slice(without(found).system).kept[step.body[0]];
  const idle = found.filter((part) => [...variablesOf(part)].some((index) => !needed.includes(index)));
  return idle.length > 0 ? without(idle) : undefined;
}
