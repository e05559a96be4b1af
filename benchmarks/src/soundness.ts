// The soundness campaign. Usage:
// soundness.js [--programs N] [--seed N] [--timeout SECONDS] [--kinds PATTERN] [--jobs N] [--cross-check]
//   [--show OUTCOMES] [--save FOLDER] [--cache FOLDER]
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { campaign, describeTrial, type Trial } from "./campaign.js";
import { countOf, printTable } from "./common.js";
import { KINDS } from "./generators/kinds.js";

/** The tally is printed after each so many programs. */
const TALLY_EVERY = 1000;
const OUTCOMES = ["proved", "refuted", "unknown", "wrong", "error"] as const;

/** The counts and the times of some trials. */
class Tally {
  readonly counts = { proved: 0, refuted: 0, unknown: 0, wrong: 0, error: 0 };
  programs = 0;
  broken = 0;
  seconds = 0;
  oracleSeconds = 0;

  add({ outcome, answer, seconds, oracleSeconds }: Trial): void {
    this.counts[outcome]++;
    this.programs++;
    if (answer.isBroken) this.broken++;
    this.seconds += seconds;
    this.oracleSeconds += oracleSeconds;
  }

  /** Some seconds, as milliseconds for each program. */
  mean(seconds: number): string {
    return ((1000 * seconds) / this.programs).toFixed(1);
  }

  toString(): string {
    const counts = OUTCOMES.map((outcome) => `${this.counts[outcome]} ${outcome}`).join(", ");
    const times = `${this.mean(this.seconds)} ms each, and ${this.mean(this.oracleSeconds)} ms in the oracle`;
    return `${this.programs} programs: ${counts}; ${this.broken} cost a worker; ${times}`;
  }
}

const { values } = parseArgs({
  options: {
    programs: { type: "string", default: "20000" },
    seed: { type: "string", default: "1" },
    timeout: { type: "string", default: "0.1" },
    kinds: { type: "string", default: "" },
    jobs: { type: "string", default: "1" },
    "cross-check": { type: "boolean", default: false },
    show: { type: "string", default: "wrong,error" },
    save: { type: "string" },
    cache: { type: "string" },
  },
});
const kinds = KINDS.filter(({ name }) => new RegExp(values.kinds).test(name));
if (kinds.length === 0) throw new Error(`--kinds matches none of ${KINDS.map(({ name }) => name).join(", ")}`);
const plan = {
  seed: countOf("--seed", values.seed, 0),
  programs: countOf("--programs", values.programs),
  timeout: Number(values.timeout),
  kinds,
  jobs: countOf("--jobs", values.jobs),
  crossCheck: values["cross-check"],
  cache: values.cache,
};
if (!(plan.timeout > 0)) throw new Error("--timeout takes a number of seconds");

/** Prints a program, or with `--save` the name of the file that holds it. */
function show(trial: Trial): void {
  if (values.save === undefined) {
    console.log(describeTrial(trial));
    return;
  }
  const path = join(values.save, `${trial.outcome}-${trial.kind.name}-${trial.seed}.c`);
  mkdirSync(values.save, { recursive: true });
  writeFileSync(path, describeTrial(trial));
  console.log(`// ${path}`);
}

const total = new Tally();
const byKind = new Map(kinds.map(({ name }) => [name, new Tally()]));
// Jobs end their batches out of order, so a run resumes at the first seed that is not done.
const doneAhead = new Set<number>();
let firstOpen = plan.seed;

await campaign(plan, (trial) => {
  total.add(trial);
  byKind.get(trial.kind.name)?.add(trial);
  doneAhead.add(trial.seed);
  while (doneAhead.delete(firstOpen)) firstOpen++;
  if (values.show.includes(trial.outcome)) show(trial);
  if (total.programs % TALLY_EVERY === 0) console.log(`// ${total}; resume with --seed ${firstOpen}`);
});

const rows = [...byKind]
  .filter(([, tally]) => tally.programs > 0)
  .map(([name, tally]) => [name, ...OUTCOMES.map((outcome) => tally.counts[outcome]), tally.mean(tally.seconds)]);
printTable([["kind", ...OUTCOMES, "ms each"], ...rows]);
console.log(`${total}`);
process.exitCode = Number(total.counts.wrong + total.counts.error > 0);
