import {
  all,
  type Candidate,
  type CFile,
  conjuncts,
  type FunctionOutcome,
  type Outcome,
  type Problem,
  type Term,
  TRUE,
  variablesOf,
} from "@dtinv/core";
import { contractEdits } from "./contracts.js";
import { withPlainDivision } from "./division.js";
import { applyEdits, type Edit, hideVerifierSyntax } from "./edits.js";
import { Inexpressible } from "./errors.js";
import { showInAcsl } from "./function-contract.js";
import { loopEdits, statedAt } from "./loop-edits.js";
import { invariantsByLoop, type LoopInvariant } from "./loops.js";
import { cProgramOf, proofOf } from "./needs.js";
import { wordedClauses } from "./wording.js";

function requireAnnotatable({ site: { position, form }, lost }: LoopInvariant): void {
  const where = `the loop at line ${position.line}`;
  if (position.file) throw new Inexpressible(`${where} is in an included file`);
  if (form !== "statement")
    throw new Inexpressible(
      `${where} is made by ${form === "goto" ? "a goto" : "a macro"}, and WP needs a loop statement to annotate`,
    );
  if (lost.length > 0)
    throw new Inexpressible(`the invariant of ${where} needs "${lost[0]}", which is not in scope there`);
}

function loopsOf({ system }: Problem, invariants: Candidate): LoopInvariant[] {
  return invariantsByLoop(system, invariants).filter(({ site }) => site.form !== "library");
}

/** A proof with C's own division, as far as each invariant shows the signs. */
function plainProof({ system }: Problem, outcome: Outcome | undefined): Candidate {
  return proofOf(outcome).map((invariant, index) => withPlainDivision(invariant, system.predicates[index].parameters));
}

/** The same without the conjuncts that the file's own ACSL has already. */
function unstated(problem: Problem, outcome: Outcome | undefined): Candidate {
  return proofOf(outcome).map((invariant, predicate) => {
    const isStated = statedAt(problem, predicate);
    const rest = all(conjuncts(invariant).filter((part) => !isStated(part)));
    return withPlainDivision(rest, problem.system.predicates[predicate].parameters, invariant);
  });
}

/** WP knows by itself where a pointer leads that the loop does not set, and ACSL may have no name for that. */
function plainClauses(c: CFile, { formula, variables, site }: LoopInvariant): string[] {
  const writes = c.writes.get(site.position.offset) ?? [];
  const isFixedPointer = (index: number): boolean => {
    const { pointer } = variables[index];
    return pointer !== undefined && !writes.includes(pointer.subject);
  };
  const isKnown = (part: Term): boolean => variablesOf(part).size > 0 && [...variablesOf(part)].every(isFixedPointer);
  const parts = conjuncts(formula).filter((part) => !isKnown(part));
  const isBare = parts.length === 0 && !c.loopClauses?.has(site.position.offset);
  return (isBare ? [TRUE] : parts).map((part) => showInAcsl(part, variables));
}

/** The edits for the loops of one function that is verified by itself, by each loop's offset. */
function functionEdits({ name, problem, outcome }: FunctionOutcome): [number, Edit[]][] {
  const { c } = cProgramOf(problem);
  const { predicates } = problem.system;
  return loopsOf(problem, unstated(problem, outcome)).flatMap((loop): [number, Edit[]][] => {
    const { offset } = loop.site.position;
    const predicate = predicates.findIndex((each) => each.loop === loop.site);
    const { parameters } = predicates[predicate];
    const hasContract = c.functions.some((each) => each.name === loop.site.function && each.hasContract);
    const isOwn = loop.site.function === name;
    if (!isOwn && hasContract) return [];
    const worded = isOwn ? wordedClauses(problem, predicate, proofOf(outcome)[predicate]) : [];
    const hiddenIn = (term: Term): string[] =>
      [...variablesOf(term)].flatMap((index) => (parameters[index].hidden ? parameters[index].name : []));
    // Which object a moving pointer is in needs no clause, since its anchor says that.
    const lost = worded
      .filter(({ formula, text }) => text === undefined && hiddenIn(formula).length < variablesOf(formula).size)
      .flatMap(({ formula }) => hiddenIn(formula))
      .filter((name) => !name.endsWith("$target"));
    requireAnnotatable(isOwn ? { ...loop, lost } : loop);
    if (!isOwn) return [[offset, loopEdits(problem.text, c, loop, plainClauses(c, loop))]];
    const isStated = statedAt(problem, predicate);
    const show = (term: Term): string =>
      showInAcsl(withPlainDivision(term, parameters, proofOf(outcome)[predicate]), parameters);
    const clauses = worded
      .filter(({ formula }) => !isStated(formula))
      .filter(({ formula, text }) => text !== undefined || hiddenIn(formula).length === 0)
      .map(({ formula, text }) => text ?? show(formula));
    const variant = outcome.verdict === "safe" ? outcome.variants?.[predicate] : undefined;
    return [[offset, loopEdits(problem.text, c, loop, clauses, variant && show(variant))]];
  });
}

/** The edits for each function that is proved and can be annotated. It is an error only if there is none. */
function editsByContracts(functions: readonly FunctionOutcome[]): Edit[] {
  const byLoop = new Map<number, Edit[]>();
  const written: FunctionOutcome[] = [];
  const refusals: Inexpressible[] = [];
  for (const each of functions) {
    try {
      for (const [offset, edits] of functionEdits(each)) byLoop.set(offset, edits);
      written.push(each);
    } catch (error) {
      if (!(error instanceof Inexpressible)) throw error;
      refusals.push(error);
    }
  }
  const unwritten =
    functions.length - written.length > functions.filter(({ outcome }) => outcome.verdict !== "safe").length;
  if (written.length === 0 || (unwritten && functions.every(({ outcome }) => outcome.verdict === "safe")))
    throw refusals[0];
  const files = written.map(({ problem }) => cProgramOf(problem).c);
  const needsContract = (index: number): boolean =>
    !files[0].functions[index].hasContract && files.some((c) => c.functions[index].called);
  const c = {
    ...files[0],
    functions: files[0].functions.map((info, index) => ({ ...info, called: needsContract(index) })),
  };
  const loops = written.flatMap(({ problem, outcome }) => loopsOf(problem, plainProof(problem, outcome)));
  const proofs = written.map(({ problem, outcome }) => ({ system: problem.system, invariants: proofOf(outcome) }));
  return [...contractEdits(written[0].problem.text, c, { loops, proofs }), ...[...byLoop.values()].flat()];
}

/** The user's C file with the annotations that Frama-C's WP needs. Those that it has stay. */
export function toAnnotatedC(problem: Problem, outcome: Outcome | undefined): string {
  const { text } = problem;
  const { c } = cProgramOf(problem);
  const hidden = hideVerifierSyntax(text, c, "!defined(__FRAMAC__)");
  if (outcome?.functions) return applyEdits(text, [...editsByContracts(outcome.functions), ...hidden]);
  const loops = loopsOf(problem, plainProof(problem, outcome));
  loops.forEach(requireAnnotatable);
  const additions = loopsOf(problem, unstated(problem, outcome));
  const edits = additions.flatMap((loop) => loopEdits(text, c, loop, plainClauses(c, loop)));
  const proofs = [{ system: problem.system, invariants: proofOf(outcome) }];
  return applyEdits(text, [...contractEdits(text, c, { loops, proofs }), ...hidden, ...edits]);
}
