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
import { FEATURES, LEARNERS, SAMPLERS } from "./catalogue.js";
import { freeze, guardFeatures, guardLearner, guardSampler } from "./plugins.js";

/** Which stages do the work: built-in names, or objects of your own. */
export interface StageOptions {
  /** `paper` makes the defaults the box sampler, octagon features and CART. */
  readonly preset?: "default" | "paper";
  /** Several take turns, and the first gets the largest budget. */
  readonly learner?: string | Learner | Classifier | readonly (string | Learner | Classifier)[];
  readonly features?: readonly (string | FeatureSet)[];
  readonly sampler?: string | Sampler;
  /** Replaces the Z3 of the z3-solver package, as a browser must. */
  readonly openSolver?: () => Promise<Solver>;
  /** The solver of the certifier alone. */
  readonly openCertifier?: () => Promise<Solver>;
}

function named<Stage>(table: Readonly<Record<string, Stage>>, kind: string, name: string): Stage {
  if (!Object.hasOwn(table, name))
    throw new InputError(`there is no ${kind} "${name}"; the built-in ones are ${Object.keys(table).join(", ")}`);
  return table[name];
}

/** The stages for some options. Of each kind, only those that are named run. */
export function stagesFor(options: StageOptions = {}): Stages {
  const paper = options.preset === "paper";
  const {
    learner = paper ? "cart" : "default",
    features = [paper ? "octagon" : "auto"],
    sampler = paper ? "box" : "random",
  } = options;
  const learners = [learner].flat();
  if (learners.length === 0) throw new InputError("at least one learner is needed");
  freeze([TRUE, FALSE]);
  return {
    sampler: typeof sampler === "string" ? named(SAMPLERS, "sampler", sampler) : guardSampler(sampler),
    features: features.map((set) =>
      typeof set === "string" ? named(FEATURES, "feature set", set) : guardFeatures(set),
    ),
    learners: learners.flatMap((each) =>
      typeof each === "string" ? named(LEARNERS, "learner", each) : [guardLearner(each)],
    ),
    bits: [learners, features, sampler].flat().every((stage) => typeof stage === "string" || stage.bits === true),
    simplify,
    createChecker,
    openSolver: options.openSolver ?? openSolver,
    openCertifier: options.openCertifier,
  };
}

/** Whether any stage is the user's own. */
export function hasPlugins({ learner, features = [], sampler }: StageOptions): boolean {
  return [learner, sampler, features].flat().some((stage) => typeof stage === "object");
}
