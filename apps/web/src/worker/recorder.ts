import {
  type Candidate,
  conditionOf,
  type HornSystem,
  type Predicate,
  type Sample,
  type State,
  substitute,
  type Term,
  type TreeView,
  variable,
} from "@dtinv/core";
import type { SearchEvent } from "@dtinv/engine";
import type { Loop, Marked, Round } from "../protocol.js";
import { type GuessEvent, guessViews } from "./guess-views.js";
import type { Labelled, RowViews } from "./rows.js";

/** The first and the last this many rounds are kept. */
const KEPT_ROUNDS = 100;

/** The states of each predicate, packed for the plot. */
export function loopsOf(
  system: HornSystem,
  points: readonly Labelled[],
  known?: readonly (readonly number[])[],
): Loop[] {
  return system.predicates.map(({ name, loop, parameters }, index) => {
    const own = points.filter(({ predicate, label }) => predicate === index && label);
    return {
      title: loop ? `loop at line ${loop.position.line}` : name,
      variables: parameters,
      known: known?.[index] ?? [...parameters.keys()],
      values: Float64Array.from(own.flatMap(({ state }) => state.map(Number))),
      labels: Uint8Array.from(own, ({ label }) => Number(label === "good")),
    };
  });
}

/** Follows the search on one reduced system, and restates what happens in the variables of `system`. */
export class Recorder {
  readonly rounds: Round[] = [];
  /** For each predicate, the input's parameter behind each of the reduced system's. */
  known: number[][] = [];
  reduced: HornSystem | undefined;
  sample: Sample | undefined;
  private count = 0;

  constructor(
    readonly system: HornSystem,
    private readonly simplify: (formula: Term) => Term,
  ) {}

  private state(predicate: number, state: State): State {
    return this.system.predicates[predicate].parameters.map(
      (_, index) => state[this.known[predicate].indexOf(index)] ?? 0n,
    );
  }

  private term(predicate: number, term: Term): Term {
    return this.simplify(
      substitute(
        term,
        this.known[predicate].map((index) => variable(index, this.system.predicates[predicate].parameters[index].sort)),
      ),
    );
  }

  private tree(predicate: number, { good, bad, facts, split }: TreeView): TreeView {
    const branches = split && {
      test: this.term(predicate, split.test),
      whenTrue: this.tree(predicate, split.whenTrue),
      whenFalse: this.tree(predicate, split.whenFalse),
    };
    return { good, bad, facts: this.term(predicate, facts), split: branches };
  }

  get points(): Labelled[] {
    return (this.sample?.points ?? []).map(({ predicate, state, label }) => ({
      predicate,
      state: this.state(predicate, state),
      label,
    }));
  }

  record(event: SearchEvent): void {
    if (event.kind === "system") {
      [this.reduced, this.sample] = [event.system, event.sample];
      this.known = event.system.predicates.map(({ parameters }, index) =>
        event.system === this.system
          ? [...parameters.keys()]
          : parameters.map(({ name }) =>
              this.system.predicates[index].parameters.findIndex((each) => each.name === name),
            ),
      );
    }
    if (event.kind !== "round") return;
    const { learner, candidate, proposal, result } = event;
    const clause = result.status === "valid" ? undefined : this.reduced?.clauses[result.clause];
    const marked = (predicate: number | undefined, state: State | undefined): Marked | undefined =>
      predicate === undefined || !state ? undefined : { predicate, state: this.state(predicate, state) };
    const refutation = result.status === "refuted" ? result : undefined;
    if (this.rounds.length === 2 * KEPT_ROUNDS) this.rounds.splice(KEPT_ROUNDS, 1);
    this.rounds.push({
      number: ++this.count,
      learner,
      candidate: candidate.map((formula, predicate) => this.term(predicate, formula)),
      trees: (proposal.trees?.() ?? []).map((tree, predicate) => tree && this.tree(predicate, tree)),
      status: result.status,
      condition: clause && conditionOf(clause),
      before: marked(clause?.body[0], refutation?.before),
      after: marked(clause?.head?.predicate, refutation?.after),
    });
  }
}

/** Follows a search on a program with arrays or contracts, which takes turns on several tables of rows. */
export class RowRecorder {
  private readonly recorders = new Map<Sample, Recorder>();
  private current: Recorder | undefined;
  /** The tables that have had a round, with the latest last. */
  private readonly tried = new Set<Recorder>();
  private readonly guesses: GuessEvent[] = [];

  constructor(private readonly simplify: (formula: Term) => Term) {}

  record(event: SearchEvent): void {
    if (event.kind === "guesses") this.guesses.push(event);
    if (event.kind === "system") {
      this.current = this.recorders.get(event.sample) ?? new Recorder(event.system, this.simplify);
      this.recorders.set(event.sample, this.current);
    }
    this.current?.record(event);
    if (event.kind !== "round" || !this.current) return;
    this.tried.delete(this.current);
    this.tried.add(this.current);
  }

  /** How the search on one function ended: on a table of rows, or else with its guesses. */
  viewsOf(system: HornSystem, proof: Candidate | undefined): RowViews | undefined {
    const isOwn = ({ position }: Predicate): boolean =>
      system.predicates.some((each) => each.position?.offset === position?.offset);
    const table = [...this.tried].findLast((recorder) => recorder.system.predicates.some(isOwn));
    const guesses = this.guesses.filter((event) => event.system === system);
    const last = guesses.at(-1);
    return last && (last.result.status === "valid" || !table) ? guessViews(guesses, proof) : table;
  }
}
