// Compares the interpreter with gcc. Usage:
// interpreter.js [--source csmith|own] [--programs N] [--seed N] [--kinds PATTERN] [--cache FOLDER] [--save FOLDER]
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { countOf, printTable } from "./common.js";
import { casesOf, kindsOf, SOURCES } from "./samples/cases.js";
import { AGREEMENTS, type Comparison, compare } from "./samples/compare.js";
import type { Sample } from "./samples/sample.js";

/** The tally is printed after each so many programs. */
const TALLY_EVERY = 500;

/** The counts of some comparisons. */
class Tally {
  readonly counts = { agreed: 0, differed: 0, refused: 0, "too long": 0, undefined: 0 };
  inexact = 0;

  add({ agreement, isInexact }: Comparison): void {
    this.counts[agreement]++;
    if (isInexact) this.inexact++;
  }

  /** The programs that were not skipped. */
  get compared(): number {
    return this.counts.agreed + this.counts.differed + this.counts.refused;
  }

  toString(): string {
    const { agreed, differed, refused } = this.counts;
    const skipped = `${this.counts["too long"]} too long and ${this.counts.undefined} undefined under gcc`;
    return `${this.compared} programs: ${agreed} agreed, ${differed} differed, ${refused} refused; ${this.inexact} inexact; skipped ${skipped}`;
  }
}

const { values } = parseArgs({
  options: {
    source: { type: "string", default: "csmith" },
    programs: { type: "string", default: "5000" },
    seed: { type: "string", default: "0" },
    kinds: { type: "string", default: "" },
    cache: { type: "string" },
    save: { type: "string" },
  },
});
const source = SOURCES.find((each) => each === values.source);
if (!source) throw new Error(`--source takes ${SOURCES.join(" or ")}`);
const programs = countOf("--programs", values.programs);
const kinds = kindsOf(source).filter((kind) => new RegExp(values.kinds).test(kind));
if (kinds.length === 0) throw new Error(`--kinds matches none of ${kindsOf(source).join(", ")}`);

function show({ seed, kind }: Sample, { agreement, reason = "", text }: Comparison): void {
  const line = `// seed ${seed}, ${kind}: ${agreement}: ${reason.replaceAll("\n", "\n// ")}`;
  console.log(line);
  if (values.save === undefined) return;
  mkdirSync(values.save, { recursive: true });
  writeFileSync(join(values.save, `${source}-${seed}.c`), `${text}${line}\n`);
}

const total = new Tally();
const byKind = new Map(kinds.map((kind) => [kind, new Tally()]));
for await (const each of casesOf(source, countOf("--seed", values.seed, 0), values.cache)) {
  const tally = byKind.get(each.sample.kind);
  if (!tally) continue;
  const before = total.compared;
  const comparison = compare(each);
  total.add(comparison);
  tally.add(comparison);
  if (comparison.reason !== undefined) show(each.sample, comparison);
  const isDone = total.compared === programs;
  const isRound = total.compared > before && total.compared % TALLY_EVERY === 0;
  if (isDone || isRound) console.log(`// ${total}; go on with --seed ${each.sample.seed + 1}`);
  if (isDone) break;
}

const rows = [...byKind].map(([kind, { counts, inexact }]) => [
  kind,
  ...AGREEMENTS.map((each) => counts[each]),
  inexact,
]);
printTable([["kind", ...AGREEMENTS, "inexact"], ...rows]);
process.exitCode = Number(total.counts.agreed < total.compared);
