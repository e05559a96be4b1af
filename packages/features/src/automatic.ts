import { type FeatureSet, holds, thin } from "@dtinv/core";
import { affine } from "./affine.js";
import { bits } from "./bits.js";
import { pca } from "./pca.js";
import { polynomial } from "./polynomial.js";
import { powers } from "./powers.js";
import { distinctSlopes } from "./slopes.js";
import { constant, guards, modulus, octagon, quadratic } from "./templates.js";

/** The default. It starts with what the program's own words suggest, and widens each time that the search fails. */
export const automatic: FeatureSet = {
  name: "auto",
  open: true,
  terms: (context) => {
    const { level, degree, moduli } = context;
    const geometric = powers.terms(context);
    // What is scaled in step with a power is a product with it, even in a linear program.
    const products = degree > 1 || geometric.length > context.variables.length;
    const sets = [
      ...[guards, octagon, affine],
      ...(level >= 1 || moduli.length > 0 ? [modulus] : []),
      ...(context.bits ? [bits] : []),
      ...(level >= 1 ? [pca] : []),
      ...(level >= 2 ? [constant] : []),
      ...(products || (level === 1 && context.nests) || (level >= 2 && level % 2 === 0) ? [polynomial] : []),
      ...(degree > 1 && level >= 2 ? [quadratic] : []),
    ];
    // A multiple is hard on the solver. It is mostly better said by a product, if some variable counts the steps.
    const needsMultiples = level >= 1 || degree > 1;
    const multiples = (needsMultiples ? (context.multiples ?? []) : []).filter((formula) =>
      thin(context.good, 200).every((state) => holds(formula, state)),
    );
    return [
      ...multiples,
      ...sets.flatMap((set) => set.terms(context)),
      ...distinctSlopes(context.slopes ?? []),
      ...geometric,
    ];
  },
};
