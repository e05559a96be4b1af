import type { Classifier, FeatureSet, Learner, Sampler } from "@dtinv/core";
import { cart, factTree, iceTree } from "@dtinv/decision-tree";
import {
  affine,
  automatic,
  bits,
  constant,
  guards,
  modulus,
  octagon,
  pca,
  polynomial,
  powers,
  quadratic,
} from "@dtinv/features";
import { ic3, iceTemplate, mcmc, setCover, table } from "@dtinv/learners";
import { boxSampler, randomSampler } from "@dtinv/sampler";
import type { StageNames } from "./names.js";

const FACT_TREE = factTree();

export const LEARNERS: Record<StageNames["learners"], readonly (Learner | Classifier)[]> = {
  default: [FACT_TREE, table, ic3, iceTree],
  "fact-tree": [FACT_TREE],
  "ice-tree": [iceTree],
  ic3: [ic3],
  table: [table],
  cart: [cart()],
  "set-cover": [setCover],
  "ice-template": [iceTemplate],
  mcmc: [mcmc],
};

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
  bits,
};

export const SAMPLERS: Record<StageNames["samplers"], Sampler> = { random: randomSampler, box: boxSampler() };
