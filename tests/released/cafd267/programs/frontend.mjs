import { parse } from "@dtinv/frontend";

const { system } = parse("int main() { int i = 0; while (i < 9) i++; assert(i == 9); }", { language: "c" });
console.log(system.predicates[0].name, system.clauses.length); //=> loop_1 3
