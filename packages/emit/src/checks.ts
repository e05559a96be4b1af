import type { Check } from "@dtinv/core";

/** What happens at each kind of run-time error, as a phrase. */
export const RUN_TIME_ERRORS: Readonly<Record<Check, string>> = {
  overflow: "a signed integer overflows",
  division: "a division by zero",
  shift: "a shift by an invalid distance, or of a negative number",
  bounds: "an index or a length is out of bounds",
  null: "a null pointer is used",
  lifetime: "an object is used or freed that no longer exists",
};
