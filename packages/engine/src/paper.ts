import type { Finding, Search } from "./search.js";

/**
 * Algorithm 1 of the paper. With its stages (the box sampler, octagon slopes and CART), a round is:
 *
 *     X, y = Sampler(P)          grow
 *     H = Slopes(P)              the features that the learner is started with
 *     Z = X · Hᵀ                 the table that a classifier is given
 *     T = LearnDT(Z, y)
 *     φ = DTtoForm(T.root)       its proposal
 *     IsInvariant(P, φ)          the check
 *
 * A failed check teaches nothing: the sampler's bounds grow, and the round starts again.
 */
export async function* paperFindings(search: Search): AsyncGenerator<Finding | undefined> {
  const { context } = search;
  for (let level = 0; ; level++) {
    yield search.grow();
    const learning = search.startLearner(level % context.stages.learners.length, await context.openSolver(), level);
    const result = search.round(learning, await search.checker());
    if (result && "kind" in result) yield result;
    await context.pause();
  }
}
