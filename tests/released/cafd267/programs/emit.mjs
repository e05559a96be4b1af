import { int, le, TRUE, variable } from "@dtinv/core";
import { emit } from "@dtinv/emit";

const x = variable(0);
const system = { predicates: [{ name: "small", parameters: [{ name: "x", sort: x.sort }] }], clauses: [] };
const text = emit(
  "model",
  { language: "horn", text: "", system, warnings: [], assumptions: [], parseFormula: () => TRUE },
  { verdict: "safe", invariants: [le(x, int(5))], trees: [] },
);
console.log(text.replace(/\s+/g, " ").trim()); //=> sat (define-fun small ((x Int)) Bool (<= x 5))
