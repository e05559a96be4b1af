import { type CFile, type FunctionInfo, InputError, int, type Problem, type Statement, TRUE } from "@dtinv/core";
import { readFormula } from "../formula.js";
import { NO_ASSERTION } from "../program/builder.js";
import { atHead, parameterNamed, programToHorn } from "../program/clauses.js";
import { tokenize } from "../tokens.js";
import { convert } from "./arithmetic.js";
import { isLibrary, returnTypeOf, roleOf } from "./library.js";
import { inline } from "./lower-call.js";
import { lowerValue } from "./lower-expression.js";
import { Lowering } from "./lowering.js";
import { Parser } from "./parser.js";
import { type COptions, Preprocessor } from "./preprocess.js";
import { summarise } from "./summary.js";
import type { FunctionSymbol, Unit, VariableSymbol } from "./syntax.js";
import { type DataModel, type IntegerType, rangeOf } from "./types.js";

const WHOLE_OPERANDS =
  "The proof assumes that operands and arguments are evaluated one at a time, from left to right or from right to left.";

/** Emits the initialisation of the globals, and then `main`. */
function lowerUnit(lowering: Lowering, unit: Unit, main: FunctionSymbol): Statement[] {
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
    for (const symbol of unit.permanents) {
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
  return statements.some(
    (each) =>
      each.kind === "assert" ||
      (each.kind === "loop"
        ? asserts(each.body)
        : each.kind === "if" && (asserts(each.whenTrue) || asserts(each.whenFalse))),
  );
}

function describe(symbol: FunctionSymbol, model: DataModel, called: boolean): FunctionInfo {
  return {
    called,
    name: symbol.name,
    role: roleOf(symbol),
    returns: returnTypeOf(symbol, model).name,
    parameters: symbol.type?.parameters?.map(({ type, token }) => ({ type: type.name, name: token?.text ?? "" })),
    position: symbol.position,
    defined: symbol.definition !== undefined,
    standard: !symbol.definition && isLibrary(symbol),
  };
}

/** Reads a C file. */
export function parseC(text: string, options: COptions): Problem {
  const model = options.dataModel ?? "LP64";
  const preprocessor = new Preprocessor(model, options);
  const tokens = preprocessor.run(text);
  const unit = Parser.unit(tokens, model);
  const main = unit.functions.get("main");
  if (!main?.definition)
    throw new InputError('the file defines no function "main"', tokens[tokens.length - 1].position);

  let lowering = new Lowering(model, false);
  let body = lowerUnit(lowering, unit, main);
  // In a file with no other kind of assertion, the label ERROR is the mark of failure whatever follows it.
  if (!asserts(body)) {
    lowering = new Lowering(model, true);
    body = lowerUnit(lowering, unit, main);
  }
  const { system, program } = programToHorn(lowering.builder.variables, body);
  const { hints, errorLabelFails, called } = lowering;
  const c: CFile = {
    dataModel: model,
    functions: [...unit.functions.values()].map((symbol) => describe(symbol, model, called.has(symbol))),
    headers: preprocessor.headers,
    writes: lowering.writes,
    annotations: unit.annotations,
    summary: (name) => summarise(unit.functions.get(name) as FunctionSymbol, model, errorLabelFails),
  };
  return {
    language: "c",
    text,
    system,
    program: { ...program, c },
    warnings: [...unit.warnings, ...lowering.warnings.values(), ...(asserts(body) ? [] : [NO_ASSERTION])],
    assumptions: [
      "The proof assumes no signed overflow.",
      ...(lowering.usesArrays ? ["The proof assumes that array indices stay within bounds."] : []),
      ...(lowering.dependsOnOrder ? [WHOLE_OPERANDS] : []),
    ],
    hints:
      hints.size > 0
        ? program.heads.map(({ head }, index) => atHead(program, index, hints.get(head) ?? TRUE))
        : undefined,
    parseFormula: (formula, predicate) => {
      const { head } = program.heads[predicate];
      const lookup = (name: string) =>
        parameterNamed(system.predicates[predicate], name) ?? lowering.enumerators.get(head)?.(name);
      return readFormula(preprocessor.macros.expand(tokenize(formula)), { lookup, octal: true });
    },
  };
}
