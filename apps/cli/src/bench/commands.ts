import { type Command, InvalidArgumentError, Option } from "commander";
import { listed, repeated, seconds, whole } from "../options.js";
import type { BenchFlags } from "./bench.js";
import type { ReportFlags } from "./report.js";

function shard(text: string): [number, number] {
  const [index, count] = /^\d+\/\d+$/.test(text) ? text.split("/").map(Number) : [0, 0];
  if (index < 1 || index > count) throw new InvalidArgumentError("It must be I/N, with I from 1 to N.");
  return [index, count];
}

const EXAMPLES = `
Examples:
  dtinv bench tasks/ --timeout 10 --peers
  dtinv bench tasks/ --config default= --config 'cart=--learner cart' --seeds 0,1,2
  dtinv bench tasks/ --slurm --shards 16 --sbatch=--partition=short

Run the same command again to resume. Exit status 1 means a wrong verdict, a crash or a failed cross-check.`;

/** Adds `bench` and `report`. Their code is loaded only when they run. */
export function addBenchCommands(program: Command, setExit: (code: number) => void): void {
  program
    .command("bench")
    .description("run suites of tasks under several configurations and seeds")
    .argument("<folders...>", "each with a tasks.tsv, SV-COMP task files, or just programs")
    .option("-o, --results <file>", "the JSON Lines file to append to", "dtinv-results.jsonl")
    .option("--config <name=flags>", "a named set of dtinv flags; repeat it to compare", repeated)
    .option("--seeds <n,n,...>", "run each configuration with each of these (default: 0)", (text: string) =>
      listed(text).map(whole(0)),
    )
    .option("--peers", "also run z3 and cvc5, where they are installed")
    .option("--timeout <seconds>", "wall time per run", seconds, 60)
    .option("--memory <megabytes>", "memory per run", whole(16), 4096)
    .option("--jobs <n>", "runs at once (default: the cores)", whole(1, 1024))
    .option("--shard <i/n>", "do only the I-th of N parts", shard)
    .addOption(new Option("--slurm", "submit the shards as a Slurm job array, wait, and merge them").conflicts("shard"))
    .option("--shards <n>", "how many shards --slurm makes", whole(1, 10_000), 4)
    .option("--sbatch <argument>", "pass an argument to sbatch", repeated)
    .addOption(new Option("--done <file>", "skip the runs that this file holds").hideHelp())
    .addHelpText("after", EXAMPLES)
    .action(async (folders: string[], flags: BenchFlags) =>
      setExit(await (await import("./bench.js")).bench(folders, flags)),
    );
  program
    .command("report")
    .description("summarise the results of bench")
    .argument("[results...]", "JSON Lines files", ["dtinv-results.jsonl"])
    .addOption(
      new Option("--format <format>", "(default: by the extension of -o, else text)").choices([
        "text",
        "csv",
        "latex",
        "html",
      ]),
    )
    .option("-o, --output <file>", "write to a file")
    .action(async (files: string[], flags: ReportFlags) => setExit((await import("./report.js")).report(files, flags)));
}
