import { add, eq, int, lt, plainMove, TRUE, variable } from "@dtinv/core";
import { solve } from "@dtinv/engine";

const x = variable(0);
const variables = [{ name: "x", sort: x.sort }];
// x starts at 0, counts up to 5, and must never be 5.
const system = {
  predicates: [{ name: "loop", parameters: variables }],
  clauses: [
    { variables: [], body: [], constraint: TRUE, head: { predicate: 0, args: [int(0)] } },
    { variables, body: [0], constraint: lt(x, int(5)), head: { predicate: 0, args: [add(x, int(1))] } },
    { variables, body: [0], constraint: eq(x, int(5)) },
  ],
};
const result = await solve(system, {
  // A sampler that claims a failing run. The engine believes it only after a replay.
  sampler: {
    name: "guess",
    start: (task) => ({
      grow: () => [1, 5, 1].map((repeat, clause) => ({ move: plainMove(task.system, clause), draws: [], repeat })),
    }),
  },
  features: [],
  learners: [{ name: "none", learn: () => undefined }],
  simplify: (formula) => formula,
  createChecker: () => ({ check: () => ({ status: "undecided", clause: 0 }), needed: (candidate) => candidate }),
  openSolver: () => Promise.reject(new Error("a replay needs no solver")),
});
if (result.verdict === "unsafe") console.log(result.counterexample.steps); //=> 7
