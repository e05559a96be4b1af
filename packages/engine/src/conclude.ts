import {
  all,
  type Candidate,
  type Caveat,
  conjuncts,
  type HornSystem,
  isScalar,
  type Outcome,
  sizeOf,
  substitute,
  substitution,
  type Term,
  TRUE,
  type TreeView,
  variable,
  variablesOf,
} from "@dtinv/core";
import { aroundArrays, forAllRows, liftFormulas } from "./arrays/abstraction.js";
import { certify } from "./certify.js";
import { minimise } from "./minimise.js";
import { type Reduction, widen } from "./reduce/reduction.js";
import type { Finding, Origin } from "./search.js";

/** About a second. Rows get a third of it, since the meter does not see the work of grounding their queries. */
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

/** Formulas that a search has found, as formulas for the reduced system. */
function overReduced({ search, abstraction }: Origin, { system }: Reduction, candidate: Candidate): Candidate {
  return abstraction
    ? liftFormulas(abstraction, candidate, system.predicates.length, search.stages.simplify)
    : candidate;
}

/** The same for trees. A predicate shows the tree of its first view, with the facts of its other views at the root. */
function treesOver({ abstraction }: Origin, trees: readonly (TreeView | undefined)[]): (TreeView | undefined)[] {
  if (!abstraction) return [...trees];
  const merged: (TreeView | undefined)[] = [];
  for (const [index, { predicate, columns }] of abstraction.views.entries()) {
    const given = trees[index];
    const tree = given && mapTree(given, substitution(columns));
    const first = merged[predicate];
    const facts = tree && conjuncts(tree.facts).map(forAllRows);
    merged[predicate] = first && facts ? { ...first, facts: all([first.facts, ...facts]) } : (first ?? tree);
  }
  return merged;
}

/**
 * Turns a proof for the reduced system into a verdict: minimises it, carries it back, simplifies it, and has the
 * certifier prove exactly those formulas on the system as given. Nothing if that proof does not go through.
 */
export async function conclude(
  system: HornSystem,
  reduction: Reduction,
  origin: Origin,
  { candidate, proposal, checker, isGuessed }: Finding & { kind: "proof" },
): Promise<Outcome | undefined> {
  const { search, abstraction } = origin;
  const { supervisor, refutations } = search;
  const { createChecker } = search.stages;
  const simplify = aroundArrays(search.stages.simplify);
  const mayContinue = (): boolean => !supervisor.meter.exhausted && performance.now() < supervisor.deadline - RESERVE;
  const trees = treesOver(origin, proposal?.trees?.() ?? [])
    .slice(0, system.predicates.length)
    .map(
      (tree, predicate) => tree && mapTree(tree, (term) => simplify(widen(system, reduction.kept, predicate, term))),
    );
  const shortest = (): Candidate =>
    minimise(candidate, {
      system: search.task.system,
      sample: search.task.sample,
      checker,
      simplify,
      refutations,
      isRow: (predicate) => search.rows?.[predicate] !== undefined,
      mayContinue,
    });
  const short =
    search.options.preset === "paper" || (!abstraction && !isGuessed && !isScalar(candidate))
      ? candidate
      : await supervisor.budgeted(search.rows ? MINIMISING_BUDGET / 3 : MINIMISING_BUDGET, () =>
          supervisor.timed("simplify", shortest),
        );
  const tools = { solver: await search.solvers.of("certifier"), createChecker };
  for (const version of new Set([short, candidate])) {
    const invariants = supervisor.timed("simplify", () =>
      reduction
        .liftInvariants(overReduced(origin, reduction, version))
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
  origin: Origin,
  proved: Finding & { kind: "facts" },
): { facts: Candidate; open: number[] } {
  const { search, abstraction } = origin;
  const { clauses } = search.task.system;
  const isOpen = (clause: number): boolean =>
    !clauses[clause].head && proved.checker.check(proved.facts, { clauses: [clause], effort: 0.2 }).status !== "valid";
  const simplify = aroundArrays(search.stages.simplify);
  const reduced = overReduced(origin, reduction, proved.facts);
  // What is proved of a predicate that a reduction has removed says nothing about the original.
  const remaining = new Set(reduction.system.clauses.map(({ head }) => head?.predicate));
  const facts = system.predicates.map((_, predicate) =>
    remaining.has(predicate) ? simplify(widen(system, reduction.kept, predicate, reduced[predicate])) : TRUE,
  );
  const open = [...clauses.keys()]
    .filter(isOpen)
    .map((clause) => reduction.sourceOf(abstraction?.sources[clause] ?? clause));
  return { facts, open: [...new Set(open)].sort((a, b) => a - b) };
}

/** The conjuncts of the hints that speak only of kept parameters, over the reduced system. */
export function narrowHints(hints: Candidate, { kept, system }: Reduction): Candidate {
  return system.predicates.map((_, predicate) => {
    const hint = hints[predicate];
    if (!hint) return TRUE;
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
  return `the only failing run that was found ${reason}${position ? ` (at ${position.file ? `${position.file}:` : ""}${position.line}:${position.column})` : ""}`;
}
