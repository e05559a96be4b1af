import { type FunctionPart, type Report, toFileReport } from "@dtinv/emit";
import { now, type TeamMemory, type TeamMessage } from "./job.js";

/** What the workers that share the functions of one file have found so far. */
export class Board {
  readonly memory: TeamMemory = {
    next: new Int32Array(new SharedArrayBuffer(4)),
    size: new Int32Array(new SharedArrayBuffer(4)),
  };
  /** When the file turned out to have functions. */
  since?: number;
  /** The function that was last heard of. */
  latest?: string;
  private parts: FunctionPart[] = [];
  /** By a worker that is still at work, the functions that it has taken. */
  private readonly holdings = new Map<object, Set<number>>();
  private released = 0;

  get count(): number {
    return this.parts.length;
  }

  /** How many functions no worker has taken. */
  get untaken(): number {
    return Math.max(0, this.count - Atomics.load(this.memory.next, 0));
  }

  get size(): number {
    return this.holdings.size;
  }

  /** Whether nothing more will be heard. A worker that is still reading the file may have nothing left to take. */
  get isClosed(): boolean {
    return this.size === 0 || (this.count > 0 && this.released === this.count);
  }

  join(member: object): void {
    this.holdings.set(member, new Set());
    Atomics.store(this.memory.size, 0, this.size);
  }

  leave(member: object): void {
    this.released += this.holdings.get(member)?.size ?? 0;
    this.holdings.delete(member);
    Atomics.store(this.memory.size, 0, this.size);
  }

  accept(member: object, message: TeamMessage): void {
    if (message.kind === "function") {
      this.parts[message.index] = { ...this.parts[message.index], report: message.report };
      this.holdings.get(member)?.add(message.index);
      this.latest = this.parts[message.index].name;
    } else if (this.count === 0) {
      this.parts = [...message.parts];
      this.since = now();
    }
  }

  /** The file's report as things stand; nothing unless it is verified function by function. */
  report(totalSeconds = 0): Report | undefined {
    return this.count > 0 ? toFileReport(this.parts, totalSeconds) : undefined;
  }
}
