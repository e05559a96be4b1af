import type { Assertion, Position } from "@dtinv/core";
import type { Clause } from "../typed/logic.js";
import type { CFunction } from "../typed/program.js";
import { assertionOf, isTruth, truth, whenApplies } from "./formulas.js";
import type { Step } from "./steps.js";

/** The clause that asks for a function to end, if one does. */
export function terminationOf({ contract }: CFunction): Assertion | undefined {
  const clause = contract?.terminates.find(({ term }) => !isTruth(term, false));
  return clause && assertionOf(clause);
}

function alwaysSays(clauses: readonly Clause[] = [], value: boolean): boolean {
  return clauses.some(({ term, behaviours }) => behaviours.length === 0 && isTruth(term, value));
}

/** Keeps a proof of the entry from passing a call that may end the program, where an `exits` limits that. */
export function limitsOnExit(entry: CFunction, name: string, position: Position): Step[] {
  const limiting = entry.contract?.exits.filter(({ term }) => !isTruth(term, true)) ?? [];
  const reason = `calls "${name}", which may break an "exits"`;
  return limiting.map((clause) => ({ kind: "limit", when: whenApplies(clause, entry), reason, position }));
}

/** Keeps a proof of the entry from passing a call whose body is not run, unless that promises to end as the entry has to. */
export function limitsOnCall(
  entry: CFunction,
  callee: Pick<CFunction, "name" | "contract">,
  position: Position,
): Step[] {
  const { name, contract } = callee;
  const mayExit = !alwaysSays(contract?.exits, false);
  const mayRunOn = terminationOf(entry) !== undefined && !alwaysSays(contract?.terminates, true);
  const reason = `calls "${name}", which does not promise to terminate`;
  const endless: Step[] = mayRunOn ? [{ kind: "limit", when: truth(true, position), reason, position }] : [];
  return [...endless, ...(mayExit ? limitsOnExit(entry, name, position) : [])];
}
