// A file that is verified function by function.
import { type FunctionProblem, InputError, type Position, type Problem, TRUE } from "@dtinv/core";
import type { Approach } from "../contracts/steps.js";
import { conventionalRole } from "../conventions.js";
import { refusalWithSecondReading } from "../crosscheck/index.js";
import type { Lowered } from "../lower/index.js";
import type { CFunction, TypedProgram } from "../typed/program.js";
import { asserts, problemOf } from "./index.js";
import { lowerFunction, type Source } from "./source.js";

/** One function that is verified by itself. */
interface Verified {
  readonly entry: CFunction;
  readonly lowered: Lowered | InputError;
}

const NOTHING_TO_PROVE =
  "the file has nothing to prove: give a function a contract, as in /*@ ensures \\result >= 0; */, or an assertion; or add --checks all";

function promises({ contract }: CFunction): boolean {
  const { ensures = [], assigns = [], cases = [], terminates = [], exits = [], others = [] } = contract ?? {};
  return [ensures, assigns, cases, terminates, exits, others].some(({ length }) => length > 0);
}

/** Whether a file has no `main`, or one of its functions promises something. */
export function isVerifiedByContracts({ functions }: TypedProgram): boolean {
  return !functions.some(({ name }) => name === "main") || functions.some(promises);
}

function attempt(
  { program }: Source,
  entry: CFunction,
  style: Approach["style"],
  extra?: Approach["extra"],
): Lowered | InputError {
  try {
    return lowerFunction(program, entry, { start: "contract", style, extra });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.position ? error : new InputError(error.message, entry.position);
  }
}

/** What the contracts of its callees cannot express, their bodies may. */
function verified(source: Source, entry: CFunction): Verified {
  const modular = attempt(source, entry, "modular");
  const exact = modular instanceof InputError ? attempt(source, entry, "exact") : modular;
  return { entry, lowered: exact instanceof InputError ? modular : exact };
}

/** Each function with a contract, `main`, and each other that has something to prove and that none calls. */
function chosen(source: Source): Verified[] {
  const { functions, rules } = source.program;
  const isOwn = ({ name, linked }: CFunction): boolean => !conventionalRole(name) && (!linked || name === "main");
  const all = functions.filter(isOwn).map((entry) => verified(source, entry));
  const calleesOf = ({ entry, lowered }: Verified): CFunction[] =>
    lowered instanceof InputError ? [] : [...lowered.code.called].filter((callee) => callee !== entry);
  const callers = new Map(all.map(({ entry }) => [entry, [] as CFunction[]]));
  for (const each of all) for (const callee of calleesOf(each)) callers.get(callee)?.push(each.entry);
  // Of some functions that only call each other, each is verified.
  const isCalled = (own: Verified): boolean =>
    (callers.get(own.entry) ?? []).some((caller) => caller.contract || !calleesOf(own).includes(caller));
  const hasGoal = (own: Verified): boolean => {
    const { entry, lowered } = own;
    if (entry.contract) return true;
    if (isCalled(own) && entry.name !== "main") return false;
    // One that cannot be read may hold an assertion.
    return (
      lowered instanceof InputError ||
      rules.checks.size > 0 ||
      asserts(lowered) ||
      calleesOf(own).some(({ contract }) => contract)
    );
  };
  return withLinkedCallees(source, all.filter(hasGoal));
}

/** Some functions, and those of the files that were given beside the verified one whose contracts they rely on. */
function withLinkedCallees(source: Source, own: readonly Verified[]): Verified[] {
  const all = new Map(own.map((each) => [each.entry, each]));
  for (const { lowered } of all.values())
    for (const callee of lowered instanceof InputError ? [] : lowered.code.facts.task.reliesOn)
      if (callee.linked === "given" && !all.has(callee)) all.set(callee, verified(source, callee));
  return [...all.values()];
}

/** Whether following the contracts that a function relies on can lead back to it. */
function reliesOnItself(source: Source, { entry, lowered }: Verified): boolean {
  const calleesOf = (each: Lowered | InputError): CFunction[] =>
    each instanceof InputError ? [] : [...each.code.facts.task.reliesOn];
  const reached = new Set(calleesOf(lowered));
  for (const callee of reached)
    if (callee.origin === "file") for (const next of calleesOf(attempt(source, callee, "modular"))) reached.add(next);
  return reached.has(entry);
}

function functionProblem(source: Source, own: Verified): FunctionProblem {
  const { entry, lowered } = own;
  const { program } = source;
  const heading = { name: entry.name, position: entry.position };
  if (lowered instanceof InputError)
    return { ...heading, problem: refusalWithSecondReading({ program, entry, isByContract: true }, lowered, source) };
  const { theory, facts } = lowered.code;
  const { termination, reliesOn, approach } = facts.task;
  if (termination && reliesOnItself(source, own))
    return {
      ...heading,
      problem: new InputError('"terminates" is not supported on a recursive function', termination.position),
    };
  const callees = [...reliesOn].filter(({ origin }) => origin === "file").map(({ name }) => name);
  const under = (style: Approach["style"], extra?: Approach["extra"]): Problem | undefined => {
    const other = attempt(source, entry, style, extra);
    return other instanceof InputError ? undefined : problemOf(source, other);
  };
  const hasTables = theory.axioms.length > 0;
  return {
    ...heading,
    problem: problemOf(source, lowered),
    termination,
    reliesOn: callees,
    withLemmas: hasTables && program.lemmas.length > 0 ? () => under("modular", "lemmas") : undefined,
    withLoopClauses: () => under(approach.style, "loop clauses"),
    inlined: approach.style === "modular" ? () => under("exact") : undefined,
    hidesFailures: callees.length > 0 || hasTables,
  };
}

/**
 * The problem for a file that is verified by contracts. Its own system is that of its first function, with a query that no
 * proof passes, so that a caller who knows nothing of `functions` cannot take a part for the whole.
 */
export function problemByContracts(source: Source, end: Position): Problem {
  const { entry: name } = source.options;
  const named = source.program.functions.find((each) => each.name === name);
  if (name !== undefined && !named) throw new InputError(`the file defines no function "${name}"`, end);
  const entries = named ? [verified(source, named)] : chosen(source);
  if (entries.length === 0) throw new InputError(NOTHING_TO_PROVE, end);
  const functions = entries.map((each) => functionProblem(source, each));
  const first = functions
    .map(({ problem }) => problem)
    .find((problem): problem is Problem => !(problem instanceof InputError));
  if (!first) throw functions[0].problem;
  const caveats = [{ when: TRUE, reason: "stands for the file's functions, which are verified one by one" }];
  const clauses = [...first.system.clauses, { variables: [], body: [], constraint: TRUE, caveats }];
  return { ...first, system: { ...first.system, clauses }, functions };
}
