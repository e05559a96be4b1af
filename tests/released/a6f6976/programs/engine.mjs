import { createChecker, openSolver } from "@dtinv/checker";
import { add, eq, gt, hasJoins, int, lt, TRUE, variable } from "@dtinv/core";
import { certify } from "@dtinv/engine";

const [a, b] = [variable(0), variable(1)];
const named = (...names) => names.map((name) => ({ name, sort: "Int" }));
// A tree is a leaf, or a node above two trees. Its size is never below 1.
const system = {
  predicates: [{ name: "size", parameters: named("a") }],
  clauses: [
    { variables: [], body: [], constraint: TRUE, head: { predicate: 0, args: [int(1)] } },
    {
      variables: named("a", "b"),
      body: [0, 0],
      constraint: TRUE,
      head: { predicate: 0, args: [add(add(a, b), int(1))] },
    },
    { variables: named("a"), body: [0], constraint: lt(a, int(1)) },
  ],
};
console.log(hasJoins(system)); //=> true

const solver = await openSolver();
const proof = await certify(system, [gt(a, int(0))], { solver, createChecker });
console.log(proof.status, proof.certificate.rewritten.length); //=> certified 0
const objection = await certify(system, [eq(a, int(1))], { solver });
console.log(objection.status, objection.clause); //=> refuted 1
console.log(
  createChecker(system, solver)
    .check([eq(a, int(1))])
    .premises.join(" "),
); //=> 1 1
solver.close();
