// Prints what each part and each cost of the fact tree buys. Usage: ablation.js [--tasks N] [--only PATTERN] SUITE...
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { isMainThread, parentPort, Worker } from "node:worker_threads";
import { type FeatureSet, indices } from "@dtinv/core";
import { DEFAULT_COSTS, FACT_KINDS, factTree, SPLIT_SOURCES } from "@dtinv/decision-tree";
import { automatic } from "@dtinv/features";
import { type VerifyOptions, verify } from "@dtinv/pipeline";
import { printTable, tasksOf } from "./common.js";

const SEEDS = [0, 1, 2];
/** Tasks are picked at a seed of their own, so that picking does not favour the default. */
const PICKING_SEED = 99;
/** A run is cut off by its rounds, which do not depend on the machine. The time limit is only a backstop. */
const MOST_ROUNDS = 150;
const SECONDS = 2.5;
/** A task is picked only if the default needs this share of those limits at most. */
const HEADROOM = 0.4;
/** Z3 needs more stack than a worker has by default. */
const STACK_MEGABYTES = 64;

const withoutLifting: FeatureSet = {
  ...automatic,
  terms: (context) => automatic.terms({ ...context, relaxed: () => context.good }),
};

function without<Part>(parts: readonly Part[], part: Part): Part[] {
  return parts.filter((other) => other !== part);
}

const VARIANTS = new Map<string, VerifyOptions>([
  ["Nothing", { learner: factTree() }],
  ...FACT_KINDS.map(
    (kind) => [`Facts: ${kind.name}`, { learner: factTree({ kinds: without(FACT_KINDS, kind) }) }] as const,
  ),
  ...SPLIT_SOURCES.map(
    (source) => [`Splits: ${source.name}`, { learner: factTree({ splits: without(SPLIT_SOURCES, source) }) }] as const,
  ),
  ["Lifting limits", { learner: factTree(), features: [withoutLifting] }],
  ...Object.keys(DEFAULT_COSTS).map((name) => {
    const costs = name === "trust" ? { trust: DEFAULT_COSTS.trust.slice(0, 1) } : { [name]: 0 };
    return [`\`${name}\``, { learner: factTree({ costs }) }] as const;
  }),
]);

interface Job {
  readonly variant: string;
  readonly path: string;
  readonly seed: number;
}

/** A run that proves nothing counts as `MOST_ROUNDS` rounds. */
interface Measure {
  readonly proved: boolean;
  readonly rounds: number;
  readonly atoms: number;
  readonly seconds: number;
}

const UNPROVED: Measure = { proved: false, rounds: MOST_ROUNDS, atoms: 0, seconds: SECONDS };

async function measure({ variant, path, seed }: Job): Promise<Measure> {
  const cutOff = new AbortController();
  const onEvent: VerifyOptions["onEvent"] = (event) =>
    event.kind === "stage" && event.rounds > MOST_ROUNDS && cutOff.abort();
  const options = { ...VARIANTS.get(variant), file: path, seed, timeout: SECONDS, signal: cutOff.signal, onEvent };
  const analysis = await verify(readFileSync(path), options).catch((error) => {
    if (!cutOff.signal.aborted) throw error;
  });
  if (analysis?.report.verdict !== "safe") return UNPROVED;
  const { rounds = 0, atoms = 0, totalSeconds } = analysis.report.stats;
  return { proved: true, rounds, atoms, seconds: totalSeconds };
}

function startWorker(): Worker {
  return new Worker(new URL(import.meta.url), { resourceLimits: { stackSizeMb: STACK_MEGABYTES } });
}

/** A worker that is stuck in one query is replaced. */
async function measureAll(workers: Worker[], jobs: readonly Job[]): Promise<Measure[]> {
  const results: Measure[] = [];
  let next = 0;
  const drain = async (slot: number): Promise<void> => {
    for (let index = next++; index < jobs.length; index = next++) {
      workers[slot].postMessage(jobs[index]);
      const answer = once(workers[slot], "message", { signal: AbortSignal.timeout(2000 * SECONDS) });
      [results[index]] = await answer.catch(async (error) => {
        if (error.name !== "AbortError") throw error;
        await workers[slot].terminate();
        workers[slot] = startWorker();
        return [UNPROVED];
      });
    }
  };
  await Promise.all(indices(workers.length).map(drain));
  return results;
}

/** From each suite in turn, the safe task that takes the most rounds, of those that the default proves with room to spare. */
async function pickTasks(workers: Worker[], suites: readonly string[], count: number): Promise<string[]> {
  const ranked: string[][] = [];
  for (const suite of suites) {
    const paths = tasksOf(suite).flatMap(({ path, expected }) => (expected === "safe" ? [path] : []));
    const results = await measureAll(
      workers,
      paths.map((path) => ({ variant: "Nothing", path, seed: PICKING_SEED })),
    );
    const usable = [...paths.keys()].filter(
      (i) => results[i].rounds <= HEADROOM * MOST_ROUNDS && results[i].seconds <= HEADROOM * SECONDS,
    );
    ranked.push(usable.sort((a, b) => results[b].rounds - results[a].rounds).map((i) => paths[i]));
  }
  return indices(count)
    .flatMap((rank) => ranked.flatMap((paths) => paths[rank] ?? []))
    .slice(0, count);
}

async function main(): Promise<void> {
  const options = { tasks: { type: "string", default: "28" }, only: { type: "string", default: "" } } as const;
  const { values, positionals: suites } = parseArgs({ options, allowPositionals: true });
  if (suites.length === 0) throw new Error("give at least one suite");
  const workers = indices(availableParallelism()).map(startWorker);
  const paths = await pickTasks(workers, suites, Number(values.tasks));
  const rows: (string | number)[][] = [["Without", `Proved of ${paths.length}, by seed`, "Rounds", "Atoms"]];
  let usual: Measure[] | undefined;
  for (const variant of [...VARIANTS.keys()].filter(
    (name) => name === "Nothing" || new RegExp(values.only).test(name),
  )) {
    const results = await measureAll(
      workers,
      SEEDS.flatMap((seed) => paths.map((path) => ({ variant, path, seed }))),
    );
    const baseline = usual ?? results;
    usual = baseline;
    const change = (key: "rounds" | "atoms", counts: (i: number) => boolean): string => {
      const total = (list: readonly Measure[]): number =>
        list.reduce((sum, each, i) => sum + (counts(i) ? each[key] : 0), 0);
      const percent = Math.round(100 * (total(results) / total(baseline) - 1));
      return results === baseline ? `${total(results)}` : `${percent > 0 ? "+" : ""}${percent}%`;
    };
    const proved = SEEDS.map(
      (_, i) => results.slice(i * paths.length, (i + 1) * paths.length).filter((each) => each.proved).length,
    );
    rows.push([
      variant,
      proved.join(", "),
      change("rounds", () => true),
      change("atoms", (i) => results[i].proved && baseline[i].proved),
    ]);
    console.error(rows[rows.length - 1].join("  "));
  }
  printTable(rows);
  await Promise.all(workers.map((worker) => worker.terminate()));
}

if (isMainThread) await main();
else parentPort?.on("message", async (job: Job) => parentPort?.postMessage(await measure(job)));
