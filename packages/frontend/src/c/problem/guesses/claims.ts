// The contract's own claims, weakened to the part of the work that a loop has done.
import { distinctBy } from "@dtinv/core";
import type { Activation } from "../../lower/state/activation.js";
import type { Term } from "../../typed/logic.js";
import { printTerm } from "../../typed/print-logic.js";
import type { CFunction } from "../../typed/program.js";
import { allStatements } from "../../typed/walk.js";
import { subtermsOf } from "../../typed/walk-logic.js";
import { inBody } from "../wording.js";
import type { Cast } from "./cast.js";
import { atomsOf, phrase, replaced, unfolded, withFreshBinders } from "./phrases.js";

/** Predicates are unfolded this often, which gets through a chain of overloads that supply defaults. */
const MOST_UNFOLDINGS = 5;

const textOf = (term: Term): string => printTerm(term);

/** The formulas that the contract and the assertions are made of, in their own words first and then with predicates unfolded. */
export function claimsOf(activation: Activation, taken: ReadonlySet<string>): Term[] {
  const { contract, body } = activation.context.callee as CFunction;
  const { requires = [], ensures = [], behaviours = [] } = contract ?? {};
  const clauses = [...requires, ...behaviours.flatMap(({ assumes }) => assumes), ...ensures].toSorted(
    (a, b) => a.position.offset - b.position.offset,
  );
  const promised = [true, false].flatMap((keepsOld) => clauses.map(({ term }) => inBody(activation, term, keepsOld)));
  const asserted = allStatements(body).flatMap((statement) =>
    statement.kind === "claim" ? statement.clause.term : [],
  );
  const found: Term[] = [];
  let layer = [...promised, ...asserted].map((term) => withFreshBinders(term, taken)).flatMap(atomsOf);
  for (let depth = 0; depth <= MOST_UNFOLDINGS; depth++) {
    layer = distinctBy(layer, textOf);
    found.push(...layer);
    layer = layer.flatMap((term) => unfolded(term, taken) ?? []).flatMap(atomsOf);
  }
  const isUseless = (term: Term): boolean =>
    subtermsOf(term).some(({ kind }) => kind === "valid" || kind === "separated" || kind === "unreadable");
  return distinctBy(found, textOf).filter((term) => term.kind !== "constant" && !isUseless(term));
}

/** Whether a term names a result: `\result`, one of its members, or what an out-parameter points to. */
function isResult(term: Term, outputs: readonly string[]): boolean {
  if (term.kind === "member") return term.record.kind === "variable" && isResult(term.record, outputs);
  if (term.kind === "variable") return term.variable.storage === "result";
  return term.kind === "target" && term.type.kind === "integer" && outputs.includes(textOf(term.pointer));
}

/** A claim with a variable in place of each result, in every way. Until the function returns, a result lives in one. */
export function withResults(claim: Term, outputs: readonly string[], values: readonly string[]): Term[] {
  const result = subtermsOf(claim).find((term) => isResult(term, outputs));
  if (!result) return [claim];
  const isSame = (term: Term): boolean => term.kind === result.kind && textOf(term) === textOf(result);
  return values.flatMap((value) =>
    withResults(
      replaced(claim, (term) => (isSame(term) ? phrase(value, term) : undefined)),
      outputs,
      values,
    ),
  );
}

/** A claim as it stands, and with one end of a range, or one name wherever it stands, moved to where the loop has come. */
export function weakenings(claim: Term, { fixed, sizes, ends }: Cast): Term[] {
  const mayBeEnd = ({ kind }: Term): boolean => ["constant", "variable", "at", "member", "target"].includes(kind);
  const nameOf = (term: Term): string | undefined => {
    const text = mayBeEnd(term) ? textOf(term) : "";
    return text === "0" || fixed.includes(text) || sizes.includes(text) ? text : undefined;
  };
  /** The claim with each of its ends, in order, replaced by what `choose` gives. */
  const withEnds = (choose: (term: Term, place: number) => Term): Term => {
    let place = 0;
    return replaced(claim, (term) => (nameOf(term) === undefined ? undefined : choose(term, place++)));
  };
  const names: (string | undefined)[] = [];
  withEnds((term) => {
    names.push(nameOf(term));
    return term;
  });
  const places = [...names.keys()];
  const everywhere = fixed
    .map((name) => places.filter((place) => names[place] === name))
    .filter(({ length }) => length > 1);
  const moved = [...everywhere, ...places.map((place) => [place])].flatMap((group) =>
    ends.map((end) => withEnds((term, place) => (group.includes(place) ? phrase(end, term) : term))),
  );
  return [claim, ...moved];
}
