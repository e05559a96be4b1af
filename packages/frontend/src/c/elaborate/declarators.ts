// The types that specifiers and declarators spell.
import { InputError, type Position } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import { INT } from "../typed/machine.js";
import { type ArrayType, type CType, type FunctionType, rangeOf, sizeOf, type Variable } from "../typed/types.js";
import { alignmentAskedBy, withAttributes } from "./attributes.js";
import { compare, constant, load, placeOf } from "./build.js";
import { asConstant } from "./constants.js";
import type { Context } from "./context.js";
import { elaborateEnumeration } from "./enumerations.js";
import { elaborateValue } from "./expression.js";
import { elaborateRecord } from "./records.js";
import { attempt, Refusal, refusalOf, refusedType } from "./refusal.js";
import { measured } from "./sizes.js";
import {
  adjusted,
  arrayOf,
  functionType,
  isVariablyModified,
  qualified,
  requireComplete,
  unqualified,
} from "./types.js";
import { asInteger } from "./values.js";

/** Where a declarator stands. In a prototype, a length that is not constant is not evaluated. */
export type Standing = "object" | "prototype" | "parameter";

function typeOfOperand(context: Context, operand: Syntax.Expression | Syntax.TypeName): CType {
  const { statements, result } = measured(context, operand);
  if (isVariablyModified(result.type)) context.emitAll(statements);
  return result.type;
}

function baseType(context: Context, { base, position }: Syntax.Specifiers): CType {
  switch (base.kind) {
    case "keywords":
      return context.names.typeOfKeywords(base.words, position);
    case "typedef": {
      const named = context.names.lookup(base.name);
      if (named?.kind !== "typedef") throw new InputError(`"${base.name}" is not a known type`, position);
      return named.type;
    }
    case "record":
      return elaborateRecord(context, base);
    case "enum":
      return elaborateEnumeration(context, base);
    case "typeof":
      return typeOfOperand(context, base.operand);
    case "inferred":
      throw new InputError("__auto_type needs one variable with an initialiser", position);
  }
}

/** Works out a type. If that meets what nothing covers, each use of the type is refused. */
function orRefused(context: Context, run: () => CType): CType {
  const type = attempt(run);
  if (!(type instanceof Refusal)) return type;
  // It may have been a length that has side effects.
  if (context.body) context.emit({ kind: "refuse", error: type });
  return refusedType(type.message);
}

/** The type that the declarators of a declaration start from. */
export function elaborateSpecifiers(context: Context, specifiers: Syntax.Specifiers): CType {
  const base = orRefused(context, () => baseType(context, specifiers));
  return qualified(base, specifiers);
}

/** A parameter that nothing changes can hold a length itself, so that a contract can read that at the entry. */
function steadyParameter({ body, names }: Context, syntax: Syntax.Expression): Variable | undefined {
  if (syntax.kind !== "name" || !body) return undefined;
  const named = names.lookup(syntax.name);
  const mayChange = body.survey.assigned.has(syntax.name) || body.survey.addressed.has(syntax.name);
  return named?.kind === "variable" && named.variable.storage === "parameter" && !mayChange
    ? named.variable
    : undefined;
}

function lengthOf(context: Context, syntax: Syntax.Expression, standing: Standing): ArrayType["length"] {
  const { position } = syntax;
  const elaborated = context.capture(() => asInteger(context, elaborateValue(context, syntax)));
  const known = asConstant(context, elaborated)?.value;
  if (known !== undefined && known < 0n) throw new InputError("the length of an array cannot be negative", position);
  if (known !== undefined) return known;
  if (standing === "prototype") return context.temporary(elaborated.result.type, position);
  if (!context.body) throw new InputError("expected an integer constant expression", position);
  context.emitAll(elaborated.statements);
  const steady = standing === "parameter" ? steadyParameter(context, syntax) : undefined;
  const holder = steady ?? context.temporary(elaborated.result.type, position);
  const place = placeOf(holder, position);
  if (!steady) context.assign(place, elaborated.result);
  const length = asInteger(context, load(place));
  const isPositive = compare(">", length, constant(length.type, 0n, position), position);
  context.check("bounds", isPositive, "the length of an array is positive");
  return holder;
}

function arrayType(context: Context, element: CType, length: ArrayType["length"], position: Position): CType {
  if (element.kind === "void" || element.kind === "function")
    throw new InputError(`an array cannot hold ${element.kind === "void" ? "void" : "functions"}`, position);
  if (!refusalOf(element)) requireComplete(element, position);
  const type = arrayOf(element, length);
  if ((sizeOf(type) ?? 0n) > rangeOf(context.machine.difference)[1])
    throw new InputError("this array is too large", position);
  return type;
}

/** Whether a list of parameters is `(void)`. */
export function takesNothing({ names }: Context, { parameters }: Syntax.FunctionDerivation): boolean {
  if (parameters.length !== 1) return false;
  const [{ specifiers, declarator }] = parameters;
  if (declarator.name || declarator.derivations.length > 0) return false;
  const { base } = specifiers;
  const named = base.kind === "typedef" ? names.lookup(base.name) : undefined;
  return base.kind === "keywords" ? base.words[0] === "void" : named?.kind === "typedef" && named.type.kind === "void";
}

/** Declares a parameter in the present scope. */
export function declareParameter(
  context: Context,
  { specifiers, declarator }: Syntax.TypeName,
  standing: Standing,
): Variable {
  const last = declarator.derivations.at(-1);
  const array = last?.kind === "array" ? last : undefined;
  const inner = array ? { ...declarator, derivations: declarator.derivations.slice(0, -1) } : declarator;
  const declared = elaborateDeclarator(context, elaborateSpecifiers(context, specifiers), specifiers, inner, standing);
  // The length of the parameter itself says nothing, but gcc evaluates it.
  const { length } = array ?? {};
  if (length && standing === "parameter") context.guarded(context.position, () => elaborateValue(context, length));
  const type = array ? qualified(context.machine.pointerTo(declared), array) : adjusted(context.machine, declared);
  const { text: name = "unnamed", position = specifiers.position } = declarator.name ?? {};
  if (type.kind === "void") throw new InputError("a parameter cannot be void", position);
  const variable: Variable = { name, fullName: name, type, position, storage: "parameter" };
  if (!declarator.name) return variable;
  if (context.names.own(name)) throw new InputError(`two parameters are called "${name}"`, position);
  context.bind(name, { kind: "variable", variable });
  return variable;
}

function signature(
  context: Context,
  returns: CType,
  list: Syntax.FunctionDerivation,
  position: Position,
): FunctionType {
  if (returns.kind === "array" || returns.kind === "function")
    throw new InputError(`a function cannot return ${returns.kind === "array" ? "an array" : "a function"}`, position);
  if (!list.hasPrototype) return functionType(unqualified(returns));
  const declare = (): CType[] => list.parameters.map((each) => declareParameter(context, each, "prototype").type);
  const parameters = takesNothing(context, list) ? [] : context.unevaluated(() => context.nested(declare)).result;
  return functionType(unqualified(returns), parameters, list.isVariadic);
}

function derived(
  context: Context,
  type: CType,
  step: Syntax.Derivation,
  standing: Standing,
  position: Position,
): CType {
  switch (step.kind) {
    case "pointer":
      return qualified(context.machine.pointerTo(type), step);
    case "array":
      return orRefused(context, () => {
        const isOpen = step.isUnspecified && context.temporary(INT, position);
        return arrayType(context, type, isOpen || (step.length && lengthOf(context, step.length, standing)), position);
      });
    case "function":
      return signature(context, type, step, position);
  }
}

/** The type that a declarator declares. Emits what sets its variable lengths. */
export function elaborateDeclarator(
  context: Context,
  base: CType,
  specifiers: Syntax.Specifiers,
  { derivations, attributes, position }: Syntax.Declarator,
  standing: Standing = "object",
): CType {
  let type = base;
  for (const step of derivations) type = derived(context, type, step, standing, position);
  return withAttributes(context, type, [...specifiers.attributes, ...attributes]);
}

/** The type of a typedef or a type name, on which `aligned` can also lower the alignment. */
export function realigned(context: Context, type: CType, attributes: readonly Syntax.Attribute[]): CType {
  const alignment = alignmentAskedBy(context, attributes);
  return alignment === undefined ? type : { ...type, alignment };
}

export function elaborateTypeName(context: Context, { specifiers, declarator }: Syntax.TypeName): CType {
  const type = elaborateDeclarator(context, elaborateSpecifiers(context, specifiers), specifiers, declarator);
  return realigned(context, type, [...specifiers.attributes, ...declarator.attributes]);
}
