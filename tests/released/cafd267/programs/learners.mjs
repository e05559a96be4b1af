import { Meter, Random, tabulate, toInfix, variable } from "@dtinv/core";
import { setCover } from "@dtinv/learners";

const table = tabulate([variable(0)], [[1n], [3n]], [[0n], [4n]]);
const formula = setCover.learn(table, { random: new Random(0), meter: new Meter() });
if (formula && "kind" in formula) console.log(toInfix(formula, ["x"])); //=> x > 0 && x <= 3
