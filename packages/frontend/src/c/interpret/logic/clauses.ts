import type { Assertion, Position } from "@dtinv/core";
import type { Clause, Heading } from "../../typed/logic.js";
import type { Run } from "../state/run.js";
import { Closure, type Context, contextAt, holdsOfAll, negated, type Truth } from "./context.js";
import { truthOf } from "./terms.js";

/** A formula that is to hold whenever a clause applies. */
export interface Goal {
  readonly formula: Closure;
  applies(): Truth;
}

export function atPresent(run: Run): Context {
  return contextAt(run, run.memory.now);
}

/** The context at the start of the present call. */
export function atEntry(run: Run): Context {
  const { frame } = run;
  return contextAt(run, frame.momentOf(frame.callee.entry) ?? frame.born);
}

/** Whether a clause of the present function applies. */
export function applies(run: Run, { behaviours }: Heading): Truth {
  if (behaviours.length === 0) return true;
  const context = atEntry(run);
  const isLeftOut = ({ assumes }: (typeof behaviours)[number]): Truth =>
    negated(holdsOfAll(assumes, ({ term }) => truthOf(term, context)));
  return negated(holdsOfAll(behaviours, isLeftOut));
}

export function goalsOf(run: Run, clauses: readonly Clause[]): Goal[] {
  return clauses.map((clause) => ({
    formula: new Closure(clause.term, atPresent(run)),
    applies: () => applies(run, clause),
  }));
}

/** Whether one thing implies another, which is evaluated only if it is needed. */
export function implies(premise: Truth, conclusion: () => Truth): Truth {
  if (premise === false) return true;
  const truth = conclusion();
  return truth === false && premise === undefined ? undefined : truth;
}

/** A clause as the assertion that fails at a place. */
export function assertionOf({ quote, name }: Heading, position: Position): Assertion {
  return { kind: "annotation", position, text: quote, name };
}

/** Whether a clause is false. One that cannot be told is noted, and passes. */
export function isBroken(run: Run, clause: Heading, position: Position, holds: () => Truth): boolean {
  const truth = implies(applies(run, clause), holds);
  if (truth === undefined) run.undecided.set(clause.position, assertionOf(clause, position));
  return truth === false;
}

/** Makes the run fail if something that a clause says is false. */
export function check(run: Run, clause: Heading, position: Position, holds: () => Truth): void {
  if (isBroken(run, clause, position, holds)) run.fail(assertionOf(clause, position));
}

export function checkClause(run: Run, clause: Clause, position = clause.position): void {
  check(run, clause, position, () => truthOf(clause.term, atPresent(run)));
}
