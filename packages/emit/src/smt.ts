import {
  type Candidate,
  type Clause,
  conjuncts,
  declaredNames,
  FALSE,
  fullConstraint,
  type HornSystem,
  type Outcome,
  type Predicate,
  type Problem,
  smtBinders,
  smtNames,
  smtSort,
  smtSymbol,
  type Term,
  TRUE,
  termsOf,
  toSmtTogether,
  uniqueNames,
  type Variable,
} from "@dtinv/core";
import { Inexpressible } from "./errors.js";
import { proofOf } from "./needs.js";
import { formulaToSmt, hasTotals, TOTAL_DEFINITION, withBooleanCells } from "./smt-arrays.js";
import { noAnswer } from "./unfinished.js";

/** A predicate as a function with this body. */
export function defineFun({ name, parameters }: Predicate, formula: Term, names = smtNames(parameters)): string {
  return `(define-fun ${smtSymbol(name)} ${smtBinders(parameters, names)} Bool\n  ${formulaToSmt(formula, parameters, names)})`;
}

/**
 * The same problem with exactly one query, placed last, as CHC-COMP asks. Several queries become rules for a new last
 * predicate, which must then never hold.
 */
function withOneQuery({ predicates, clauses }: HornSystem): HornSystem {
  const rules = clauses.filter(({ head }) => head);
  const queries = clauses.filter(({ head }) => !head);
  if (queries.length <= 1)
    return { predicates, clauses: [...rules, queries[0] ?? { variables: [], body: [], constraint: FALSE }] };
  const taken = new Set(predicates.map(({ name }) => name));
  const [name] = uniqueNames(["failure"], (each) => taken.has(each));
  const head = { predicate: predicates.length, args: [] };
  return {
    predicates: [...predicates, { name, parameters: [] }],
    clauses: [
      ...rules,
      ...queries.map((query) => ({ ...query, head })),
      { variables: [], body: [head.predicate], constraint: TRUE },
    ],
  };
}

/** One `define-fun` for each predicate: those of a Horn or SyGuS file, or for a program those of `toHorn`. */
export function toModel({ language, system, program }: Problem, invariants: Candidate): string {
  const { predicates } = program ? withOneQuery(system) : system;
  const definitions = predicates.map((predicate, index) =>
    defineFun(
      predicate,
      invariants[index] ?? FALSE,
      language === "sygus" ? declaredNames(predicate.parameters) : undefined,
    ),
  );
  return [...(hasTotals(invariants) ? [TOTAL_DEFINITION] : []), ...definitions].join("\n");
}

/** The answer as a Horn or a SyGuS solver gives it. Since version 2.1, SyGuS encloses the definitions in parentheses. */
export function toAnswer(problem: Problem, outcome: Outcome | undefined): string {
  const sygus = problem.language === "sygus";
  if (!outcome) throw new Inexpressible("there is no verdict");
  if (outcome.verdict === "unknown") return noAnswer(problem.language);
  if (outcome.verdict === "unsafe") return sygus ? "infeasible\n" : "unsat\n";
  const definitions = toDefinitions(problem, outcome);
  if (!sygus) return `sat\n${definitions}`;
  return problem.sygusVersion === 1 ? definitions : `(\n${definitions})\n`;
}

/** The invariants as bare `define-fun`s. */
export function toDefinitions(problem: Problem, outcome: Outcome | undefined): string {
  const model = toModel(problem, proofOf(outcome));
  return model && `${model}\n`;
}

/** A clause's variables, premise and conclusion as text. The head's arguments are variables of their own, as CHC-COMP requires. */
export function spell(
  { predicates }: HornSystem,
  clause: Clause,
): { variables: Variable[]; names: string[]; premise: string; conclusion: string } {
  const { head, body } = clause;
  const args = head?.args ?? [];
  const variables = [
    ...clause.variables,
    ...(predicates[head?.predicate ?? -1]?.parameters ?? []).map(({ name, sort, layout }) => ({
      name: `${name}_next`,
      sort,
      layout,
    })),
  ];
  const names = smtNames(variables, new Set(predicates.map(({ name }) => name)));
  const call = (predicate: number, first: number): string => {
    const { name, parameters } = predicates[predicate];
    return parameters.length > 0
      ? `(${smtSymbol(name)} ${names.slice(first, first + parameters.length).join(" ")})`
      : smtSymbol(name);
  };
  const firstOf = (position: number): number =>
    body.slice(0, position).reduce((count, predicate) => count + predicates[predicate].parameters.length, 0);
  const premises = body.map((predicate, position) => call(predicate, firstOf(position)));
  const convert = withBooleanCells(variables);
  const passed = args.map((arg, i) => convert(arg, variables[clause.variables.length + i].layout?.boolean));
  const conditions = conjuncts(fullConstraint(clause)).map((part) => convert(part));
  const constraint = toSmtTogether([...passed, ...conditions], names, (texts) => {
    const parts = [
      ...texts.slice(args.length),
      ...args.map((_, i) => `(= ${names[clause.variables.length + i]} ${texts[i]})`),
    ];
    return parts.length > 1 ? `(and ${parts.join(" ")})` : (parts[0] ?? "true");
  });
  return {
    variables,
    names,
    premise: body.length > 0 ? `(and ${premises.join(" ")} ${constraint})` : constraint,
    conclusion: head ? call(head.predicate, clause.variables.length) : "false",
  };
}

/** The system as CHC-COMP clauses. */
export function toHorn(given: HornSystem): string {
  if (hasTotals(given.clauses.flatMap(termsOf)))
    throw new Inexpressible("an assertion adds up cells, which a Horn clause cannot");
  const system = withOneQuery(given);
  const declarations = system.predicates.map(
    ({ name, parameters }) => `(declare-fun ${smtSymbol(name)} (${parameters.map(smtSort).join(" ")}) Bool)`,
  );
  const clauses = system.clauses.map((clause) => {
    const { variables, names, premise, conclusion } = spell(system, clause);
    const binders = variables.length > 0 ? smtBinders(variables, names) : "((unused! Bool))";
    return `(assert (forall ${binders}\n  (=> ${premise}\n      ${conclusion})))`;
  });
  return ["(set-logic HORN)", ...declarations, ...clauses, "(check-sat)", "(exit)", ""].join("\n");
}
