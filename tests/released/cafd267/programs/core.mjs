import { add, evaluate, int, ne, toInfix, toSmt, variable } from "@dtinv/core";

const formula = ne(add(variable(0), variable(1)), int(0));
console.log(toInfix(formula, ["x", "y"])); //=> x + y != 0
console.log(toSmt(formula, ["x", "y"])); //=> (not (= (+ x y) 0))
console.log(evaluate(formula, [2n ** 80n, 1n - 2n ** 80n])); //=> 1n
