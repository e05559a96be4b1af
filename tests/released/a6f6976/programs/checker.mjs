import { createSmtSolver } from "@dtinv/checker";
import { int, lt, SolverAbort, variable } from "@dtinv/core";

// A channel to a solver that has failed.
let closed = false;
const solver = createSmtSolver("cvc5", () => ({
  run: () => '(error "out of memory")',
  close() {
    closed = true;
  },
}));
console.log(solver.arrays, solver.bits); //=> true true
try {
  solver.check({ formulas: [lt(variable(0), int(0))] });
} catch (error) {
  console.log(error instanceof SolverAbort); //=> true
}
solver.close();
console.log(closed); //=> true
