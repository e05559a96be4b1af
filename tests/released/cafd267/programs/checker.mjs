import { createChecker, openSolver } from "@dtinv/checker";
import { add, eq, int, le, lt, TRUE, variable } from "@dtinv/core";

const x = variable(0);
const variables = [{ name: "x", sort: x.sort }];
// x starts at 0, counts up to 5, and must never be 6.
const system = {
  predicates: [{ name: "loop", parameters: variables }],
  clauses: [
    { variables: [], body: [], constraint: TRUE, head: { predicate: 0, args: [int(0)] } },
    { variables, body: [0], constraint: lt(x, int(5)), head: { predicate: 0, args: [add(x, int(1))] } },
    { variables, body: [0], constraint: eq(x, int(6)) },
  ],
};
const solver = await openSolver();
const checker = createChecker(system, solver);
console.log(checker.check([le(x, int(5))]).status); //=> valid
const result = checker.check([le(x, int(4))]);
if (result.status === "refuted") console.log(`${result.before} to ${result.after}`); //=> 4 to 5
solver.close();
