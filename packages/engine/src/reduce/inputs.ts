import {
  bodyArity,
  type Clause,
  compact,
  evaluator,
  type HornSystem,
  plainMove,
  substitution,
  type Term,
  type Trace,
  toDatum,
  variable,
  variablesOf,
} from "@dtinv/core";
import { type Reduction, widen } from "./reduction.js";

/** A longer run is not carried back through this reduction, which has to spell it out step by step. */
const LONGEST_RUN = 50_000;

/** Whether a clause passes an arbitrary value, which it uses nowhere else, as an argument. */
function leavesFree(clause: Clause, arity: number, parameter: number): boolean {
  const args = clause.head?.args ?? [];
  const arg = args[parameter];
  return (
    arg.kind === "variable" &&
    arg.index >= arity &&
    !variablesOf(clause.constraint, ...args.filter((_, i) => i !== parameter)).has(arg.index)
  );
}

/**
 * Turns each parameter that every step overwrites with an arbitrary value into a local of the clauses that read it.
 * A start may constrain such a parameter, so the smaller system can fail where the larger is safe; never the reverse.
 */
export function dropInputs(source: HornSystem): Reduction {
  const kept = source.predicates.map(({ parameters }, predicate) => {
    const steps = source.clauses.filter(({ body, head }) => head?.predicate === predicate && body.length > 0);
    const loops = steps.some(({ body }) => body[0] === predicate);
    return [...parameters.keys()].filter(
      (i) => !loops || !steps.every((clause) => leavesFree(clause, bodyArity(source, clause), i)),
    );
  });
  /** For each clause, the old number of each of its variables. */
  const orders = source.clauses.map(({ body, variables }) => {
    const own = kept[body[0]] ?? [];
    return [...own, ...[...variables.keys()].filter((index) => !own.includes(index))];
  });
  const clauses = source.clauses.map((clause, index): Clause => {
    const images: Term[] = [];
    orders[index].forEach((old, i) => {
      images[old] = variable(i, clause.variables[old].sort);
    });
    const [rename, { head }] = [substitution(images), clause];
    const variables = orders[index].map((old) => clause.variables[old]);
    return {
      ...clause,
      variables,
      constraint: rename(clause.constraint),
      head: head && { ...head, args: kept[head.predicate].map((i) => rename(head.args[i])) },
    };
  });
  const predicates = source.predicates.map((predicate, index) => ({
    ...predicate,
    parameters: kept[index].map((i) => predicate.parameters[i]),
  }));

  /** Each step's choice of an input becomes the value that the step before it passes on. */
  const liftTrace = (trace: Trace): Trace | undefined => {
    if (trace.reduce((count, { repeat }) => count + repeat, 0) > LONGEST_RUN) return undefined;
    const taken: { clause: number; values: bigint[] }[] = [];
    let state: readonly bigint[] = [];
    for (const { move, draws, repeat } of trace) {
      for (let round = 0; round < repeat; round++) {
        const value = evaluator([...state, ...draws.map(toDatum)]);
        for (const { clause, locals } of move) {
          const own = [...state, ...locals.map(value)];
          const values: bigint[] = [];
          orders[clause].forEach((old, i) => {
            values[old] = own[i];
          });
          const last = taken.at(-1);
          source.clauses[last?.clause ?? -1]?.head?.args.forEach((arg, i) => {
            if (last && arg.kind === "variable" && !kept[clauses[clause].body[0]].includes(i))
              last.values[arg.index] = values[i];
          });
          taken.push({ clause, values });
          state = clauses[clause].head?.args.map(evaluator(own)) ?? [];
        }
      }
    }
    const moves = source.clauses.map((_, index) => plainMove(source, index));
    return taken.map(({ clause, values }) => ({
      move: moves[clause],
      draws: values.slice(bodyArity(source, source.clauses[clause])).map(compact),
      repeat: 1,
    }));
  };
  return {
    system: { predicates, clauses },
    kept,
    liftInvariants: (invariants) => invariants.map((formula, predicate) => widen(source, kept, predicate, formula)),
    liftTrace,
    sourceOf: (clause) => clause,
  };
}
