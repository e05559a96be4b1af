import {
  all,
  type Candidate,
  constant,
  eq,
  evaluator,
  type HornSystem,
  hasBits,
  hasJoins,
  holds,
  isNonlinear,
  type Learner,
  type Learning,
  type LearningTask,
  type Point,
  recordInstance,
  type Sample,
  type Term,
  termsOf,
  variablesOf,
} from "@dtinv/core";
import { Frames, Undecidable, type Way } from "./frames.js";
import { generalise } from "./generalise.js";
import { type Cube, project } from "./project.js";
import type { Rule } from "./rules.js";

/** States that lead to a failure, and that are to be shown to have no derivation of a height. */
interface Goal {
  /** Absent for the failure itself. */
  readonly predicate?: number;
  readonly cube: Cube;
  height: number;
  /** The rule that it is being derived by: the premises that are reached, and the cube that the next must lie in. */
  attempt?: { readonly rule: Rule; readonly reached: readonly Point[]; readonly next: Cube };
}

/** A cube is tried on this many of a predicate's first good points, and as many of its latest. */
const GOOD_AT_EACH_END = 150;
/** A clause with this many Booleans has more cases than a tree can try. */
const MANY_FLAGS = 4;
/** Its share where it takes part. On loops over integers it seldom finds what the trees miss. */
const SHARE = 2;

/** Blocks the states that lead to a failure, one height after another, until the lemmas of some height are inductive. */
class Blocking {
  readonly frames: Frames;
  /** The height of the premises from which no query can be reached, once the goals are blocked. */
  height = 0;
  private goals: Goal[] = [];
  private readonly good: Point[][];
  private readonly known = new Set<Point>();

  constructor(task: LearningTask) {
    this.frames = new Frames(task);
    this.good = task.system.predicates.map(() => []);
  }

  private note(point: Point): void {
    if (point.label !== "good" || this.known.has(point)) return;
    this.known.add(point);
    this.good[point.predicate].push(point);
  }

  private reachedIn(predicate: number, cube: Cube): Point | undefined {
    const all = this.good[predicate];
    const some =
      all.length > 2 * GOOD_AT_EACH_END ? [...all.slice(0, GOOD_AT_EACH_END), ...all.slice(-GOOD_AT_EACH_END)] : all;
    this.frames.task.meter.spend(some.length);
    return some.findLast(({ state }) => cube.every((literal) => holds(literal, state)));
  }

  private pinned({ isTaken, slots }: Rule, reached: readonly Point[]): Term[] {
    const values = reached.flatMap(({ state }, i) =>
      slots[i].variables.map((term, j) => eq(term, constant(state[j], term.sort))),
    );
    return [isTaken, ...values];
  }

  /** Follows a way: makes a goal of its first premise that is not reached or, if all are, records the step. */
  private follow(goal: Goal, { rule, model }: Way, reached: readonly Point[]): void {
    const { frames } = this;
    const slot = rule.slots[reached.length];
    if (!slot) {
      const { system, sample } = frames.task;
      const { conclusion } = recordInstance(system, sample, rule.clause, rule.variables.map(evaluator(model)));
      if (conclusion) this.note(conclusion);
      this.goals = this.goals.filter((other) => other !== goal);
      return;
    }
    const later = rule.slots
      .slice(reached.length + 1)
      .flatMap((each) => frames.at(each.predicate, goal.height - 1).map(each.place));
    const [first = 0] = variablesOf(...slot.variables);
    const next = project(
      [rule.formula, ...goal.cube, ...this.pinned(rule, reached), ...later],
      model,
      first,
      slot.variables.length,
    );
    goal.attempt = { rule, reached, next };
    if (!this.reachedIn(slot.predicate, next))
      this.goals.push({ predicate: slot.predicate, cube: next, height: goal.height - 1 });
  }

  /** Goes on with a goal's attempt, if its next premise has been reached. */
  private resume(goal: Goal): boolean {
    const { attempt } = goal;
    goal.attempt = undefined;
    const point = attempt && this.reachedIn(attempt.rule.slots[attempt.reached.length].predicate, attempt.next);
    if (!attempt || !point) return false;
    const reached = [...attempt.reached, point];
    const answer = this.frames.ask(
      goal.predicate,
      goal.cube,
      goal.height,
      this.pinned(attempt.rule, reached),
      attempt.rule.slots.slice(0, reached.length),
    );
    if ("core" in answer) return false;
    this.follow(goal, answer, reached);
    return true;
  }

  private block(goal: Goal, core: Cube): void {
    const { frames } = this;
    const { predicate } = goal;
    this.goals = this.goals.filter((other) => other !== goal);
    if (predicate === undefined) return;
    const cube = generalise(
      frames,
      predicate,
      core,
      goal.height,
      (each) => this.reachedIn(predicate, each) !== undefined,
    );
    const lemma = frames.add(predicate, cube, goal.height);
    while (lemma.height < this.height && frames.raise(predicate, lemma));
    // The same states may still be reached by a longer derivation, and finding that early finds deep failures.
    if (lemma.height < this.height) this.goals.push({ ...goal, height: lemma.height + 1 });
  }

  private work(goal: Goal): void {
    const { predicate, cube, height } = goal;
    if (predicate !== undefined && (this.frames.excludes(predicate, cube, height) || this.reachedIn(predicate, cube))) {
      this.goals = this.goals.filter((other) => other !== goal);
      return;
    }
    if (this.resume(goal)) return;
    const answer = this.frames.ask(predicate, cube, height);
    if ("core" in answer) this.block(goal, answer.core);
    else this.follow(goal, answer, []);
  }

  /** Raises every lemma that can be. If that leaves a height without any, those above it are inductive. */
  private raiseAll(): Candidate | undefined {
    const { frames } = this;
    for (let height = 1; height <= this.height; height++) {
      const stay = frames.lemmas.flatMap((own, predicate) =>
        own.filter((lemma) => lemma.height === height && !frames.raise(predicate, lemma)),
      );
      if (stay.length === 0) return frames.lemmas.map((_, predicate) => all(frames.at(predicate, height + 1)));
    }
    return undefined;
  }

  /** Works until it has a proof, the sample shows a failure, or the budget is used. */
  run(): Candidate | undefined {
    const { sample, meter } = this.frames.task;
    for (const point of sample.points) this.note(point);
    while (!meter.exhausted && sample.conflicts.length === 0) {
      const goal = this.goals.reduce<Goal | undefined>(
        (best, each) => (best && best.height < each.height ? best : each),
        undefined,
      );
      if (goal) {
        this.work(goal);
        continue;
      }
      const proof = this.raiseAll();
      if (proof) return proof;
      this.height++;
      this.goals.push({ cube: [], height: this.height + 1 });
    }
    return undefined;
  }
}

/** The work on each sample goes on from one start to the next. It is `null` once the solver has left a question open. */
const WORK = new WeakMap<Sample, Blocking | null>();

function start(task: LearningTask): Learning {
  const { system, sample } = task;
  const blocking = WORK.has(sample) ? WORK.get(sample) : new Blocking(task);
  if (!blocking) return { propose: () => undefined };
  WORK.set(sample, blocking);
  const { frames } = blocking;
  frames.task = task;
  const propose: Learning["propose"] = (failure) => {
    try {
      const candidate = failure ? undefined : blocking.run();
      return candidate && { candidate };
    } catch (error) {
      if (!(error instanceof Undecidable)) throw error;
      WORK.set(sample, null);
      return undefined;
    }
  };
  return {
    propose,
    guesses: () => system.predicates.map((_, predicate) => all(frames.at(predicate, Math.max(1, blocking.height)))),
  };
}

function share(system: HornSystem): number {
  const terms = system.clauses.flatMap(termsOf);
  if (isNonlinear(terms) || hasBits(terms)) return 0;
  const flags = system.clauses.map(({ variables }) => variables.filter(({ sort }) => sort === "Bool").length);
  return hasJoins(system) || flags.some((count) => count >= MANY_FLAGS) ? SHARE : 0;
}

/**
 * Learns clauses as IC3 does (Bradley 2011; for Horn clauses, Hoder and Bjørner 2012): it projects a bad state back through
 * a step, and shrinks it by unsat cores. The sample's good states cut that short, and the states that it reaches join them.
 */
export const ic3: Learner = { name: "ic3", joins: true, share, start };
