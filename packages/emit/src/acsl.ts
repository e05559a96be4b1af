import { conjuncts, type Outcome, type Problem, type Term, TRUE } from "@dtinv/core";
import { contractEdits } from "./contracts.js";
import { withPlainDivision } from "./division.js";
import { annotation, applyEdits, hideVerifierSyntax, intoAnnotation } from "./edits.js";
import { Inexpressible } from "./errors.js";
import { acslName, toAcsl } from "./function-contract.js";
import { invariantsByLoop } from "./loops.js";
import { cProgramOf, proofOf } from "./needs.js";
import { withAddresses } from "./pointers.js";

/** The user's C file with the annotations that Frama-C's WP needs. Those that it has stay. */
export function toAnnotatedC(problem: Problem, outcome: Outcome | undefined): string {
  const { text, system } = problem;
  const { c } = cProgramOf(problem);
  const invariants = invariantsByLoop(system, proofOf(outcome))
    .filter(({ site }) => site.form !== "library")
    .map((loop) => ({
      ...loop,
      formula: withPlainDivision(loop.formula, loop.variables),
    }));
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
    const show = (part: Term): string => {
      const shown = withAddresses(part, variables);
      const names = shown.names.map((name, i) => (i >= variables.length && name === "NULL" ? "\\null" : name));
      return toAcsl(
        shown.formula,
        names,
        variables.map(({ layout }) => layout),
      );
    };
    const writes = c.writes.get(position.offset) ?? [];
    const clauses = [
      ...parts.map((part) => `loop invariant ${show(part)};`),
      `loop assigns ${writes.map(acslName).join(", ") || "\\nothing"};`,
    ];
    const own = c.loopAnnotations?.get(position.offset) ?? [];
    if (own.length === 0) return annotation(text, position.offset, clauses);
    // Frama-C takes one comment for a loop, and wants a variant last. So ours go at the start of the user's.
    const theirs = own.map(([start, end]) => text.slice(start, end)).join(" ");
    const isNew = (clause: string): boolean =>
      !theirs.includes(clause) && !(clause.startsWith("loop assigns") && /\bloop\s+assigns\b/.test(theirs));
    return intoAnnotation(text, own[0], "start", clauses.filter(isNew));
  });
  return applyEdits(text, [
    ...contractEdits(text, c, invariants),
    ...hideVerifierSyntax(text, c, "!defined(__FRAMAC__)"),
    ...loops,
  ]);
}
