import type { Classifier, FeatureSet, Learner, Sampler } from "@dtinv/core";
import { cart, factTree, iceTree } from "@dtinv/decision-tree";
import {
  affine,
  automatic,
  constant,
  guards,
  modulus,
  octagon,
  pca,
  polynomial,
  powers,
  quadratic,
} from "@dtinv/features";
import { iceTemplate, mcmc, setCover } from "@dtinv/learners";
import { boxSampler, randomSampler } from "@dtinv/sampler";
import type { StageNames } from "./names.js";

/** The built-in learners. With features that the user has named, the default keeps to them. */
export function builtInLearners(ownFacts: boolean): Record<StageNames["learners"], readonly (Learner | Classifier)[]> {
  return {
    default: [factTree({ ownFacts }), iceTree],
    "fact-tree": [factTree({ ownFacts })],
    "ice-tree": [iceTree],
    cart: [cart()],
    "set-cover": [setCover],
    "ice-template": [iceTemplate],
    mcmc: [mcmc],
  };
}

export const FEATURES: Record<StageNames["features"], FeatureSet> = {
  auto: automatic,
  octagon,
  guards,
  affine,
  constant,
  pca,
  modulus,
  quadratic,
  polynomial,
  powers,
};

export const SAMPLERS: Record<StageNames["samplers"], Sampler> = { random: randomSampler, box: boxSampler() };
