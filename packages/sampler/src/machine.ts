import {
  all,
  clausesFrom,
  compileTransition,
  compileValues,
  conjuncts,
  hasJoins,
  isScalar,
  type Point,
  type SamplingTask,
  type State,
  type Stepper,
  type Stored,
  subterms,
  type Term,
  type Value,
  variablesOf,
} from "@dtinv/core";
import { type Plan, planClause } from "./plan.js";

/** A clause that is ready to run. */
export interface Action<Item extends Stored = Value> extends Plan {
  readonly clause: number;
  /** The predicate that it leads to; absent for a query. */
  readonly target: number | undefined;
  readonly take: Stepper<Item>;
  /** For a loop: a faster `take`, made when a long run first needs it. */
  leap?: Stepper;
  /** The work of one step on doubles. */
  readonly cost: number;
  /** How often guessing its draws was tried, and how often that worked. */
  attempts: number;
  successes: number;
}

/** The work of some steps that have led to a state. Bigints are far slower than doubles. */
export function workOf({ cost }: Action, steps: number, state: readonly Value[]): number {
  return steps * cost * (state.some((value) => typeof value === "bigint") ? 40 : 1);
}

/** A predicate, or the start, with the ways to leave it. */
export interface Location<Item extends Stored = Value> {
  readonly actions: readonly Action<Item>[];
  readonly queries: readonly Action<Item>[];
  /** The tests that a loop here watches. The first `alarms` of them tell when a query may hold. */
  readonly watched: readonly Term[];
  readonly alarms: number;
  watch(state: State): Value[];
}

const MOST_WATCHED = 16;

/** A system as compiled code. Each clause is compiled when a run first meets it. */
export class Machine<Item extends Stored = Value, Task extends Omit<SamplingTask, "sample"> = SamplingTask> {
  private readonly locations: Location<Item>[] = [];
  private readonly leaving: number[][];

  constructor(
    readonly task: Task,
    private readonly repair: boolean,
  ) {
    this.leaving = clausesFrom(task.system);
  }

  /** The location of a predicate, or of the start. */
  at(predicate: number | undefined): Location<Item> {
    const index = predicate ?? this.task.system.predicates.length;
    this.locations[index] ??= this.compile(index);
    return this.locations[index];
  }

  private compile(index: number): Location<Item> {
    const { system, vocabulary } = this.task;
    const plans = this.leaving[index].map((clause) => ({
      ...planClause(system, clause, this.repair),
      clause,
      target: system.clauses[clause].head?.predicate,
    }));
    const withoutDraws = ({ guard, arity }: Plan): Term =>
      all(conjuncts(guard).filter((part) => [...variablesOf(part)].every((each) => each < arity)));
    const alarms = plans.filter(({ target }) => target === undefined).map(withoutDraws);
    const tests = (vocabulary.guards[index] ?? []).filter(({ steers, distance }) => steers && distance === 0);
    const atoms = tests.map(({ atom }) => atom).filter((atom) => isScalar([atom]));
    // A clause with a join is taken one step at a time, and its guard is about several states.
    const watched = hasJoins(system) ? [] : [...alarms, ...atoms.slice(0, MOST_WATCHED)];
    const actions = plans.map((plan) => ({
      ...plan,
      cost:
        subterms([plan.guard, ...plan.updates, ...(plan.target === index ? watched : [])]).filter(
          (term) => "args" in term,
        ).length / 1200,
      attempts: 0,
      successes: 0,
      take: compileTransition<Item>({ ...plan, watched: plan.target === index ? watched : [] }),
    }));
    let watch: Location["watch"] | undefined;
    return {
      actions: actions.filter(({ target }) => target !== undefined),
      queries: actions.filter(({ target }) => target === undefined),
      watched,
      alarms: alarms.length,
      watch: (state) => {
        watch ??= compileValues(watched);
        return watch(state);
      },
    };
  }

  /** A state near a point, with each of some variables moved by at most `margin`; nothing if it leaves their ranges. */
  neighbour({ predicate, state }: Point, margin: number, share: number): State | undefined {
    const { system, random } = this.task;
    const { parameters } = system.predicates[predicate];
    const forced = random.between(0, state.length - 1);
    const moved = state.map((value, i) => {
      if (i !== forced && !random.chance(share)) return value;
      return parameters[i].sort === "Bool"
        ? 1n - value
        : value + BigInt(random.between(1, margin) * random.pick([-1, 1]));
    });
    return parameters.every(({ range }, i) => !range || (moved[i] >= range[0] && moved[i] <= range[1]))
      ? moved
      : undefined;
  }
}
