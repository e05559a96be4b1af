import {
  type Caveat,
  type Counterexample,
  type HornSystem,
  isRecursive,
  type Meter,
  type Trace,
  Unevaluable,
} from "@dtinv/core";
import { checkedTrace } from "./checked.js";
import { Rejection } from "./clauses.js";
import { replayDerivation } from "./derivation.js";
import { replayRun } from "./run.js";
/** A replay confirms a run, or says why not. `caveat` is set if the run is one of the system's but not of the source's. */
export type Replay =
  { readonly counterexample: Counterexample } | { readonly counterexample?: undefined; readonly caveat?: Caveat };

/** Replays a run on a system in exact arithmetic: every step must be allowed, meet no caveat, and the last must fail. */
export function replay(system: HornSystem, given: Trace, meter: Meter): Replay {
  const trace = checkedTrace(system, given);
  if (!trace) return {};
  try {
    const counterexample = (isRecursive(system) ? replayDerivation : replayRun)(system, trace, meter);
    return counterexample ? { counterexample } : {};
  } catch (error) {
    if (error instanceof Rejection) return { caveat: error.caveat };
    if (error instanceof Unevaluable) return {};
    throw error;
  }
}
