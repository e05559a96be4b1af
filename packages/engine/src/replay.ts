import {
  all,
  bodyArity,
  type Caveat,
  type ChoiceBlock,
  type Counterexample,
  checkedTerm,
  compact,
  compileTransition,
  type Decision,
  evaluator,
  fullConstraint,
  type HornSystem,
  type Meter,
  type Move,
  not,
  type State,
  type Step,
  type Stepper,
  substitution,
  subterms,
  type Term,
  type Trace,
  type Value,
  type Variable,
  type Visit,
  variableTerms,
} from "@dtinv/core";

/** A replay confirms a run, or says why not. `caveat` is set if the run is one of the system's but not of the source's. */
export type Replay =
  { readonly counterexample: Counterexample } | { readonly counterexample?: undefined; readonly caveat?: Caveat };

/** How many states are shown at each end of a long run. */
const SHOWN = 100;
const SHORTEST_SPIN = 64;
const LONGEST_SPIN = 1 << 20;

class Rejection {
  constructor(readonly caveat?: Caveat) {}
}

function sameChoices(a: ChoiceBlock["choices"], b: ChoiceBlock["choices"]): boolean {
  return a.length === b.length && a.every(({ site, value }, i) => site === b[i].site && value === b[i].value);
}

/** A copy of a move in which every term is well formed, fits its local, and mentions only the state and the draws. */
function checkedMove(system: HornSystem, move: Move, drawCount: number): Move {
  const first = system.clauses[move[0].clause];
  const arity = bodyArity(system, first);
  const variables: Variable[] = first.variables.slice(0, arity);
  for (const term of subterms(move.flatMap(({ locals }) => locals))) {
    if (term.kind === "variable" && term.index < arity + drawCount)
      variables[term.index] ??= { name: "draw", sort: term.sort === "Bool" ? "Bool" : "Int" };
  }
  return move.map(({ clause, locals }) => {
    const declared = system.clauses[clause].variables.slice(bodyArity(system, system.clauses[clause]));
    const copies = locals.map((term) => checkedTerm(term, variables));
    if (!Number.isInteger(clause) || copies.some(({ sort }, i) => sort !== declared[i]?.sort))
      throw new TypeError("a move does not fit its clause");
    return { clause, locals: copies };
  });
}

/** The same run with exact values and checked terms, whoever made it; nothing if it is malformed. */
function checkedTrace(system: HornSystem, trace: Trace): Trace | undefined {
  const moves = new Map<Move, { drawCount: number; move: Move }>();
  try {
    return trace.map(({ move, draws, repeat }) => {
      if (!Number.isSafeInteger(repeat) || repeat < 0) throw new TypeError("a count is not a whole number");
      let checked = moves.get(move);
      if (checked?.drawCount !== draws.length) {
        checked = { drawCount: draws.length, move: checkedMove(system, move, draws.length) };
        moves.set(move, checked);
      }
      // Compiled code trusts a double to be small. `BigInt` also throws for one that is no integer.
      return { move: checked.move, draws: Array.from(draws, (value) => compact(BigInt(value))), repeat };
    });
  } catch (error) {
    if (error instanceof TypeError || error instanceof RangeError || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

class Replayer {
  readonly visits: Visit[] = [];
  readonly blocks: { choices: ChoiceBlock["choices"]; repeat: number }[] = [];
  branches: Decision[] = [];
  steps = 0;
  /** The query that the run has reached. */
  failed: number | undefined;
  private predicate: number | undefined;
  private state: State = [];
  private readonly constraints: Term[] = [];
  private readonly loops = new Map<Move, { take: Stepper; mask: Uint8Array }>();

  constructor(
    private readonly system: HornSystem,
    private readonly total: number,
    private readonly meter: Meter,
  ) {}

  private constraint(clause: number): Term {
    this.constraints[clause] ??= fullConstraint(this.system.clauses[clause]);
    return this.constraints[clause];
  }

  /** Takes a move once, with the reference evaluator, and returns the choices that it makes. */
  private once({ move, draws }: Step): ChoiceBlock["choices"] {
    const given = evaluator([...this.state, ...draws.map(BigInt)]);
    return move.flatMap(({ clause: index, locals }) => {
      const clause = this.system.clauses[index];
      const values = [...this.state, ...locals.map(given)];
      const fits =
        values.length === clause.variables.length &&
        values.every(
          (each, i) => typeof each === "bigint" && (clause.variables[i].sort === "Int" || each === 0n || each === 1n),
        );
      const value = evaluator(values);
      const follows = this.failed === undefined && clause.body.length <= 1 && clause.body[0] === this.predicate;
      if (!follows || !fits || !value(this.constraint(index))) throw new Rejection();
      const caveat = clause.caveats?.find(({ when }) => value(when));
      if (caveat) throw new Rejection(caveat);
      const shown = ++this.steps <= SHOWN || this.steps >= this.total - SHOWN;
      this.branches = shown
        ? (clause.branches ?? [])
            .filter(({ when }) => value(when))
            .map(({ position, condition }) => ({ position, taken: value(condition) !== 0n }))
        : [];
      [this.predicate, this.state] = [clause.head?.predicate, clause.head?.args.map(value) ?? []];
      if (!clause.head) this.failed = index;
      else if (shown)
        this.visits.push({
          step: this.steps,
          predicate: clause.head.predicate,
          state: this.state,
          branches: this.branches,
        });
      this.meter.spend(4);
      return (clause.choices ?? [])
        .filter(({ when }) => value(when))
        .map(({ site, value: term }) => ({ site, value: value(term) }));
    });
  }

  /** The move as compiled code that checks all that `once` does, and stops where the choices change. */
  private compile(move: Move): { take: Stepper; mask: Uint8Array } {
    const first = this.system.clauses[move[0].clause];
    const arity = bodyArity(this.system, first);
    let state: readonly Term[] = variableTerms(first.variables).slice(0, arity);
    const [conditions, watched]: Term[][] = [[], []];
    for (const { clause: index, locals } of move) {
      const { caveats = [], choices = [], head } = this.system.clauses[index];
      const fill = substitution([...state, ...locals]);
      conditions.push(fill(this.constraint(index)), ...caveats.map(({ when }) => not(fill(when))));
      watched.push(...choices.flatMap(({ when, value }) => [fill(when), fill(value)]));
      state = head?.args.map(fill) ?? [];
    }
    return {
      take: compileTransition({ arity, guard: all(conditions), updates: state, watched }),
      mask: new Uint8Array(watched.length).fill(1),
    };
  }

  take(step: Step): void {
    for (let left = step.repeat; left > 0; ) {
      const [from, before] = [this.predicate, this.state];
      const choices = this.once(step);
      let repeat = 1;
      const room = Math.min(left, Math.floor((this.total - SHOWN - this.steps) / step.move.length), LONGEST_SPIN);
      if (room >= SHORTEST_SPIN && this.steps > SHOWN && from === this.predicate) {
        // The compiled code starts again from the same state, so that its first choices are those just recorded.
        const loop = this.loops.get(step.move) ?? this.compile(step.move);
        const next: Value[] = [];
        this.loops.set(step.move, loop);
        repeat = Math.max(1, loop.take(before.map(compact), step.draws, next, room, loop.mask));
        if (repeat > 1) this.state = next.map(BigInt);
        this.steps += (repeat - 1) * step.move.length;
      }
      left -= repeat;
      const last = this.blocks.at(-1);
      if (last && sameChoices(last.choices, choices)) last.repeat += repeat;
      else if (choices.length > 0) this.blocks.push({ choices, repeat });
    }
  }
}

/** Replays a run on a system in exact arithmetic: every step must be allowed, meet no caveat, and the last must fail. */
export function replay(system: HornSystem, given: Trace, meter: Meter): Replay {
  const trace = checkedTrace(system, given);
  if (!trace) return {};
  const replayer = new Replayer(
    system,
    trace.reduce((count, { move, repeat }) => count + move.length * repeat, 0),
    meter,
  );
  try {
    for (const step of trace) replayer.take(step);
  } catch (error) {
    if (error instanceof Rejection) return { caveat: error.caveat };
    throw error;
  }
  const { failed: clause, steps, visits, branches, blocks } = replayer;
  return clause === undefined
    ? {}
    : {
        counterexample: {
          clause,
          assertion: system.clauses[clause].assertion,
          steps,
          visits,
          branches,
          choices: blocks,
        },
      };
}
