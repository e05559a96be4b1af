// Makes formulas true of inputs that a run has not used yet. Guessing alone would rarely give a sorted array or a string.
import type { Term } from "../../typed/logic.js";
import type { Comparison } from "../../typed/program.js";
import { type Moment, moved, NULL, type Value } from "../memory/values.js";
import type { Run } from "../state/run.js";
import { type Goal, implies } from "./clauses.js";
import { type Context, holdsOfAll, Located, type Truth, withoutGrants } from "./context.js";
import { instancesOf, OPPOSITES } from "./quantifiers.js";
import { Revision, unfolded } from "./revision.js";
import { evaluate, relate, strideOf, truthOf } from "./terms.js";

const LIMITS = {
  /** How often all formulas are repaired, since mending one may break another. */
  rounds: 10,
  /** How often the inputs of a formula are drawn again where nothing better is known. */
  redraws: 6,
  /** How far beyond a bound a repaired number lies at most. */
  slack: 4,
  /** Among how many instances the one is picked that makes an `\exists` true. */
  witnesses: 8,
};

/** That an implication is made true by its conclusion, which keeps the case that a contract is about. */
const ODDS_OF_CONCLUSION = 0.85;

const MIRRORED: Record<Comparison, Comparison> = { "==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

class Repair {
  readonly revision: Revision;

  constructor(
    private readonly run: Run,
    since: Moment,
  ) {
    this.revision = new Revision(run, since);
  }

  /** Draws the inputs of a formula again, one at a time. For one about memory, those are its pointers. */
  private redraw(term: Term, context: Context, wanted: boolean): void {
    const isAboutMemory = term.kind === "valid" || term.kind === "separated";
    for (let attempt = 0; attempt < LIMITS.redraws && truthOf(term, context) !== wanted; attempt++) {
      const inputs = this.revision.inputsOf(term, context);
      const pointers = isAboutMemory ? inputs.filter(({ type }) => type.kind === "pointer") : [];
      if (inputs.length === 0) return;
      this.revision.redraw(this.run.inputs.random.pick(pointers.length > 0 ? pointers : inputs));
    }
  }

  /** Tries to make one term stand in a relation to another, by changing the first. */
  private place(term: Term, operator: Comparison, other: Term, context: Context): boolean {
    const { random } = this.run.inputs;
    const bound = evaluate(other, context);
    if (bound === undefined || bound instanceof Located || operator === "!=") return false;
    const isStrict = operator === "<" || operator === ">";
    const slack = operator === "==" ? 0 : random.between(0, random.between(0, LIMITS.slack));
    const direction = operator === "<" || operator === "<=" ? -1n : 1n;
    const beyond = (gap: number): Value => {
      const count = direction * BigInt(gap + Number(isStrict));
      return typeof bound === "bigint" ? bound + count : moved(bound, count * (strideOf(other, context) ?? 1n));
    };
    return this.revision.force(term, context, beyond(slack)) || this.revision.force(term, context, beyond(0));
  }

  private compare(term: Term & { kind: "compare" }, context: Context, wanted: boolean): void {
    const { operands, operators } = term;
    const broken = wanted ? undefined : this.run.inputs.random.between(0, operators.length - 1);
    for (const [index, written] of operators.entries()) {
      if (broken !== undefined && index !== broken) continue;
      const operator = wanted ? written : OPPOSITES[written];
      const [left, right] = operands.slice(index, index + 2);
      if (relate(operator, evaluate(left, context), evaluate(right, context))) continue;
      const changeLeft = (): boolean => this.place(left, operator, right, context);
      const changeRight = (): boolean => this.place(right, MIRRORED[operator], left, context);
      const isChanged = this.revision.prefers(left, right, context)
        ? changeLeft() || changeRight()
        : changeRight() || changeLeft();
      if (!isChanged) this.redraw({ ...term, operands: [left, right], operators: [operator] }, context, true);
    }
  }

  private connect({ operator, left, right }: Term & { kind: "connective" }, context: Context, wanted: boolean): void {
    const { random } = this.run.inputs;
    if (operator === "<==>" || operator === "^^") {
      const [kept, changed] = random.chance(0.5) ? [left, right] : [right, left];
      const areAlike = wanted === (operator === "<==>");
      this.make(changed, context, (truthOf(kept, withoutGrants(context)) ?? true) === areAlike);
      return;
    }
    const mendLeft = (): void => this.make(left, context, operator === "==>" ? !wanted : wanted);
    const mendRight = (): void => this.make(right, context, wanted);
    const needsBoth = wanted === (operator === "&&");
    const startsRight = !needsBoth && random.chance(operator === "==>" ? ODDS_OF_CONCLUSION : 0.5);
    const [first, second] = startsRight ? [mendRight, mendLeft] : [mendLeft, mendRight];
    const { changes } = this.revision;
    first();
    if (needsBoth || this.revision.changes === changes) second();
  }

  private quantify(term: Term & { kind: "quantifier" }, context: Context, wanted: boolean): void {
    const needsAll = wanted === (term.quantifier === "\\forall");
    const candidates: Context[] = [];
    for (const instance of instancesOf(term, context)) {
      if (instance && needsAll) this.mendInstance(term.body, instance, wanted);
      else if (instance && candidates.push(instance) === LIMITS.witnesses) break;
      // A range that is too long to walk may come of a bound that was drawn too large.
      else if (!instance && needsAll) this.redraw(term, context, wanted);
    }
    if (candidates.length > 0) this.make(term.body, this.run.inputs.random.pick(candidates), wanted);
    else if (!needsAll) this.redraw(term, context, wanted);
  }

  /** An instance is mended by its conclusion, since its guard only says which cells are meant. */
  private mendInstance(body: Term, instance: Context, wanted: boolean): void {
    const isGuarded = wanted && body.kind === "connective" && body.operator === "==>";
    const { changes } = this.revision;
    if (isGuarded && truthOf(body.left, withoutGrants(instance))) this.mendInstance(body.right, instance, wanted);
    if (this.revision.changes === changes) this.make(body, instance, wanted);
  }

  /** Tries to give a formula some truth. */
  make(term: Term, given: Context, wanted: boolean): void {
    const context = wanted ? given : withoutGrants(given);
    this.run.spend(1);
    if (truthOf(term, context) === wanted) return;
    const inner = unfolded(term, context);
    if (inner) this.make(inner.term, inner.context, wanted);
    else if (term.kind === "unary" && term.operator === "!") this.make(term.operand, context, !wanted);
    else if (term.kind === "connective") this.connect(term, context, wanted);
    else if (term.kind === "compare") this.compare(term, context, wanted);
    else if (term.kind === "quantifier") this.quantify(term, context, wanted);
    else if (wanted || !this.revision.force(term, context, isOfPointer(term) ? NULL : 0n))
      this.redraw(term, context, wanted);
  }
}

function isOfPointer(term: Term): boolean {
  return term.kind === "convert" && term.operand.type.kind === "pointer";
}

/**
 * Makes valid what some goals want valid, of the memory that came at a moment or later. With `mayRevise`, it also changes the
 * inputs that are no older. The answer comes from evaluating the goals afresh, and so trusts none of that.
 */
export function establish(run: Run, goals: readonly Goal[], since: Moment, mayRevise: boolean): Truth {
  if (goals.length === 0) return true;
  const repair = new Repair(run, since);
  const { leansOn } = run;
  for (let round = 0; round < LIMITS.rounds; round++) {
    // What was granted for inputs that have changed since would hide accesses out of bounds.
    for (const object of run.memory.endless) if (object.born >= since) object.valid = [];
    const { changes } = repair.revision;
    for (const { formula, applies } of goals) {
      const context = { ...formula.context, grantsSince: since };
      if (applies() === false) continue;
      if (mayRevise) repair.make(formula.term, context, true);
      else truthOf(formula.term, context);
    }
    if (repair.revision.changes === changes) break;
  }
  run.leansOn = leansOn;
  return holdsOfAll(goals, ({ formula, applies }) => implies(applies(), () => truthOf(formula.term, formula.context)));
}
