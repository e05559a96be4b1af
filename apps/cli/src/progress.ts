import { basename } from "node:path";
import { now } from "./job.js";
import type { Task } from "./task.js";

/** Nothing is shown for a command that ends sooner. */
const QUIET_MILLISECONDS = 700;

/** One line on the file that has been running longest, after the number of those that are done. */
export function describeProgress(task: Task | undefined, done: number, count: number): string {
  const start = count > 1 ? performance.timeOrigin : task?.since;
  if (!task || now() - (start ?? 0) <= QUIET_MILLISECONDS) return "";
  const { board, job, first, since } = task;
  const { progress } = first;
  const files = count > 1 ? `[${done}/${count}] ` : "";
  const functions = board?.latest
    ? `function ${board.count - board.untaken} of ${board.count} (${board.latest}), `
    : "";
  const detail = progress ? `round ${progress.rounds}, ${progress.samples} states, ${progress.stage}` : "reading";
  return `${files}${basename(job.file)}: ${((now() - since) / 1000).toFixed(1)} s, ${functions}${detail}`;
}
