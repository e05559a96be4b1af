import { evaluator, type State } from "./evaluate.js";
import { argumentsOf, bodyArity, type HornSystem, hasJoins } from "./horn.js";
import type { Point, Sample } from "./sample.js";
import { plainMove, type Step } from "./trace.js";
import { compact } from "./value.js";

/** One use of a clause, as points of a sample. */
export interface Instance {
  readonly premises: readonly Point[];
  /** Absent for a query. */
  readonly conclusion?: Point;
  readonly step: Step;
}

/** Records in a sample that a clause over integers holds at some values of its variables. A query without a body leaves no record. */
export function recordInstance(system: HornSystem, sample: Sample, index: number, values: State): Instance {
  const clause = system.clauses[index];
  const { body, head } = clause;
  const value = evaluator(values);
  const premises = argumentsOf(system, clause).map((args, i) => sample.point(body[i], args.map(value)));
  const conclusion = head && sample.point(head.predicate, head.args.map(value));
  const draws = values.slice(bodyArity(system, clause)).map(compact);
  const step = { move: plainMove(system, index), draws, repeat: 1 };
  const [source] = premises;
  if (!source && !conclusion) return { premises, step };
  if (hasJoins(system)) sample.imply(premises, conclusion, step);
  else if (!conclusion) sample.markBad(source, [step]);
  else if (source) sample.link(source, conclusion, [step]);
  else sample.markGood(conclusion, [step]);
  return { premises, conclusion, step };
}
