import type { Problem } from "./program.js";
import { InputError } from "./source.js";

/** The refusal of a valid input that has no Horn system, but can still be run. */
export class Refusal extends InputError {
  /** `problem` has a second reading, and a system that no proof passes. */
  constructor(
    { message, position }: InputError,
    readonly problem: Problem,
  ) {
    super(message, position);
  }
}
