// The user's annotations of a loop.
import { InputError } from "@dtinv/core";
import type { Frame as Assigns, LoopClauses } from "../../typed/logic.js";
import type { Moment } from "../memory/values.js";
import type { Frame } from "../state/frame.js";
import type { Run } from "../state/run.js";
import { assertionOf, atPresent, check, isBroken } from "./clauses.js";
import type { Truth } from "./context.js";
import { isUnchanged } from "./frames.js";
import { type Stretch, stretchesOf } from "./locations.js";
import { integerOf, truthOf } from "./terms.js";

/** One execution of a loop. */
interface Progress {
  readonly entry: Moment;
  /** All that each `loop assigns` has listed at some arrival, since a range may move with the loop. */
  readonly listed: Map<Assigns, Stretch[]>;
  /** The variant at the last arrival. */
  variant?: bigint;
}

function isSame({ start, size }: Stretch, other: Stretch): boolean {
  return start.object === other.start.object && start.offset === other.start.offset && size === other.size;
}

export class LoopChecks {
  private readonly progress = new WeakMap<Frame, Progress>();

  constructor(private readonly clauses: LoopClauses) {}

  atEntry(run: Run): void {
    this.progress.set(run.frame, { entry: run.memory.keep(), listed: new Map() });
  }

  private keepsTo(run: Run, assigns: Assigns, { entry, listed }: Progress): Truth {
    const present =
      assigns.locations instanceof InputError ? undefined : stretchesOf(assigns.locations, atPresent(run));
    if (!present) return undefined;
    const earlier = listed.get(assigns) ?? [];
    run.spend(earlier.length);
    const all = [...earlier, ...present.filter((stretch) => !earlier.some((other) => isSame(stretch, other)))];
    listed.set(assigns, all);
    return isUnchanged(run, all, entry);
  }

  atHead(run: Run): void {
    const { invariants, assigns, variant } = this.clauses;
    const context = atPresent(run);
    for (const clause of invariants)
      if (isBroken(run, clause, clause.position, () => truthOf(clause.term, context)))
        run.stop({ kind: "refuted", assertion: assertionOf(clause, clause.position) });
    // A loop that is entered by a jump has no entry to compare with.
    const progress = this.progress.get(run.frame);
    if (!progress) return;
    for (const each of assigns) check(run, each, each.position, () => this.keepsTo(run, each, progress));
    progress.variant = variant && integerOf(variant.term, context);
  }

  /** At the end of an iteration after which the loop goes on. */
  atEnd(run: Run): void {
    const { variant } = this.clauses;
    if (!variant) return;
    check(run, variant, variant.position, () => {
      const before = this.progress.get(run.frame)?.variant;
      const after = integerOf(variant.term, atPresent(run));
      return before === undefined || after === undefined ? undefined : before >= 0n && after < before;
    });
  }
}
