// In a program with no other kind of assertion, the label `ERROR` is the mark of failure whatever follows it.
import type { Contract } from "../typed/logic.js";
import type { CFunction, Statement } from "../typed/program.js";
import { allStatements } from "../typed/walk.js";
import type { Elaborated } from "./functions.js";
import type { Linker } from "./linker.js";

function promises({ ensures, assigns, cases, terminates, exits, others }: Contract): boolean {
  return [ensures, assigns, cases, terminates, exits, others].some((clauses) => clauses.length > 0);
}

function isAssertion(statement: Statement): boolean {
  if (statement.kind === "doubt") return statement.open !== undefined && statement.open.kind === undefined;
  return statement.kind === "assert" || statement.kind === "claim";
}

/** Whether every label `ERROR` of a program is a failure. */
export function isErrorLabelFatal({ setting, files }: Linker, functions: readonly Elaborated[]): boolean {
  if (!functions.some(({ body }) => body.survey.labels.has("ERROR"))) return false;
  const drafts: CFunction[] = functions.map(({ body }) => body.draft);
  const main = drafts.find(({ name, origin }) => name === "main" && origin === "file");
  const hasPromise = drafts.some(({ origin, contract }) => origin === "file" && contract && promises(contract));
  const hasUnchecked = files.some(({ annotations }) => annotations.unchecked.length > 0);
  if (!main || hasPromise || setting.hasEntry || hasUnchecked) return false;
  const reached = new Set(["main"]);
  for (const name of reached)
    for (const draft of drafts.filter((each) => each.name === name))
      for (const callee of draft.mentions) reached.add(callee);
  return !functions.some(({ body: { draft }, statements }) => {
    if (!reached.has(draft.name)) return false;
    return (
      (draft !== main && (draft.contract?.requires.length ?? 0) > 0) || allStatements(statements).some(isAssertion)
    );
  });
}
