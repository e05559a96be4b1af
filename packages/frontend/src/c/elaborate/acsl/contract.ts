// The contract of a function, from the comments before all its declarations.
import type { FunctionInfo } from "@dtinv/core";
import type { ClauseSyntax, Formula } from "../../parse/acsl/index.js";
import { type Behaviour, BOOLEAN, type Clause, type Contract, HERE, type Term } from "../../typed/logic.js";
import type { Names } from "../../typed/names.js";
import { elaborateClause, elaborateFrames, headingOf, unreadable } from "./clauses.js";
import { type Context, fail, labelled, type Shared, type Signature } from "./context.js";
import { orUnreadable } from "./term.js";
import { joined, not } from "./values.js";

/** What stands before one declaration of a function. */
export interface Part {
  readonly clauses: readonly ClauseSyntax[];
  readonly behaviours: readonly string[];
  /** The names at file scope, and those that this declaration gives to the parameters. */
  readonly names: Names;
  readonly parameterNames: readonly (string | undefined)[];
  /** The predicates and the logic functions of its file. */
  readonly shared: Shared;
  readonly isDefinition: boolean;
  /** Where its last comment stands. */
  readonly place: Pick<FunctionInfo, "contract" | "contractEnd">;
}

/** Some clauses as text that two files share if they have read one comment, and with `isExact` have expanded it alike. */
function keyOf({ clauses }: Part, isExact: boolean): string {
  if (!isExact) return JSON.stringify(clauses.map(({ quote, position }) => [quote, position.offset]));
  return JSON.stringify(clauses, (key, value) =>
    key === "file" ? undefined : typeof value === "bigint" ? `${value}` : value,
  );
}

/**
 * Adds a part to a contract. A header's comment counts once, as the first file reads it, unless macros give it another
 * meaning in the file that defines the function.
 */
export function addPart(parts: Part[], part: Part, isInDefiningFile: boolean): void {
  const key = keyOf(part, false);
  const twin = parts.findIndex((other) => other.shared !== part.shared && keyOf(other, false) === key);
  if (twin < 0) parts.push(part);
  else if (isInDefiningFile && keyOf(parts[twin], true) !== keyOf(part, true)) parts[twin] = part;
}

/** When a clause is read. An `assigns` is read at the entry, but can name the return too. */
type Moment = "entry" | "frame" | "exit";

const CHECKED = /^(requires|assumes|ensures|assigns|complete|disjoint|terminates|exits)$/;

/** What labels mean in a contract. */
export function statesAt({ entry, exit }: Signature, moment: Moment): Pick<Context, "state" | "stateAt"> {
  const state = moment === "exit" ? HERE : entry;
  const before = { Here: state, Pre: entry, Old: entry };
  return { state, stateAt: labelled(moment === "entry" ? before : { ...before, Post: exit }) };
}

function contextOf(owner: Signature, { shared, names, parameterNames }: Part, moment: Moment): Context {
  const inner = new Map(parameterNames.flatMap((name, index) => (name ? [[name, owner.parameters.at(index)]] : [])));
  return { ...shared, ...statesAt(owner, moment), names, inner, owner, isContract: true };
}

function whenApplies({ assumes }: Behaviour, { position }: Formula): Term {
  const terms = assumes.map(({ term }) => term);
  for (const term of terms) if (term.kind === "unreadable") throw term.error;
  return joined("&&", terms, position);
}

/** `complete behaviors` or `disjoint behaviors`. Without a list, it speaks of those of its own declaration. */
function casesTerm({ keyword, formula }: ClauseSyntax, part: Part, known: readonly Behaviour[]): Term {
  if (formula.kind === "malformed") throw formula.error;
  const { position } = formula;
  const listed = (formula.kind === "set" ? formula.members : []).flatMap((each) => (each.kind === "name" ? each : []));
  const named = listed.map(
    ({ name, position }) =>
      known.find((each) => each.name === name) ?? fail(`there is no behavior "${name}"`, position),
  );
  const own = known.filter(({ name }) => part.behaviours.length === 0 || part.behaviours.includes(name));
  const cases = [...new Set(named.length > 0 ? named : own)].map((behaviour) => whenApplies(behaviour, formula));
  if (keyword === "complete") return joined(cases.length > 0 ? "||" : "&&", cases, position);
  const overlaps = cases.flatMap((first, index) =>
    cases.slice(index + 1).map((second) => joined("&&", [first, second], position)),
  );
  return joined(
    "&&",
    overlaps.map((overlap) => not(overlap, position)),
    position,
  );
}

export function elaborateContract(owner: Signature, parts: readonly Part[]): Contract {
  const having = (keyword: RegExp): { clause: ClauseSyntax; part: Part }[] =>
    parts.flatMap((part) =>
      part.clauses.filter((clause) => keyword.test(clause.keyword)).map((clause) => ({ clause, part })),
    );
  const assumes = having(/^assumes$/);
  const behaviours = [...new Set(parts.flatMap((part) => part.behaviours))].map((name): Behaviour => {
    const own = assumes.filter(({ clause }) => clause.behaviours.includes(name));
    const elaborate = ({ clause, part }: (typeof own)[number]): Clause =>
      elaborateClause(contextOf(owner, part, "entry"), { ...clause, behaviours: [] }, []);
    return { name, assumes: own.map(elaborate) };
  });
  const clausesOf = (keyword: RegExp, moment: Moment): Clause[] =>
    having(keyword).map(({ clause, part }) => elaborateClause(contextOf(owner, part, moment), clause, behaviours));
  // To pass over such a clause could give a counterexample that its author meant to exclude.
  const strayAssumes = assumes
    .filter(({ clause }) => clause.behaviours.length === 0)
    .map(({ clause }) => ({
      ...headingOf(clause, []),
      term: unreadable('an "assumes" must stand in a behavior', clause.position),
    }));
  const assigns = parts.flatMap((part) => {
    const own = part.clauses.filter(({ keyword }) => keyword === "assigns");
    return elaborateFrames(contextOf(owner, part, "frame"), own, behaviours);
  });
  const cases = having(/^(complete|disjoint)$/).map(({ clause, part }) => ({
    ...headingOf({ ...clause, behaviours: [] }, []),
    term: orUnreadable(BOOLEAN, clause.start, () => casesTerm(clause, part, behaviours)),
  }));
  const others = parts.flatMap(({ clauses }) => clauses).filter(({ keyword }) => !CHECKED.test(keyword));
  return {
    behaviours,
    requires: [...clausesOf(/^requires$/, "entry"), ...strayAssumes],
    ensures: clausesOf(/^ensures$/, "exit"),
    assigns,
    cases,
    terminates: clausesOf(/^terminates$/, "entry"),
    exits: clausesOf(/^exits$/, "exit"),
    others: others.map((clause) => headingOf(clause, behaviours)),
  };
}
