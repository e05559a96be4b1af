import {
  all,
  ascending,
  bodyArity,
  type Caveat,
  Cells,
  type ChoiceBlock,
  type Clause,
  type Counterexample,
  checkedTerm,
  compact,
  compileTransition,
  type Datum,
  type Decision,
  fullConstraint,
  type HornSystem,
  interpreter,
  type Meter,
  type Move,
  not,
  type Step,
  type Stepper,
  type Stored,
  scalarsOf,
  substitution,
  subterms,
  type Term,
  type Trace,
  toDatum,
  toStored,
  Unevaluable,
  type Valuation,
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
  return (
    a.length === b.length && a.every(({ site, value }, i) => site === b[i].site && value === b[i].value && !b[i].cells)
  );
}

/** A copy of a move in which every term is well formed, fits its local, and mentions only the state and the draws. */
function checkedMove(system: HornSystem, move: Move, drawCount: number): Move {
  const first = system.clauses[move[0].clause];
  const arity = bodyArity(system, first);
  const variables: Variable[] = first.variables.slice(0, arity);
  for (const term of subterms(move.flatMap(({ locals }) => locals))) {
    if (term.kind === "variable" && term.index < arity + drawCount)
      variables[term.index] ??= {
        name: "draw",
        sort: term.sort === "Bool" || term.sort === "Array" ? term.sort : "Int",
      };
  }
  return move.map(({ clause, locals }) => {
    const declared = system.clauses[clause].variables.slice(bodyArity(system, system.clauses[clause]));
    const copies = locals.map((term) => checkedTerm(term, variables));
    if (!Number.isInteger(clause) || copies.some(({ sort }, i) => sort !== declared[i]?.sort))
      throw new TypeError("a move does not fit its clause");
    return { clause, locals: copies };
  });
}

/** Compiled code trusts a double to be small. `BigInt` also throws for one that is no integer. */
function checkedValue(value: Value): Value {
  return compact(BigInt(value));
}

/** An array is copied cell by cell, so that it can only behave as one. */
function checkedDraw(draw: Stored): Stored {
  if (typeof draw !== "object") return checkedValue(draw);
  const ground = Cells.repeating(Array.from(draw.pattern, checkedValue));
  return Array.from(draw.exceptions(), checkedValue).reduce(
    (cells, at) => cells.with(at, checkedValue(draw.at(at))),
    ground,
  );
}

/** Whether a value is of a variable's sort. An array that the run chooses must hold only what its cells' type can. */
function fits(datum: Datum, { sort, layout, storage }: Variable, isChosen: boolean): boolean {
  if (sort !== "Array") return typeof datum === "bigint" && (sort === "Int" || datum === 0n || datum === 1n);
  if (!(datum instanceof Cells)) return false;
  const [least, greatest] = layout?.boolean ? [0n, 1n] : (storage ?? ([] as bigint[]));
  const isStorable = (at: Value): boolean => datum.at(at) >= least && datum.at(at) <= greatest;
  return !isChosen || least === undefined || Cells.representatives([datum]).every(isStorable);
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
      return { move: checked.move, draws: Array.from(draws, checkedDraw), repeat };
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
  private state: Valuation = [];
  /** For each array that the run chooses, what fills in the cells that it has read. */
  readonly finishers: (() => void)[] = [];
  private readonly constraints: Term[] = [];
  private readonly loops = new Map<Move, { take: Stepper<Stored>; mask: Uint8Array }>();

  constructor(
    private readonly system: HornSystem,
    private readonly total: number,
    private readonly meter: Meter,
  ) {}

  private constraint(clause: number): Term {
    this.constraints[clause] ??= fullConstraint(this.system.clauses[clause]);
    return this.constraints[clause];
  }

  /** Has each array that a clause chooses note its reads. The lists that it returns are filled when the run has ended. */
  private noteReads({ choices = [] }: Clause, values: Datum[]): Map<Term, [bigint, bigint][]> {
    const lists = new Map<Term, [bigint, bigint][]>();
    for (const { value } of choices) {
      if (value.kind !== "variable" || value.sort !== "Array") continue;
      const chosen = values[value.index] as Cells;
      const reads = new Set<Value>();
      const list: [bigint, bigint][] = [];
      values[value.index] = chosen.noting(reads);
      lists.set(value, list);
      this.finishers.push(() => {
        for (const at of [...reads].sort(ascending)) list.push([BigInt(at), BigInt(chosen.at(at))]);
      });
    }
    return lists;
  }

  /** Takes a move once, with the reference evaluator, and returns the choices that it makes. */
  private once({ move, draws }: Step): ChoiceBlock["choices"] {
    const given = interpreter([...this.state, ...draws.map(toDatum)]);
    return move.flatMap(({ clause: index, locals }) => {
      const clause = this.system.clauses[index];
      const values = [...this.state, ...locals.map(given)];
      const follows = this.failed === undefined && clause.body.length <= 1 && clause.body[0] === this.predicate;
      const isSorted = (each: Datum, i: number): boolean => fits(each, clause.variables[i], i >= this.state.length);
      if (!follows || values.length !== clause.variables.length || !values.every(isSorted)) throw new Rejection();
      const cellsRead = this.noteReads(clause, values);
      const datum = interpreter(values);
      const value = datum as (term: Term) => bigint;
      if (!value(this.constraint(index))) throw new Rejection();
      const caveat = clause.caveats?.find(({ when }) => value(when));
      if (caveat) throw new Rejection(caveat);
      const shown = ++this.steps <= SHOWN || this.steps >= this.total - SHOWN;
      this.branches = shown
        ? (clause.branches ?? [])
            .filter(({ when }) => value(when))
            .map(({ position, condition }) => ({ position, taken: value(condition) !== 0n }))
        : [];
      [this.predicate, this.state] = [clause.head?.predicate, clause.head?.args.map(datum) ?? []];
      if (!clause.head) this.failed = index;
      else if (shown)
        this.visits.push({
          step: this.steps,
          predicate: clause.head.predicate,
          state: scalarsOf(this.state),
          ...(this.state.some((each) => each instanceof Cells) && { contents: this.state }),
          branches: this.branches,
        });
      this.meter.spend(4);
      return (clause.choices ?? [])
        .filter(({ when }) => value(when))
        .map(({ site, value: term }) => ({
          site,
          ...(term.sort === "Array" ? { value: 0n, cells: cellsRead.get(term) } : { value: value(term) }),
        }));
    });
  }

  /** The move as compiled code that checks all that `once` does, and stops where the choices change. */
  private compile(move: Move): { take: Stepper<Stored>; mask: Uint8Array } {
    const first = this.system.clauses[move[0].clause];
    const arity = bodyArity(this.system, first);
    let state: readonly Term[] = variableTerms(first.variables).slice(0, arity);
    const [conditions, watched]: Term[][] = [[], []];
    for (const { clause: index, locals } of move) {
      const { caveats = [], choices = [], head } = this.system.clauses[index];
      const fill = substitution([...state, ...locals]);
      conditions.push(fill(this.constraint(index)), ...caveats.map(({ when }) => not(fill(when))));
      watched.push(
        ...choices.flatMap(({ when, value }) => [fill(when), ...(value.sort === "Array" ? [] : [fill(value)])]),
      );
      state = head?.args.map(fill) ?? [];
    }
    return {
      take: compileTransition<Stored>({ arity, guard: all(conditions), updates: state, watched }),
      mask: new Uint8Array(watched.length).fill(1),
    };
  }

  take(step: Step): void {
    for (let left = step.repeat; left > 0; ) {
      const [from, before] = [this.predicate, this.state];
      const choices = this.once(step);
      let repeat = 1;
      const room = Math.min(left, Math.floor((this.total - SHOWN - this.steps) / step.move.length), LONGEST_SPIN);
      if (
        room >= SHORTEST_SPIN &&
        this.steps > SHOWN &&
        from === this.predicate &&
        !choices.some(({ cells }) => cells)
      ) {
        // The compiled code starts again from the same state, so that its first choices are those just recorded.
        const loop = this.loops.get(step.move) ?? this.compile(step.move);
        const next: Stored[] = [];
        this.loops.set(step.move, loop);
        repeat = Math.max(1, loop.take(before.map(toStored), step.draws, next, room, loop.mask));
        if (repeat > 1) this.state = next.map(toDatum);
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
    if (error instanceof Unevaluable) return {};
    throw error;
  }
  for (const finish of replayer.finishers) finish();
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
