import { type ChildProcess, spawn } from "node:child_process";

/** Windows ends a process's children with it. Elsewhere, each child leads a group, so that a wrapper's own children end too. */
const HAS_GROUPS = process.platform !== "win32";
/** Keeps the last list of groups that it was sent, and ends them when its input closes. That happens even if dtinv is killed. */
const WATCHDOG = 'while read -r line; do groups=$line; done; [ -z "$groups" ] || kill -s KILL -- $groups';

const children = new Set<ChildProcess>();
let watchdog: ChildProcess | undefined;

function tellWatchdog(): void {
  if (!HAS_GROUPS) return;
  if (!watchdog) {
    watchdog = spawn("/bin/sh", ["-c", WATCHDOG], { stdio: ["pipe", "ignore", "ignore"], detached: true });
    watchdog.on("error", () => undefined).stdin?.on("error", () => undefined);
    process.on("exit", () => children.forEach(endChild));
  }
  watchdog.stdin?.write(`${[...children].map(({ pid }) => `-${pid}`).join(" ")}\n`);
}

/** Starts a program that does not outlive this process. */
export function startChild(command: string, args: readonly string[]): ChildProcess {
  const child = spawn(command, args, { stdio: ["pipe", "pipe", "ignore"], detached: HAS_GROUPS });
  if (child.pid === undefined) return child;
  children.add(child);
  child.on("exit", () => endChild(child));
  tellWatchdog();
  return child;
}

/** Ends a child and all that it has started. */
export function endChild(child: ChildProcess): void {
  if (!children.delete(child)) return;
  try {
    if (HAS_GROUPS) process.kill(-(child.pid as number), "SIGKILL");
    else child.kill("SIGKILL");
  } catch {
    // It has ended by itself.
  }
  tellWatchdog();
}
