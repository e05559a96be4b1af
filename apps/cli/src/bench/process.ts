import { type ChildProcess, spawn } from "node:child_process";
import { readFileSync } from "node:fs";

/** How a limited process ended. */
export interface Ended {
  readonly output: string;
  readonly seconds: number;
  readonly megabytes?: number;
  readonly exceeded?: "timeout" | "memout";
}

const POLL_MILLISECONDS = 50;
const children = new Set<ChildProcess>();

process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
});

/** A process's peak resident memory. Only Linux tells it. */
function peakMegabytes(pid: number | undefined): number | undefined {
  try {
    return (
      Math.round(Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024) || undefined
    );
  } catch {
    return undefined;
  }
}

/** Runs a command without a shell, and kills it past either limit. */
export function runLimited(
  [program, ...args]: readonly string[],
  seconds: number,
  memory: number,
  input = "",
): Promise<Ended> {
  return new Promise((resolve) => {
    const started = performance.now();
    const child = spawn(program, args, { stdio: ["pipe", "pipe", "ignore"] });
    let [output, megabytes, exceeded]: [string, number?, Ended["exceeded"]?] = [""];
    const elapsed = (): number => (performance.now() - started) / 1000;
    const poll = setInterval(() => {
      megabytes = peakMegabytes(child.pid) ?? megabytes;
      exceeded ??= (megabytes ?? 0) > memory ? "memout" : elapsed() > seconds ? "timeout" : undefined;
      if (exceeded) child.kill("SIGKILL");
    }, POLL_MILLISECONDS);
    const end = (): void => {
      clearInterval(poll);
      children.delete(child);
      resolve({ output, seconds: elapsed(), megabytes, exceeded });
    };
    children.add(child);
    child.stdout.setEncoding("utf8").on("data", (chunk) => {
      output += chunk;
    });
    child.stdin.on("error", () => undefined).end(input);
    child.on("error", end).on("close", end);
  });
}
