import { join } from "node:path";
import { evaluator, Random } from "@dtinv/core";
import { parse } from "@dtinv/frontend";
import { expect, it } from "vitest";
import { campaign, describeTrial } from "../benchmarks/src/campaign.js";
import { inTemporary, run } from "../benchmarks/src/common.js";
import { withPrelude } from "../benchmarks/src/generators/prelude.js";
import { generate } from "../benchmarks/src/generators/scalar.js";
import { WarmWorker } from "../benchmarks/src/warm.js";
import { lacks } from "./tools.js";

/** Steps through a program's clauses to its last loop, and gives `a` to `d` there; nothing if the run overflows. */
function finalValues(body) {
  const { predicates, clauses } = parse(withPrelude(`int main() { ${body} while (1); }`)).system;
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
  const input = `#include <stdio.h>\n${programs.map(({ body }, i) => `void f${i}(void) { ${body} ${print} }`).join("\n")}\nint main(void) { ${programs.map((_, i) => `f${i}();`).join("")} }`;
  const lines = await inTemporary(async (folder) => {
    await run("gcc", ["-w", "-xc", "-", "-o", join(folder, "all")], { input: withPrelude(input) });
    return (await run(join(folder, "all"), [])).stdout.trim().split("\n");
  });
  expect(programs.length).toBeGreaterThan(1000);
  expect(programs.filter(({ ours }, i) => ours !== lines[i])).toEqual([]);
});

async function trialsOf(plan) {
  const trials = [];
  await campaign(plan, (trial) => trials.push(trial));
  return trials;
}

it.skipIf(lacks("gcc"))("a slice of the soundness campaign finds no wrong verdict", async () => {
  const trials = await trialsOf({ seed: 1, programs: 200, timeout: 1 });
  const having = (outcome) => trials.filter((trial) => trial.outcome === outcome);
  expect([...having("wrong"), ...having("error")].map(describeTrial)).toEqual([]);
  expect(Math.min(having("proved").length, having("refuted").length)).toBeGreaterThan(40);
});

it.skipIf(lacks("gcc"))("a seed gives the same program however the campaign is split", async () => {
  const textsOf = async (plan) =>
    Object.fromEntries((await trialsOf({ ...plan, timeout: 0.01 })).map(({ seed, text }) => [seed, text]));
  const whole = await textsOf({ seed: 1, programs: 30, jobs: 2 });
  expect(Object.keys(whole)).toHaveLength(30);
  expect(whole).toMatchObject(await textsOf({ seed: 12, programs: 9 }));
});

it("a worker that overruns its limit costs one program", async () => {
  const loop = "int main(void) { int i = 0; while (i < 10) i++; assert(i == 10); }";
  const question = (text) => ({ text, options: { language: "c", timeout: 30 } });
  const worker = new WarmWorker("verifier.js", question(loop));
  const slowToRead = Array.from({ length: 3000 }, (_, i) => `int f${i}(void) { return ${i}; }`).join("\n") + loop;
  expect(await worker.ask(question(slowToRead), 0.001)).toEqual({ kind: "hung" });
  expect(await worker.ask(question(loop), 30)).toMatchObject({ answer: { verdict: "safe" } });
  await worker.close();
});
