import {
  add,
  bitwise,
  bound,
  CHECKS,
  eq,
  evaluate,
  fill,
  forall,
  hasBits,
  int,
  isQuantified,
  select,
  store,
  toSmt,
  variable,
} from "@dtinv/core";

const x = variable(0);
const cell = select(store(fill(int(0)), x, int(7)), int(2));
console.log(evaluate(cell, [2n]), evaluate(cell, [3n])); //=> 7n 0n

const zeroed = forall(bound(0), eq(select(variable(0, "Array"), bound(0)), int(0)));
console.log(isQuantified([zeroed]), toSmt(zeroed, ["a"])); //=> true (forall ((k Int)) (= (select a k) 0))

const both = bitwise("bitand", x, add(x, int(2)), 8);
console.log(hasBits([both]), evaluate(both, [12n])); //=> true 12n
console.log(["overflow", "division", "shift", "bounds", "null"].every((name) => CHECKS.includes(name))); //=> true
