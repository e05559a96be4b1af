import { add, gt, int, lt, or, toInfix, variable } from "@dtinv/core";
import { simplify } from "@dtinv/simplifier";

const sum = add(variable(0), variable(1));
console.log(toInfix(simplify(or(lt(sum, int(0)), gt(sum, int(0)))), ["x", "y"])); //=> x + y != 0
