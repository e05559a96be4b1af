import { conjuncts, namesOf, type Outcome, type Problem, TRUE } from "@dtinv/core";
import { contractEdits } from "./contracts.js";
import { annotation, applyEdits, guardSeahorn } from "./edits.js";
import { Inexpressible } from "./errors.js";
import { toAcsl } from "./function-contract.js";
import { invariantsByLoop } from "./loops.js";
import { cProgramOf, proofOf } from "./needs.js";

/** The user's C file with the annotations that Frama-C's WP needs. Loop annotations that it had are replaced. */
export function toAnnotatedC(problem: Problem, outcome: Outcome | undefined): string {
  const { text, system } = problem;
  const { c } = cProgramOf(problem);
  const invariants = invariantsByLoop(system, proofOf(outcome));
  const loops = invariants.map(({ site: { position, form }, variables, formula, lost }) => {
    const where = `the loop at line ${position.line}`;
    if (position.file) throw new Inexpressible(`${where} is in an included file`);
    if (form !== "statement")
      throw new Inexpressible(
        `${where} is made by ${form === "goto" ? "a goto" : "a macro"}, and WP needs a loop statement to annotate`,
      );
    if (lost.length > 0)
      throw new Inexpressible(`the invariant of ${where} needs "${lost[0]}", which is not in scope there`);
    const parts = formula === TRUE ? [TRUE] : conjuncts(formula);
    const writes = c.writes.get(position.offset) ?? [];
    return annotation(text, position.offset, [
      ...parts.map((part) => `loop invariant ${toAcsl(part, namesOf(variables))};`),
      `loop assigns ${writes.join(", ") || "\\nothing"};`,
    ]);
  });
  const removals = c.annotations.map(([offset, end]) => ({
    offset,
    end: end + (/^\s*/.exec(text.slice(end, end + 200))?.[0].length ?? 0),
    text: "",
  }));
  return applyEdits(text, [
    ...contractEdits(text, c, invariants),
    ...guardSeahorn(text, c, "!defined(__FRAMAC__)"),
    ...removals,
    ...loops,
  ]);
}
