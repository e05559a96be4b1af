import {
  bodyArity,
  type Candidate,
  type Clause,
  type HornSystem,
  indices,
  type Move,
  rewriter,
  substitute,
  substitution,
  type Term,
  type Trace,
  variable,
  variableTerms,
} from "@dtinv/core";

/** A smaller system, with the functions that carry its proofs and its failing runs back. Predicates keep their indices, and new ones follow them. */
export interface Reduction {
  readonly system: HornSystem;
  /** For each predicate of the larger system at least, the larger system's parameter behind each of its own. */
  readonly kept: readonly (readonly number[])[];
  liftInvariants(invariants: Candidate): Candidate;
  /** Nothing if the run cannot be carried back. */
  liftTrace(trace: Trace): Trace | undefined;
  /** The larger system's clause that one of these ends with. */
  sourceOf(clause: number): number;
}

/** A clause, and how to take it in the system that it came from: a move whose terms are over the clause's variables. */
export interface Derived {
  readonly clause: Clause;
  readonly origin: Move;
}

/** Applies one reduction after another. */
export function chain(first: Reduction, reduce: (system: HornSystem) => Reduction): Reduction {
  const second = reduce(first.system);
  return {
    system: second.system,
    kept: first.kept.map((parameters, predicate) => second.kept[predicate].map((index) => parameters[index])),
    liftInvariants: (invariants) => first.liftInvariants(second.liftInvariants(invariants)),
    liftTrace: (trace) => {
      const middle = second.liftTrace(trace);
      return middle && first.liftTrace(middle);
    },
    sourceOf: (clause) => first.sourceOf(second.sourceOf(clause)),
  };
}

/** Every parameter of every predicate. */
export function everyParameter(system: HornSystem): number[][] {
  return system.predicates.map(({ parameters }) => indices(parameters.length));
}

/** Rewrites a formula over a predicate's kept parameters as one over all of them. */
export function widen(system: HornSystem, kept: Reduction["kept"], predicate: number, formula: Term): Term {
  const terms = variableTerms(system.predicates[predicate].parameters);
  return substitute(
    formula,
    kept[predicate].map((index) => terms[index]),
  );
}

/** The variables of a clause that are kept arguments of its body, as the larger system numbers them. */
export function keptArguments(source: HornSystem, { body }: Clause, kept: Reduction["kept"]): number[] {
  let first = 0;
  return body.flatMap((predicate) => {
    const own = kept[predicate].map((index) => first + index);
    first += source.predicates[predicate].parameters.length;
    return own;
  });
}

/** Applies a function to every term of a move. */
export function mapMove(move: Move, change: (term: Term) => Term): Move {
  return move.map(({ clause, locals }) => ({ clause, locals: locals.map(change) }));
}

/** The reduction whose clauses are these. By default, an invariant is carried back by renaming its variables. */
export function derive(
  source: HornSystem,
  derived: readonly Derived[],
  kept: Reduction["kept"],
  liftInvariants?: Reduction["liftInvariants"],
): Reduction {
  const predicates = source.predicates.map(({ procedure, ...predicate }, index) => ({
    ...predicate,
    ...(procedure && { procedure: { ...procedure, inputs: kept[index].filter((i) => i < procedure.inputs).length } }),
    parameters: kept[index].map((i) => predicate.parameters[i]),
  }));
  const system = { predicates, clauses: derived.map(({ clause }) => clause) };
  const lifted = new Map<Move, Move>();
  const liftMove = (move: Move): Move => {
    const first = system.clauses[move[0].clause];
    const [arity, wider] = [bodyArity(system, first), bodyArity(source, first)];
    const images = keptArguments(source, first, kept).map((index, i) => variable(index, first.variables[i].sort));
    const rename = rewriter((term) =>
      term.kind === "variable" ? (images[term.index] ?? variable(term.index - arity + wider, term.sort)) : term,
    );
    let state: readonly Term[] = images;
    return move.flatMap(({ clause, locals }) => {
      const fill = substitution([...state, ...locals.map(rename)]);
      state = system.clauses[clause].head?.args.map(fill) ?? [];
      return mapMove(derived[clause].origin, fill);
    });
  };
  return {
    system,
    kept,
    liftInvariants:
      liftInvariants ??
      ((invariants) => invariants.map((formula, predicate) => widen(source, kept, predicate, formula))),
    liftTrace: (trace) =>
      trace.map((step) => {
        if (!lifted.has(step.move)) lifted.set(step.move, liftMove(step.move));
        return { ...step, move: lifted.get(step.move) as Move };
      }),
    sourceOf: (clause) => derived[clause].origin[derived[clause].origin.length - 1].clause,
  };
}
