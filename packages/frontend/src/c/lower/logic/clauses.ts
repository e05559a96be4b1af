// Turns the formulas of the logic into statements.
import {
  type Assertion,
  all,
  and,
  FALSE,
  hasBits,
  InputError,
  implies,
  not,
  openIn,
  type Position,
  subterms,
  type Term,
  TRUE,
  within,
} from "@dtinv/core";
import { DIVIDES_BY_ZERO, divisionsDefined } from "../../../division.js";
import type { Term as Formula } from "../../typed/logic.js";
import type { Memory } from "../state/activation.js";
import { valueTypeOf } from "../state/slots.js";
import { clean, doubtsIn, possibly, whenKnown, withAbsences, withoutHarmless } from "./doubts.js";
import { noteGrants } from "./grants.js";
import { truthOf } from "./terms.js";
import type { View } from "./view.js";

/** The reason for the worst doubt in a term. */
function reasonOf(term: Term): string {
  const doubts = doubtsIn(term);
  return (doubts.find(({ kind }) => kind === "grave") ?? doubts[0])?.reason ?? "";
}

/** That each single cell which a formula reads holds a value of its type. Nothing else tells a solver. */
function whenCellsInRange({ slots, output }: Memory, formula: Term): Term {
  const ranges = subterms([formula]).map((term) => {
    const array = term.kind === "select" && openIn(term).length === 0 ? term.args[0] : undefined;
    const slot = array?.kind === "variable" ? slots.owners.get(array.index) : undefined;
    const type = slot?.leaf && slot.role === "value" ? valueTypeOf(slot.leaf) : undefined;
    return within(term, type && output.rangeFor(type));
  });
  return all(ranges);
}

/** Asserts a formula. No proof gets past a state in which its value is not known, and no run fails there. */
export function claim({ activation }: View, truth: Term, assertion: Assertion): void {
  const { output } = activation.memory;
  const { position } = assertion;
  const formula = withAbsences(truth, FALSE);
  const proved = withoutHarmless(formula);
  const condition = clean(formula);
  output.needsBounds ||= hasBits([condition]);
  output.assume(whenCellsInRange(activation.memory, condition), true);
  output.limit(not(whenKnown(proved)), reasonOf(proved), position);
  if (proved !== formula) output.caveat(whenKnown(formula), reasonOf(formula), position);
  output.caveat(divisionsDefined([condition]), DIVIDES_BY_ZERO, position);
  output.emit({ kind: "assert", condition, assertion });
}

/** What may be assumed of a formula that holds. A run is no counterexample unless the formula is known to hold in it. */
export function assumable({ activation }: View, formula: Term, position: Position, reason = reasonOf(formula)): Term {
  const { output } = activation.memory;
  const isDefined = divisionsDefined([clean(formula)]);
  output.needsBounds ||= hasBits([formula]);
  output.caveat(and(whenKnown(formula), isDefined), reason || DIVIDES_BY_ZERO, position);
  const parts = formula.kind === "and" ? formula.args : [formula];
  const weakened = parts.map((part) => possibly(withoutHarmless(part)));
  return all(weakened.map((part) => implies(divisionsDefined([part]), part)));
}

/** What may be assumed of a `requires` of the entry. Notes what it says of the memory. */
export function premiseOf(outer: View, term: Formula, position: Position): Term {
  const view = { ...outer, isPremise: true };
  const reason = 'may break a "requires" that is only partly understood';
  const formula = withAbsences(truthOf(view, term), TRUE);
  if (!noteGrants(view, term)) view.activation.memory.output.caveat(FALSE, reason, position);
  return assumable(view, formula, position, reason);
}

/** A formula as a candidate for an invariant, which needs no care since it is checked. Throws if it means too little. */
export function candidateOf(view: View, term: Formula): Term {
  const formula = withAbsences(truthOf(view, term), FALSE);
  const doubts = doubtsIn(formula);
  const worst = doubts.find(({ kind }) => kind === "grave" || kind === "absence");
  if (worst || whenKnown(withoutHarmless(formula)) === FALSE)
    throw new InputError(`it cannot be followed: a run ${(worst ?? doubts[0]).reason}`, term.position);
  return clean(formula);
}
