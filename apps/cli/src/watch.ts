import { watchFile } from "node:fs";
import { deliver, destinations } from "./deliver.js";
import { expand } from "./files.js";
import { type Job, now } from "./job.js";
import type { Flags } from "./options.js";
import { Runner } from "./runner.js";
import { complain, UsageError } from "./terminal.js";

/** Looking this often, in milliseconds, also notices an editor that saves by renaming, and works on any file system. */
const INTERVAL = 100;

/** Runs a command on some files, and again on each whenever it or a file that it includes is saved. It never ends by itself. */
export async function watch(command: Job["command"], paths: readonly string[], flags: Flags): Promise<never> {
  if (paths.includes("-")) throw new UsageError("--watch needs files, and cannot watch standard input");
  const files = command === "verify" ? expand(paths) : [...paths];
  const targets = destinations(command, files, flags);
  const runner = new Runner();
  const due = new Set(files);
  /** By a path that is watched, the files that read it. */
  const readers = new Map<string, Set<string>>();
  let running: string | undefined;
  let wake = (): void => undefined;

  const onSave = (path: string): void => {
    for (const file of readers.get(path) ?? []) due.add(file);
    if (running !== undefined && due.has(running)) runner.cancel();
    wake();
  };
  const follow = (path: string, reader: string): void => {
    if (!readers.has(path)) watchFile(path, { interval: INTERVAL }, () => onSave(path));
    readers.set(path, (readers.get(path) ?? new Set<string>()).add(reader));
  };

  for (const file of files) follow(file, file);
  for (;;) {
    for (const file of due) {
      due.delete(file);
      running = file;
      const finished = await runner.run({ command, file, flags, deadline: now() + 1000 * flags.timeout });
      running = undefined;
      for (const path of finished.included ?? []) follow(path, file);
      // A result is out of date if its file has been saved since.
      if (!due.has(file)) deliver(file, finished, flags, targets[files.indexOf(file)], files.length === 1);
    }
    if (!flags.json) complain("watching for changes (Ctrl-C stops it)");
    await new Promise<void>((resolve) => {
      wake = resolve;
    });
  }
}
