import type { FeatureSet } from "@dtinv/core";
import { affine } from "./affine.js";
import { pca } from "./pca.js";
import { polynomial } from "./polynomial.js";
import { constant, guards, modulus, octagon, quadratic } from "./templates.js";

/** The default. It starts with what the program's own words suggest, and widens each time that the search fails. */
export const automatic: FeatureSet = {
  name: "auto",
  terms: (context) => {
    const { level, degree, moduli } = context;
    const sets = [
      ...[guards, octagon, affine],
      ...(level >= 1 || moduli.length > 0 ? [modulus] : []),
      ...(level >= 1 ? [pca] : []),
      ...(level >= 2 ? [constant] : []),
      ...(degree > 1 || (level >= 2 && level % 2 === 0) ? [polynomial] : []),
      ...(degree > 1 && level >= 2 ? [quadratic] : []),
    ];
    return sets.flatMap((set) => set.terms(context));
  },
};
