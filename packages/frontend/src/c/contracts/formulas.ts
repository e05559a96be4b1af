import { type Assertion, InputError, type Position } from "@dtinv/core";
import { BOOLEAN, type Frame, type Heading, INTEGER, type State, type Term } from "../typed/logic.js";
import type { CFunction } from "../typed/program.js";
import type { Permission } from "./steps.js";

/** `\true` or `\false`. */
export function truth(value: boolean, position: Position): Term {
  return { kind: "constant", type: BOOLEAN, value: BigInt(value), position };
}

/** Whether a formula is just `\true`, or just `\false`. */
export function isTruth(term: Term, value: boolean): boolean {
  return term.kind === "constant" && (term.value !== 0n) === value;
}

function connected(operator: "&&" | "||" | "==>", left: Term, right: Term): Term {
  return { kind: "connective", type: BOOLEAN, operator, left, right, position: right.position };
}

/** A term as it is in some state. */
export function inState(operand: Term, state: State): Term {
  return { kind: "at", type: operand.type, operand, state, position: operand.position };
}

/** When a clause of a function applies: if one of its behaviours did at the entry. */
export function whenApplies({ behaviours, position }: Heading, { entry }: CFunction): Term {
  if (behaviours.length === 0) return truth(true, position);
  const cases = behaviours.map(({ assumes }) =>
    assumes.reduce((both, { term }) => connected("&&", both, term), truth(true, position)),
  );
  return inState(
    cases.reduce((either, each) => connected("||", either, each)),
    entry,
  );
}

/** A formula of a clause, wherever that clause applies. */
export function underBehaviours(term: Term, clause: Heading, owner: CFunction): Term {
  return clause.behaviours.length === 0 ? term : connected("==>", whenApplies(clause, owner), term);
}

/** That a variant was at least 0 in an earlier state, and is lower now. */
export function hasFallen(variant: Term, earlier: State): Term {
  const { position } = variant;
  const zero: Term = { kind: "constant", type: INTEGER, value: 0n, position };
  const before = inState(variant, earlier);
  const ordered = (left: Term, operator: "<" | "<=", right: Term): Term => {
    return { kind: "compare", type: BOOLEAN, operands: [left, right], operators: [operator], position };
  };
  return connected("&&", ordered(zero, "<=", before), ordered(variant, "<", before));
}

/** A clause as the assertion that fails at a place. */
export function assertionOf({ quote, name, position }: Heading, at = position): Assertion {
  return { kind: "annotation", position: at, text: quote, name };
}

/** What an `assigns` of a function allows. Throws if it could not be read. */
export function permissionOf(frame: Frame, owner: CFunction): Permission {
  const { locations } = frame;
  if (locations instanceof InputError) throw locations;
  return { applies: whenApplies(frame, owner), locations, assertion: assertionOf(frame) };
}
