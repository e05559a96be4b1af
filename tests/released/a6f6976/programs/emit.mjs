import { int, le, variable } from "@dtinv/core";
import { emit, toHornClauses, toReport } from "@dtinv/emit";
import { parse } from "@dtinv/frontend";

const problem = parse("var i: Int;\ni := 0;\nwhile (i < 5) { i := i + 1; }\nassert i == 5;");
const query = problem.system.clauses.findIndex(({ head }) => !head);
const outcome = {
  verdict: "safe",
  invariants: [le(variable(0), int(5))],
  trees: [],
  certificate: { rewritten: [query] },
};

const { method, clauses, rewritten } = toReport("count.spl", problem, outcome, { totalSeconds: 0 }).certificate;
console.log(method, clauses, rewritten[0].condition, rewritten[0].line); //=> rewritten 3 safety 4
console.log(emit("definitions", problem, outcome).replace(/\s+/g, " ").trim()); //=> (define-fun loop_3 ((i Int)) Bool (<= i 5))
console.log(toHornClauses(problem) === emit("horn", problem)); //=> true
