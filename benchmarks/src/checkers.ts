import { writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { inTemporary, run } from "./common.js";

/** What an outside tool makes of an output. `refuted` means that it found the output false, and not merely too hard. */
export type Judgement = "accepted" | "undecided" | "refuted";

function withFile(name: string, text: string, judge: (path: string) => Promise<Judgement>): Promise<Judgement> {
  return inTemporary((folder) => {
    writeFileSync(join(folder, name), text);
    return judge(join(folder, name));
  });
}

/** Boogie reports a goal that its prover gives up on as it does a false one, so with products `refuted` may mean only that. */
export function byBoogie(text: string): Promise<Judgement> {
  return withFile("program.bpl", text, async (path) => {
    const { stdout } = await run("boogie", ["/timeLimit:20", path]);
    return /finished with \d+ verified, 0 errors\s*$/.test(stdout)
      ? "accepted"
      : /, [1-9]\d* errors?/.test(stdout)
        ? "refuted"
        : "undecided";
  });
}

/** `original` is the file that was annotated, beside which its includes are. Why3 must have been configured. */
export function byFramaC(text: string, original: string): Promise<Judgement> {
  return withFile("program.c", text, async (path) => {
    const { stdout, status } = await run(
      "frama-c",
      [`-cpp-extra-args=-iquote .`, "-wp", "-wp-prover", "cvc4,z3", "-wp-timeout", "5", "-wp-par", "1", path],
      { cwd: dirname(original), env: { ...process.env, PWD: resolve(dirname(original)) } },
    );
    const [, proved, goals] = /Proved goals:\s*(\d+) \/ (\d+)/.exec(stdout) ?? [];
    return status === 0 && goals !== undefined && proved === goals ? "accepted" : "undecided";
  });
}

export function byCvc5(text: string): Promise<Judgement> {
  return withFile("proof.smt2", text, async (path) => {
    const answers = (await run("cvc5", ["--tlimit-per=3000", path], { timeout: 20_000 })).stdout
      .split("\n")
      .filter(Boolean);
    if (answers.some((answer) => answer === "sat" || answer.startsWith("(error"))) return "refuted";
    return answers.filter((answer) => answer === "unsat").length === text.split("(check-sat)").length - 1
      ? "accepted"
      : "undecided";
  });
}

/** The sanitizers abort at a run-time error, as a failed assertion does. */
const SANITIZING = {
  flags: ["-fsanitize=address,undefined,bounds-strict", "-fno-sanitize-recover=all"],
  env: { ASAN_OPTIONS: "abort_on_error=1:symbolize=0", UBSAN_OPTIONS: "abort_on_error=1" },
};

/** Accepted if the program, compiled with its harness or as the harness's copy, aborts. */
export function byGcc(text: string, original: string, sanitizes = false): Promise<Judgement> {
  return withFile("harness.c", text, async (path) => {
    const sources = text.startsWith("/* A copy") ? [path] : [path, original];
    const { flags, env } = sanitizes ? SANITIZING : { flags: [], env: {} };
    const compiled = await run("gcc", ["-w", ...flags, "-iquote", dirname(original), "-o", `${path}.out`, ...sources]);
    if (compiled.status !== 0) return "refuted";
    const { signal } = await run(`${path}.out`, [], { timeout: 60_000, env: { ...process.env, ...env } });
    return signal === "SIGABRT" ? "accepted" : "refuted";
  });
}
