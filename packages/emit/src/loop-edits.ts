import { type CFile, conjuncts, type Problem, type StatedClause, type Term, TermIds } from "@dtinv/core";
import { annotation, type Edit, intoAnnotation, remark } from "./edits.js";
import { acslName, assignedPlace, describeUnnamed } from "./function-contract.js";
import type { LoopInvariant } from "./loops.js";
import { type FileView, viewOf } from "./other-files.js";

/** The file's own clauses of one kind on a loop. One that is limited to a behaviour says nothing of the others. */
function generalClauses(c: CFile, offset: number, keyword: string): StatedClause[] {
  const stated = c.loopClauses?.get(offset)?.clauses ?? [];
  return stated.filter((clause) => clause.keyword === keyword && clause.behaviours.length === 0);
}

/** A test of whether the file's own ACSL gives WP a formula over a loop's parameters already. */
export function statedAt(problem: Problem, predicate: number): (formula: Term) => boolean {
  const { loop } = problem.system.predicates[predicate];
  const { c } = viewOf(problem, loop?.position.file);
  const clauses = loop ? generalClauses(c, loop.position.offset, "loop invariant") : [];
  const ids = new TermIds();
  const stated = new Set(
    (problem.annotations?.[predicate] ?? [])
      .filter(({ position }) => clauses.some(({ start }) => start === position?.offset))
      .flatMap(({ formula }) => conjuncts(formula))
      .map((part) => ids.of(part)),
  );
  return (formula) => conjuncts(formula).every((part) => stated.has(ids.of(part)));
}

/** Whether a loop has a fact as an invariant already. This is for what only WP needs, which no term over its parameters says. */
function hasInvariant(c: CFile, offset: number, fact: string): boolean {
  const { isSameFormula = Object.is } = c;
  return generalClauses(c, offset, "loop invariant").some(({ text }) => isSameFormula(text, fact));
}

/** WP has to be told that a pointer that moves stays in its array. */
function anchors({ variables }: LoopInvariant, writes: readonly string[]): string[] {
  return variables.flatMap(({ name }) => {
    const [, pointer, base] = /^\((\S+) - (.*)\)$/.exec(name) ?? [];
    return writes.includes(pointer) ? `${pointer} == ${base} + ${name}` : [];
  });
}

/** Without a `loop assigns`, WP has to be told of each variable that the loop leaves alone. */
function untouched({ variables }: LoopInvariant, writes: readonly string[]): string[] {
  return variables
    .filter(({ name, sort, pointer }) => sort !== "Array" && !pointer && /^\w+$/.test(name) && !writes.includes(name))
    .map(({ name }) => `${acslName(name)} == \\at(${name}, LoopEntry)`);
}

/** The edits that give a loop its clauses. Those that it has stay, and none of them is written again. */
export function loopEdits(
  problem: Problem,
  loop: LoopInvariant,
  invariants: readonly string[],
  variant?: string,
): Edit[] {
  const { file } = loop.site.position;
  return editsInFile(viewOf(problem, file), loop, invariants, variant).map((edit) => ({ ...edit, file }));
}

function editsInFile(
  { text, c }: FileView,
  loop: LoopInvariant,
  invariants: readonly string[],
  variant?: string,
): Edit[] {
  const { offset } = loop.site.position;
  const owner = c.functions.find(({ name }) => name === loop.site.function);
  const writes = c.writes.get(offset) ?? [];
  const needsFrame = generalClauses(c, offset, "loop assigns").length === 0;
  const unnamed = needsFrame ? c.unnamedWrites?.get(offset) : undefined;
  const facts = [...anchors(loop, writes), ...invariants, ...(unnamed ? untouched(loop, writes) : [])];
  const clauses = facts.filter((fact) => !hasInvariant(c, offset, fact)).map((fact) => `loop invariant ${fact};`);
  if (needsFrame && !unnamed)
    clauses.push(`loop assigns ${writes.map((place) => assignedPlace(place, owner)).join(", ") || "\\nothing"};`);
  const stated = c.loopClauses?.get(offset);
  // A loop takes one variant, whatever its behaviour.
  const needsVariant = variant !== undefined && !stated?.clauses.some(({ keyword }) => keyword === "loop variant");
  const ending = needsVariant ? [`loop variant ${variant};`] : [];
  const comments = c.loopAnnotations?.get(offset) ?? [];
  const reasons = unnamed ? [remark(text, comments[0]?.[0] ?? offset, describeUnnamed("loop", unnamed))] : [];
  if (!stated) return [...reasons, annotation(text, offset, [...clauses, ...ending])];
  // Frama-C takes one comment for a loop, and wants the general clauses first and the variant last.
  return [
    ...reasons,
    intoAnnotation(text, comments[0], "start", clauses),
    intoAnnotation(text, comments[comments.length - 1], stated.end, ending),
  ];
}
