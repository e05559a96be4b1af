import { type HornSystem, hasArrays, hasJoins } from "@dtinv/core";
import { define } from "./define.js";
import { inline } from "./inline.js";
import { dropInputs } from "./inputs.js";
import { withoutBits, withoutTables } from "./operators.js";
import { chain, type Reduction } from "./reduction.js";
import { slice } from "./slice.js";

/**
 * The reduced system. `exact` says whether trying again with `exactly` could help. Without `takesBits`, the result of each
 * bit operation is arbitrary either way.
 */
export function reduce(
  system: HornSystem,
  exactly: boolean,
  takesBits = true,
): Reduction & { readonly exact: boolean } {
  const first = hasJoins(system) ? [define, inline].reduce(chain, inline(system)) : inline(system);
  const sliced = [slice, withoutTables, ...(takesBits ? [] : [withoutBits])].reduce(chain, first);
  const inputs = exactly || hasArrays(sliced.system) || hasJoins(sliced.system) ? undefined : dropInputs(sliced.system);
  if (!inputs?.kept.some((parameters, predicate) => parameters.length < sliced.kept[predicate].length))
    return { ...sliced, exact: true };
  return { ...[() => inputs, inline, slice].reduce(chain, sliced), exact: false };
}
