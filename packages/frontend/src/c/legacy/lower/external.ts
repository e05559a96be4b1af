import { and, asInt, FALSE, int, ite, le, lt } from "@dtinv/core";
import { isChoiceSource, isIntrinsic, namesClaim } from "../../conventions.js";
import {
  CHANGES_CONTROL,
  LIBRARY_VARIABLES,
  type LibraryFunction,
  libraryFunction,
  mayWrite,
} from "../../library/functions.js";
import { convert, type Operand, unary } from "../arithmetic.js";
import { constantValue } from "../constants.js";
import { typeNamed } from "../library-types.js";
import { isLibrary, resultOf } from "../roles.js";
import { type Expression, type FunctionSymbol, isInert } from "../syntax.js";
import { type CType, type DataModel, type IntegerType, innermost, rangeOf } from "../types.js";
import { typeOf, valueTypeOf } from "../typing.js";
import { load } from "./access.js";
import { lowerPreconditions } from "./contract.js";
import { requireUsable } from "./convert.js";
import { lowerEffects } from "./expression.js";
import { type Lowering, refuse } from "./lowering.js";
import { modelOf } from "./models.js";
import { lowerOperands } from "./operands.js";
import { foreignPointer, havoc, isWritable, letEscape, objectsIn, reachableFrom } from "./outside.js";
import type { Region } from "./regions.js";
import { isInteger, pointerInto, type Value } from "./values.js";

type Call = Expression & { kind: "call" };
type Range = readonly [bigint, bigint];

/** Evaluates the arguments of a function without a body. One that is only read, and is no integer, may be left without a value. */
export function passArguments(
  lowering: Lowering,
  args: readonly Expression[],
  isWritten: (index: number) => boolean,
): (Value | undefined)[] {
  const isNeeded = (arg: Expression, index: number): boolean =>
    !isInert(arg) &&
    arg.kind !== "string" &&
    (isWritten(index) ||
      (arg.kind !== "variable" && typeOf(arg)?.kind !== "void") ||
      (arg.kind === "variable" && arg.symbol.type.kind === "integer"));
  for (const [index, arg] of args.entries()) if (!isNeeded(arg, index)) lowerEffects(lowering, arg);
  // Last to first is gcc's order, which a harness has to match.
  const values = lowerOperands(lowering, args.filter(isNeeded).reverse());
  return args.map((arg, index) => (isNeeded(arg, index) ? values.pop() : undefined));
}

/** The result of a call that can really be any value in a range. */
export function choose(lowering: Lowering, { callee, position, end }: Call, type: IntegerType, range: Range): Operand {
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

/** Gives any value to some objects. With `mayKeep`, a run in which they keep theirs is a real one. */
function havocAll(lowering: Lowering, objects: Iterable<Region>, mayKeep: boolean, { callee, position }: Call): void {
  const reason = (name: string): string => `depends on what "${callee.name}" does to "${name}"`;
  for (const object of objects) if (isWritable(object)) havoc(lowering, object, { reason, position, mayKeep });
}

/** The result of a call, if it is no integer. Nothing is known of it. */
function otherResult(lowering: Lowering, call: Call, used: boolean): Value | undefined {
  const { callee, position } = call;
  const type = resultOf(callee);
  const reason = `depends on the result of "${callee.name}", which is approximated`;
  if (!used || type.kind === "void") return undefined;
  if (type.kind === "pointer") return { ...foreignPointer(lowering, reason, position), type };
  const object = lowering.scratch(type, call, callee.name);
  havoc(lowering, object, { reason: () => reason, position });
  return load(lowering, pointerInto(object), position);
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

const LIBRARY_MEMORY = "The proof assumes that the library's functions stay within the objects that they are given.";

function isStream(arg: Expression): boolean {
  return valueTypeOf(arg)?.name === "struct _IO_FILE *";
}

/** Whether an argument follows a format of `printf`'s that has no `%n`, so that it is only read. */
function onlyPrints({ callee, args }: Call, index: number): boolean {
  const formats = /printf$/.test(callee.name) ? args.slice(0, index).filter((arg) => arg.kind === "string") : [];
  const [format] = formats.map(({ bytes }) => String.fromCharCode(...bytes.map((byte) => Number(byte & 127n))));
  return format !== undefined && !/%[^a-gi-km-pr-yA-KM-Z%]*n/.test(format);
}

function callLibrary(lowering: Lowering, call: Call, used: boolean): Value | undefined {
  const { callee, args, position } = call;
  const entry = entryOf(callee, lowering.rules.model);
  const type = resultOf(callee);
  const isWritten = (index: number): boolean => !entry || mayWrite(entry, index);
  const values = passArguments(lowering, args, isWritten);
  lowerPreconditions(lowering, callee, values, position);
  if (!entry || entry.stops === "maybe")
    lowering.builder.caveat(FALSE, `calls "${callee.name}", which may not return`, position);
  const written = values.flatMap((value, index) =>
    value && isWritten(index) && !onlyPrints(call, index) ? objectsIn(value, position) : [],
  );
  const ownVariables = lowering.unit.permanents.filter(({ name, shared }) => shared && LIBRARY_VARIABLES.test(name));
  havocAll(
    lowering,
    [...reachableFrom(written), ...ownVariables.map((symbol) => lowering.objectOf(symbol))],
    false,
    call,
  );
  if (args.some((arg) => arg.kind !== "string" && valueTypeOf(arg)?.kind === "pointer" && !isStream(arg)))
    lowering.assumptions.add(LIBRARY_MEMORY);
  if (type.kind !== "integer") return otherResult(lowering, call, used);
  if (entry?.result === "absolute" && values[0] && isInteger(values[0])) {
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

function callChoiceSource(lowering: Lowering, call: Call, used: boolean): Value | undefined {
  const type = resultOf(call.callee);
  const values = passArguments(lowering, call.args, () => true);
  const [least, limit] = values.map((value) => (value && isInteger(value) ? value : undefined));
  havocAll(
    lowering,
    reachableFrom(values.flatMap((value) => (value ? objectsIn(value, call.position) : []))),
    true,
    call,
  );
  if (type.kind !== "integer") return otherResult(lowering, call, used);
  const value = choose(lowering, call, type, rangeOf(type));
  if (call.callee.name === "klee_range") {
    if (!least || !limit) refuse("klee_range without two integer bounds", call.position);
    const [from, to] = [least, limit].map((bound) => asInt(convert(bound, type).term));
    lowering.builder.emit({ kind: "assume", condition: and(le(from, value.term), lt(value.term, to)) });
  }
  return value;
}

function holdsPointers(type: CType): boolean {
  const inner = innermost(type);
  return (
    inner.kind === "pointer" ||
    ((inner.kind === "struct" || inner.kind === "union") &&
      (inner.members ?? []).some((member) => holdsPointers(member.type)))
  );
}

function isTest(expression: Expression | undefined): boolean {
  if (expression?.kind === "unary") return expression.operator === "!";
  return expression?.kind === "binary" && /^([<>]=?|[=!]=|&&|\|\|)$/.test(expression.operator);
}

/** A function of another file. It may return anything, and may write any global that it can name. */
function callUnknown(lowering: Lowering, call: Call, used: boolean): Value | undefined {
  const { callee, args, position, text } = call;
  const { name, contracts } = callee;
  const type = resultOf(callee);
  const declared = callee.type?.parameters ?? [];
  const values = passArguments(lowering, args, () => true).map((value, i) => {
    const parameter = declared[i]?.type;
    return value && isInteger(value) && parameter?.kind === "integer" ? convert(value, parameter) : value;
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
  if (!callee.pure && !assignsNothing) {
    for (const value of values) if (value) letEscape(lowering, value, position);
    // A global that the file never uses matters only if it can lead to one that it does.
    const relevant = reachable.filter(
      (symbol) => lowering.isUsed(symbol) || (symbol.initialiser && holdsPointers(symbol.type)),
    );
    const objects = reachableFrom([
      ...relevant.map((symbol) => lowering.objectOf(symbol)),
      ...lowering.knowledge.escaped,
    ]);
    havocAll(
      lowering,
      [...objects].filter((object) => object.origin.kind === "heap" || lowering.isAlive(object)),
      true,
      call,
    );
  }
  lowering.warn(
    callee,
    `"${name}" has no body, so it may return any value and write any global that it can name`,
    position,
  );
  lowering.assumptions.add("The proof assumes that functions without a body call none of this file's.");
  if (type.kind !== "integer") return otherResult(lowering, call, used);
  return (callee.pure ? approximateResult : choose)(lowering, call, type, rangeOf(type));
}

/** Lowers a call of a function that has no body and that no convention makes an assertion or an assumption. */
export function callExternal(lowering: Lowering, call: Call, used: boolean, isIndirect: boolean): Value | undefined {
  const { callee, position } = call;
  const { name } = callee;
  if (CHANGES_CONTROL.test(name)) refuse(`"${name}"`, position);
  if (name === "klee_make_symbolic") return void makeSymbolic(lowering, call);
  if (used) requireUsable(resultOf(callee), position);
  if (isIndirect && resultOf(callee).kind !== "integer" && resultOf(callee).kind !== "void")
    refuse(`calling "${name}" through a pointer`, position);
  const model = entryOf(callee, lowering.rules.model) && callee.contracts.length === 0 ? modelOf(call) : undefined;
  if (model) return model(lowering, call, used);
  if (isLibrary(callee)) return callLibrary(lowering, call, used);
  if (isChoiceSource(name) && callee.contracts.length === 0 && !callee.pure)
    return callChoiceSource(lowering, call, used);
  if (isIntrinsic(name) && !isChoiceSource(name)) refuse(`the intrinsic "${name}"`, position);
  return callUnknown(lowering, call, used);
}
