import { hasArrays, InputError, isRecursive } from "@dtinv/core";
import { parse, parseProperty } from "@dtinv/frontend";

const property = parseProperty("CHECK( init(main()), LTL(G ! call(reach_error())) )");
console.log(property.kind, property.function); //=> unreach-call reach_error

const filling = "int main() { int n = unknown(), a[n]; for (int i = 0; i < n; i++) a[i] = 0; assert(a[0] == 0); }";
console.log(hasArrays(parse(filling, { checks: ["bounds"] }).system)); //=> true

const recursive = "int f(int n) { return n <= 0 ? 0 : f(n - 1) + 1; } int main() { assert(f(unknown()) >= 0); }";
console.log(isRecursive(parse(recursive).system)); //=> true

const contracts =
  "/*@ ensures \\result == 1; */ int one() { return 1; } /*@ ensures \\result == 2; */ int two() { return 2; }";
const namesIn = (options) => parse(contracts, { language: "c", ...options }).functions.map(({ name }) => name);
console.log(`${namesIn({})} ${namesIn({ entry: "two" })}`); //=> one,two two

try {
  parse("int main() { x = 1; }");
} catch (error) {
  console.log(error instanceof InputError, error.position.column); //=> true 14
}
