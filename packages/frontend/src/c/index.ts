import {
  type CFile,
  type FunctionInfo,
  InputError,
  int,
  type Predicate,
  type Problem,
  type Statement,
  type Term,
  TRUE,
  uniqueNames,
  variable,
} from "@dtinv/core";
import { readFormula } from "../formula.js";
import { allStatements, NO_ASSERTION } from "../program/builder.js";
import { atHead, programToHorn } from "../program/clauses.js";
import { tokenize } from "../tokens.js";
import { convert } from "./arithmetic.js";
import { inline } from "./lower-call.js";
import { leaveUnchecked, uncheckedClaims } from "./lower-contract.js";
import { lowerValue } from "./lower-expression.js";
import { entryOf } from "./lower-external.js";
import { Lowering } from "./lowering.js";
import { Parser } from "./parser.js";
import { type COptions, Preprocessor } from "./preprocess.js";
import { isLibrary, resultOf, roleOf } from "./roles.js";
import { summarise } from "./summary.js";
import type { FunctionSymbol, VariableSymbol } from "./syntax.js";
import { type IntegerType, rangeOf } from "./types.js";

/** Emits the initialisation of the globals, and then `main`. */
function lowerUnit(lowering: Lowering, main: FunctionSymbol): Statement[] {
  const { entry, parameters } = main.definition as NonNullable<FunctionSymbol["definition"]>;
  const choose = (symbol: VariableSymbol, type: IntegerType, kind: "extern" | "parameter"): void => {
    const { name, position } = symbol;
    const [least, greatest] = rangeOf(type);
    const counts = kind === "parameter" && parameters[1]?.type.kind === "unsupported";
    const site = { kind, name, position, end: kind === "parameter" ? entry : undefined, type: type.name };
    lowering.builder.emit({
      kind: "choose",
      target: lowering.slot(symbol),
      range: [counts ? 0n : least, greatest],
      site,
    });
  };
  return lowering.builder.statementsOf(() => {
    for (const clause of uncheckedClaims(lowering)) leaveUnchecked(lowering, clause);
    for (const symbol of lowering.unit.permanents) {
      const { type, initialiser } = symbol;
      if (type.kind !== "integer") continue;
      if (symbol.external) choose(symbol, type, "extern");
      else
        lowering.assign(
          lowering.slot(symbol),
          initialiser ? convert(lowerValue(lowering, initialiser), type) : { term: int(0), type },
        );
    }
    inline(lowering, main, entry, () => {
      for (const symbol of parameters) if (symbol.type.kind === "integer") choose(symbol, symbol.type, "parameter");
    });
  });
}

function asserts(statements: readonly Statement[]): boolean {
  return allStatements(statements).some(({ kind }) => kind === "assert");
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

/** The parameter of a loop's predicate that a formula means by a name. A hidden one also answers to its own name, numbered. */
function parameterOf({ parameters }: Predicate, ownNames: readonly string[], name: string): Term | undefined {
  const byFullName = parameters.findIndex((parameter) => asOneToken(parameter.name) === name);
  const index = byFullName >= 0 ? byFullName : uniqueNames(ownNames).indexOf(name);
  return index < 0 ? undefined : variable(index, parameters[index].sort);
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

  let lowering = new Lowering(unit, { model, property, errorLabelFails: false });
  let body = lowerUnit(lowering, main);
  // In a file with no other kind of assertion, the label ERROR is the mark of failure whatever follows it.
  if (!asserts(body)) {
    lowering = new Lowering(unit, { model, property, errorLabelFails: true });
    body = lowerUnit(lowering, main);
  }
  const { system, program } = programToHorn(lowering.builder.variables, body);
  const { hints, rules } = lowering;
  const c: CFile = {
    dataModel: model,
    property,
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
    warnings: [...unit.warnings, ...lowering.warnings.values(), ...(asserts(body) ? [] : [NO_ASSERTION])],
    assumptions: [
      ...(lowering.checksOverflow ? [] : ["The proof assumes no signed overflow."]),
      ...lowering.assumptions,
    ],
    hints:
      hints.size > 0
        ? program.heads.map(({ head }, index) => atHead(program, index, hints.get(head) ?? TRUE))
        : undefined,
    parseFormula: (formula, predicate) => {
      const { head, variables } = program.heads[predicate];
      const ownNames = variables.map((index) => program.variables[index].name);
      const lookup = (name: string): Term | undefined =>
        parameterOf(system.predicates[predicate], ownNames, name) ?? lowering.enumerators.get(head)?.(name);
      return readFormula(preprocessor.macros.expand(tokenize(asOneToken(formula))), { lookup, octal: true });
    },
  };
}
