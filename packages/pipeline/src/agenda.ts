import type { Problem } from "@dtinv/core";
import type { Version } from "./function-memory.js";
import type { Team } from "./team.js";

/** One problem of one function, that is still to be tried. */
export interface Attempt {
  readonly index: number;
  /** Gives the problem, or nothing if the function has none of this version. */
  readonly make: () => Problem | undefined;
  readonly version: Version;
}

/** The attempts of one call, in their order: the urgent ones, the first at each function that it takes, and the others. */
export class Agenda {
  readonly urgent: Attempt[] = [];
  readonly later: Attempt[] = [];
  /** The functions that it has taken. */
  readonly taken: number[] = [];
  private next = 0;

  /** `firsts` has the first attempt at each function that needs one. */
  constructor(
    private readonly firsts: readonly (Attempt | undefined)[],
    private readonly team: Team,
    private readonly onTake: (index: number) => void,
    private untaken = firsts.filter(Boolean).length,
  ) {}

  /** About how many attempts this call has still to make. */
  get waiting(): number {
    return this.urgent.length + this.later.length + this.untaken / this.team.size();
  }

  shift(): Attempt | undefined {
    return this.urgent.pop() ?? this.take() ?? this.later.shift();
  }

  private take(): Attempt | undefined {
    const { firsts } = this;
    while (this.next < firsts.length) {
      const index = this.team.take();
      this.untaken -= firsts.slice(this.next, index + 1).filter(Boolean).length;
      this.next = index + 1;
      if (index >= firsts.length) break;
      this.taken.push(index);
      this.onTake(index);
      if (firsts[index]) return firsts[index];
    }
    return undefined;
  }
}
