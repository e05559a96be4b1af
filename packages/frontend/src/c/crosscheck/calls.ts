// The tree of a run's recursive calls.
import type { SourceCall, SourceValues } from "@dtinv/core";
import type { CFunction } from "../typed/program.js";

/** How many calls are listed at each end of a large tree. */
const SHOWN = 100;
/** Up to so many calls are all recorded, so that those which repeat an earlier one can be folded. */
const MOST_FOLDED = 5000;

function spelled(values: SourceValues | undefined): string {
  return JSON.stringify(values && [...values]);
}

/** A list of calls, without those below a call that an earlier one is the same as. */
function folded(calls: readonly SourceCall[]): SourceCall[] {
  const expanded = new Set<string>();
  const kept: SourceCall[] = [];
  for (const [index, call] of calls.entries()) {
    const last = kept.at(-1);
    if (last?.repeated && call.depth > last.depth) continue;
    const key = `${call.name} ${spelled(call.arguments)} ${spelled(call.results)}`;
    const isRepeat = call.results !== undefined && expanded.has(key) && calls[index + 1]?.depth > call.depth;
    expanded.add(key);
    kept.push(isRepeat ? { ...call, repeated: true } : call);
  }
  return kept;
}

/** Records the calls of a run that is known to make `total` of them. */
export class CallTree {
  private readonly calls: SourceCall[] = [];
  /** For each call that has not returned, its place in that list, if it has one. */
  private readonly open: (number | undefined)[] = [];
  private count = 0;

  constructor(private readonly total: number) {}

  enter({ name, position }: CFunction, values: () => SourceValues): void {
    const { total, calls, open } = this;
    const isRecorded = total <= MOST_FOLDED || this.count < SHOWN || this.count >= total - SHOWN;
    this.count++;
    if (isRecorded) calls.push({ depth: open.length, name, position, arguments: values() });
    open.push(isRecorded ? calls.length - 1 : undefined);
  }

  /** Of `values`, those that the call has changed are its results. */
  leave(values: () => SourceValues): void {
    const index = this.open.pop();
    if (index === undefined) return;
    const call = this.calls[index];
    const changed = [...values()].filter(
      ([name, value]) => JSON.stringify(value) !== JSON.stringify(call.arguments.get(name)),
    );
    this.calls[index] = { ...call, results: new Map(changed) };
  }

  /** The first and the last calls. */
  listed(): SourceCall[] {
    const isWhole = this.total <= MOST_FOLDED;
    const calls = isWhole ? folded(this.calls) : this.calls;
    const omitted = (isWhole ? calls.length : this.total) - 2 * SHOWN;
    if (omitted <= 0) return calls;
    const [next, ...rest] = calls.slice(-SHOWN);
    return [...calls.slice(0, SHOWN), { ...next, omitted }, ...rest];
  }
}
