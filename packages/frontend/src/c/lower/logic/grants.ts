// Finds what a `requires` of the entry says about its memory: which of it is valid, and which is separated.
import { and, FALSE, not, type Term, TRUE } from "@dtinv/core";
import type { Term as Formula } from "../../typed/logic.js";
import { subtermsOf } from "../../typed/walk-logic.js";
import { surely, whenKnown, withoutHarmless } from "./doubts.js";
import { located, pairsOf, settled } from "./locations.js";
import { enterDefinition, meaningOf, quantified, truthOf, viewAt } from "./terms.js";
import { type View, withBindings } from "./view.js";

/** The part of a premise that is being walked holds under a condition, for all values of some variables. */
interface Guard {
  readonly when: Term;
  readonly binders: readonly Term[];
}

function isAboutMemory(formula: Formula): boolean {
  const parts = new Set(subtermsOf(formula));
  for (const part of parts)
    if (part.kind === "apply" && part.definition.body)
      for (const inner of subtermsOf(part.definition.body)) parts.add(inner);
  return [...parts].some(({ kind }) => kind === "valid" || kind === "separated");
}

class Walker {
  /** Cleared if the premise may make more memory valid than is noted. */
  isComplete = true;

  private under(view: View, formula: Formula, guard: Guard, condition: Term): void {
    if (!isAboutMemory(formula)) return;
    const plain = withoutHarmless(condition);
    this.isComplete &&= whenKnown(plain) !== FALSE && surely(plain) !== FALSE;
    this.walk(view, formula, { ...guard, when: and(guard.when, surely(plain)) });
  }

  private valid(view: View, { locations, isWritable }: Formula & { kind: "valid" }, { when, binders }: Guard): void {
    const { grants } = view.activation.memory.premises;
    for (const stretch of locations.flatMap((location) => located(view, location).stretches).map(settled))
      if (stretch.address.region.object.isEndless)
        grants.push({
          ...stretch,
          when: and(when, stretch.when),
          binders: [...binders, ...stretch.binders],
          isWritable,
        });
  }

  private connective(view: View, { operator, left, right }: Formula & { kind: "connective" }, guard: Guard): void {
    if (operator === "&&") {
      this.walk(view, left, guard);
      this.walk(view, right, guard);
    } else if (operator === "==>") this.under(view, right, guard, truthOf(view, left));
    else if (operator === "||") {
      this.under(view, left, guard, not(truthOf(view, right)));
      this.under(view, right, guard, not(truthOf(view, left)));
    } else this.isComplete = false;
  }

  walk(view: View | undefined, formula: Formula, guard: Guard): void {
    if (!view || !isAboutMemory(formula)) return;
    const { premises, binders } = view.activation.memory;
    if (formula.kind === "valid") this.valid(view, formula, guard);
    else if (formula.kind === "separated") {
      if (guard.when !== TRUE || guard.binders.length > 0) return;
      for (const [first, second] of pairsOf(view, formula))
        for (const own of first.stretches)
          for (const other of second.stretches) premises.separations.push([settled(own), settled(other)]);
    } else if (formula.kind === "connective") this.connective(view, formula, guard);
    else if (formula.kind === "at") this.walk(viewAt(view, formula.state), formula.operand, guard);
    else if (formula.kind === "let")
      this.walk(withBindings(view, [[formula.variable, meaningOf(view, formula.value)]]), formula.body, guard);
    else if (formula.kind === "apply" && formula.definition.body && !formula.definition.isRecursive)
      this.walk(enterDefinition(view, formula), formula.definition.body, guard);
    else if (formula.kind === "conditional") {
      const condition = truthOf(view, formula.condition);
      this.under(view, formula.whenTrue, guard, condition);
      this.under(view, formula.whenFalse, guard, not(condition));
    } else if (formula.kind === "quantifier" && formula.quantifier === "\\forall") {
      const inside = quantified(view, formula, () => binders.next());
      this.isComplete &&= inside !== undefined;
      if (inside)
        this.walk(inside.view, formula.body, {
          when: and(guard.when, inside.ranges),
          binders: [...guard.binders, ...inside.binders],
        });
    } else this.isComplete = false;
  }
}

/** Notes what a premise grants and separates, and says whether that is all that it makes valid. */
export function noteGrants(view: View, premise: Formula): boolean {
  const walker = new Walker();
  walker.walk(view, premise, { when: TRUE, binders: [] });
  return walker.isComplete;
}
