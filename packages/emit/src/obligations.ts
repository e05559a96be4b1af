import {
  argumentsOf,
  type Candidate,
  type Clause,
  conditionOf,
  conjuncts,
  fullConstraint,
  type HornSystem,
  hasNonzeroFills,
  Instantiator,
  not,
  type Outcome,
  type Problem,
  Reads,
  smtNames,
  smtSort,
  substitute,
  subterms,
  type Term,
  termsOf,
  type Variable,
  withoutNonzeroFills,
} from "@dtinv/core";
import { proofOf } from "./needs.js";
import { defineFun, spell } from "./smt.js";
import { formulaToSmt, hasTotals } from "./smt-arrays.js";

/** The instances that nearly all proofs need. More would only make the solver slower. */
const THOROUGHNESS = { rounds: 3 };

/** The commands that ask whether invariants over integers break a clause. */
function plainQuestion(system: HornSystem, clause: Clause, invariants: Candidate): string[] {
  const { variables, names, premise, conclusion } = spell(system, clause);
  const used = new Set([...clause.body, ...(clause.head ? [clause.head.predicate] : [])]);
  return [
    ...[...used].map((predicate) => defineFun(system.predicates[predicate], invariants[predicate])),
    ...variables.map((each, i) => `(declare-const ${names[i]} ${smtSort(each)})`),
    `(assert ${premise})`,
    ...(clause.head ? [`(assert (not ${conclusion}))`] : []),
  ];
}

/**
 * The same for a clause with quantifiers. The goal is stated at new constants, and each premise at the cells that the
 * query touches, so that a solver seldom has an instance to find. The premises follow whole, for where it has; those
 * with sums, which SMT-LIB lacks, stand in comments.
 */
function instantiatedQuestion(system: HornSystem, clause: Clause, invariants: Candidate): string[] {
  const { predicates } = system;
  const { body, head } = clause;
  const args = argumentsOf(system, clause);
  const premises = body.flatMap((predicate, i) => conjuncts(substitute(invariants[predicate], args[i])));
  const goal = head ? [not(substitute(invariants[head.predicate], head.args))] : [];
  const given = [fullConstraint(clause), ...premises, ...goal].map(withoutNonzeroFills);
  const sorts = clause.variables.map(({ sort }) => sort);
  const instantiator = Instantiator.over(sorts);
  const instances = instantiator.instantiate(given, THOROUGHNESS);
  const witnesses = sorts.length;
  const formulas = hasTotals(instances) ? withoutTotals(instances, new Reads(sorts)) : instances;
  const variables = sorts.map(
    (sort, i): Variable =>
      clause.variables[i] ?? { name: i < witnesses ? "witness" : sort === "Array" ? "sums" : "cell", sort },
  );
  const names = smtNames(variables, new Set(predicates.map(({ name }) => name)));
  const text = (formula: Term): string => formulaToSmt(formula, variables, names);
  const whole = given.flatMap((formula): string[] => {
    if (hasTotals([formula])) return [`; from ${text(formula).replace(/\p{Cc}/gu, " ")}`];
    return instantiator.hasQuantifier(formula) ? [`(assert ${text(formula)})`] : [];
  });
  return [
    ...variables.map((each, i) => `(declare-const ${names[i]} ${smtSort(each)})`),
    ...formulas.map((formula) => `(assert ${text(formula)})`),
    ...whole,
  ];
}

/** Formulas with each sum as a difference of running sums, and then what ties those to the cells. */
function withoutTotals(formulas: readonly Term[], reads: Reads): Term[] {
  const scalar = formulas.map((formula) => reads.scalar(formula));
  const ground = [...scalar, ...reads.sumSteps(scalar, [])];
  return [...ground, ...reads.in(ground).map(({ definition }) => definition)];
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
  const obligations = clauses.map((clause) => {
    const used = [...clause.body, ...(clause.head ? [clause.head.predicate] : [])];
    const terms = subterms([clause.constraint, ...used.map((predicate) => invariants[predicate])]);
    const isQuantified = terms.some(({ kind }) => kind === "forall" || kind === "total");
    // The plain question passes whole arrays to the head.
    const isPlain = !isQuantified && !hasNonzeroFills(termsOf(clause));
    return [
      `; ${conditionOf(clause)}${clause.position ? `, line ${clause.position.line}` : ""}`,
      "(set-logic ALL)",
      ...(isPlain ? plainQuestion : instantiatedQuestion)(system, clause, invariants),
      "(check-sat)",
    ].join("\n");
  });
  return `; The invariants are a proof if every answer is unsat.\n${obligations.join("\n(reset)\n\n")}\n`;
}
