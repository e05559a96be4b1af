import { TRUE, treeToFormula } from "@dtinv/core";
import { learnTrees, tablesOf } from "./classify.js";
import { type Findings, judge, learningTask, type Proving, type Search, sampleMore, withChecker } from "./search.js";

/**
 * Algorithm 1 of the paper, whose stages are the box sampler, octagon slopes and CART. A failed check teaches nothing:
 * the sampler's bounds grow, and the round starts again.
 */
export async function* paperSchedule(started: Search): Findings {
  const { supervisor, stages } = started;
  const noFacts = started.task.system.predicates.map(() => TRUE);
  let search: Proving | undefined;
  for (let round = 0; ; round++) {
    const learner = stages.learners[round % stages.learners.length];

    yield sampleMore(started); // X, y = Sampler(P)
    search ??= await withChecker(started);
    const task = learningTask(search, round, noFacts); // H = Slopes(P)
    const tables = tablesOf(task); // Z = X · Hᵀ
    const trees = supervisor.timed("learn", () => learnTrees(learner, tables, task)); // T = LearnDT(Z, y)
    const proposal = trees && { candidate: trees.map(treeToFormula), trees: () => trees }; // φ = DTtoForm(T.root)
    const isInvariant = proposal && judge(search, learner.name, proposal).status === "valid"; // IsInvariant(P, φ)
    if (isInvariant) yield { kind: "proof", candidate: proposal.candidate, proposal, checker: search.checker }; // φ

    await supervisor.pause();
  }
}
