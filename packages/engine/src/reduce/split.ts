import { all, and, conjuncts, disjuncts, FALSE, not, type Term, variable, variablesOf } from "@dtinv/core";
import { eliminateLocals } from "./eliminate.js";
import { eliminateGuarded } from "./guarded.js";
import type { Derived } from "./reduction.js";

/** The most clauses that one is split into. */
const MOST_CASES = 24;
const MOST_TRIES = 120;

/** Cases of the constraint in which more of the head's arguments are determined; nothing if there are none. */
function cases({ clause }: Derived, arity: number): Term[] | undefined {
  const open = new Set(
    clause.head?.args.flatMap((arg) => (arg.kind === "variable" && arg.index >= arity ? [arg.index] : [])),
  );
  const parts = conjuncts(clause.constraint);
  const defines = (arm: Term): boolean =>
    conjuncts(arm).some((each) =>
      each.kind === "eq"
        ? [...variablesOf(each)].some((index) => open.has(index))
        : each.kind !== "not" && arms(each).length > 1 && arms(each).some(defines),
    );
  const arms = (part: Term): Term[] =>
    part.kind === "ite" ? [and(part.args[0], part.args[1]), and(not(part.args[0]), part.args[2])] : disjuncts(part);
  const choices = open.size > 0 ? parts.filter((part) => arms(part).length > 1 && arms(part).some(defines)) : [];
  if (choices.length === 0) return undefined;
  // Compilers encode control flow with a Boolean for each block; deciding one settles many equations.
  const passed = variablesOf(...(clause.head?.args ?? []));
  const block = [...variablesOf(...choices)].find(
    (index) => index >= arity && clause.variables[index].sort === "Bool" && !passed.has(index),
  );
  if (block !== undefined)
    return [variable(block, "Bool"), not(variable(block, "Bool"))].map((literal) => all([literal, ...parts]));
  return arms(choices[0]).map((arm) => all(parts.map((part) => (part === choices[0] ? arm : part))));
}

/** Clauses that together say the same as one, each closer to straight-line code. A clause with too many cases stays whole. */
export function splitClause(derived: Derived, arity: number): Derived[] {
  const whole = eliminateLocals(derived, arity);
  const [done, pending]: Derived[][] = [[], [whole]];
  for (let tries = 0; pending.length > 0; tries++) {
    if (tries > MOST_TRIES || done.length > MOST_CASES) return [eliminateGuarded(whole, arity)];
    const next = pending.pop() as Derived;
    const constraints = next.clause.constraint === FALSE ? [] : cases(next, arity);
    if (!constraints) done.push(next);
    else
      pending.push(
        ...constraints
          .reverse()
          .map((constraint) => eliminateLocals({ ...next, clause: { ...next.clause, constraint } }, arity)),
      );
  }
  return done;
}
