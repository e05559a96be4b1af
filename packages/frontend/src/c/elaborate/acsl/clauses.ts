// Clauses of any kind, from their syntax.
import { InputError, type Position } from "@dtinv/core";
import { type ClauseSyntax, orError } from "../../parse/acsl/index.js";
import {
  type Behaviour,
  BOOLEAN,
  type Clause,
  type Frame,
  type Heading,
  INTEGER,
  type Term,
} from "../../typed/logic.js";
import type { Context } from "./context.js";
import { elaborateAssigned } from "./locations.js";
import { elaborateFormula, elaborateInteger, orUnreadable } from "./term.js";

export function unreadable(message: string, position: Position): Term {
  return { kind: "unreadable", type: BOOLEAN, error: new InputError(message, position), position };
}

/** A behaviour that no contract has. It is not known when it applies. */
function missingBehaviour(name: string, { position }: ClauseSyntax): Behaviour {
  const heading = { keyword: "assumes", text: "", quote: "assumes", position, start: position, behaviours: [] };
  return { name, assumes: [{ ...heading, term: unreadable(`there is no behavior "${name}"`, position) }] };
}

/** `known` are the behaviours of the function that the clause belongs to. */
export function headingOf(syntax: ClauseSyntax, known: readonly Behaviour[]): Heading {
  const { keyword, name, text, quote, position, start } = syntax;
  const behaviours = syntax.behaviours.map(
    (wanted) => known.find((behaviour) => behaviour.name === wanted) ?? missingBehaviour(wanted, syntax),
  );
  return { keyword, name, text, quote, position, start, behaviours, ...(syntax.isCheck && { isCheck: true }) };
}

export function elaborateClause(context: Context, syntax: ClauseSyntax, known: readonly Behaviour[]): Clause {
  const { keyword, formula, start } = syntax;
  const term =
    keyword === "loop variant"
      ? orUnreadable(INTEGER, start, () => elaborateInteger(context, formula))
      : orUnreadable(BOOLEAN, start, () => elaborateFormula(context, formula));
  return { ...headingOf(syntax, known), term };
}

/** One frame for all the clauses that have the same behaviours. */
export function elaborateFrames(
  context: Context,
  clauses: readonly ClauseSyntax[],
  known: readonly Behaviour[],
): Frame[] {
  const groups = new Map<string, ClauseSyntax[]>();
  for (const clause of clauses) {
    const key = clause.behaviours.join();
    groups.set(key, [...(groups.get(key) ?? []), clause]);
  }
  return [...groups.values()].map((group) => ({
    ...headingOf(group[0], known),
    locations: orError(() => group.flatMap(({ formula }) => elaborateAssigned(context, formula))),
    hasDependencies: group.some(({ hasDependencies }) => hasDependencies),
  }));
}
