import { type FunctionProblem, InputError, type Position, type Problem, TRUE } from "@dtinv/core";
import { conventionalRole } from "../../conventions.js";
import type { Rules } from "../lower/lowering.js";
import { type Lowered, lowerUnit } from "../lower/unit.js";
import { asserts, type ParsedFile, problemOf } from "../problem.js";
import type { FunctionSymbol, Unit } from "../syntax.js";
import { Plan } from "./plan.js";

/** One function that is verified by itself. */
interface Verified {
  readonly symbol: FunctionSymbol;
  readonly lowered: Lowered | InputError;
}

const NOTHING_TO_PROVE =
  "the file has nothing to prove: give a function a contract, as in /*@ ensures \\result >= 0; */, or an assertion; or add --checks all";

/** Whether a file is verified function by function: it has no `main`, or one of its functions promises something. */
export function isVerifiedByContracts({ functions }: Unit): boolean {
  const promises = ({ definition, contracts }: FunctionSymbol): boolean =>
    definition !== undefined &&
    contracts.some(({ clauses }) => clauses.some(({ keyword }) => !/^(requires|assumes)$/.test(keyword)));
  return !functions.get("main")?.definition || [...functions.values()].some(promises);
}

function attempt({ unit }: ParsedFile, rules: Rules, symbol: FunctionSymbol, plan: Plan): Lowered | InputError {
  try {
    return lowerUnit(unit, rules, symbol, plan);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.position ? error : new InputError(error.message, symbol.position);
  }
}

/** What the contracts of its callees cannot express, their bodies may. */
function lower(file: ParsedFile, rules: Rules, symbol: FunctionSymbol): Verified {
  const modular = attempt(file, rules, symbol, new Plan(true));
  const inlined = modular instanceof InputError ? attempt(file, rules, symbol, new Plan(false)) : modular;
  return { symbol, lowered: inlined instanceof InputError ? modular : inlined };
}

/** Each function with a contract, `main`, and each other that has something to prove and that none calls. */
function chosen(file: ParsedFile, rules: Rules): Verified[] {
  const defined = [...file.unit.functions.values()].filter(
    ({ name, definition }) => definition && !conventionalRole(name),
  );
  const all = defined.map((symbol) => lower(file, rules, symbol));
  const called = new Set(
    all.flatMap(({ lowered }) => (lowered instanceof InputError ? [] : [...lowered.lowering.called])),
  );
  const hasGoal = ({ symbol, lowered }: Verified): boolean => {
    if (symbol.contracts.length > 0) return true;
    if (called.has(symbol)) return false;
    // One that cannot be read may hold an assertion.
    return (
      lowered instanceof InputError ||
      rules.checks.size > 0 ||
      asserts(lowered) ||
      [...lowered.lowering.called].some(({ contracts }) => contracts.length > 0)
    );
  };
  return all
    .filter(hasGoal)
    .sort((a, b) => (a.symbol.definition?.entry.offset ?? 0) - (b.symbol.definition?.entry.offset ?? 0));
}

/** Whether following the contracts that a function relies on can lead back to it. */
function reliesOnItself(file: ParsedFile, rules: Rules, { symbol, lowered }: Verified): boolean {
  const calleesOf = (each: Lowered | InputError): FunctionSymbol[] =>
    each instanceof InputError ? [] : [...(each.lowering.entry?.reliesOn ?? [])];
  const reached = new Set(calleesOf(lowered));
  for (const callee of reached)
    if (callee.definition)
      for (const next of calleesOf(attempt(file, rules, callee, new Plan(true)))) reached.add(next);
  return reached.has(symbol);
}

function functionProblem(file: ParsedFile, rules: Rules, verified: Verified): FunctionProblem {
  const { symbol, lowered } = verified;
  const heading = { name: symbol.name, position: symbol.position as Position };
  if (lowered instanceof InputError) return { ...heading, problem: file.typed.refusal(lowered, symbol.name, true) };
  const { entry, logic } = lowered.lowering;
  const { reliesOn = [], isModular } = entry ?? {};
  const termination = entry?.ending.termination;
  if (termination && reliesOnItself(file, rules, verified))
    return {
      ...heading,
      problem: new InputError('"terminates" is not supported on a recursive function', termination.position),
    };
  const callees = [...reliesOn].filter(({ definition }) => definition).map(({ name }) => name);
  const under = (plan: Plan): Problem | undefined => {
    const other = attempt(file, rules, symbol, plan);
    return other instanceof InputError ? undefined : problemOf(file, other);
  };
  const mayNeedLemmas = logic.axioms.length > 0 && file.unit.lemmas.length > 0;
  return {
    ...heading,
    problem: problemOf(file, lowered),
    termination,
    reliesOn: callees,
    withLemmas: mayNeedLemmas ? () => under(new Plan(true, "lemmas")) : undefined,
    withLoopClauses: () => under(new Plan(isModular === true, "loop clauses")),
    inlined: isModular ? () => under(new Plan(false)) : undefined,
    hidesFailures: callees.length > 0 || logic.axioms.length > 0,
  };
}

/**
 * The problem for a file that is verified by contracts. Its own system is that of its first function, with a query that no
 * proof passes, so that a caller who knows nothing of `functions` cannot take a part for the whole.
 */
export function problemByContracts(file: ParsedFile, rules: Rules, end: Position): Problem {
  const { entry } = file.options;
  const named = entry === undefined ? undefined : file.unit.functions.get(entry);
  if (entry !== undefined && !named?.definition) throw new InputError(`the file defines no function "${entry}"`, end);
  const verified = named ? [lower(file, rules, named)] : chosen(file, rules);
  if (verified.length === 0) throw new InputError(NOTHING_TO_PROVE, end);
  const functions = verified.map((each) => functionProblem(file, rules, each));
  const first = functions
    .map(({ problem }) => problem)
    .find((problem): problem is Problem => !(problem instanceof InputError));
  if (!first) throw functions[0].problem;
  const caveats = [{ when: TRUE, reason: "stands for the file's functions, which are verified one by one" }];
  const clauses = [...first.system.clauses, { variables: [], body: [], constraint: TRUE, caveats }];
  return { ...first, system: { ...first.system, clauses }, functions };
}
