import {
  all,
  bodyArity,
  Cells,
  type ChoiceBlock,
  type Counterexample,
  compileTransition,
  type Decision,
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
  type Term,
  type Trace,
  toDatum,
  toStored,
  type Valuation,
  type Visit,
  variableTerms,
} from "@dtinv/core";
import { appendChoices, ClauseTaker, Rejection } from "./clauses.js";

/** How many states are shown at each end of a long run. */
const SHOWN = 100;
const SHORTEST_SPIN = 64;
const LONGEST_SPIN = 1 << 20;

class Replayer {
  readonly visits: Visit[] = [];
  readonly blocks: ChoiceBlock[] = [];
  branches: Decision[] = [];
  steps = 0;
  /** The query that the run has reached. */
  failed: number | undefined;
  private predicate: number | undefined;
  private state: Valuation = [];
  private readonly loops = new Map<Move, { take: Stepper<Stored>; mask: Uint8Array }>();

  constructor(
    private readonly system: HornSystem,
    private readonly total: number,
    private readonly taker: ClauseTaker,
  ) {}

  /** Takes a move once, with the reference evaluator, and returns the choices that it makes. */
  private once({ move, draws }: Step): ChoiceBlock["choices"] {
    const given = interpreter([...this.state, ...draws.map(toDatum)]);
    return move.flatMap(({ clause: index, locals }) => {
      const { body, head } = this.system.clauses[index];
      if (this.failed !== undefined || body.length > 1 || body[0] !== this.predicate) throw new Rejection();
      const taken = this.taker.take(index, this.state, locals.map(given));
      const isShown = ++this.steps <= SHOWN || this.steps >= this.total - SHOWN;
      this.branches = isShown ? taken.branches() : [];
      this.predicate = head?.predicate;
      this.state = taken.state;
      if (!head) this.failed = index;
      else if (isShown)
        this.visits.push({
          step: this.steps,
          predicate: head.predicate,
          state: scalarsOf(this.state),
          ...(this.state.some((each) => each instanceof Cells) && { contents: this.state }),
          branches: this.branches,
        });
      return taken.choices.filter((choice) => choice !== undefined);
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
      conditions.push(fill(this.taker.constraint(index)), ...caveats.map(({ when }) => not(fill(when))));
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
      appendChoices(this.blocks, choices, repeat);
    }
  }
}

/** Replays a run in which each step goes on from the one before. Nothing if it ends in no query. */
export function replayRun(system: HornSystem, trace: Trace, meter: Meter): Counterexample | undefined {
  const taker = new ClauseTaker(system, meter);
  const length = trace.reduce((count, { move, repeat }) => count + move.length * repeat, 0);
  const replayer = new Replayer(system, length, taker);
  for (const step of trace) replayer.take(step);
  taker.finish();
  const { failed: clause, steps, visits, branches, blocks: choices } = replayer;
  if (clause === undefined) return undefined;
  return { clause, assertion: system.clauses[clause].assertion, steps, visits, branches, choices };
}
