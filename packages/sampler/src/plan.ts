import {
  Algebra,
  add,
  all,
  and,
  bodyArity,
  bool,
  type Clause,
  conjuncts,
  divide,
  ge,
  type HornSystem,
  int,
  isComparison,
  ite,
  le,
  type Move,
  mod,
  neg,
  negationNormalForm,
  not,
  or,
  some,
  sub,
  substitution,
  type Term,
  TRUE,
  type Variable,
  variable,
  variablesOf,
  variableTerms,
  within,
} from "@dtinv/core";

/** A clause as straight-line code: guess the draws, compute the rest, and test the guard. */
export interface Plan {
  readonly move: Move;
  readonly arity: number;
  readonly draws: readonly Variable[];
  readonly guard: Term;
  readonly updates: readonly Term[];
}

/** A way to compute a local: solve `equation` for it, in the branches that `path` selects. */
interface Source {
  readonly equation: Term;
  readonly others: readonly number[];
  readonly path: readonly { readonly choice: Term & { args: readonly Term[] }; readonly arm: number }[];
}

/** How much of a constraint is searched for equations. */
const MOST_VISITS = 20_000;

/** Finds terms for a clause's locals. They are guesses: only the guard, which is the whole constraint, says that they fit. */
class Planner {
  readonly draws: Variable[] = [];
  /** For each of the clause's variables, its term over the state and the draws. */
  readonly values: (Term | undefined)[];
  private readonly algebra = new Algebra();
  private readonly sources = new Map<number, Source[]>();
  private readonly selectors = new Map<Term, Term[]>();
  private readonly conditions: Term[];
  private readonly mentions = new Map<Term, number[]>();
  private readonly resolve: (term: Term) => Term;
  private visits = 0;

  constructor(
    private readonly clause: Clause,
    private readonly arity: number,
    private readonly repair: boolean,
  ) {
    this.values = variableTerms(clause.variables).map((term, index) => (index < arity ? term : undefined));
    this.resolve = substitution(this.values);
    this.conditions = conjuncts(negationNormalForm(clause.constraint));
    for (const condition of this.conditions) this.collect(condition, []);
    const open = new Set(clause.variables.map((_, index) => index).slice(arity));
    while (open.size > 0) {
      const [local] = [...open]
        .map((index) => [index, this.urgency(index)])
        .reduce((best, each) => (each[1] > best[1] ? each : best));
      this.values[local] = this.define(local);
      open.delete(local);
    }
  }

  private variablesIn(term: Term): number[] {
    const found = this.mentions.get(term) ?? [...variablesOf(term)];
    this.mentions.set(term, found);
    return found;
  }

  private isKnown = (index: number): boolean => this.values[index] !== undefined;

  private collect(formula: Term, path: Source["path"]): void {
    if (++this.visits > MOST_VISITS) return;
    if (formula.kind === "and") for (const part of formula.args) this.collect(part, path);
    else if (formula.kind === "or")
      for (const [arm, part] of formula.args.entries()) this.collect(part, [...path, { choice: formula, arm }]);
    else {
      const mentioned = this.variablesIn(formula);
      for (const index of mentioned.filter((each) => each >= this.arity && this.solve(formula, each))) {
        this.sources.set(index, [
          ...(this.sources.get(index) ?? []),
          { equation: formula, others: mentioned.filter((other) => other !== index), path },
        ]);
      }
    }
  }

  /** The value of a local that makes a literal true, if there is only one. */
  private solve(literal: Term, local: number): Term | undefined {
    const positive = literal.kind !== "not";
    const atom = literal.kind === "not" ? literal.args[0] : literal;
    if (atom.kind === "variable") return bool(positive);
    if (atom.kind !== "eq" || (!positive && atom.args[0].sort === "Array")) return undefined;
    if (isComparison(atom)) {
      const found =
        positive && this.clause.variables[local].sort === "Int"
          ? this.algebra.isolate(atom.args[0], atom.args[1], local)
          : undefined;
      return found && (found.coefficient === -1n ? found.rest : divide("div", neg(found.rest), int(found.coefficient)));
    }
    const side = atom.args.findIndex((arg) => arg.kind === "variable" && arg.index === local);
    const other = atom.args[1 - side];
    return side < 0 || this.variablesIn(other).includes(local) ? undefined : positive ? other : not(other);
  }

  /** Certain equations come first, then what must be drawn anyway, and then what has the most equations ready. */
  private urgency(local: number): number {
    const sources = this.sources.get(local) ?? [];
    const ready = sources.filter(({ others }) => others.every(this.isKnown));
    if (ready.some(({ path }) => path.length === 0)) return 4;
    if (sources.length === 0) return 3;
    return ready.length / sources.length + (ready.length > 0 && this.clause.variables[local].sort === "Bool" ? 1 : 0);
  }

  private draw(declaration: Variable): Term {
    return variable(this.arity + this.draws.push(declaration) - 1, declaration.sort);
  }

  /** Whether a formula can still hold, given the variables that are known. */
  private feasible(formula: Term, depth = 0): Term {
    if (this.variablesIn(formula).every(this.isKnown)) return this.resolve(formula);
    if ((formula.kind !== "and" && formula.kind !== "or") || depth > 6) return TRUE;
    return (formula.kind === "and" ? all : some)(formula.args.map((part) => this.feasible(part, depth + 1)));
  }

  /** For each arm of a disjunction, when it is the one to follow: at random among those that can hold. */
  private selector(choice: Term & { args: readonly Term[] }): Term[] {
    let chosen = this.selectors.get(choice);
    if (chosen) return chosen;
    const open = choice.args.map((arm) => !this.variablesIn(arm).every(this.isKnown));
    const possible = choice.args.map((arm) => this.feasible(arm));
    let taken = some(possible.filter((_, arm) => !open[arm]));
    chosen = possible.map((can, arm) => {
      const later = some(possible.filter((_, other) => other > arm && open[other]));
      const coin =
        later.kind === "constant" && !later.value ? TRUE : or(not(later), this.draw({ name: "branch", sort: "Bool" }));
      const mine = open[arm] ? and(not(taken), can, coin) : can;
      taken = or(taken, mine);
      return mine;
    });
    this.selectors.set(choice, chosen);
    return chosen;
  }

  private define(local: number): Term {
    const ready = (this.sources.get(local) ?? []).filter(({ others }) => others.every(this.isKnown));
    const solved = ({ equation }: Source): Term => this.resolve(this.solve(equation, local) as Term);
    const certain = ready.find(({ path }) => path.length === 0);
    if (certain) return solved(certain);
    const drawn = this.draw(this.clause.variables[local]);
    return ready.reduceRight(
      (rest, source) =>
        ite(all(source.path.map(({ choice, arm }) => this.selector(choice)[arm])), solved(source), rest),
      this.repair && drawn.sort === "Int" ? this.bounded(local, drawn) : drawn,
    );
  }

  /** Moves a drawn value inside the bounds that the constraint puts on a local. */
  private bounded(local: number, drawn: Term): Term {
    let [low, high]: (Term | undefined)[] = [];
    for (const condition of this.conditions) {
      const atom = condition.kind === "not" ? condition.args[0] : condition;
      if (atom.kind !== "le" || !this.variablesIn(atom).every((index) => index === local || this.isKnown(index)))
        continue;
      const found =
        condition === atom
          ? this.algebra.isolate(atom.args[0], atom.args[1], local)
          : this.algebra.isolate(add(atom.args[1], int(1)), atom.args[0], local);
      if (!found) continue;
      const floor = this.resolve(
        divide("div", neg(found.rest), int(found.coefficient > 0n ? found.coefficient : -found.coefficient)),
      );
      if (found.coefficient > 0n) high = high ? ite(le(floor, high), floor, high) : floor;
      else low = low ? ite(ge(neg(floor), low), neg(floor), low) : neg(floor);
    }
    const size = ite(ge(drawn, int(0)), drawn, sub(int(-1), drawn));
    if (low && high)
      return ite(
        and(le(low, drawn), le(drawn, high)),
        drawn,
        add(low, divide("mod", size, add(sub(high, low), int(1)))),
      );
    if (low) return ite(le(low, drawn), drawn, add(low, mod(size, 64)));
    return high ? ite(le(drawn, high), drawn, sub(high, mod(size, 64))) : drawn;
  }
}

/** Plans a clause. With `repair`, a draw that misses a bound is moved inside it. */
export function planClause(system: HornSystem, index: number, repair: boolean): Plan {
  const clause = system.clauses[index];
  const arity = bodyArity(system, clause);
  const { values, draws } = new Planner(clause, arity, repair);
  const resolve = substitution(values);
  const locals = values.slice(arity) as Term[];
  // States and plain draws are in range already.
  const ranges = locals.map((term, i) =>
    term.kind === "variable" && draws[term.index - arity] === clause.variables[arity + i]
      ? TRUE
      : within(term, clause.variables[arity + i].range),
  );
  return {
    move: [{ clause: index, locals }],
    arity,
    draws,
    guard: all([resolve(clause.constraint), ...ranges]),
    updates: (clause.head?.args ?? []).map(resolve),
  };
}
