import {
  all,
  type Candidate,
  type Checker,
  conjuncts,
  type HornSystem,
  isScalar,
  type Meter,
  type Predicate,
  type Term,
  TRUE,
  variableTerms,
} from "@dtinv/core";

/** A proof that takes more than this share of the checker's usual budget without some guess is better off with it. */
const PRUNING_EFFORT = 0.1;
/** From this many guesses of a predicate on, each try at the whole proof is so dear that it pays to drop the implied ones first. */
const MANY = 8;

/** What pruning needs. */
export interface Pruning {
  readonly system: HornSystem;
  readonly checker: Checker;
  readonly checkerFor: (system: HornSystem) => Checker;
  readonly meter: Meter;
}

/** The system in which a formula for the first predicate has to imply that for the second. */
function implication(predicate: Predicate): HornSystem {
  const { parameters } = predicate;
  const head = { predicate: 1, args: variableTerms(parameters) };
  return {
    predicates: [predicate, predicate],
    clauses: [{ variables: parameters, body: [0], constraint: TRUE, head }],
  };
}

/** Some guesses without those that the types and the others imply. The later ones are the less likely, and go first. */
function withoutImplied(guesses: readonly Term[], predicate: Predicate, { checkerFor, meter }: Pruning): Term[] {
  const checker = checkerFor(implication(predicate));
  const follows = (guess: Term, premises: readonly Term[]): boolean =>
    !meter.exhausted &&
    checker.check([all(premises), guess], { effort: PRUNING_EFFORT, proofOnly: true }).status === "valid";
  let facts = guesses.filter((guess) => isScalar([guess]));
  for (const fact of facts.toReversed()) {
    const others = facts.filter((other) => other !== fact);
    if (follows(fact, others)) facts = others;
  }
  // A question costs more with each quantifier, so a claim about cells meets only the earlier ones that have stayed.
  const claims: Term[] = [];
  for (const claim of guesses.filter((guess) => !isScalar([guess])))
    if (!follows(claim, [...facts, ...claims])) claims.push(claim);
  return guesses.filter((guess) => facts.includes(guess) || claims.includes(guess));
}

/** A proof without the guesses that it does not need. */
export function pruned(proof: readonly Term[][], pruning: Pruning): Candidate {
  const { system, checker, meter } = pruning;
  let shortest = proof;
  /** Takes fewer guesses if they are still a proof. */
  const tryWith = (lists: readonly Term[][]): void => {
    if (meter.exhausted) return;
    if (checker.check(lists.map(all), { effort: PRUNING_EFFORT, proofOnly: true }).status === "valid") shortest = lists;
  };
  if (proof.some((own) => own.length >= MANY))
    tryWith(proof.map((own, predicate) => withoutImplied(own, system.predicates[predicate], pruning)));
  const needed = checker.needed(shortest.map(all)).map(conjuncts);
  const isNeeded = (guess: Term, predicate: number): boolean =>
    conjuncts(guess).some((part) => needed[predicate].includes(part));
  tryWith(shortest.map((own, predicate) => own.filter((guess) => isNeeded(guess, predicate))));
  for (const predicate of proof.keys()) {
    for (const guess of shortest[predicate].toReversed()) {
      const others = shortest[predicate].filter((other) => other !== guess);
      tryWith(shortest.with(predicate, others));
    }
  }
  return shortest.map(all);
}
