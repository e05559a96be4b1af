import { availableParallelism } from "node:os";
import { complain, print, status, UsageError } from "../terminal.js";
import { appendRow, keyOf, openResults, type Row, readRows } from "./results.js";
import { runOnSlurm } from "./slurm.js";
import { hasFaults, textTable } from "./tables.js";
import { findTasks, type Task } from "./tasks.js";
import { configuration, installedPeers, type Limits, type Tool } from "./tools.js";

/** The flags of `dtinv bench`. */
export interface BenchFlags extends Limits {
  readonly results: string;
  readonly config?: readonly string[];
  readonly seeds?: readonly number[];
  readonly peers?: boolean;
  readonly jobs?: number;
  readonly shard?: readonly [number, number];
  readonly slurm?: boolean;
  readonly shards: number;
  readonly sbatch?: readonly string[];
  readonly done?: string;
}

interface Run {
  readonly task: Task;
  readonly tool: Tool;
  readonly seed: number;
  readonly key: string;
}

const BAR = 24;

async function perform({ task, tool, seed }: Run, limits: Limits): Promise<Row> {
  const { answer, seconds, megabytes, exceeded } = await tool.run(task, seed, limits);
  const verdict = answer?.verdict ?? "unknown";
  const outcome = ((): Row["outcome"] => {
    if (verdict === "safe" || verdict === "unsafe")
      return task.expected && task.expected !== verdict ? "wrong" : seconds > limits.timeout ? "timeout" : "solved";
    if (exceeded || answer?.reason?.includes("time limit")) return exceeded ?? "timeout";
    return !answer || answer.internal ? "crash" : verdict === "error" ? "refused" : "unknown";
  })();
  const { suite, name, expected } = task;
  return {
    schemaVersion: 1,
    suite,
    task: name,
    config: tool.name,
    flags: tool.flags,
    seed,
    timeout: limits.timeout,
    expected,
    verdict,
    outcome,
    seconds,
    megabytes,
    reason: answer?.reason,
    crossCheck: answer?.crossCheck?.status,
    stats: answer?.stats,
  };
}

function toolsFor(flags: BenchFlags): Tool[] {
  const peers = flags.peers ? installedPeers() : [];
  if (flags.peers && peers.length === 0) complain("neither z3 nor cvc5 is installed, so no peer runs");
  const tools = [...(flags.config ?? ["default"]).map(configuration), ...peers];
  const twice = tools.find(({ name }, i) => tools.findIndex((other) => other.name === name) < i);
  if (twice) throw new UsageError(`two configurations are named "${twice.name}"`);
  return tools;
}

async function runLocally(pending: readonly Run[], total: number, flags: BenchFlags): Promise<void> {
  let [next, finished, solved] = [0, total - pending.length, 0];
  const show = (): void =>
    status(
      `[${"#".repeat(Math.floor((BAR * finished) / total)).padEnd(BAR, "-")}] ${finished}/${total} runs, ${solved} newly solved`,
    );
  const work = async (): Promise<void> => {
    while (next < pending.length) {
      show();
      const row = await perform(pending[next++], flags);
      appendRow(flags.results, row);
      finished++;
      solved += Number(row.outcome === "solved");
      if (row.outcome === "wrong") complain(`WRONG: ${row.config} calls ${row.suite}/${row.task} ${row.verdict}`);
    }
  };
  await Promise.all(Array.from({ length: flags.jobs ?? availableParallelism() }, work));
}

/** Does the runs that the results file lacks, and prints the table. Returns the exit status. */
export async function bench(folders: readonly string[], flags: BenchFlags): Promise<number> {
  const [tasks, tools] = [findTasks(folders), toolsFor(flags)];
  const [index, count] = flags.shard ?? [1, 1];
  const every = tasks.flatMap((task, position) =>
    tools
      .filter((tool) => tool.accepts(task) && position % count === index - 1)
      .flatMap((tool) =>
        (tool.seeded ? (flags.seeds ?? [0]) : [0]).map((seed) => ({
          task,
          tool,
          seed,
          key: keyOf({ suite: task.suite, task: task.name, config: tool.name, seed }),
        })),
      ),
  );
  const runs = new Map(every.map((run) => [run.key, run]));
  const earlier = [...openResults(flags.results), ...(flags.done ? readRows([flags.done]) : [])];
  const stale = earlier.find(
    (row) =>
      runs.has(keyOf(row)) &&
      (row.timeout !== flags.timeout || `${row.flags}` !== `${runs.get(keyOf(row))?.tool.flags}`),
  );
  if (stale)
    throw new UsageError(
      `${flags.results} holds runs of "${stale.config}" with other flags or another time limit; use another name or another file`,
    );
  const done = new Set(earlier.map(keyOf));
  const pending = [...runs.values()].filter(({ key }) => !done.has(key));
  if (pending.length < runs.size)
    complain(`${runs.size - pending.length} of ${runs.size} runs are in ${flags.results} already`);
  if (flags.slurm && pending.length > 0) await runOnSlurm(folders, flags);
  else await runLocally(pending, runs.size, flags);
  const rows = readRows([flags.results]).filter((row) => runs.has(keyOf(row)));
  print(textTable(rows, process.stdout));
  if (flags.slurm && rows.length < runs.size)
    throw new UsageError(
      `${runs.size - rows.length} runs are missing; see the logs in ${flags.results}.shards, and run this again to resume`,
    );
  return Number(hasFaults(rows));
}
