import { type HornSystem, hasArrays, hasJoins } from "@dtinv/core";
import { splitOnControl } from "./control.js";
import { define } from "./define.js";
import { dropEchoes } from "./echoes.js";
import { inline } from "./inline.js";
import { dropInputs } from "./inputs.js";
import { withoutBits, withoutTables } from "./operators.js";
import { dropPassengers } from "./passengers.js";
import { chain, type Reduction } from "./reduction.js";
import { slice } from "./slice.js";

/** The reductions that keep both verdicts and remove whole predicates. */
function withFewerPredicates(system: HornSystem): Reduction {
  const defined = hasJoins(system) ? chain(define(system), inline) : inline(system);
  const split = splitOnControl(defined.system);
  if (!split) return defined;
  return [() => split, ...(hasJoins(split.system) ? [define] : []), inline].reduce(chain, defined);
}

/**
 * The reduced system. `exact` says whether trying again with `exactly` could help. Without `takesBits`, the result of each
 * bit operation is arbitrary either way.
 */
export function reduce(
  system: HornSystem,
  exactly: boolean,
  takesBits = true,
): Reduction & { readonly exact: boolean } {
  const fewer = withFewerPredicates(system);
  const narrower = exactly ? undefined : (dropPassengers(fewer.system) ?? dropEchoes(fewer.system));
  const first = narrower ? chain(fewer, () => narrower) : fewer;
  const sliced = [slice, withoutTables, ...(takesBits ? [] : [withoutBits])].reduce(chain, first);
  const inputs = exactly || hasArrays(sliced.system) || hasJoins(sliced.system) ? undefined : dropInputs(sliced.system);
  const isNarrower = (parameters: readonly number[], predicate: number): boolean =>
    parameters.length < sliced.system.predicates[predicate].parameters.length;
  if (!inputs?.kept.some(isNarrower)) return { ...sliced, exact: !narrower };
  return { ...[() => inputs, inline, slice].reduce(chain, sliced), exact: false };
}
