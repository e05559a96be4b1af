import { all, compileValues, holds, Random, type State, subterms, type Term } from "@dtinv/core";

const STEPS = 1500;
const RESTART_EVERY = 150;
const VALUES = [0n, 0n, 1n, 1n, 1n, -1n, 2n, 2n, -2n, 3n, 4n, 5n];

/**
 * Looks for small values of `count` variables that satisfy some formulas, by changing one variable of a false
 * formula at a time. Z3 can take a second over products that have such a model, and this takes milliseconds.
 */
export function guessModel(formulas: readonly Term[], count: number): State | undefined {
  const random = new Random(formulas.length);
  const truths = compileValues(formulas);
  const mentioned = formulas.map((formula) => subterms([formula]).filter((term) => term.kind === "variable"));
  const falseAt = (state: State): number[] => truths(state).flatMap((value, i) => (value ? [] : [i]));
  let state: State = [];
  let open: number[] = [];
  for (let step = 0; step < STEPS; step++) {
    if (step % RESTART_EVERY === 0) {
      state = Array.from({ length: count }, () => BigInt(random.between(0, 1)));
      open = falseAt(state);
    }
    if (open.length === 0) return holds(all(formulas), state) ? state : undefined;
    const target = random.pick(mentioned[random.pick(open)]);
    if (!target) return undefined;
    const next = state.with(target.index, target.sort === "Bool" ? 1n - state[target.index] : random.pick(VALUES));
    const stillOpen = falseAt(next);
    if (stillOpen.length <= open.length || random.chance(0.08)) [state, open] = [next, stillOpen];
  }
  return undefined;
}
