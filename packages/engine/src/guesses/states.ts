import {
  abs,
  all,
  type Cells,
  compact,
  conjuncts,
  FALSE,
  type HornSystem,
  indices,
  interpreter,
  limitsOf,
  operands,
  type Random,
  type Snapshot,
  type Term,
  type Trace,
  thin,
  type Valuation,
  variablesOf,
  vocabularyOf,
} from "@dtinv/core";
import type { Setting } from "../search.js";

/** Refuting guesses by the solver is dear, so runs that take less work than this go on for a few rounds in search of a failure. */
const CHEAP_SAMPLING = 30_000;
const MOST_ROUNDS = 3;
/** A table is filled in for these indices, which reach beyond the integers of a state that is kept. */
const TABLE = { first: -3, count: 110 };
/** Of each predicate's states, this many try the guesses. */
const MOST_STATES = 200;
/** A state with a larger integer than this may have a range that takes long to evaluate. Such states count only if there are few others. */
const LARGEST = 100n;
const FEWEST_STATES = 20;
/** Each array of a state that is disturbed gives this many neighbours. */
const NEIGHBOURS = 6;
const MOST_DISTURBED = 40;
/** A disturbed cell lies at most this far into its array. */
const FARTHEST_CELL = 10;

/** `forall k. table[k] == cell`, over all integers, as the parameter and what its cell holds. */
function definitionIn(formula: Term): { table: number; cell: Term } | undefined {
  if (formula.kind !== "forall" || limitsOf(formula).least.length > 0 || formula.args[1].kind !== "eq")
    return undefined;
  const [read, cell] = formula.args[1].args;
  const [array, index] = operands(read);
  return read.kind === "select" && array.kind === "variable" && index.kind === "bound"
    ? { table: array.index, cell }
    : undefined;
}

/** Whether a system defines some array cell by cell. No run can draw such an array. */
export function hasTables({ clauses }: HornSystem): boolean {
  return clauses.some(({ constraint }) => conjuncts(constraint).some(definitionIn));
}

/** The parts of a constraint that a run can meet: all but the tables' definitions and the lemmas about them. */
function withoutTables(constraint: Term): Term[] {
  const parts = conjuncts(constraint);
  const tables = parts.flatMap((part) => definitionIn(part)?.table ?? []);
  return parts.filter((part) => part.kind !== "forall" || !tables.some((table) => variablesOf(part).has(table)));
}

/** A state whose tables hold what they are defined to. Going up and then down serves a recursion in either direction. */
function withTables(system: HornSystem, { predicate, state }: Snapshot): Valuation {
  const constraint = system.clauses.find(({ body }) => body[0] === predicate)?.constraint ?? FALSE;
  const definitions = conjuncts(constraint).flatMap((part) => definitionIn(part) ?? []);
  const rising = indices(TABLE.count).map((offset) => BigInt(TABLE.first + offset));
  const filled = [...state];
  for (const { table, cell } of definitions) {
    for (const index of [...rising, ...rising.toReversed()])
      filled[table] = (filled[table] as Cells).with(
        compact(index),
        compact(interpreter(filled, [index])(cell) as bigint),
      );
  }
  return filled;
}

/** For each predicate, some reachable states. If a run fails, no guess is worth trying, and that run is given instead. */
export function reachableStates(
  { stages, random, supervisor }: Setting,
  system: HornSystem,
): { readonly states?: Valuation[][]; readonly failure?: Trace } {
  const isDefined = hasTables(system);
  const clauses = system.clauses
    .filter(({ head }) => head || !isDefined)
    .map((clause) => ({
      ...clause,
      constraint: all(withoutTables(clause.constraint)),
    }));
  const runnable = { ...system, clauses };
  const sampling = stages.sampler.startOnArrays?.({
    system: runnable,
    vocabulary: vocabularyOf(runnable),
    random,
    meter: supervisor.meter,
  });
  if (!sampling) return {};
  const until = supervisor.meter.spent + CHEAP_SAMPLING;
  for (let round = 0; round < MOST_ROUNDS && supervisor.meter.spent < until; round++) {
    const failure = sampling.grow();
    if (failure) return { failure };
  }
  const states = system.predicates.map((_, index) => {
    const reached = sampling.reached.filter(({ predicate }) => predicate === index);
    const small = reached.filter(({ state }) =>
      state.every((datum) => typeof datum !== "bigint" || abs(datum) <= LARGEST),
    );
    const own = thin(small.length >= FEWEST_STATES ? small : reached, isDefined ? MOST_STATES / 2 : MOST_STATES);
    return own.map((snapshot) => (isDefined ? withTables(system, snapshot) : snapshot.state));
  });
  return { states };
}

/** States near some reachable ones, each with one integer or one cell changed. A guess that is worth having excludes some. */
export function neighboursOf(states: readonly Valuation[], random: Random): Valuation[] {
  return thin(states, MOST_DISTURBED).flatMap((state) =>
    [...state.keys()].flatMap((index) => {
      const datum = state[index];
      const step = (): bigint => BigInt(random.pick([-1, 1]) * random.pick([1, 1, 2, 9]));
      const integers = state.filter((other) => typeof other === "bigint");
      if (typeof datum === "bigint")
        return [datum - 1n, datum + 1n, datum + step(), random.pick(integers)].map((value) => state.with(index, value));
      return indices(NEIGHBOURS).map(() => {
        const at = random.between(0, random.between(0, FARTHEST_CELL));
        const others = state.map((other) =>
          typeof other === "bigint" ? other : BigInt(other.at(at + random.between(-1, 1))),
        );
        const value = random.chance(0.5) ? random.pick(others) : BigInt(datum.at(at)) + step();
        return state.with(index, datum.with(at, compact(value)));
      });
    }),
  );
}
