// Measures each speed beside its baseline. Usage: speed.js [--only NAME] [CORPUS], where CORPUS holds the public suites.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Meter, Random, Sample, vocabularyOf } from "@dtinv/core";
import { emit, read } from "@dtinv/pipeline";
import { randomSampler } from "@dtinv/sampler";
import { COMMAND, dtinv, inParallel, median, printTable, ROOT, reports, run, tasksOf } from "./common.js";
import { octagonTable, timeOurs, timeScikit } from "./trees.js";

const {
  values,
  positionals: [corpus],
} = parseArgs({ allowPositionals: true, options: { only: { type: "string", multiple: true } } });

/** Our seconds and the baseline's, with a remark. */
type Measure = () => Promise<[number, number, string?]>;

/** The seconds that a task of a suite may take. */
const LIMIT = 10;

const BARE = `const { Z3 } = await (await import("z3-solver")).init();
await Z3.eval_smtlib2_string(Z3.mk_context(Z3.mk_config()), "(declare-const x Int)(assert (> x 0))(check-sat)");
process.exit(0);`;

const FIGURE = join(ROOT, "examples/figure1.spl");
const COLD_RUNS = 21;

/** The medians of two commands that take turns, each in a new process. */
function cold(ours: readonly string[], baseline: readonly string[]): Measure {
  return async () => {
    const times: number[][] = [[], []];
    for (let round = 0; round < COLD_RUNS; round++) {
      for (const [side, args] of [ours, baseline].entries()) {
        const { status, stderr, seconds } = await run(process.execPath, args, { cwd: join(ROOT, "benchmarks") });
        if (status !== 0) throw new Error(stderr);
        times[side].push(seconds);
      }
    }
    return [median(times[0]), median(times[1])];
  };
}

const warm: Measure = async () => {
  const paths = tasksOf(join(corpus, "code2inv")).map(({ path }) => path);
  // The first pass warms the process, and the second is measured.
  const ours = (await reports([...paths, ...paths], ["--jobs", "1", "--timeout", "10"])).slice(paths.length);
  const native: number[] = [];
  for (const file of paths)
    native.push(
      (await run("z3", ["-in", "-T:10"], { input: emit("horn", read(readFileSync(file), { file })) })).seconds,
    );
  return [median(ours.map(({ stats }) => stats.totalSeconds)), median(native)];
};

/** For each task of some suites, the seconds that dtinv and Spacer take to solve it, if they do within the limit. */
function againstSpacer(suites: readonly string[], flags: readonly string[]): Promise<(number | undefined)[][]> {
  const tasks = suites.flatMap((suite) => tasksOf(join(corpus, suite)));
  return inParallel(tasks, 2, async ({ path, expected }) => {
    const ours = await dtinv([path, "--timeout", `${LIMIT}`, ...flags]);
    const native = await run("z3", [path], { timeout: 1000 * LIMIT });
    const spacer = { sat: "safe", unsat: "unsafe" }[native.stdout.split("\n")[0]];
    const solves = (verdict: string | undefined, seconds: number): number | undefined =>
      /safe$/.test(verdict ?? "") && [verdict, "open"].includes(expected) && seconds <= LIMIT ? seconds : undefined;
    return [solves(ours.stdout.split(" ")[0], ours.seconds), solves(spacer, native.seconds)];
  });
}

const par2: Measure = async () => {
  const times = await againstSpacer(["horn-small", "horn-phases", "horn-deep", "horn-hola"], ["--solver", "z3"]);
  const mean = (side: number): number =>
    times.reduce((total, pair) => total + (pair[side] ?? 2 * LIMIT), 0) / times.length;
  return [mean(0), mean(1), "with --solver z3, two tasks at once"];
};

const systems: Measure = async () => {
  const times = await againstSpacer(["horn-systems"], []);
  const solved = (side: number): number => times.filter((pair) => pair[side] !== undefined).length;
  return [solved(0), solved(1), `tasks solved of ${times.length}, and not seconds`];
};

const tree: Measure = async () => {
  const table = octagonTable(1_000_000);
  const [ours, scikit] = [timeOurs(table), await timeScikit(table)];
  return [ours.seconds, scikit.seconds, `${ours.nodes} nodes against ${scikit.nodes}`];
};

const sampler: Measure = async () => {
  const steps = 50_000_000;
  // The sampler would leap over a loop with a pattern, so this one has none.
  const byHand = (limit: number): number => {
    let y = 0;
    for (let x = 0; x < limit; x++) y += y < 500_009 ? 1237 : -499_979;
    return y;
  };
  const last = byHand(steps);
  const { system } = read(
    `var x, y: Int; x := 0; y := 0; while (x < ${steps}) { if (y < 500009) { y += 1237; } else { y -= 499979; } x++; } assert y != ${last};`,
  );
  const times = [0, 1, 2].map(() => {
    const [sample, meter] = [new Sample(), new Meter()];
    const sampling = randomSampler.start({
      system,
      sample,
      vocabulary: vocabularyOf(system),
      random: new Random(0),
      meter,
    });
    sampling.grow();
    const started = performance.now();
    sampling.grow();
    const between = performance.now();
    // The assertion fails after the last step, so a conflict shows that the sampler got there, and its work that it did not leap.
    if (byHand(steps) !== last || sample.conflicts.length === 0 || meter.spent < steps / 500)
      throw new Error("the two loops did not both take every step");
    return [between - started, performance.now() - between];
  });
  return [median(times.map(([ours]) => ours)) / 1000, median(times.map(([, hand]) => hand)) / 1000, `${steps} steps`];
};

// The tree comes last: its large table makes this process slow to start others, which would flatter us.
const MEASURES: Record<string, Measure> = {
  "start-up": cold([COMMAND, FIGURE], ["--input-type=module", "-e", BARE]),
  installed: cold([COMMAND, FIGURE, "--solver", "z3"], [COMMAND, FIGURE]),
  convert: cold([COMMAND, FIGURE, "--emit", "horn"], ["-e", "0"]),
  sampler,
  ...(corpus ? { warm, par2, systems } : {}),
  tree,
};
const rows: (string | number)[][] = [["Measure", "dtinv, s", "Baseline, s", "Ratio", "Remark"]];
for (const [name, measure] of Object.entries(MEASURES).filter(([each]) => values.only?.includes(each) ?? true)) {
  const [ours, baseline, remark = ""] = await measure();
  rows.push([name, ours.toPrecision(3), baseline.toPrecision(3), (ours / baseline).toPrecision(3), remark]);
}
printTable(rows);
