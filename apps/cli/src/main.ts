import { constants } from "node:os";
import { FORMATS } from "@dtinv/emit";
import { Command, CommanderError, Option } from "commander";
import { runBatch } from "./batch.js";
import { addBenchCommands } from "./bench/commands.js";
import type { Job } from "./job.js";
import { checkStageNames, list } from "./list.js";
import {
  type Flags,
  repeated,
  whole,
  withCrossCheckFlag,
  withInputFlags,
  withSearchFlags,
  withStageFlags,
} from "./options.js";
import { locateSolvers } from "./solvers/locate.js";
import { complain, EXIT, finish, status, UsageError } from "./terminal.js";
import { watch } from "./watch.js";

const EXAMPLES = `
Examples:
  dtinv loop.c                              prove it, or find a failing run
  dtinv tasks/ --json --timeout 10          one line of JSON per file
  dtinv src/ -p build --checks all          a project, with the flags of its compile_commands.json
  dtinv loop.c --emit acsl -o proved.c      annotate it for Frama-C
  dtinv clauses.smt2 --emit model           answer as a Horn solver would
  dtinv check loop.c --invariant 'i <= n'   judge an invariant of your own
  dtinv loop.c --solver z3 --watch          use an installed solver, and go again on each save
  dtinv loop.spl --preset paper             Algorithm 1 as published
  cat loop.c | dtinv - --language c         read standard input

Exit status: 0 safe, 1 unsafe, 2 bad usage or input, 3 unknown, 70 a bug in dtinv.
With several files, the highest.`;

let exit = 0;

function withOutputFlags(command: Command): Command {
  return command
    .optionsGroup("Output:")
    .option("--json", "one JSON object per file, on one line")
    .addOption(
      new Option("--emit <format>", "write the result in a format that another tool reads").choices(
        Object.keys(FORMATS),
      ),
    )
    .option("-o, --output <path>", "write that to a file, or into a folder")
    .option("--watch", "do it again on each save, for the functions that have changed");
}

function run(command: Job["command"]): (paths: string | string[], flags: Flags) => Promise<void> {
  return async (paths, flags) => {
    const files = [paths].flat();
    if (files.length === 0 && (!flags.language || process.stdin.isTTY)) program.help({ error: true });
    checkStageNames(flags);
    const located = { ...flags, ...locateSolvers(flags) };
    exit = await (flags.watch ? watch : runBatch)(command, files.length > 0 ? files : ["-"], located);
  };
}

const program: Command = new Command("dtinv")
  .description(
    "Proves the assertions of a C program, a .spl program, Horn clauses or a SyGuS problem, or finds a run that fails.",
  )
  .version(VERSION)
  .exitOverride()
  .enablePositionalOptions()
  .argument("[files...]", "files or folders; - is standard input")
  .addHelpText("after", EXAMPLES)
  .action(run("verify"));
withOutputFlags(
  withInputFlags(
    withCrossCheckFlag(withStageFlags(program, "learner", "sampler")).option(
      "--jobs <n>",
      "files or functions at once (default: the cores, up to 4)",
      whole(1, 1024),
    ),
  ),
);

const check = program.command("check").description("judge your own invariants").argument("<file>");
check.option(
  "--invariant <[line:]expr>",
  "an invariant; repeat it for several loops (default: the file's annotations)",
  repeated,
);
withOutputFlags(withInputFlags(withCrossCheckFlag(withSearchFlags(check)))).action(run("check"));

const sample = program.command("sample").description("write labelled states as CSV").argument("<file>");
sample
  .option("--rounds <n>", "how often the sampler grows the sample", whole(1, 100), 3)
  .option("-o, --output <path>", "write to a file");
withInputFlags(withStageFlags(sample, "sampler")).action(run("sample"));

const learn = program
  .command("learn")
  .description("learn a formula from a table of labelled states")
  .argument("<table.csv>");
withStageFlags(learn.option("--json", "print the result as JSON"), "learner").action(run("learn"));

program
  .command("list")
  .description("show the built-in stages and the output formats")
  .option("--json", "print them as JSON")
  .action(list);

addBenchCommands(program, (code) => {
  exit = code;
});

program
  .command("serve")
  .description("serve the web app on this computer")
  .option("--port <n>", "0 picks a free one", whole(0, 65535), 8080)
  .action(async ({ port }: { port: number }) => (await import("./serve.js")).serve(port));

for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) =>
    process.exit(error.code === "EPIPE" ? 128 + constants.signals.SIGPIPE : EXIT.error),
  );
}
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.on(signal, () => {
    status("");
    process.exit(128 + constants.signals[signal]);
  });
}

/** The exit status for an error that ends the command. */
function statusAfter(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode && EXIT.error;
  complain(
    error instanceof UsageError
      ? `dtinv: ${error.message}`
      : `dtinv: internal error: ${error instanceof Error ? error.stack : error}`,
  );
  return error instanceof UsageError ? EXIT.error : EXIT.bug;
}

program.parseAsync().then(
  () => finish(exit),
  (error) => finish(statusAfter(error)),
);
