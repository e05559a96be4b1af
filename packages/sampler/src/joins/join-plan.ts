import {
  Algebra,
  all,
  argumentsOf,
  bool,
  type Clause,
  compileTransition,
  conjuncts,
  divide,
  type HornSystem,
  int,
  isComparison,
  neg,
  type Stored,
  type Term,
  variablesOf,
} from "@dtinv/core";
/** How to find the premise at one place of a clause's body, given those before it. */
export interface Stage {
  readonly predicate: number;
  /** The parameters whose values the earlier premises decide. */
  readonly keys: readonly number[];
  /** Given the states of the earlier premises: the values of those parameters, if the clause can still apply. */
  readonly lookUp: (state: readonly Stored[]) => Stored[] | undefined;
}

const NO_MASK = new Uint8Array(0);

/** The value that an equation gives a variable, in terms of those below `known`. */
function valueIn(part: Term, unknown: Term & { kind: "variable" }, known: number, algebra: Algebra): Term | undefined {
  const atom = part.kind === "not" ? part.args[0] : part;
  if (atom.kind === "variable") return atom.index === unknown.index ? bool(atom === part) : undefined;
  const others = [...variablesOf(part)].filter((index) => index !== unknown.index);
  if (part.kind !== "eq" || !isComparison(part) || others.some((index) => index >= known)) return undefined;
  const found = algebra.isolate(part.args[0], part.args[1], unknown.index);
  return found && divide("div", neg(found.rest), int(found.coefficient));
}

/** The stages of a clause, one for each predicate of its body. */
export function stagesOf(system: HornSystem, clause: Clause): Stage[] {
  const algebra = new Algebra();
  const parts = conjuncts(clause.constraint);
  let arity = 0;
  return argumentsOf(system, clause).map((args, i) => {
    const known = arity;
    arity += args.length;
    const values = args.map((arg) =>
      arg.kind === "variable" && arg.sort !== "Array"
        ? parts.map((part) => valueIn(part, arg, known, algebra)).find(Boolean)
        : undefined,
    );
    const keys = [...values.keys()].filter((parameter) => values[parameter]);
    const guard = all(parts.filter((part) => [...variablesOf(part)].every((index) => index < known)));
    const updates = keys.map((parameter) => values[parameter] as Term);
    const take = compileTransition<Stored>({ arity: known, guard, updates, watched: [] });
    const lookUp = (state: readonly Stored[]): Stored[] | undefined => {
      const found: Stored[] = [];
      return take(state, [], found, 1, NO_MASK) > 0 ? found : undefined;
    };
    return { predicate: clause.body[i], keys, lookUp };
  });
}
