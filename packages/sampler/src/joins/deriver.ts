import { abs, type Cells, type Derivation, type Meter, type SamplingTask, type Stored, thin } from "@dtinv/core";
import { type Action, Machine } from "../machine.js";
import { type Stage, stagesOf } from "./join-plan.js";
/** A state that has been derived. */
export interface Fact extends Derivation {
  readonly predicate: number;
  readonly state: readonly Stored[];
}

/** A clause that is ready to run. */
interface Rule {
  readonly action: Action<Stored>;
  readonly stages: readonly Stage[];
}

/** A use of a rule that has some of its premises, and waits for the next. */
interface Waiting {
  readonly rule: Rule;
  readonly premises: readonly Fact[];
  /** The states of those premises, one after another. */
  readonly state: readonly Stored[];
  /** How many more facts it may be tried with. */
  tries: number;
}

/** The facts and the waiting rules that agree on the values of some parameters. */
interface Bucket {
  readonly facts: Fact[];
  waiting: Waiting[];
}

/** Gives values to the draws of an action. `retry` counts the guesses that have failed. */
export type Drawer = (action: Action<Stored>, retry: number) => readonly Stored[];

/** Where the earlier premises do not single out the next, this many are tried. Otherwise the pairs would crowd out all else. */
const MOST_TRIES = 150;
/** Guesses at the draws of a start, and of any other clause. */
const START_GUESSES = 12;
const STEP_GUESSES = 3;
/** A fact with a larger value is dropped, since a recursion that multiplies would soon fill the memory. */
const HUGE = 1n << 200n;
const NO_MASK = new Uint8Array(0);

/** The clauses of a system as rules, by the predicate of their first premise. The last list holds the starts. */
export function rulesOf(task: Omit<SamplingTask, "sample">): Rule[][] {
  const { system } = task;
  const machine = new Machine<Stored, typeof task>(task, true);
  return [...system.predicates.keys(), undefined].map((predicate) => {
    const { queries, actions } = machine.at(predicate);
    return [...queries, ...actions].map((action) => ({
      action,
      stages: stagesOf(system, system.clauses[action.clause]),
    }));
  });
}

/**
 * Derives facts from the starts on, oldest first and each once. On a recursive program that is a run with a memo table:
 * a caller waits for the summary of its arguments, and no stack grows.
 */
export class Deriver {
  readonly facts: Fact[] = [];
  /** A derivation that ends in a query. */
  failure: Derivation | undefined;
  private readonly known = new Set<string>();
  private readonly arrays = new Map<Cells, number>();
  /** For each stage after the first, its buckets by the values of its keys. */
  private readonly buckets = new Map<Stage, Map<string, Bucket>>();
  /** By predicate, the stages after the first that take it. */
  private readonly takers: Stage[][];
  private done = 0;

  constructor(
    private readonly rules: readonly (readonly Rule[])[],
    private readonly draw: Drawer,
    private readonly meter: Meter,
  ) {
    const later = rules.flat().flatMap(({ stages }) => stages.slice(1));
    this.takers = rules.map((_, predicate) => later.filter((stage) => stage.predicate === predicate));
    for (const stage of later) this.buckets.set(stage, new Map());
  }

  /** Whether every fact that follows from these starts and draws has been derived. */
  get isComplete(): boolean {
    return this.done === this.facts.length;
  }

  /** Takes each start once. */
  start(): void {
    for (const rule of this.rules[this.rules.length - 1]) this.conclude(rule, [], []);
  }

  /** Derives until there are so many facts, or this much work is done. */
  run(mostFacts: number, work: number): void {
    const until = this.meter.spent + work;
    while (!this.failure && !this.isComplete && this.facts.length < mostFacts && this.meter.spent < until)
      this.spread(this.facts[this.done++]);
  }

  private bucket(stage: Stage, values: readonly Stored[]): Bucket {
    const own = this.buckets.get(stage) as Map<string, Bucket>;
    const key = values.join();
    const bucket = own.get(key) ?? { facts: [], waiting: [] };
    own.set(key, bucket);
    return bucket;
  }

  /** Offers a fact to the rules that wait for it, and then to those that begin with it. */
  private spread(fact: Fact): void {
    const buckets = this.takers[fact.predicate].map((stage) =>
      this.bucket(
        stage,
        stage.keys.map((parameter) => fact.state[parameter]),
      ),
    );
    const woken = buckets.flatMap((bucket) => {
      bucket.facts.push(fact);
      bucket.waiting = bucket.waiting.filter((waiting) => waiting.tries-- > 0);
      return bucket.waiting;
    });
    for (const { rule, premises, state } of woken) this.advance(rule, [...premises, fact], [...state, ...fact.state]);
    for (const rule of this.rules[fact.predicate]) this.advance(rule, [fact], fact.state);
  }

  private advance(rule: Rule, premises: readonly Fact[], state: readonly Stored[]): void {
    const stage = rule.stages[premises.length];
    this.meter.spend(1 + state.length / 8);
    if (!stage) {
      this.conclude(rule, premises, state);
      return;
    }
    const values = this.meter.exhausted ? undefined : stage.lookUp(state);
    if (!values) return;
    const bucket = this.bucket(stage, values);
    // With each further premise the tries multiply, so each gets fewer.
    const most = Math.ceil(MOST_TRIES / premises.length ** 3);
    const partners = thin(bucket.facts, most).slice();
    bucket.waiting.push({ rule, premises, state, tries: most - partners.length / 2 });
    for (const fact of partners) this.advance(rule, [...premises, fact], [...state, ...fact.state]);
  }

  private conclude({ action }: Rule, premises: readonly Fact[], state: readonly Stored[]): void {
    const guesses = premises.length === 0 ? START_GUESSES : STEP_GUESSES;
    for (let retry = 0; retry < (action.draws.length > 0 ? guesses : 1); retry++) {
      const draws = this.draw(action, retry);
      const next: Stored[] = [];
      this.meter.spend(draws.length / 2 + 4 * action.cost);
      if (action.take(state, draws, next, 1, NO_MASK) === 0) continue;
      const step = { move: action.move, draws, repeat: 1 };
      if (action.target === undefined) this.failure ??= { step, premises };
      else this.add({ step, premises, predicate: action.target, state: next });
      return;
    }
  }

  /** An array counts as new unless it is the very same, which is cheap to tell and at worst repeats some work. */
  private numberOf(cells: Cells): number {
    const number = this.arrays.get(cells) ?? this.arrays.size;
    this.arrays.set(cells, number);
    return number;
  }

  private add(fact: Fact): void {
    const { predicate, state } = fact;
    const key = `${predicate}:${state.map((value) => (typeof value === "object" ? this.numberOf(value) : value))}`;
    const isHuge = state.some((value) => typeof value === "bigint" && abs(value) > HUGE);
    if (isHuge || this.known.has(key)) return;
    this.known.add(key);
    this.facts.push(fact);
    this.meter.spend(3);
  }
}
