import {
  all,
  conjuncts,
  type Learner,
  type Learning,
  type LearningTask,
  type Term,
  TermIds,
  type TreeView,
  type Undecided,
} from "@dtinv/core";
import { Forest } from "./forest.js";
import { grow } from "./grow.js";
import type { Fact } from "./region.js";

/** Options of `factTree`. */
export interface FactTreeOptions {
  /** Whether leaves may hold affine hulls, congruences and the program's own formulas, beside facts about the given features. */
  readonly ownFacts?: boolean;
}

/** By level, the cost from which a fact is doubted. */
const TRUST = [3.4, 5, 3.4, 7, 2.6];
const GUESS_COST = 2.7;
const MOST_GUESSES = 60;

function start(task: LearningTask, ownFacts: boolean): Learning {
  const { system, sample, meter, level } = task;
  const forest = new Forest(task, ownFacts, TRUST[level % TRUST.length]);
  const cheapFacts = (predicate: number, limit: number): Fact[] =>
    forest
      .root(predicate)
      .region.facts(limit)
      .sort((a, b) => a.cost - b.cost)
      .slice(0, MOST_GUESSES);

  /** A query that is too hard may be easy with more premises; if it has them all, its goal is given up. */
  const relieve = ({ clause, goal }: Undecided): boolean => {
    const [source] = system.clauses[clause].body;
    const root = source === undefined ? undefined : forest.root(source);
    for (const limit of root ? [1, 2] : []) {
      const fresh = cheapFacts(source, limit).filter(({ key }) => !root?.lemmas.some(({ fact }) => fact.key === key));
      for (const fact of fresh) forest.activate(forest.root(source), fact);
      if (fresh.length > 0) return true;
    }
    const lemmas = forest.nodes().flatMap((node) => node.lemmas);
    const culprits = lemmas.filter((lemma) => goal && isPartOf(goal, forest.formulaOf(lemma)));
    for (const lemma of culprits) forest.retire(lemma, 10);
    return culprits.length > 0;
  };

  return {
    propose: (failure) => {
      if (failure?.status === "undecided" && !relieve(failure)) return undefined;
      for (let bad = forest.settle(); bad; bad = forest.settle())
        if (meter.exhausted || !grow(task, forest, bad, Math.min(level, 4) * 0.3)) return undefined;
      if (meter.exhausted) return undefined;
      const trees = (): TreeView[] =>
        system.predicates.map((_, index) =>
          forest.root(index).view(sample.points.filter(({ predicate }) => predicate === index)),
        );
      return { candidate: forest.candidate(), trees };
    },
    guesses: () => {
      const used = forest.candidate();
      forest.reset();
      for (const point of sample.points) if (point.label === "good") forest.root(point.predicate).region.add(point);
      return system.predicates.map((_, predicate) =>
        all([...cheapFacts(predicate, GUESS_COST).map(({ term }) => term), used[predicate]]),
      );
    },
  };
}

function isPartOf(part: Term, whole: Term): boolean {
  const ids = new TermIds();
  return conjuncts(whole).some((each) => ids.of(each) === ids.of(part));
}

/**
 * The default learner. Nodes hold equalities, bounds and congruences, and weaken when the solver finds a step that
 * leaves them. It starts with one leaf, and splits only where the weakened tree lets a failure in.
 */
export function factTree({ ownFacts = true }: FactTreeOptions = {}): Learner {
  return { name: "fact-tree", start: (task) => start(task, ownFacts) };
}
