import { Algebra, all, conjuncts, type HornSystem, rewriter, type Term, variablesOf } from "@dtinv/core";

/** A smaller modulus is the program's own arithmetic, and no machine's. */
const SMALLEST_WRAP = 1n << 16n;

/** The system without its queries, its upper limits on single variables, and its wrap-around. Only guesses come from it. */
export function relax({ predicates, clauses }: HornSystem): HornSystem {
  const algebra = new Algebra();
  const unwrap = rewriter((term) =>
    term.kind === "mod" && term.args[1].kind === "constant" && term.args[1].value >= SMALLEST_WRAP
      ? term.args[0]
      : term,
  );
  const isLimit = (part: Term): boolean => {
    const found = algebra.comparison(part.kind === "not" ? part.args[0] : part);
    return (
      typeof found === "object" &&
      found.slope.size === 1 &&
      found.bound >= 0n &&
      found.relation === (part.kind === "not" ? ">=" : "<=") &&
      found.bound + (part.kind === "not" ? -1n : 0n) >= 0n
    );
  };
  const relaxed = clauses.flatMap(({ head, ...clause }) => {
    if (!head) return [];
    // The test that leaves a loop must stay, or later loops would start from anywhere.
    const lifts = (part: Term): boolean => isLimit(part) && (clause.body.length === 0 || isCounted(part, head.args));
    return [
      {
        ...clause,
        constraint: unwrap(all(conjuncts(clause.constraint).filter((part) => !lifts(part)))),
        head: { ...head, args: head.args.map(unwrap) },
      },
    ];
  });
  return { predicates, clauses: relaxed };
}

/** Whether a test is of a variable that the clause only increases by a constant. */
function isCounted(test: Term, args: readonly Term[]): boolean {
  const tested = variablesOf(test);
  return args.some(
    (arg) =>
      arg.kind === "add" &&
      arg.args.length === 2 &&
      arg.args[0].kind === "variable" &&
      tested.has(arg.args[0].index) &&
      arg.args[1].kind === "constant" &&
      arg.args[1].value > 0n,
  );
}
