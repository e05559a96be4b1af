import { CHECKS, Random } from "@dtinv/core";
import { inTemporary } from "./common.js";
import { contractText, generateWithContract } from "./contract-generator.js";
import { type Generated, generate, HELPER } from "./generator.js";
import { generateWithMemory } from "./memory-generator.js";
import { type Observation, observe } from "./oracle.js";
import { generateWithRecursion } from "./recursion-generator.js";
import { LIBRARY } from "./topics.js";
import { WarmVerifier } from "./warm.js";

/** An assertion that is only just true or only just false, and which. */
function claim(random: Random, value: string, { least, greatest, zero, odd }: Observation): [string, boolean] {
  return random.pick<[string, boolean]>([
    [`${value} <= ${greatest}LL`, true],
    [`${value} >= ${least}LL`, true],
    [`${value} < ${greatest}LL`, false],
    [`${value} > ${least}LL`, false],
    [`${value} != 0`, !zero],
    [`${value} % 2 == 0`, !odd],
  ]);
}

/** An assumption's name and an assertion, as each verifier spells them. */
const SPELLINGS = [
  ["assume", "assert(?)"],
  ["__VERIFIER_assume", "if (!(?)) reach_error()"],
  ["__CPROVER_assume", '__CPROVER_assert(?, "claim")'],
  ["__ESBMC_assume", '__ESBMC_assert(?, "claim")'],
  ["klee_assume", "klee_assert(?)"],
];

/** How a campaign went. `wrong` holds the text of each program with a wrong verdict or an error. */
export interface Tally {
  readonly counts: Record<string, number>;
  readonly wrong: string[];
}

/** The kinds of program, by how often each is drawn. Those of `checks` are verified with `--checks all`. */
export const KINDS = ["scalar", "memory", "memory", "checks", "contract", "recursion"] as const;

/** One of those. */
export type Kind = (typeof KINDS)[number];

interface Task {
  readonly kind: Kind;
  readonly text: string;
  readonly truth: "safe" | "unsafe";
}

function programOf(random: Random, kind: Kind, index: number): Generated {
  if (kind === "recursion") return generateWithRecursion(random, index);
  if (kind === "contract") return generateWithContract(random);
  return kind === "scalar" ? generate(random, random.chance(0.4), true) : generateWithMemory(random, kind === "checks");
}

/** The statement that asserts `condition`, of each cell if the program observes several. */
function assertionOf(random: Random, spelling: string, condition: string, cells: number | undefined): string {
  const assertion = `${spelling.replace("?", condition)};`;
  if (cells === undefined) return assertion;
  if (random.chance(0.5)) return `for (int k = 0; k < ${cells}; k++) ${assertion}`;
  return `//@ assert \\forall integer k; 0 <= k < ${cells} ==> ${condition};`;
}

function taskOf(random: Random, kind: Kind, program: Generated, seen: Observation): Task {
  const [assume, assert] = random.pick(SPELLINGS);
  const [condition, holds] = claim(random, program.observed, seen);
  if (kind === "contract") return { kind, text: contractText(program, condition), truth: holds ? "safe" : "unsafe" };
  const text = `${kind === "scalar" ? HELPER : LIBRARY}
#define flip __VERIFIER_nondet_bool
${program.definitions ?? ""}
int main(void) {
  int p = unknown(), q = unknown();
  ${assume}(p >= -3 && p <= 4 && q >= -3 && q <= 4);
  ${program.body}
  ${kind === "checks" ? "" : assertionOf(random, assert, condition, program.cells)}
  ${program.cleanup ?? ""}
}
`;
  const safe = kind === "checks" ? !seen.fails : holds;
  return { kind, text, truth: safe ? "safe" : "unsafe" };
}

/** Generates tasks, with the verdicts that exhaustive runs give. Only those for `--checks` have run-time errors. */
async function tasksOf(count: number, among: readonly Kind[], random: Random, folder: string): Promise<Task[]> {
  // Some programs are dropped, so more are drawn than are needed.
  const kinds = Array.from({ length: Math.ceil(count * 1.1) + 10 }, () => random.pick(among));
  const programs = kinds.map((kind, index) => programOf(random, kind, index));
  const observations = await observe(programs, folder);
  const tasks = observations.flatMap((seen, index) => {
    const usable = kinds[index] === "checks" || (!seen.fails && seen.least > -(2n ** 63n));
    return usable ? [taskOf(random, kinds[index], programs[index], seen)] : [];
  });
  return tasks.slice(0, count);
}

/** Generates programs, finds their true verdicts by exhaustive runs, and compares dtinv's. */
export function campaign(count: number, seed: number, timeout: number, kinds: readonly Kind[] = KINDS): Promise<Tally> {
  return inTemporary(async (folder) => {
    const tasks = await tasksOf(count, kinds, new Random(seed), folder);
    const tally: Tally = { counts: {}, wrong: [] };
    const verifier = new WarmVerifier();
    for (const { kind, truth, text } of tasks) {
      const report = await verifier.verify(text, {
        language: "c",
        timeout,
        checks: kind === "checks" ? CHECKS : undefined,
      });
      const outcome = `${truth} called ${report.verdict}`;
      tally.counts[outcome] = (tally.counts[outcome] ?? 0) + 1;
      if (report.verdict !== truth && report.verdict !== "unknown")
        tally.wrong.push(`// ${kind}: ${outcome}: ${report.reason}\n${text}`);
    }
    verifier.close();
    return tally;
  });
}
