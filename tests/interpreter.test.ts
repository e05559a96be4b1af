import { expect, it } from "vitest";
import { casesOf } from "../benchmarks/src/samples/cases.js";
import { compare } from "../benchmarks/src/samples/compare.js";
import { lacks } from "./tools.js";

/** The cases of the first seeds. */
async function slice(source, seeds) {
  const cases = [];
  for await (const each of casesOf(source, 0)) {
    if (each.sample.seed < seeds) cases.push(each);
    if (each.sample.seed >= seeds - 1) return cases;
  }
}

function expectAgreement(cases, least) {
  const comparisons = cases.map((each) => ({ seed: each.sample.seed, ...compare(each) }));
  const faults = comparisons.filter(({ reason }) => reason).map(({ seed, reason }) => `seed ${seed}: ${reason}`);
  expect(faults).toEqual([]);
  expect(comparisons.filter(({ agreement }) => agreement === "agreed").length).toBeGreaterThanOrEqual(least);
}

it.skipIf(lacks("gcc", "csmith"))("the interpreter gives gcc's checksum on programs from Csmith", async () => {
  expectAgreement(await slice("csmith", 48), 25);
});

it.skipIf(lacks("gcc"))("the interpreter gives gcc's checksum on casts, copies, floating point and calls", async () => {
  expectAgreement(await slice("own", 300), 280);
});

it("another checksum, a run-time error and a refusal each count against the interpreter", () => {
  const agreementOf = (body, expectation) => {
    const sample = { seed: 1, kind: "given", text: `int sample_1(void) { ${body} return 0; }`, shared: [] };
    return compare({ sample, expectation }).agreement;
  };
  expect(agreementOf("mix(7);", "7")).toBe("agreed");
  expect(agreementOf("mix(7);", "8")).toBe("differed");
  expect(agreementOf("mix(7); int *none = 0; *none = 1;", "7")).toBe("differed");
  expect(agreementOf("mix(7) +;", "7")).toBe("refused");
});
