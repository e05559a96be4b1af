// Notices when the order of `unordered` parts matters.
import type { MemoryObject } from "../memory/objects.js";

/** An `unordered` that is being run. Its finished parts had the times from `start` to just before `part`. */
interface Open {
  readonly start: number;
  part: number;
  /** Whether a part that has not run yet could end the run, or change what the present one reads. */
  hasRival: boolean;
}

export class Order {
  private readonly open: Open[] = [];
  private time = 0;

  get isOpen(): boolean {
    return this.open.length > 0;
  }

  /** Whether a failure now might not happen in another order. */
  get isContested(): boolean {
    return this.open.some(({ hasRival }) => hasRival);
  }

  begin(): void {
    const start = ++this.time;
    this.open.push({ start, part: start, hasRival: false });
  }

  nextPart(hasRival: boolean): void {
    const innermost = this.open[this.open.length - 1];
    innermost.part = ++this.time;
    innermost.hasRival = hasRival;
  }

  end(count: number): void {
    this.open.length -= count;
  }

  private isInFinishedPart(time: number | undefined): boolean {
    const { open } = this;
    if (time === undefined || time < open[0].start) return false;
    let index = open.length - 1;
    while (open[index].start > time) index--;
    return time < open[index].part;
  }

  /** Notes an access, and says whether a finished part wrote these bytes, or read what is being written. */
  clashes(object: MemoryObject, start: number, size: number, isWriting: boolean): boolean {
    object.stamps ??= { reads: [], writes: [] };
    const { reads, writes } = object.stamps;
    for (let offset = start; offset < start + size; offset++) {
      const wasRead = this.isInFinishedPart(reads[offset]);
      if (this.isInFinishedPart(writes[offset]) || (isWriting && wasRead)) return true;
      if (isWriting) writes[offset] = this.time;
      // A finished part's read must stay visible to a write that comes later.
      else if (!wasRead) reads[offset] = this.time;
    }
    return false;
  }
}
