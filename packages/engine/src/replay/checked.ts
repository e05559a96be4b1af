import {
  bodyArity,
  Cells,
  checkedTerm,
  compact,
  type HornSystem,
  type Move,
  type Stored,
  subterms,
  type Trace,
  type Value,
  type Variable,
} from "@dtinv/core";

/** A copy of a move in which every term is well formed, fits its local, and mentions only the state and the draws. */
function checkedMove(system: HornSystem, move: Move, drawCount: number): Move {
  const first = system.clauses[move[0].clause];
  const arity = bodyArity(system, first);
  const variables: Variable[] = first.variables.slice(0, arity);
  for (const term of subterms(move.flatMap(({ locals }) => locals))) {
    if (term.kind === "variable" && term.index < arity + drawCount)
      variables[term.index] ??= {
        name: "draw",
        sort: term.sort === "Bool" || term.sort === "Array" ? term.sort : "Int",
      };
  }
  return move.map(({ clause, locals }) => {
    const declared = system.clauses[clause].variables.slice(bodyArity(system, system.clauses[clause]));
    const copies = locals.map((term) => checkedTerm(term, variables));
    if (!Number.isInteger(clause) || copies.some(({ sort }, i) => sort !== declared[i]?.sort))
      throw new TypeError("a move does not fit its clause");
    return { clause, locals: copies };
  });
}

/** Compiled code trusts a double to be small. `BigInt` also throws for one that is no integer. */
function checkedValue(value: Value): Value {
  return compact(BigInt(value));
}

/** An array is copied cell by cell, so that it can only behave as one. */
function checkedDraw(draw: Stored): Stored {
  if (typeof draw !== "object") return checkedValue(draw);
  const ground = Cells.repeating(Array.from(draw.pattern, checkedValue));
  return Array.from(draw.exceptions(), checkedValue).reduce(
    (cells, at) => cells.with(at, checkedValue(draw.at(at))),
    ground,
  );
}

/** The same run with exact values and checked terms, whoever made it; nothing if it is malformed. */
export function checkedTrace(system: HornSystem, trace: Trace): Trace | undefined {
  const moves = new Map<Move, { drawCount: number; move: Move }>();
  try {
    return trace.map(({ move, draws, repeat, premises }) => {
      if (!Number.isSafeInteger(repeat) || repeat < 0) throw new TypeError("a count is not a whole number");
      let checked = moves.get(move);
      if (checked?.drawCount !== draws.length) {
        checked = { drawCount: draws.length, move: checkedMove(system, move, draws.length) };
        moves.set(move, checked);
      }
      return {
        move: checked.move,
        draws: Array.from(draws, checkedDraw),
        repeat,
        premises: premises && Array.from(premises, Number),
      };
    });
  } catch (error) {
    if (error instanceof TypeError || error instanceof RangeError || error instanceof SyntaxError) return undefined;
    throw error;
  }
}
