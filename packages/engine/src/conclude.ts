import {
  all,
  type Candidate,
  type Caveat,
  conjuncts,
  type HornSystem,
  type Outcome,
  sizeOf,
  substitute,
  type Term,
  TRUE,
  type TreeView,
  variable,
  variablesOf,
} from "@dtinv/core";
import { certify } from "./certify.js";
import { minimise } from "./minimise.js";
import { type Reduction, widen } from "./reduce/reduction.js";
import type { Finding, Search } from "./search.js";

/** About a second. */
const MINIMISING_BUDGET = 1_200_000;
/** The milliseconds before the deadline at which minimising stops, to leave time for the final proof. */
const RESERVE = 700;
/** The simplifier takes too long on a formula of more nodes than this. */
const LARGEST_SIMPLIFIED = 3000;

function mapTree({ facts, split, ...counts }: TreeView, change: (term: Term) => Term): TreeView {
  return {
    ...counts,
    facts: change(facts),
    split: split && {
      test: change(split.test),
      whenTrue: mapTree(split.whenTrue, change),
      whenFalse: mapTree(split.whenFalse, change),
    },
  };
}

/**
 * Turns a proof for the reduced system into a verdict: minimises it, carries it back, simplifies it, and has the
 * certifier prove exactly those formulas on the system as given. Nothing if that proof does not go through.
 */
export async function conclude(
  system: HornSystem,
  reduction: Reduction,
  search: Search,
  { candidate, proposal, checker }: Finding & { kind: "proof" },
): Promise<Outcome | undefined> {
  const { supervisor, refutations } = search;
  const { simplify, createChecker } = search.stages;
  const mayContinue = (): boolean => !supervisor.meter.exhausted && performance.now() < supervisor.deadline - RESERVE;
  const trees = (proposal?.trees?.() ?? []).map(
    (tree, predicate) => tree && mapTree(tree, (term) => simplify(widen(system, reduction.kept, predicate, term))),
  );
  const shortest = (): Candidate =>
    minimise(candidate, {
      system: reduction.system,
      sample: search.task.sample,
      checker,
      simplify,
      refutations,
      mayContinue,
    });
  const short =
    search.options.preset === "paper"
      ? candidate
      : await supervisor.budgeted(MINIMISING_BUDGET, () => supervisor.timed("simplify", shortest));
  const tools = { solver: await search.solvers.of("certifier"), createChecker };
  for (const version of new Set([short, candidate])) {
    const invariants = supervisor.timed("simplify", () =>
      reduction
        .liftInvariants(version)
        .map((formula) => (sizeOf(formula) <= LARGEST_SIMPLIFIED ? simplify(formula) : formula)),
    );
    const certification = supervisor.timed("check", () => certify(system, invariants, tools));
    if (certification.status === "certified")
      return { verdict: "safe", invariants, trees, certificate: certification.certificate };
  }
  return undefined;
}

/** What is known when there is no verdict: the facts, over the system as given, and the queries that they leave open. */
export function progressOf(
  system: HornSystem,
  reduction: Reduction,
  search: Search,
  proved?: Finding & { kind: "facts" },
): { facts: Candidate; open: number[] } {
  const { clauses } = reduction.system;
  const isOpen = (clause: number): boolean =>
    !clauses[clause].head && proved?.checker.check(proved.facts, { clauses: [clause], effort: 0.2 }).status !== "valid";
  const facts = system.predicates.map((_, predicate) =>
    proved ? search.stages.simplify(widen(system, reduction.kept, predicate, proved.facts[predicate])) : TRUE,
  );
  return {
    facts,
    open: [...new Set([...clauses.keys()].filter(isOpen).map(reduction.sourceOf))].sort((a, b) => a - b),
  };
}

/** The conjuncts of the hints that speak only of kept parameters, over the reduced system. */
export function narrowHints(hints: Candidate, { kept, system }: Reduction): Candidate {
  return hints.map((hint, predicate) => {
    const images: Term[] = [];
    kept[predicate].forEach((old, index) => {
      images[old] = variable(index, system.predicates[predicate].parameters[index].sort);
    });
    return substitute(
      all(conjuncts(hint).filter((part) => [...variablesOf(part)].every((index) => images[index]))),
      images,
    );
  });
}

/** Why a failing run is no counterexample, as a clause of a sentence. */
export function describeCaveat({ reason, position }: Caveat): string {
  return `the only failing run that was found ${reason}${position ? ` (at ${position.line}:${position.column})` : ""}`;
}
