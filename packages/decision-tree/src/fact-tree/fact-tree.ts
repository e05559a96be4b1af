import {
  all,
  type Candidate,
  conjuncts,
  implies,
  type Learner,
  type Learning,
  TermIds,
  type TreeView,
  type Undecided,
} from "@dtinv/core";
import { type Costs, DEFAULT_COSTS } from "./costs.js";
import { Forest } from "./forest.js";
import { grow } from "./grow.js";
import { FACT_KINDS } from "./kinds/index.js";
import { FINAL_STRIKES } from "./kinds/penalty.js";
import type { Excluder } from "./node.js";
import type { FactKind, SplitSource } from "./parts.js";
import { SPLIT_SOURCES } from "./splits.js";

/** Options of `factTree`. */
export interface FactTreeOptions {
  /**
   * Whether nodes may hold affine hulls, congruences and the program's own formulas, beside facts about the given
   * features. By default they may if the task's features are open.
   */
  readonly ownFacts?: boolean;
  /** The kinds of fact that a node can hold. `FACT_KINDS` by default. */
  readonly kinds?: readonly FactKind[];
  /** Where splits come from. `SPLIT_SOURCES` by default. */
  readonly splits?: readonly SplitSource[];
  /** Changes to `DEFAULT_COSTS`. */
  readonly costs?: Partial<Costs>;
}

/** The cost up to which a fact about all good states is worth a try by Houdini: equalities, and tight bounds at landmarks. */
const GUESS_LIMIT = 3;
const MOST_GUESSES = 60;
/** The costs up to which facts join a query that is too hard: first equalities, and then simple bounds. */
const PREMISE_LIMITS = [1, 2];

function cheapFacts(forest: Forest, predicate: number, limit: number): Excluder[] {
  return forest.root(predicate).guesses(limit).slice(0, MOST_GUESSES);
}

/** A query that is too hard may be easy with more premises. Says whether there were any to add. */
function addPremises(forest: Forest, { clause }: Undecided): boolean {
  for (const limit of PREMISE_LIMITS) {
    const added = [...new Set(forest.task.system.clauses[clause].body)]
      .flatMap((predicate) => cheapFacts(forest, predicate, limit))
      .filter(({ node, fact }) => !node.lemmas.some((lemma) => lemma.fact.key === fact.key));
    for (const { node, fact } of added) forest.activate(node, fact);
    if (added.length > 0) return true;
  }
  return false;
}

/** Gives up the lemmas behind a goal that is too hard. Says whether there were any. */
function dropGoal(forest: Forest, { goal }: Undecided): boolean {
  if (!goal) return false;
  const ids = new TermIds();
  const lemmas = forest.nodes().flatMap((node) => node.lemmas);
  const hard = lemmas.filter((lemma) =>
    conjuncts(forest.formulaOf(lemma)).some((part) => ids.of(part) === ids.of(goal)),
  );
  for (const lemma of hard) forest.retire(lemma, FINAL_STRIKES);
  return hard.length > 0;
}

function learn(forest: Forest): Learning {
  const { system, sample, meter } = forest.task;
  const trees = (): TreeView[] =>
    system.predicates.map((_, index) =>
      forest.root(index).view(sample.points.filter(({ predicate }) => predicate === index)),
    );

  const propose: Learning["propose"] = (failure) => {
    if (failure?.status === "undecided" && !addPremises(forest, failure) && !dropGoal(forest, failure))
      return undefined;
    for (let bad = forest.settle(); bad; bad = forest.settle())
      if (meter.exhausted || !grow(forest, bad)) return undefined;
    return meter.exhausted ? undefined : { candidate: forest.candidate(), trees };
  };

  const guesses = (): Candidate => {
    const used = forest.candidate();
    forest.reset();
    for (const point of sample.points) if (point.label === "good") forest.root(point.predicate).admit(point);
    return used.map((formula, predicate) => {
      const facts = cheapFacts(forest, predicate, GUESS_LIMIT);
      return all([...facts.map(({ node, fact }) => implies(all(node.path), fact.term)), formula]);
    });
  };
  return { propose, guesses };
}

/**
 * The default learner. Nodes hold facts, and weaken them when the solver finds a step that leaves them. It starts with
 * one leaf, and splits only where the weakened tree lets a failure in.
 */
export function factTree({
  ownFacts,
  kinds = FACT_KINDS,
  splits = SPLIT_SOURCES,
  costs: changes,
}: FactTreeOptions = {}): Learner {
  const costs = { ...DEFAULT_COSTS, ...changes };
  if (costs.trust.length === 0) throw new RangeError("costs.trust needs at least one value");
  return {
    name: "fact-tree",
    rows: true,
    start: (task) =>
      learn(new Forest(task, { kinds, splits, costs, ownFeatures: ownFacts ?? task.openFeatures ?? true })),
  };
}
