import { type Algebra, add, apply, type Compound, int, isComparison, type Polynomial, type Term } from "@dtinv/core";
/** `sum <= 0`, or `sum == 0`. */
export interface Constraint {
  readonly sum: Polynomial;
  readonly isEquation: boolean;
}

/** A conjunction of literals that holds in a model, and that implies some formulas. It follows the way that the model takes through them. */
export class Implicant {
  /** The truth of each Boolean variable that matters. */
  readonly flags = new Map<number, boolean>();
  readonly constraints: Constraint[] = [];
  private readonly seen = new Set<Term>();
  private readonly chosen = new Map<Term, Term>();

  constructor(
    private readonly algebra: Algebra,
    private readonly value: (term: Term) => bigint,
  ) {}

  /** Adds literals that give a formula the truth value that it has in the model. */
  add(formula: Term): void {
    if (formula.kind === "constant" || this.seen.has(formula)) return;
    this.seen.add(formula);
    const isTrue = this.value(formula) !== 0n;
    if (formula.kind === "variable") this.flags.set(formula.index, isTrue);
    else if (isComparison(formula)) this.compare(formula, isTrue);
    else for (const part of this.decisive(formula, isTrue)) this.add(part);
  }

  /** The operands whose truth values decide that of a formula. */
  private decisive({ kind, args }: Compound, isTrue: boolean): readonly Term[] {
    if (kind === "ite") return [args[0], args[this.value(args[0]) ? 1 : 2]];
    if (kind !== (isTrue ? "or" : "and")) return args;
    const deciding = args.filter((arg) => (this.value(arg) !== 0n) === isTrue);
    return [deciding.find((arg) => this.seen.has(arg)) ?? deciding[0]];
  }

  private compare({ kind, args }: Compound, isTrue: boolean): void {
    const [left, right] = args.map((arg) => this.withoutChoices(arg));
    const isAbove = this.value(left) > this.value(right);
    const [low, high] = isAbove ? [right, left] : [left, right];
    const sum = this.algebra.difference(isTrue ? low : add(low, int(1)), high);
    this.constraints.push({ sum, isEquation: isTrue && kind === "eq" });
  }

  /** An integer term with the model's arm in place of each `ite`. */
  private withoutChoices(term: Term): Term {
    if (!("args" in term)) return term;
    let result = this.chosen.get(term);
    if (result) return result;
    if (term.kind === "ite") {
      this.add(term.args[0]);
      result = this.withoutChoices(term.args[this.value(term.args[0]) ? 1 : 2]);
    } else
      result = apply(
        term.kind,
        term.args.map((arg) => this.withoutChoices(arg)),
      );
    this.chosen.set(term, result);
    return result;
  }
}
