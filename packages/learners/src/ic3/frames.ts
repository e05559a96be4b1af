import {
  all,
  evaluator,
  FALSE,
  holds,
  implies,
  type LearningTask,
  not,
  type Snapshot,
  type State,
  type Term,
  TermIds,
  TRUE,
} from "@dtinv/core";
import type { Cube } from "./project.js";
import { type Rule, type Rules, rulesFor, type Slot } from "./rules.js";
/** That no derivation of at most `height` clauses gives a state in a cube. */
export interface Lemma {
  readonly cube: Cube;
  readonly formula: Term;
  height: number;
  /** The states that its premises had in the last try at a greater height. While no lemma excludes them, another try is in vain. */
  obstacle?: readonly Snapshot[];
}

/** A rule that gives a state in a cube, from states that no lemma excludes. */
export interface Way {
  readonly rule: Rule;
  readonly model: State;
}

/** Thrown when the solver leaves a question open. */
export class Undecidable extends Error {}

/** Solver steps for one question. One that is left open ends the learner, so it is generous. */
const BUDGET = 2_000_000;

/** The lemmas of each predicate by height, and the questions that are asked of them. The queries count as a predicate `undefined`. */
export class Frames {
  readonly lemmas: Lemma[][];
  private readonly rules = new Map<number | undefined, Rules>();
  private readonly placed = new Map<Slot, WeakMap<Term, Term>>();
  private readonly ids = new TermIds();

  /** `task` is replaced at each new start, since more facts may have been proved. */
  constructor(public task: LearningTask) {
    this.lemmas = task.system.predicates.map(() => []);
  }

  private rulesOf(head: number | undefined): Rules {
    const rules = this.rules.get(head) ?? rulesFor(this.task.system, head);
    this.rules.set(head, rules);
    return rules;
  }

  /** What holds of a predicate's states up to a height. */
  at(predicate: number, height: number): Term[] {
    if (height <= 0) return [FALSE];
    const own = this.lemmas[predicate].filter((lemma) => lemma.height >= height);
    return [this.task.facts[predicate], ...own.map(({ formula }) => formula)];
  }

  /** A formula about a slot, if it is used. The same term comes back each time, so that the solver prints it once. */
  private inSlot(slot: Slot, formula: Term): Term {
    const known = this.placed.get(slot) ?? new WeakMap<Term, Term>();
    const placed = known.get(formula) ?? implies(slot.isUsed, slot.place(formula));
    this.placed.set(slot, known.set(formula, placed));
    return placed;
  }

  /**
   * A way to derive a state of a cube at a height from states outside the cube, or else the part of the cube that has none.
   * `given` are further conditions, which fix the states of the premises in `reached`. Those may be of any height.
   */
  ask(
    head: number | undefined,
    cube: Cube,
    height: number,
    given: readonly Term[] = [],
    reached: readonly Slot[] = [],
  ): Way | { readonly core: Cube } {
    const { rules, slots, background, variables } = this.rulesOf(head);
    const outside = given.length > 0 ? TRUE : not(all(cube));
    const premises = slots
      .filter((slot) => !reached.includes(slot))
      .flatMap((slot) =>
        [...this.at(slot.predicate, height - 1), slot.predicate === head ? outside : TRUE].map((formula) =>
          this.inSlot(slot, formula),
        ),
      );
    const formulas = [...premises, ...given].filter((formula) => formula !== TRUE);
    const answer = this.task.solver.check({ background, formulas, tracked: cube, wanted: variables, budget: BUDGET });
    if (answer.status === "unknown") throw new Undecidable();
    if (answer.status === "unsat") return { core: cube.filter((_, index) => answer.core.includes(index)) };
    const taken = rules.filter(({ isTaken }) => holds(isTaken, answer.values));
    return {
      rule: taken.reduce((best, rule) => (rule.slots.length < best.slots.length ? rule : best)),
      model: answer.values,
    };
  }

  /** Whether all the literals of one cube are among those of another. */
  private isPartOf(part: Cube, whole: Cube): boolean {
    return part.every((literal) => whole.some((other) => this.ids.of(other) === this.ids.of(literal)));
  }

  /** Whether a lemma excludes a cube at a height, by its very literals. */
  excludes(predicate: number, cube: Cube, height: number): boolean {
    return this.lemmas[predicate].some((lemma) => lemma.height >= height && this.isPartOf(lemma.cube, cube));
  }

  /** Adds a lemma, in place of those that say less. */
  add(predicate: number, cube: Cube, height: number): Lemma {
    const lemma = { cube, formula: not(all(cube)), height };
    const others = this.lemmas[predicate].filter((other) => other.height > height || !this.isPartOf(cube, other.cube));
    this.lemmas[predicate] = [...others, lemma];
    return lemma;
  }

  /** Raises a lemma by one, if it holds there. */
  raise(predicate: number, lemma: Lemma): boolean {
    const isAllowed = (premise: Snapshot): boolean =>
      this.at(premise.predicate, lemma.height).every((formula) => holds(formula, premise.state));
    if (lemma.obstacle?.every(isAllowed)) return false;
    const answer = this.ask(predicate, lemma.cube, lemma.height + 1);
    if ("core" in answer) lemma.height++;
    lemma.obstacle =
      "core" in answer
        ? undefined
        : answer.rule.slots.map((slot) => ({
            predicate: slot.predicate,
            state: slot.variables.map(evaluator(answer.model)),
          }));
    return "core" in answer;
  }
}
