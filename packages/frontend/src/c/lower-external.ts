import { and, asInt, FALSE, int, ite, le, lt } from "@dtinv/core";
import { convert, type Operand, unary } from "./arithmetic.js";
import { constantValue, typeOf } from "./constants.js";
import { isChoiceSource, isIntrinsic, namesClaim } from "./conventions.js";
import {
  CHANGES_CONTROL,
  LIBRARY_VARIABLES,
  type LibraryFunction,
  libraryFunction,
  mayWrite,
} from "./library/functions.js";
import { typeNamed } from "./library/typedefs.js";
import { lowerPreconditions } from "./lower-contract.js";
import { ARRAY_BOUNDS, lowerEffects } from "./lower-expression.js";
import { lowerOperands } from "./lower-operands.js";
import { integerOnly, type Lowering, refuse } from "./lowering.js";
import { isLibrary, resultOf } from "./roles.js";
import type { Expression, FunctionSymbol, VariableSymbol } from "./syntax.js";
import { type CType, type DataModel, type IntegerType, rangeOf } from "./types.js";

type Call = Expression & { kind: "call" };
type Range = readonly [bigint, bigint];

function holdsOnlyIntegers(type: CType): boolean {
  return type.kind === "integer" || (type.kind === "array" && holdsOnlyIntegers(type.element));
}

/** Deals with an argument that is no integer. If the callee may write through it, it must lead to nothing that is modelled. */
function passOther(lowering: Lowering, arg: Expression, written: boolean): void {
  const type = typeOf(arg);
  const isNumber = type?.kind === "unsupported" && type.construct === "floating point";
  if (arg.kind === "cast" && constantValue(arg.operand) !== 0n && written && !isNumber)
    passOther(lowering, arg.operand, written);
  else if (arg.kind === "variable" && arg.symbol.type.kind === "array" && holdsOnlyIntegers(arg.symbol.type)) {
    lowering.assumptions.add(ARRAY_BOUNDS);
    if (written) lowering.arrayWrites.push(arg.symbol);
  } else {
    const isLiteral = arg.kind === "unsupported" || arg.kind === "cast";
    if (written && !isNumber && !isLiteral)
      refuse(type?.kind === "unsupported" ? type.construct : "a pointer", arg.position);
    lowerEffects(lowering, arg);
  }
}

/** Evaluates the arguments of a function without a body, and returns those that are integers, each at its index. */
export function passArguments(
  lowering: Lowering,
  args: readonly Expression[],
  isWritten: (index: number) => boolean,
): (Operand | undefined)[] {
  const isInteger = (arg: Expression): boolean => typeOf(arg)?.kind === "integer" || arg.kind === "block";
  for (const [index, arg] of args.entries()) if (!isInteger(arg)) passOther(lowering, arg, isWritten(index));
  // Last to first is gcc's order, which a harness has to match.
  const values = lowerOperands(lowering, args.filter(isInteger).reverse());
  return args.map((arg) => (isInteger(arg) ? values.pop() : undefined));
}

function choose(lowering: Lowering, { callee, position, end }: Call, type: IntegerType, range: Range): Operand {
  const { name } = callee;
  const target = lowering.temporary(type, name);
  lowering.builder.emit({
    kind: "choose",
    target,
    range,
    site: { kind: "call", name, position, end, type: type.name },
  });
  return { term: lowering.builder.term(target), type };
}

function approximateResult(lowering: Lowering, { callee, position }: Call, type: IntegerType, range: Range): Operand {
  const target = lowering.temporary(type, callee.name);
  const reason = `depends on the result of "${callee.name}", which is approximated`;
  lowering.builder.emit({ kind: "approximate", target, range, reason, position });
  return { term: lowering.builder.term(target), type };
}

/** Gives any value to some globals. With `mayKeep`, a run in which they keep theirs is a real one. */
function havoc(
  lowering: Lowering,
  globals: readonly VariableSymbol[],
  mayKeep: boolean,
  { callee, position }: Call,
): void {
  for (const symbol of globals) {
    if (symbol.type.kind !== "integer") continue;
    const target = lowering.slot(symbol);
    lowering.builder.emit({
      kind: "approximate",
      target,
      range: rangeOf(symbol.type),
      usual: mayKeep ? lowering.builder.term(target) : undefined,
      reason: `depends on what "${callee.name}" does to "${symbol.name}"`,
      position,
    });
  }
}

/** The table's entry for a function, unless the file declares it with another result or number of parameters. */
export function entryOf({ name, type }: FunctionSymbol, model: DataModel): LibraryFunction | undefined {
  const entry = libraryFunction(name);
  if (!entry || !type) return entry;
  const [declared, real] = [type.returns, typeNamed(entry.returns, model)];
  const sameResult =
    declared.kind === "integer" && real.kind === "integer"
      ? declared.bits === real.bits && declared.signed === real.signed
      : declared.kind === real.kind;
  const count = entry.parameters.filter((parameter) => parameter !== "...").length;
  return sameResult && (type.parameters?.length ?? count) === count ? entry : undefined;
}

function callLibrary(lowering: Lowering, call: Call): Operand | undefined {
  const { callee, args, position } = call;
  const entry = entryOf(callee, lowering.rules.model);
  const type = resultOf(callee);
  const values = passArguments(lowering, args, (index) => !entry || mayWrite(entry, index));
  lowerPreconditions(lowering, callee, values, position);
  if (!entry || entry.stops === "maybe")
    lowering.builder.caveat(FALSE, `calls "${callee.name}", which may not return`, position);
  const ownVariables = lowering.unit.permanents.filter(({ name, shared }) => shared && LIBRARY_VARIABLES.test(name));
  havoc(lowering, ownVariables, false, call);
  if (type.kind !== "integer") return undefined;
  if (entry?.result === "absolute" && values[0]) {
    const operand = convert(values[0], type);
    const value = asInt(operand.term);
    return { term: ite(lt(value, int(0)), unary("-", operand, lowering.effects(position)).term, value), type };
  }
  return (entry?.result === "input" ? choose : approximateResult)(lowering, call, type, entry?.range ?? rangeOf(type));
}

/** KLEE's `klee_make_symbolic(&x, sizeof x, "x")`, for a whole variable of integer type. */
function makeSymbolic(lowering: Lowering, call: Call): void {
  const [address, size] = call.args;
  const pointer = address?.kind === "cast" ? address.operand : address;
  const subject = pointer?.kind === "address" ? pointer.operand : undefined;
  const symbol = subject?.kind === "variable" ? subject.symbol : undefined;
  const type = symbol?.type;
  if (!symbol || type?.kind !== "integer" || !size || constantValue(size) !== BigInt(Math.ceil(type.bits / 8)))
    refuse("klee_make_symbolic on anything but a whole integer variable", call.position);
  passArguments(lowering, call.args.slice(2), () => false);
  lowering.assign(lowering.slot(symbol), choose(lowering, call, type, rangeOf(type)));
}

function callChoiceSource(lowering: Lowering, call: Call): Operand | undefined {
  const type = resultOf(call.callee);
  const [least, limit] = passArguments(lowering, call.args, () => true);
  if (type.kind !== "integer") return undefined;
  const value = choose(lowering, call, type, rangeOf(type));
  if (call.callee.name === "klee_range") {
    if (!least || !limit) refuse("klee_range without two integer bounds", call.position);
    const [from, to] = [least, limit].map((bound) => asInt(convert(bound, type).term));
    lowering.builder.emit({ kind: "assume", condition: and(le(from, value.term), lt(value.term, to)) });
  }
  return value;
}

function isTest(expression: Expression | undefined): boolean {
  if (expression?.kind === "unary") return expression.operator === "!";
  return expression?.kind === "binary" && /^([<>]=?|[=!]=|&&|\|\|)$/.test(expression.operator);
}

/** A function of another file. It may return anything, and may write any global that it can name. */
function callUnknown(lowering: Lowering, call: Call, used: boolean): Operand | undefined {
  const { callee, args, position, text } = call;
  const { name, contracts } = callee;
  const type = resultOf(callee);
  const declared = callee.type?.parameters ?? [];
  const values = passArguments(lowering, args, () => true).map((value, i) => {
    const parameter = declared[i]?.type;
    return value && parameter?.kind === "integer" ? convert(value, parameter) : value;
  });
  lowerPreconditions(lowering, callee, values, position);
  const clauses = contracts.flatMap((contract) => contract.clauses);
  const has = (keyword: string): boolean => clauses.some((clause) => clause.keyword === keyword);
  if (contracts.length === 0 && (namesClaim(name, used) || (!used && isTest(args[0])))) {
    const why = `calls "${name}", which looks like an assertion or an assumption but has no body`;
    lowering.leaveOpen({ position, text }, why);
    lowering.builder.caveat(FALSE, why, position);
  }
  if (has("ensures") || has("exits"))
    lowering.builder.caveat(FALSE, `may break the contract of "${name}", which is not read`, position);
  const assignsNothing = clauses.some(
    ({ keyword, formula, behaviours }) =>
      keyword === "assigns" && formula[0].text === "\\nothing" && behaviours.length === 0,
  );
  // A contract can name a global that another file could not.
  const reachable = lowering.unit.permanents.filter(
    ({ shared, fullName }) => shared || (has("assigns") && fullName?.startsWith("::")),
  );
  if (!callee.pure && !assignsNothing) havoc(lowering, reachable, true, call);
  lowering.warn(
    callee,
    `"${name}" has no body, so it may return any value and write any global that it can name`,
    position,
  );
  lowering.assumptions.add("The proof assumes that functions without a body call none of this file's.");
  if (type.kind !== "integer") return undefined;
  return (callee.pure ? approximateResult : choose)(lowering, call, type, rangeOf(type));
}

/** Lowers a call of a function that has no body and that no convention makes an assertion or an assumption. */
export function callExternal(lowering: Lowering, call: Call, used: boolean): Operand | undefined {
  const { callee, position } = call;
  const { name } = callee;
  if (CHANGES_CONTROL.test(name)) refuse(`"${name}"`, position);
  if (name === "klee_make_symbolic") return void makeSymbolic(lowering, call);
  if (used) integerOnly(resultOf(callee), position);
  if (isLibrary(callee)) return callLibrary(lowering, call);
  if (isChoiceSource(name) && callee.contracts.length === 0 && !callee.pure) return callChoiceSource(lowering, call);
  if (isIntrinsic(name) && !isChoiceSource(name)) refuse(`the intrinsic "${name}"`, position);
  return callUnknown(lowering, call, used);
}
