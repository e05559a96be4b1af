import {
  type Candidate,
  type Clause,
  conditionOf,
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
  smtSymbol,
  type Term,
  TRUE,
  toSmt,
  toSmtTogether,
  uniqueNames,
  type Variable,
} from "@dtinv/core";
import { Inexpressible } from "./errors.js";
import { proofOf } from "./needs.js";
import { noAnswer } from "./unfinished.js";

function defineFun({ name, parameters }: Predicate, formula: Term, names = smtNames(parameters)): string {
  return `(define-fun ${smtSymbol(name)} ${smtBinders(parameters, names)} Bool\n  ${toSmt(formula, names)})`;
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
  return definitions.join("\n");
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
function spell(
  { predicates }: HornSystem,
  clause: Clause,
): { variables: Variable[]; names: string[]; premise: string; conclusion: string } {
  const { head, body } = clause;
  const args = head?.args ?? [];
  const variables = [
    ...clause.variables,
    ...(predicates[head?.predicate ?? -1]?.parameters ?? []).map(({ name, sort }) => ({ name: `${name}_next`, sort })),
  ];
  const names = smtNames(variables, new Set(predicates.map(({ name }) => name)));
  const call = (predicate: number, first: number): string => {
    const { name, parameters } = predicates[predicate];
    return parameters.length > 0
      ? `(${smtSymbol(name)} ${names.slice(first, first + parameters.length).join(" ")})`
      : smtSymbol(name);
  };
  const constraint = toSmtTogether([...args, ...conjuncts(fullConstraint(clause))], names, (texts) => {
    const parts = [
      ...texts.slice(args.length),
      ...args.map((_, i) => `(= ${names[clause.variables.length + i]} ${texts[i]})`),
    ];
    return parts.length > 1 ? `(and ${parts.join(" ")})` : (parts[0] ?? "true");
  });
  return {
    variables,
    names,
    premise: body.length > 0 ? `(and ${call(body[0], 0)} ${constraint})` : constraint,
    conclusion: head ? call(head.predicate, clause.variables.length) : "false",
  };
}

/** The system as CHC-COMP clauses. */
export function toHorn(given: HornSystem): string {
  const system = withOneQuery(given);
  const declarations = system.predicates.map(
    ({ name, parameters }) => `(declare-fun ${smtSymbol(name)} (${parameters.map(({ sort }) => sort).join(" ")}) Bool)`,
  );
  const clauses = system.clauses.map((clause) => {
    const { variables, names, premise, conclusion } = spell(system, clause);
    const binders = variables.length > 0 ? smtBinders(variables, names) : "((unused! Bool))";
    return `(assert (forall ${binders}\n  (=> ${premise}\n      ${conclusion})))`;
  });
  return ["(set-logic HORN)", ...declarations, ...clauses, "(check-sat)", "(exit)", ""].join("\n");
}

/** The proof obligations, one `check-sat` each. `reset` separates them, since not every solver takes `push` by default. */
export function toObligations(problem: Problem, outcome: Outcome | undefined): string {
  const invariants = proofOf(outcome);
  const { predicates, clauses } = problem.system;
  // The logic ALL loads every theory, so even a predicate may have to give up its name.
  const symbols = smtNames(predicates.map(({ name }) => ({ name, sort: "Bool" })));
  const system = {
    predicates: predicates.map((each, i) => ({ ...each, name: symbols[i].replaceAll("|", "") })),
    clauses,
  };
  const obligations = system.clauses.map((clause) => {
    const { variables, names, premise, conclusion } = spell(system, clause);
    const used = new Set([...clause.body, ...(clause.head ? [clause.head.predicate] : [])]);
    return [
      `; ${conditionOf(clause)}${clause.position ? `, line ${clause.position.line}` : ""}`,
      "(set-logic ALL)",
      ...[...used].map((predicate) => defineFun(system.predicates[predicate], invariants[predicate])),
      ...variables.map(({ sort }, i) => `(declare-const ${names[i]} ${sort})`),
      `(assert ${premise})`,
      ...(clause.head ? [`(assert (not ${conclusion}))`] : []),
      "(check-sat)",
    ].join("\n");
  });
  return `; The invariants are a proof if every answer is unsat.\n${obligations.join("\n(reset)\n\n")}\n`;
}
