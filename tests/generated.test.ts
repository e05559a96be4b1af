import { join } from "node:path";
import { evaluator, Random } from "@dtinv/core";
import { parse } from "@dtinv/frontend";
import { expect, it } from "vitest";
import { campaign } from "../benchmarks/src/campaign.js";
import { inTemporary, run } from "../benchmarks/src/common.js";
import { generate, HELPER } from "../benchmarks/src/generator.js";
import { lacks } from "./tools.js";

/** Steps through a program's clauses to its last loop, and gives `a` to `d` there; nothing if the run overflows. */
function finalValues(body) {
  const { predicates, clauses } = parse(`${HELPER}\nint main() { ${body} while (1); }`).system;
  let [predicate, state] = [undefined, []];
  while (predicate !== predicates.length - 1) {
    const valuesIn = ({ variables }) => evaluator(variables.map((_, i) => state[i] ?? 0n));
    const enabled = clauses.filter((clause) => clause.body[0] === predicate && valuesIn(clause)(clause.constraint));
    expect(enabled).toHaveLength(1);
    const [{ caveats, head }, value] = [enabled[0], valuesIn(enabled[0])];
    if (caveats.some(({ when }) => value(when))) return undefined;
    [predicate, state] = [head.predicate, head.args.map(value)];
  }
  return state
    .slice(2, 6)
    .map((value) => BigInt.asIntN(64, value))
    .join(" ");
}

it.skipIf(lacks("gcc"))("generated C behaves the same under our evaluator and under gcc", async () => {
  const random = new Random(1);
  const bodies = Array.from(
    { length: 1200 },
    () => `int p = ${random.between(-3, 4)}, q = ${random.between(-3, 4)}; ${generate(random, true, false).body}`,
  );
  const programs = bodies.map((body) => ({ body, ours: finalValues(body) })).filter(({ ours }) => ours);
  const print = 'printf("%lld %lld %lld %lld\\n", (long long)a, (long long)b, (long long)c, (long long)d);';
  const input = `#include <stdio.h>\n${HELPER}\n${programs.map(({ body }, i) => `void f${i}(void) { ${body} ${print} }`).join("\n")}\nint main(void) { ${programs.map((_, i) => `f${i}();`).join("")} }`;
  const lines = await inTemporary(async (folder) => {
    await run("gcc", ["-w", "-xc", "-", "-o", join(folder, "all")], { input });
    return (await run(join(folder, "all"), [])).stdout.trim().split("\n");
  });
  expect(programs.length).toBeGreaterThan(1000);
  expect(programs.filter(({ ours }, i) => ours !== lines[i])).toEqual([]);
});

it.skipIf(lacks("gcc"))("a slice of the soundness campaign finds no wrong verdict", async () => {
  const { wrong, counts } = await campaign(200, 1, 2);
  expect(wrong).toEqual([]);
  expect(Math.min(counts["safe called safe"], counts["unsafe called unsafe"])).toBeGreaterThan(50);
});
