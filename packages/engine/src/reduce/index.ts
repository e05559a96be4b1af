import { type HornSystem, hasArrays, hasJoins } from "@dtinv/core";
import { splitOnControl } from "./control.js";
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
  const defined = hasJoins(system) ? chain(define(system), inline) : inline(system);
  const split = splitOnControl(defined.system);
  const first = split
    ? [() => split, ...(hasJoins(split.system) ? [define] : []), inline].reduce(chain, defined)
    : defined;
  const sliced = [slice, withoutTables, ...(takesBits ? [] : [withoutBits])].reduce(chain, first);
  const inputs = exactly || hasArrays(sliced.system) || hasJoins(sliced.system) ? undefined : dropInputs(sliced.system);
  if (
    !inputs?.kept.some(
      (parameters, predicate) => parameters.length < sliced.system.predicates[predicate].parameters.length,
    )
  )
    return { ...sliced, exact: true };
  return { ...[() => inputs, inline, slice].reduce(chain, sliced), exact: false };
}
