import {
  type Assertion,
  all,
  type CFile,
  conjuncts,
  type FunctionInfo,
  type Head,
  hasArrays,
  InputError,
  isQuantified,
  not,
  type Predicate,
  type Problem,
  type Program,
  type Term,
  uniqueNames,
  variablesOf,
  type Wording,
} from "@dtinv/core";
import { type FormulaScope, readFormula, withName } from "../../formula.js";
import { type Meaning, meaningOfVariable } from "../../meaning.js";
import { allStatements, NO_ASSERTION } from "../../program/builder.js";
import { atHead, programToHorn } from "../../program/clauses.js";
import { type Token, tokenize } from "../../tokens.js";
import type { COptions, Preprocessor } from "../preprocess/preprocess.js";
import { formulaScope } from "./annotations/scope.js";
import { PlaceThing } from "./annotations/things.js";
import { assumptionsOf, describeEntry } from "./contracts/describe.js";
import { definitionsAt, guessesAt } from "./contracts/guesses.js";
import { entryOf } from "./lower/external.js";
import type { Lowering } from "./lower/lowering.js";
import { summarise } from "./lower/summary.js";
import type { Lowered } from "./lower/unit.js";
import { pointerInto } from "./lower/values.js";
import { isLibrary, resultOf, roleOf } from "./roles.js";
import type { TypedFile } from "./second-reading.js";
import type { FunctionSymbol, Unit } from "./syntax.js";

/** Whether a program asserts anything of the file's own. */
export function asserts({ lowering, body }: Lowered): boolean {
  const isOwn = ({ kind }: Assertion): boolean => kind === undefined || kind === "annotation" || kind === "label";
  const statements = [...body, ...lowering.procedures.flatMap((procedure) => procedure.body)];
  return allStatements(statements).some((each) => each.kind === "assert" && isOwn(each.assertion));
}

function describe(symbol: FunctionSymbol, { rules, called }: Lowering): FunctionInfo {
  const { name, type, position, definition, contracts } = symbol;
  return {
    called: called.has(symbol),
    name,
    role: roleOf(symbol, rules.property),
    returns: resultOf(symbol).name,
    parameters: type?.parameters?.map((each) => ({ type: each.type.name, name: each.token?.text ?? "" })),
    position,
    defined: definition !== undefined,
    firstStatement: definition?.firstStatement,
    contract: contracts.at(-1)?.span,
    contractEnd: symbol.contractEnd,
    sharesDeclaration: symbol.sharesDeclaration,
    hasContract: contracts.length > 0,
    range: definition ? undefined : entryOf(symbol, rules.model)?.range,
    standard: !definition && isLibrary(symbol),
  };
}

/** A full name, such as `main::i@7`, as one token of the same length. */
function asOneToken(text: string): string {
  return text.replace(/[\w$]*::[\w$]+(@\d+)?/g, (name) => name.replace(/[:@]/g, "$"));
}

/** What names mean at a loop head, once the lowering is over. */
function scopeAt(lowering: Lowering, head: Head): FormulaScope {
  const { frame, bindings, moments, result } = lowering.scopes.get(head) ?? {};
  lowering.frame = frame;
  const scope = formulaScope(lowering, bindings, (label) =>
    label === "Here" ? lowering.memory.now : moments?.get(label),
  );
  return result ? withName(scope, "\\result", new PlaceThing(lowering, pointerInto(result))) : scope;
}

/** Reads a user's formula at a loop head. A hidden variable answers to its full name, and also to its own, numbered. */
function readAtHead(
  lowering: Lowering,
  program: Program,
  { parameters }: Predicate,
  predicate: number,
  tokens: readonly Token[],
): Term {
  const { head, variables } = program.heads[predicate];
  const ownNames = uniqueNames(variables.map((index) => program.variables[index].name));
  const scope = scopeAt(lowering, head);
  const lookup = (name: string): Meaning | undefined => {
    const byFullName = parameters.findIndex((parameter) => asOneToken(parameter.name) === name);
    const index = variables[byFullName >= 0 ? byFullName : ownNames.indexOf(name)];
    return scope.lookup(name) ?? (index === undefined ? undefined : meaningOfVariable(index, program.variables[index]));
  };
  const formula = readFormula(tokens, { ...scope, lookup, alwaysChains: false });
  const missing = [...variablesOf(formula)].find((index) => !variables.includes(index));
  if (missing !== undefined)
    throw new InputError(`"${program.variables[missing].name}" has no value at this loop`, tokens[0].position);
  return atHead(program, predicate, formula);
}

/** A file after parsing. */
export interface ParsedFile {
  readonly text: string;
  readonly options: COptions;
  readonly preprocessor: Preprocessor;
  readonly unit: Unit;
  readonly typed: TypedFile;
}

/** The guesses at a loop that can be read there. Each claim that has a quantifier is tried negated too. */
function readGuesses(lowering: Lowering, program: Program, predicate: number): Wording[] {
  const { head, variables } = program.heads[predicate];
  const texts = [...definitionsAt(program, head), ...guessesAt(lowering, head)];
  const scope = scopeAt(lowering, head);
  return texts.flatMap((text) => {
    try {
      const own = readFormula(text, scope);
      const used = [...variablesOf(own)];
      if (used.length === 0 || !used.every((index) => variables.includes(index))) return [];
      const formula = atHead(program, predicate, own);
      const negation = { formula: not(formula), text: /^\w/.test(text) ? `!${text}` : `!(${text})` };
      return [
        { formula, text },
        ...(isQuantified([formula]) && /^(\\exists|\\forall|\w+[({].*\)$)/.test(text) ? [negation] : []),
      ];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}

/** The file's own loop invariants, as far as they speak of what each loop has. */
function annotationsOf({ annotations }: Lowering, program: Program): Wording[][] {
  return program.heads.map(({ head, variables }, predicate) =>
    (annotations.get(head) ?? []).map((wording) => {
      const parts = conjuncts(wording.formula).filter((part) =>
        [...variablesOf(part)].every((each) => variables.includes(each)),
      );
      return { ...wording, formula: atHead(program, predicate, all(parts)) };
    }),
  );
}

/** The problem for a lowered function. */
export function problemOf(file: ParsedFile, lowered: Lowered): Problem {
  return file.typed.withReading(loweredProblem(file, lowered), lowered.lowering);
}

function loweredProblem({ text, options, preprocessor, unit }: ParsedFile, { lowering, body }: Lowered): Problem {
  const { system, program } = programToHorn(lowering.builder.variables, body, lowering.procedures);
  const { rules, entry } = lowering;
  const { checks } = rules;
  lowering.logic.isClosed = true;
  const c: CFile = {
    dataModel: rules.model,
    property: rules.property,
    checks: options.checks,
    functions: [...unit.functions.values()].map((symbol) => describe(symbol, lowering)),
    headers: preprocessor.headers,
    writes: lowering.writes,
    annotations: [...unit.loopAnnotations.values()].flat(),
    loopAnnotations: unit.loopAnnotations,
    cbmcKeywords: unit.cbmcKeywords,
    loopClauses: unit.loopClauses,
    unnamedWrites: lowering.unnamedWrites,
    entry: entry && describeEntry(lowering, entry),
    summary: (name) => summarise(unit.functions.get(name) as FunctionSymbol, unit, rules),
  };
  const annotations = lowering.annotations.size > 0 ? annotationsOf(lowering, program) : undefined;
  const hasGoal = asserts({ lowering, body }) || checks.size > 0 || (entry?.clauses.length ?? 0) > 0;
  let guesses: Wording[][] | undefined;
  return {
    language: "c",
    text,
    system,
    program: { ...program, c },
    warnings: [...unit.warnings, ...lowering.warnings.values(), ...(hasGoal ? [] : [NO_ASSERTION])],
    assumptions: [
      ...(checks.has("overflow") ? [] : ["The proof assumes no signed overflow."]),
      ...lowering.assumptions,
      ...(entry ? assumptionsOf(entry) : []),
    ],
    hints: annotations?.map((own) => all(own.map(({ formula }) => formula))),
    annotations,
    guesses:
      entry?.isModular && hasArrays(system) && lowering.procedures.length === 0
        ? () => {
            guesses ??= program.heads.map((_, i) => [
              ...(annotations?.[i] ?? []),
              ...readGuesses(lowering, program, i),
            ]);
            return guesses;
          }
        : undefined,
    parseFormula: (formula, predicate) => {
      const tokens = preprocessor.macros.expand(tokenize(asOneToken(formula)));
      return readAtHead(lowering, program, system.predicates[predicate], predicate, tokens);
    },
  };
}
