import { createChecker, openSolver } from "@dtinv/checker";
import {
  type Classifier,
  FALSE,
  type FeatureSet,
  InputError,
  type Learner,
  type Sampler,
  type Solver,
  TRUE,
} from "@dtinv/core";
import type { Stages } from "@dtinv/engine";
import { simplify } from "@dtinv/simplifier";
import { builtInLearners, FEATURES, SAMPLERS } from "./catalogue.js";
import { freeze, guardFeatures, guardLearner, guardSampler } from "./plugins.js";

/** Which stages do the work: built-in names, or objects of your own. */
export interface StageOptions {
  /** `paper` makes the defaults the box sampler, octagon features and CART. */
  readonly preset?: "default" | "paper";
  readonly learner?: string | Learner | Classifier;
  readonly features?: readonly (string | FeatureSet)[];
  readonly sampler?: string | Sampler;
  /** Replaces the Z3 of the z3-solver package, as a browser must. */
  readonly openSolver?: () => Promise<Solver>;
}

function named<Stage>(table: Readonly<Record<string, Stage>>, kind: string, name: string): Stage {
  if (!Object.hasOwn(table, name))
    throw new InputError(`there is no ${kind} "${name}"; the built-in ones are ${Object.keys(table).join(", ")}`);
  return table[name];
}

/** The stages for some options. A stage that is named is the only one of its kind that runs. */
export function stagesFor(options: StageOptions = {}): Stages {
  const paper = options.preset === "paper";
  const {
    learner = paper ? "cart" : "default",
    features = [paper ? "octagon" : "auto"],
    sampler = paper ? "box" : "random",
  } = options;
  freeze([TRUE, FALSE]);
  return {
    sampler: typeof sampler === "string" ? named(SAMPLERS, "sampler", sampler) : guardSampler(sampler),
    features: features.map((set) =>
      typeof set === "string" ? named(FEATURES, "feature set", set) : guardFeatures(set),
    ),
    learners:
      typeof learner === "string"
        ? named(builtInLearners(features.includes("auto")), "learner", learner)
        : [guardLearner(learner)],
    simplify,
    createChecker,
    openSolver: options.openSolver ?? openSolver,
  };
}

/** Whether any stage is the user's own. */
export function hasPlugins({ learner, features = [], sampler }: StageOptions): boolean {
  return [learner, sampler, ...features].some((stage) => typeof stage === "object");
}
