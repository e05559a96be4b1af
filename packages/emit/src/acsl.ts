import {
  all,
  type Candidate,
  conjuncts,
  describeLine,
  type FunctionInfo,
  type FunctionOutcome,
  type OtherFile,
  type Outcome,
  type Problem,
  type Term,
  TRUE,
  variablesOf,
} from "@dtinv/core";
import { contractEdits, type Proved } from "./contracts.js";
import { withPlainDivision } from "./division.js";
import { applyEdits, type Edit, hideVerifierSyntax } from "./edits.js";
import { Inexpressible } from "./errors.js";
import { showInAcsl } from "./function-contract.js";
import { loopEdits, statedAt } from "./loop-edits.js";
import { invariantsByLoop, type LoopInvariant } from "./loops.js";
import { cProgramOf, proofOf } from "./needs.js";
import { asVerified, unitsOf, viewOf } from "./other-files.js";
import { keyOfPlace } from "./places.js";
import { wordedClauses } from "./wording.js";

function requireAnnotatable({ site: { position, form }, lost }: LoopInvariant): void {
  const where = `the loop at ${describeLine(position)}`;
  if (position.file?.startsWith("<")) throw new Inexpressible(`${where} is in one of the system's headers`);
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
function plainClauses(problem: Problem, { formula, variables, site }: LoopInvariant): string[] {
  const { c } = viewOf(problem, site.position.file);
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

/** The edits for the loops of one function that is verified by itself, by each loop's place. */
function functionEdits({ name, problem, outcome }: FunctionOutcome): [string, Edit[]][] {
  const { c } = cProgramOf(problem);
  const { predicates } = problem.system;
  return loopsOf(problem, unstated(problem, outcome)).flatMap((loop): [string, Edit[]][] => {
    const place = keyOfPlace(loop.site.position);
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
    if (!isOwn) return [[place, loopEdits(problem, loop, plainClauses(problem, loop))]];
    const isStated = statedAt(problem, predicate);
    const show = (term: Term): string =>
      showInAcsl(withPlainDivision(term, parameters, proofOf(outcome)[predicate]), parameters);
    const clauses = worded
      .filter(({ formula }) => !isStated(formula))
      .filter(({ formula, text }) => text !== undefined || hiddenIn(formula).length === 0)
      .map(({ formula, text }) => text ?? show(formula));
    const variant = outcome.verdict === "safe" ? outcome.variants?.[predicate] : undefined;
    return [[place, loopEdits(problem, loop, clauses, variant && show(variant))]];
  });
}

/** For each file that is compiled, the contracts of its functions, and what hides a verifier's syntax in it. */
function unitEdits(problem: Problem, functions: readonly FunctionInfo[], proved: Proved): Edit[] {
  // Each file has a copy of a header's static function, and all of them get that header's loop clauses.
  const keyOf = ({ name, spelling = name, position, defined }: FunctionInfo): string =>
    defined && position ? `${spelling} ${keyOfPlace(position)}` : name;
  const called = new Set(functions.filter((info) => info.called).map(keyOf));
  const withCopies = functions.map((info) => ({ ...info, called: called.has(keyOf(info)) }));
  return unitsOf(cProgramOf(problem).c).flatMap((file) => {
    const { text, c: whole } = viewOf(problem, file);
    const c = asVerified(whole, file, withCopies);
    const edits = [...contractEdits(text, c, proved), ...hideVerifierSyntax(text, c, "!defined(__FRAMAC__)")];
    return edits.map((edit) => ({ ...edit, file }));
  });
}

/** The edits for each function that is proved and can be annotated. It is an error only if there is none. */
function editsByContracts(functions: readonly FunctionOutcome[]): Edit[] {
  const byLoop = new Map<string, Edit[]>();
  const written: FunctionOutcome[] = [];
  const refusals: Inexpressible[] = [];
  for (const each of functions) {
    try {
      for (const [place, edits] of functionEdits(each)) byLoop.set(place, edits);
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
  const infos = files[0].functions.map((info, index) => ({ ...info, called: needsContract(index) }));
  const loops = written.flatMap(({ problem, outcome }) => loopsOf(problem, plainProof(problem, outcome)));
  const proofs = written.map(({ problem, outcome }) => ({ system: problem.system, invariants: proofOf(outcome) }));
  return [...unitEdits(written[0].problem, infos, { loops, proofs }), ...[...byLoop.values()].flat()];
}

function editsOf(problem: Problem, outcome: Outcome | undefined): Edit[] {
  const { c } = cProgramOf(problem);
  if (outcome?.functions) return editsByContracts(outcome.functions);
  const loops = loopsOf(problem, plainProof(problem, outcome));
  loops.forEach(requireAnnotatable);
  const additions = loopsOf(problem, unstated(problem, outcome));
  const edits = additions.flatMap((loop) => loopEdits(problem, loop, plainClauses(problem, loop)));
  const proofs = [{ system: problem.system, invariants: proofOf(outcome) }];
  return [...unitEdits(problem, c.functions, { loops, proofs }), ...edits];
}

/** One of the user's files, with the annotations that it needs. */
export interface AnnotatedFile {
  /** Its name in positions. Absent for the verified file. */
  readonly file?: string;
  readonly text: string;
  readonly isChanged: boolean;
  /** Whether it is compiled by itself, and not included. */
  readonly isCompiled: boolean;
}

/**
 * All the user's files of a C program, the verified one first, with the annotations that Frama-C's WP needs. Those that
 * they have stay. Throws `Inexpressible`.
 */
export function toAnnotatedFiles(problem: Problem, outcome: Outcome | undefined): AnnotatedFile[] {
  const { others = new Map<string, OtherFile>() } = cProgramOf(problem).c;
  const byFile = new Map<string | undefined, Edit[]>();
  for (const edit of editsOf(problem, outcome)) if (!byFile.get(edit.file)?.push(edit)) byFile.set(edit.file, [edit]);
  const annotated = (file: string | undefined, source: string, isCompiled: boolean): AnnotatedFile => {
    const text = applyEdits(source, byFile.get(file) ?? []);
    return { ...(file !== undefined && { file }), text, isChanged: text !== source, isCompiled };
  };
  const rest = [...others].map(([file, { text, unit }]) => annotated(file, text, unit !== undefined));
  return [annotated(undefined, problem.text, true), ...rest];
}

/** The verified file with its annotations, if no other needs any. */
export function toAnnotatedC(problem: Problem, outcome: Outcome | undefined): string {
  const [own, ...others] = toAnnotatedFiles(problem, outcome);
  const changed = others.find(({ isChanged }) => isChanged);
  const kind = changed?.isCompiled ? "a linked" : "an included";
  if (changed)
    throw new Inexpressible(`some annotations belong in ${kind} file, ${changed.file}; give a folder, as in -o out/`);
  return own.text;
}
