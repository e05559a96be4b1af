import {
  all,
  atMost,
  indices,
  type Learner,
  type Learning,
  type LearningTask,
  not,
  type Point,
  some,
  type Term,
  TRUE,
} from "@dtinv/core";
import { breaks, type Example, examplesOf, FeatureValues, SHAPES } from "./examples.js";

/** `feature <= threshold`, its negation, or true if there is no feature. */
interface Atom {
  readonly feature: number;
  readonly threshold: number;
  readonly upper: boolean;
}

/** A step that breaks one more example is taken half the time. */
const GAMMA = Math.LN2;
const STEPS_PER_SHAPE = 6000;
const BATCH = 4;

function start(task: LearningTask): Learning {
  const { system, random, meter, vocabulary, level } = task;
  const features = new FeatureValues(task);
  const bag = [
    ...new Set(
      vocabulary.constants.flatMap((value) => [Number(value), Number(value) - 1, -Number(value), -Number(value) - 1]),
    ),
  ];
  const active: Example[] = [];
  let [shape, steps] = [0, 0];
  const randomAtom = (predicate: number): Atom => ({
    feature: random.between(-1, features.terms(predicate).length - 1),
    threshold: random.pick(bag),
    upper: random.chance(0.5),
  });
  const restart = (): Atom[][][] =>
    system.predicates.map((_, predicate) =>
      indices(SHAPES[shape][0]).map(() => indices(SHAPES[shape][1]).map(() => randomAtom(predicate))),
    );
  let formulas = restart();
  const accepts = (point: Point): boolean => {
    const values = features.at(point);
    return formulas[point.predicate].some((atoms) =>
      atoms.every(({ feature, threshold, upper }) => feature < 0 || values[feature] <= threshold === upper),
    );
  };
  const cost = (): number => active.reduce((count, example) => count + Number(breaks(accepts, example)), 0);

  /** The Metropolis walk: a move that does no harm is always kept, and a worse one with a chance that falls with the harm. */
  const walk = (): void => {
    for (let current = cost(); current > 0 && !meter.exhausted; ) {
      const predicate = random.between(0, formulas.length - 1);
      const atoms = random.pick(formulas[predicate]);
      const slot = random.between(0, atoms.length - 1);
      const [old, fresh] = [atoms[slot], randomAtom(predicate)];
      atoms[slot] = random.pick([
        fresh,
        { ...old, threshold: fresh.threshold },
        { ...fresh, threshold: old.threshold },
      ]);
      const next = cost();
      if (next <= current || random.chance(Math.exp(GAMMA * (current - next)))) current = next;
      else atoms[slot] = old;
      meter.spend(0.5 + active.length / 12);
      if (++steps < STEPS_PER_SHAPE * (level + 1) * (shape + 1)) continue;
      [shape, steps] = [(shape + 1) % SHAPES.length, 0];
      formulas = restart();
      current = cost();
    }
  };

  const toTerm = (predicate: number, { feature, threshold, upper }: Atom): Term => {
    const test = feature < 0 ? undefined : atMost(features.terms(predicate)[feature], threshold);
    return !test ? TRUE : upper ? test : not(test);
  };
  return {
    propose: (failure) => {
      // The walk is scored on the examples that have refuted an earlier result; the whole sample judges each result.
      const examples = examplesOf(task);
      while (!meter.exhausted && failure?.status !== "undecided" && formulas.length > 0) {
        walk();
        const broken = examples.filter((example) => breaks(accepts, example));
        meter.spend(examples.length / 5);
        if (broken.length === 0) break;
        active.push(...new Set(indices(BATCH).map(() => random.pick(broken))));
      }
      if (meter.exhausted || failure?.status === "undecided") return undefined;
      return {
        candidate: formulas.map((formula, predicate) =>
          some(formula.map((atoms) => all(atoms.map((atom) => toTerm(predicate, atom))))),
        ),
      };
    },
  };
}

/** MCMC (Sharma and Aiken 2014): a random walk with hill climbing over formulas of a fixed shape and a fixed bag of constants. */
export const mcmc: Learner = { name: "mcmc", start };
