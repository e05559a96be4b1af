import {
  all,
  argumentsOf,
  bodyArity,
  bodyParameters,
  type Clause,
  type Derivation,
  distinctTerms,
  eq,
  FALSE,
  type HornSystem,
  holds,
  int,
  interpreter,
  Meter,
  type Move,
  operands,
  plainMove,
  renumbering,
  some,
  substitute,
  substitution,
  subterms,
  type Term,
  TRUE,
  type Trace,
  toStored,
  traceOf,
  Unevaluable,
  type Valuation,
  variable,
  variablesOf,
  variableTerms,
  within,
} from "@dtinv/core";
import { ClauseTaker, Rejection } from "../replay/clauses.js";
import { inferencesOf } from "../replay/derivation.js";
import { eliminateLocals, mapDerived } from "./eliminate.js";
import { eliminateGuarded } from "./guarded.js";
import { type Derived, everyParameter, type Reduction } from "./reduction.js";
import { propagate } from "./units.js";

/** One way to derive a predicate without recursion: by this clause, wherever a formula over its parameters holds. */
interface Case {
  readonly formula: Term;
  readonly clause: number;
  /** The value of each of the clause's variables, as a term over the parameters. */
  readonly values: readonly Term[];
}

/** Each local that stays doubles the cases of a clause, up to this many. */
const MOST_CASES = 32;

/** Two values that stand for all of a local's: it is a Boolean, or is only ever compared with one constant. */
function representatives(constraint: Term, local: Term): Term[] | undefined {
  if (local.sort === "Bool") return [FALSE, TRUE];
  const isLocal = (term: Term): boolean => term.kind === "variable" && variablesOf(local).has(term.index);
  const uses = subterms([constraint]).filter((term) => operands(term).some(isLocal));
  const [only, ...others] = distinctTerms(uses);
  const value = only?.kind === "eq" && others.length === 0 ? only.args[1] : undefined;
  return value?.kind === "constant" ? [value, int(value.value + 1n)] : undefined;
}

/** Clauses without locals that together say the same as one; nothing if some local cannot be removed. */
function withoutLocals(whole: Derived, arity: number): Derived[] | undefined {
  const done: Derived[] = [];
  const pending = [whole];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const simple = eliminateGuarded(propagate(next, arity), arity);
    const { variables, constraint } = simple.clause;
    if (variables.length === arity) {
      done.push(simple);
      continue;
    }
    const values = representatives(constraint, variable(arity, variables[arity].sort));
    if (!values || variables[arity].range || done.length + pending.length >= MOST_CASES) return undefined;
    for (const value of values)
      pending.push(mapDerived(simple, substitution([...variableTerms(variables.slice(0, arity)), value])));
  }
  return done;
}

/** Finds the predicates that have a definition without quantifiers, and derives their states. */
class Definitions {
  private readonly cases = new Map<number, Case[]>();
  readonly formulas = new Map<number, Term>();

  constructor(private readonly system: HornSystem) {
    const open = new Set(
      [...system.predicates.keys()].filter((i) => !system.predicates[i].loop && !system.predicates[i].procedure),
    );
    for (let before = -1; before !== open.size; ) {
      before = open.size;
      for (const predicate of open) {
        const own = [...system.clauses.keys()].filter((index) => system.clauses[index].head?.predicate === predicate);
        if (!own.every((index) => system.clauses[index].body.every((other) => this.formulas.has(other)))) continue;
        open.delete(predicate);
        this.tryToDefine(predicate, own);
      }
    }
  }

  /** A clause's constraint, with the definition of each predicate of its body that has one. */
  constraintOf(clause: Clause): Term {
    const args = argumentsOf(this.system, clause);
    const premises = clause.body.map((predicate, i) => substitute(this.formulas.get(predicate) ?? TRUE, args[i]));
    return all([clause.constraint, ...premises]);
  }

  private tryToDefine(predicate: number, clauses: readonly number[]): void {
    const { parameters } = this.system.predicates[predicate];
    const cases: Case[] = [];
    for (const index of clauses) {
      const clause = this.system.clauses[index];
      const locals = variableTerms(clause.variables, parameters.length);
      const shift = substitution(locals);
      const passed = variableTerms(parameters).map((parameter, i) =>
        eq(shift(clause.head?.args[i] as Term), parameter),
      );
      const ranges = locals.map((local, i) => within(local, clause.variables[i].range));
      const constraint = all([...passed, shift(this.constraintOf(clause)), ...ranges]);
      const open = { variables: [...parameters, ...clause.variables], body: [], constraint };
      const closed = withoutLocals({ clause: open, origin: [{ clause: index, locals }] }, parameters.length);
      if (!closed) return;
      cases.push(
        ...closed.map((each) => ({ formula: each.clause.constraint, clause: index, values: each.origin[0].locals })),
      );
    }
    this.cases.set(predicate, cases);
    this.formulas.set(predicate, some(cases.map(({ formula }) => formula)));
  }

  /** The derivation that ends in a clause at some values. `others` are those of its premises that have no definition. */
  derivation(index: number, values: Valuation, others: readonly Derivation[] = []): Derivation {
    const { system } = this;
    const clause = system.clauses[index];
    const datum = interpreter(values);
    const left = [...others];
    const premises = argumentsOf(system, clause).map((args, i) => {
      const cases = this.cases.get(clause.body[i]);
      if (!cases) return left.shift() as Derivation;
      const state = args.map(datum);
      const own = cases.find(({ formula }) => holds(formula, state)) ?? cases[0];
      return this.derivation(own.clause, own.values.map(interpreter(state)));
    });
    const draws = values.slice(bodyArity(system, clause)).map(toStored);
    return { step: { move: this.moveOf(index), draws, repeat: 1 }, premises };
  }

  private readonly moves: Move[] = [];

  private moveOf(index: number): Move {
    this.moves[index] ??= plainMove(this.system, index);
    return this.moves[index];
  }
}

/** Puts its definition in place of each predicate that needs no recursion. That often leaves no clause with a join. */
export function define(source: HornSystem): Reduction {
  const definitions = new Definitions(source);
  const { formulas } = definitions;
  const derived = source.clauses.flatMap((clause, index) => {
    if (clause.head && formulas.has(clause.head.predicate)) return [];
    const owners = bodyParameters(source, clause);
    const isArgument = (old: number): boolean => old < owners.length && !formulas.has(owners[old].predicate);
    const args = [...clause.variables.keys()].filter(isArgument);
    const order = [...args, ...[...clause.variables.keys()].filter((old) => !isArgument(old))];
    const unfolded = {
      ...clause,
      variables: order.map((old) => clause.variables[old]),
      body: clause.body.filter((predicate) => !formulas.has(predicate)),
      constraint: definitions.constraintOf(clause),
    };
    const origin = [{ clause: index, locals: variableTerms(clause.variables) }];
    const renamed = mapDerived({ clause: unfolded, origin }, renumbering(clause.variables, order));
    return [
      unfolded.body.length < clause.body.length
        ? eliminateGuarded(eliminateLocals(renamed, args.length), args.length)
        : renamed,
    ];
  });
  const system = { predicates: source.predicates, clauses: derived.map(({ clause }) => clause) };
  const sourceOf = (clause: number): number => derived[clause].origin[0].clause;
  const liftTrace = (trace: Trace): Trace | undefined => {
    if (formulas.size === 0) return trace;
    const derivations: Derivation[] = [];
    try {
      for (const { clause, premises, values } of inferencesOf(system, trace, new ClauseTaker(system, new Meter()))) {
        const own = derived[clause].origin[0].locals.map(interpreter(values));
        derivations.push(
          definitions.derivation(
            sourceOf(clause),
            own,
            premises.map((index) => derivations[index]),
          ),
        );
      }
    } catch (error) {
      if (error instanceof Rejection || error instanceof Unevaluable) return undefined;
      throw error;
    }
    return traceOf(derivations[derivations.length - 1]);
  };
  return {
    system,
    kept: everyParameter(source),
    liftInvariants: (invariants) => invariants.map((formula, predicate) => formulas.get(predicate) ?? formula),
    liftTrace,
    sourceOf,
  };
}
