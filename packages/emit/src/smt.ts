import {
  type Candidate,
  type Clause,
  conditionOf,
  conjuncts,
  fullConstraint,
  type HornSystem,
  type Outcome,
  type Predicate,
  type Problem,
  smtBinders,
  smtNames,
  smtSymbol,
  type Term,
  toSmt,
  toSmtTogether,
  type Variable,
} from "@dtinv/core";
import { Inexpressible } from "./errors.js";
import { proofOf } from "./needs.js";
import { noAnswer } from "./unfinished.js";

function defineFun({ name, parameters }: Predicate, formula: Term): string {
  const names = smtNames(parameters);
  return `(define-fun ${smtSymbol(name)} ${smtBinders(parameters, names)} Bool\n  ${toSmt(formula, names)})`;
}

/** One `define-fun` for each predicate. */
export function toModel({ predicates }: HornSystem, invariants: Candidate): string {
  return predicates.map((predicate, index) => defineFun(predicate, invariants[index])).join("\n");
}

/** The answer as a Horn or a SyGuS solver gives it. */
export function toAnswer({ language, system }: Problem, outcome: Outcome | undefined): string {
  const sygus = language === "sygus";
  if (!outcome) throw new Inexpressible("there is no verdict");
  if (outcome.verdict === "unknown") return noAnswer(language);
  if (outcome.verdict === "unsafe") return sygus ? "infeasible\n" : "unsat\n";
  const model = toModel(system, outcome.invariants);
  return `${sygus ? "" : "sat\n"}${model}${model ? "\n" : ""}`;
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
export function toHorn(system: HornSystem): string {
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
export function toObligations({ system }: Problem, outcome: Outcome | undefined): string {
  const invariants = proofOf(outcome);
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
