import {
  bool,
  type Classifier,
  hasJoins,
  type Label,
  type Learner,
  type Learning,
  type LearningTask,
  type Point,
  type Refutation,
  type Table,
  type Term,
  TermIds,
  type TreeView,
  tabulate,
  treeToFormula,
} from "@dtinv/core";

/** The point of a refutation whose guessed label keeps the same refutation from coming again, if the labels alone do not. */
function openPoint(
  { system, sample }: LearningTask,
  failure: Refutation,
  guess: Label,
  guessed: ReadonlySet<Point>,
): Point | undefined {
  const { clause, before, after, premises = before ? [before] : [] } = failure;
  const { body, head } = system.clauses[clause];
  const points = premises.map((state, i) => sample.point(body[i], state));
  if (!hasJoins(system)) return after && points[0];
  const candidates = guess === "good" && head && after ? [sample.point(head.predicate, after)] : points;
  return candidates.find((point) => !point.label && !guessed.has(point));
}

function start(classifier: Classifier, task: LearningTask): Learning {
  const { system, sample, level } = task;
  /** A classifier knows only labels, so an implication is settled by a guess. Levels alternate between the two guesses. */
  const guess = level % 2 === 0 ? "bad" : "good";
  const guessed = new Set<Point>();
  const learned: { size: string; result: Term | TreeView | undefined }[] = [];
  return {
    propose: (failure) => {
      if (failure?.status === "undecided") return undefined;
      const open = failure && openPoint(task, failure, guess, guessed);
      if (open) guessed.add(open);
      for (const point of guessed)
        for (const next of guess === "good" ? point.successors : point.predecessors)
          if (!point.label) guessed.add(next);
      const results = system.predicates.map((_, predicate) => {
        const points = sample.points.filter((point) => point.predicate === predicate);
        const [good, bad] = ["good", "bad"].map((label) =>
          points.filter((point) => (point.label ?? (guessed.has(point) && guess)) === label).map(({ state }) => state),
        );
        if (bad.length === 0 || good.length === 0) return bool(bad.length === 0);
        const size = `${good.length}/${bad.length}`;
        if (learned[predicate]?.size !== size) {
          task.meter.spend((points.length * task.features(predicate).length) / 30);
          learned[predicate] = { size, result: classifier.learn(tabulate(task.features(predicate), good, bad), task) };
        }
        return learned[predicate].result;
      });
      if (!results.every((result) => result !== undefined)) return undefined;
      return {
        candidate: results.map((result) => ("kind" in result ? result : treeToFormula(result))),
        trees: () => results.map((result) => ("kind" in result ? undefined : result)),
      };
    },
  };
}

/** Makes a learner of a classifier: one table and one formula for each predicate. */
export function asLearner(learner: Learner | Classifier): Learner {
  return "start" in learner ? learner : { name: learner.name, joins: true, start: (task) => start(learner, task) };
}

/** A function that gives each predicate's table: its features on its labelled states. */
export function tablesOf({ sample, features, meter }: LearningTask): (predicate: number) => Table {
  return (predicate) => {
    const table = tabulate(features(predicate), sample.states(predicate, "good"), sample.states(predicate, "bad"));
    meter.spend((table.labels.length * table.features.length) / 30);
    return table;
  };
}

/** One tree for each predicate, learned once and without feedback. A formula that is no tree stands as a single leaf. */
export function learnTrees(
  learner: Learner | Classifier,
  tables: (predicate: number) => Table,
  task: LearningTask,
): TreeView[] | undefined {
  const { system, sample } = task;
  const leaf = (predicate: number, facts: Term): TreeView => ({
    good: sample.states(predicate, "good").length,
    bad: sample.states(predicate, "bad").length,
    facts,
  });
  if ("start" in learner) {
    const proposal = learner.start(task).propose();
    const ids = new TermIds();
    const shown = proposal?.trees?.() ?? [];
    return proposal?.candidate.map((formula, predicate) => {
      const tree = shown[predicate];
      return tree && ids.of(treeToFormula(tree)) === ids.of(formula) ? tree : leaf(predicate, formula);
    });
  }
  const trees = system.predicates.map((_, predicate) => {
    const table = tables(predicate);
    const isPure = !table.labels.includes(0) || !table.labels.includes(1);
    const result = isPure ? bool(!table.labels.includes(0)) : learner.learn(table, task);
    return result && ("kind" in result ? leaf(predicate, result) : result);
  });
  return trees.every((tree) => tree !== undefined) ? trees : undefined;
}
