import { type HornSystem, hasArrays } from "@dtinv/core";
import { inline } from "./inline.js";
import { dropInputs } from "./inputs.js";
import { chain, type Reduction } from "./reduction.js";
import { slice } from "./slice.js";

/** The reduced system. `exact` says whether it fails only if the given one does; ask for that with `exactly`. */
export function reduce(system: HornSystem, exactly: boolean): Reduction & { readonly exact: boolean } {
  const sliced = chain(inline(system), slice);
  const inputs = exactly || hasArrays(sliced.system) ? undefined : dropInputs(sliced.system);
  if (!inputs?.kept.some((parameters, predicate) => parameters.length < sliced.kept[predicate].length))
    return { ...sliced, exact: true };
  return { ...[() => inputs, inline, slice].reduce(chain, sliced), exact: false };
}
