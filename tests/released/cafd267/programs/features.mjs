import { featureColumns, toInfix, variable } from "@dtinv/core";
import { octagon } from "@dtinv/features";

const good = [
  [1n, 2n],
  [5n, -3n],
];
const variables = [variable(0), variable(1)];
const terms = octagon.terms({
  variables,
  good,
  guards: [],
  constants: [],
  moduli: [],
  degree: 1,
  iterations: [],
  relaxed: () => good,
  level: 0,
});
const { term, values } = featureColumns(terms, good)[3];
console.log(toInfix(term, ["x", "y"]), values.join(" ")); //=> x + y 3 2
