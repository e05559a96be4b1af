import {
  type Assertion,
  all,
  type CFile,
  type Check,
  conjuncts,
  type FunctionInfo,
  InputError,
  type Predicate,
  type Problem,
  type Program,
  type Statement,
  type Term,
  TRUE,
  uniqueNames,
  variablesOf,
} from "@dtinv/core";
import { type Meaning, meaningOfVariable, readFormula } from "../formula.js";
import { allStatements, NO_ASSERTION } from "../program/builder.js";
import { atHead, programToHorn } from "../program/clauses.js";
import { type Token, tokenize } from "../tokens.js";
import { formulaScope } from "./annotations/scope.js";
import { entryOf } from "./lower/external.js";
import type { Lowering } from "./lower/lowering.js";
import { summarise } from "./lower/summary.js";
import { lowerUnit } from "./lower/unit.js";
import { Parser } from "./parse/parser.js";
import { type COptions, Preprocessor } from "./preprocess/preprocess.js";
import { isLibrary, resultOf, roleOf } from "./roles.js";
import type { FunctionSymbol } from "./syntax.js";

/** Whether some statements assert anything of the file's own. */
function asserts(statements: readonly Statement[]): boolean {
  const isOwn = ({ kind }: Assertion): boolean => kind === undefined || kind === "annotation" || kind === "label";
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
    range: definition ? undefined : entryOf(symbol, rules.model)?.range,
    standard: !definition && isLibrary(symbol),
  };
}

/** A full name, such as `main::i@7`, as one token of the same length. */
function asOneToken(text: string): string {
  return text.replace(/[\w$]*::[\w$]+(@\d+)?/g, (name) => name.replace(/[:@]/g, "$"));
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
  const { frame, bindings } = lowering.scopes.get(head) ?? {};
  const ownNames = uniqueNames(variables.map((index) => program.variables[index].name));
  const scope = formulaScope(lowering, bindings);
  const lookup = (name: string): Meaning | undefined => {
    const byFullName = parameters.findIndex((parameter) => asOneToken(parameter.name) === name);
    const index = variables[byFullName >= 0 ? byFullName : ownNames.indexOf(name)];
    return scope.lookup(name) ?? (index === undefined ? undefined : meaningOfVariable(index, program.variables[index]));
  };
  lowering.frame = frame;
  const formula = readFormula(tokens, { ...scope, lookup, alwaysChains: false });
  const missing = [...variablesOf(formula)].find((index) => !variables.includes(index));
  if (missing !== undefined)
    throw new InputError(`"${program.variables[missing].name}" has no value at this loop`, tokens[0].position);
  return atHead(program, predicate, formula);
}

/** Reads a C file. */
export function parseC(text: string, options: COptions): Problem {
  const { dataModel: model = "LP64", property } = options;
  const preprocessor = new Preprocessor(model, options);
  const tokens = preprocessor.run(text);
  const unit = Parser.unit(tokens, model, {
    included: preprocessor.systemHeaders,
    withholds: (name) => preprocessor.withholds(name),
  });
  const main = unit.functions.get("main");
  if (!main?.definition)
    throw new InputError('the file defines no function "main"', tokens[tokens.length - 1].position);

  const checks = new Set<Check>([
    ...(options.checks ?? []),
    ...(property?.kind === "no-overflow" ? (["overflow"] as const) : []),
  ]);
  const first = lowerUnit(unit, { model, property, checks, errorLabelFails: false }, main);
  // In a file with no other kind of assertion, the label ERROR is the mark of failure whatever follows it.
  const { lowering, body } = asserts(first.body)
    ? first
    : lowerUnit(unit, { model, property, checks, errorLabelFails: true }, main);
  const { system, program } = programToHorn(lowering.builder.variables, body);
  const { hints, rules } = lowering;
  const c: CFile = {
    dataModel: model,
    property,
    checks: options.checks,
    functions: [...unit.functions.values()].map((symbol) => describe(symbol, lowering)),
    headers: preprocessor.headers,
    writes: lowering.writes,
    annotations: [...unit.loopAnnotations.values()].flat(),
    loopAnnotations: unit.loopAnnotations,
    summary: (name) => summarise(unit.functions.get(name) as FunctionSymbol, unit, rules),
  };
  return {
    language: "c",
    text,
    system,
    program: { ...program, c },
    warnings: [
      ...unit.warnings,
      ...lowering.warnings.values(),
      ...(asserts(body) || checks.size > 0 ? [] : [NO_ASSERTION]),
    ],
    assumptions: [
      ...(checks.has("overflow") ? [] : ["The proof assumes no signed overflow."]),
      ...lowering.assumptions,
    ],
    hints:
      hints.size > 0
        ? program.heads.map(({ head, variables }, index) =>
            atHead(
              program,
              index,
              all(
                conjuncts(hints.get(head) ?? TRUE).filter((part) =>
                  [...variablesOf(part)].every((each) => variables.includes(each)),
                ),
              ),
            ),
          )
        : undefined,
    parseFormula: (formula, predicate) => {
      const tokens = preprocessor.macros.expand(tokenize(asOneToken(formula)));
      return readAtHead(lowering, program, system.predicates[predicate], predicate, tokens);
    },
  };
}
