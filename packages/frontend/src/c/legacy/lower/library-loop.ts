import { add, int, le, type Term, TRUE } from "@dtinv/core";
import type { Lowering } from "./lowering.js";
import type { Call } from "./models.js";
import { headAt } from "./names.js";

/** A loop that is known to end within this many rounds is written out. */
const MOST_UNROLLED = 32n;

/** One round of a loop in a function of the library. It may leave the loop, before the count grows. */
export type Round = (count: Term, leaveIf: (condition: Term) => void) => void;

/**
 * Emits the loop of a function such as `strlen`, and returns the number of rounds that it completes. It ends after
 * `limit` rounds at the latest.
 */
export function repeat(lowering: Lowering, { callee, position }: Call, limit: Term | undefined, round: Round): Term {
  const { builder } = lowering;
  const exit = builder.newLabel();
  const counter = builder.declare(`${callee.name}$count`);
  const setCount = (value: Term): void => builder.emit({ kind: "assign", target: counter, value });
  let isOver = false;
  const leaveIf = (condition: Term): void => {
    isOver ||= condition === TRUE;
    builder.emit({ kind: "if", condition, whenTrue: [{ kind: "goto", label: exit }], whenFalse: [] });
  };
  setCount(int(0));
  if (limit?.kind === "constant" && limit.value <= MOST_UNROLLED) {
    for (let count = 0n; count < limit.value && !isOver; count++) {
      round(int(count), leaveIf);
      setCount(int(count + 1n));
    }
  } else {
    const body = builder.statementsOf(() => {
      if (limit) leaveIf(le(limit, builder.term(counter)));
      round(builder.term(counter), leaveIf);
      setCount(add(builder.term(counter), int(1)));
    });
    builder.emit({ kind: "loop", head: headAt(lowering, { position, form: "library" }, undefined), body });
  }
  builder.emit({ kind: "label", label: exit });
  return builder.term(counter);
}
