/** Ends a search from inside a stage: the time is up, or the solver cannot go on. Stages let it pass. */
export class Interruption extends Error {}

/**
 * Counts work in units of about a microsecond. Budgets are set in these units and not in time,
 * so that a run repeats exactly on any machine.
 */
export class Meter {
  /** The work done so far. */
  spent = 0;
  /** The value of `spent` at which the running stage should give up. */
  limit = Number.POSITIVE_INFINITY;

  /** `interrupt` is called on every charge, and may throw to cancel the run. */
  constructor(private readonly interrupt?: () => void) {}

  /** Records work. */
  spend(units: number): void {
    this.spent += units;
    this.interrupt?.();
  }

  /** Whether the running stage has used its budget. */
  get exhausted(): boolean {
    return this.spent >= this.limit;
  }
}
