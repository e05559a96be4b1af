import { spawnSync } from "node:child_process";
import { join } from "node:path";
import type { Report } from "@dtinv/emit";
import { UsageError } from "../terminal.js";
import { type Ended, runLimited } from "./process.js";
import type { Task } from "./tasks.js";

/** The command that starts this dtinv. */
export const DTINV = [process.execPath, join(__dirname, "../bin/dtinv.js")];

/** How long past its limit dtinv may take to stop by itself. */
const GRACE_SECONDS = 2;

/** The limits on one run. */
export interface Limits {
  readonly timeout: number;
  readonly memory: number;
}

/** A configuration of dtinv, or a peer. An answer is absent if the tool gave none that can be read. */
export interface Tool {
  readonly name: string;
  readonly flags: readonly string[];
  readonly seeded: boolean;
  accepts(task: Task): boolean;
  run(
    task: Task,
    seed: number,
    limits: Limits,
  ): Promise<Ended & { answer?: Pick<Report, "verdict"> & Partial<Report> }>;
}

function inputOf({ path, dataModel, property }: Task): string[] {
  return [...(dataModel ? ["--data-model", dataModel] : []), ...(property ? ["--property", property] : []), "--", path];
}

function reportIn(output: string): Report | undefined {
  try {
    return JSON.parse(output);
  } catch {
    return undefined;
  }
}

/** Reads `NAME=FLAGS`. Flags are split at spaces outside quotes; no shell sees them. */
export function configuration(text: string): Tool {
  const [, name, rest] = /^([^=\s-][^=]*)=(.*)$/s.exec(text) ?? [
    text,
    text.trim() || "default",
    /^\s*-/.test(text) ? text : "",
  ];
  if (!text.includes("=") && !rest && name !== "default")
    throw new UsageError(`a configuration is NAME=FLAGS, such as '${name}=--learner ${name}'`);
  const flags = Array.from(rest.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g), (match) => match[1] ?? match[2] ?? match[3]);
  // A mistake in the flags is better found now than as a crash on every task.
  const trial = spawnSync(DTINV[0], [DTINV[1], ...flags, "--language=spl", "--emit=horn", "-"], {
    input: "assert true;",
    encoding: "utf8",
    timeout: 30_000,
  });
  if (trial.status !== 0) throw new UsageError(`in the configuration "${name}": ${trial.stderr.trim().split("\n")[0]}`);
  return {
    name,
    flags,
    seeded: true,
    accepts: () => true,
    run: async (task, seed, { timeout, memory }) => {
      const ended = await runLimited(
        [...DTINV, ...flags, "--json", `--timeout=${timeout}`, `--seed=${seed}`, ...inputOf(task)],
        timeout + GRACE_SECONDS,
        memory,
      );
      return { ...ended, answer: reportIn(ended.output) };
    },
  };
}

/** Z3's Horn solver, on the task as CHC-COMP clauses. Converting it is not timed. */
const z3: Tool = {
  name: "z3",
  flags: [],
  seeded: false,
  accepts: () => true,
  run: async (task, _, { timeout, memory }) => {
    const horn = await runLimited([...DTINV, "--emit=horn", ...inputOf(task)], 60, Number.POSITIVE_INFINITY);
    if (!horn.output)
      return { ...horn, answer: { verdict: "error", reason: "the task could not be converted to Horn clauses" } };
    const ended = await runLimited(["z3", "-in"], timeout, memory, horn.output);
    return {
      ...ended,
      answer: { verdict: /^sat/.test(ended.output) ? "safe" : /^unsat/.test(ended.output) ? "unsafe" : "unknown" },
    };
  },
};

/** cvc5 has no Horn solver, so it runs on SyGuS tasks only. */
const cvc5: Tool = {
  name: "cvc5",
  flags: [],
  seeded: false,
  accepts: ({ path }) => /\.sl$/i.test(path),
  run: async ({ path }, _, { timeout, memory }) => {
    const ended = await runLimited(["cvc5", "--lang=sygus2", path], timeout, memory);
    const verdict = ended.output.includes("(error")
      ? "error"
      : ended.output.includes("(define-fun")
        ? "safe"
        : ended.output.includes("infeasible")
          ? "unsafe"
          : "unknown";
    return { ...ended, answer: { verdict } };
  },
};

/** The peers that are installed. */
export function installedPeers(): Tool[] {
  return [z3, cvc5].filter(({ name }) => spawnSync(name, ["--version"], { timeout: 10_000 }).status === 0);
}
