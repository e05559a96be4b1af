import { verify } from "@dtinv/pipeline";

const source = "var i: Int; i := 0; while (i < 10) { i := i + 1; } assert i == 10;";
const { report } = await verify(source, { learner: "cart", signal: AbortSignal.timeout(60_000) });
console.log(report.verdict, report.invariants?.[0].text); //=> safe i <= 10
