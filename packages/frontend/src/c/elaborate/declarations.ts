// Declarations, at file scope and in blocks.
import { InputError, type Position } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import { type CType, type FunctionType, sizeOf, spellType, type Variable } from "../typed/types.js";
import { alignmentAskedBy, attributeNamed, refusalOfAttributes } from "./attributes.js";
import { functionUsedIn } from "./callees.js";
import type { Context } from "./context.js";
import { elaborateDeclarator, elaborateSpecifiers, realigned, takesNothing } from "./declarators.js";
import { elaborateValue } from "./expression.js";
import { type FunctionSymbol, isBuiltIn } from "./linker.js";
import { declareLocal } from "./locals.js";
import { completeTentative, define, globalNamed, keep } from "./permanents.js";
import { NO_TAG } from "./records.js";
import { attempt, Refusal, refusalOf, refusedType } from "./refusal.js";
import { isLibrary } from "./roles.js";
import { areCompatible, isVariablyModified, qualified, unqualified } from "./types.js";

/** The names that a declarator gives to the parameters of its function. */
export function parameterNamesOf(context: Context, { derivations }: Syntax.Declarator): (string | undefined)[] {
  const last = derivations.at(-1);
  if (last?.kind !== "function" || takesNothing(context, last)) return [];
  return last.parameters.map(({ declarator }) => declarator.name?.text);
}

function requireKind(context: Context, { text, position }: Syntax.InitDeclarator["name"], kind?: string): void {
  const earlier = context.names.own(text);
  if (earlier && earlier.kind !== kind) throw new InputError(`"${text}" is declared twice in one block`, position);
}

/** Whether a type is made from one that nothing covers, and so cannot be compared. */
function isOpaque(type: CType): boolean {
  if (type.kind === "function") return [type.returns, ...(type.parameters ?? [])].some(isOpaque);
  if (type.kind === "array") return isOpaque(type.element);
  return type.kind === "pointer" ? isOpaque(type.target) : refusalOf(type) !== undefined;
}

/** The built-in headers may declare more than gcc's do, so only the user's own declarations have to agree. */
function requireAgreement({ file }: Context, { text, position }: Syntax.InitDeclarator["name"], type: CType): void {
  if (isBuiltIn(position) || isOpaque(type)) return;
  const earlier = file.declaredTypes.get(text);
  if (earlier && !areCompatible(earlier, type))
    throw new InputError(`"${text}" was declared as ${spellType(earlier)} before`, position);
  file.declaredTypes.set(text, type);
}

/** Adds what one declaration says to what is known of a function. */
export function declareFunction(
  context: Context,
  specifiers: Syntax.Specifiers,
  { name, declarator }: Pick<Syntax.InitDeclarator, "name" | "declarator">,
  type: FunctionType,
): FunctionSymbol {
  requireKind(context, name, "function");
  const last = declarator.derivations.at(-1);
  const isOldStyle = last?.kind === "function" && !last.hasPrototype;
  if (!isOldStyle) requireAgreement(context, name, type);
  const symbol = context.file.functionNamed(name.text, specifiers.position, specifiers.storage === "static");
  if (!isBuiltIn(name.position)) functionUsedIn(context, symbol);
  const { file } = context;
  if (type.parameters || !file.functionTypes.has(name.text)) file.functionTypes.set(name.text, type);
  if (!symbol.definition && ((type.parameters && symbol.file === file) || !symbol.type)) {
    symbol.file = file;
    symbol.type = type;
    symbol.hasPrototype = type.parameters !== undefined;
    symbol.parameterNames = parameterNamesOf(context, declarator).map((each) => each ?? "");
  }
  const attributes = [...specifiers.attributes, ...declarator.attributes];
  const has = (attribute: string): boolean => attributeNamed(attributes, attribute) !== undefined;
  symbol.isNoReturn ||= has("noreturn");
  symbol.isPure ||= has("pure") || has("const");
  symbol.isWeak ||= has("weak");
  symbol.refused ??= refusalOfAttributes(attributes);
  if (has("returns_twice")) symbol.refused ??= "a function that returns twice is not supported";
  // glibc's headers give many of its functions a second name, which changes nothing.
  if (has("asm") && !isLibrary(name.text)) symbol.refused ??= "a function with an assembler name is not supported";
  context.bind(name.text, { kind: "function" });
  return symbol;
}

function declareType(context: Context, name: Syntax.InitDeclarator["name"], type: CType): void {
  requireKind(context, name, "typedef");
  if (!context.body) requireAgreement(context, name, type);
  // Generated code can then spell a struct that has no tag.
  if (type.kind === "record" && type.definition.name.endsWith(NO_TAG)) type.definition.name = name.text;
  context.bind(name.text, { kind: "typedef", type });
}

function declarePermanent(
  context: Context,
  { storage }: Syntax.Specifiers,
  syntax: Syntax.InitDeclarator,
  type: CType,
): Variable {
  const { name, initialiser } = syntax;
  const { text, position } = name;
  const { body } = context;
  if (type.kind === "array" && sizeOf(type) === undefined && isVariablyModified(type))
    throw new InputError("expected an integer constant expression", position);
  const isLocal = body !== undefined && storage === "static";
  const variable: Variable = isLocal
    ? { name: text, fullName: text, type, position, storage: "static" }
    : globalNamed(context, name, type, storage === "static");
  context.bind(text, { kind: "variable", variable });
  keep(context, variable, syntax);
  const givesWay = variable.isShared && context.file.yields(text);
  if ((initialiser || storage !== "extern") && !givesWay) define(context, variable, initialiser);
  if (isLocal) {
    body.variables.push(variable);
    completeTentative(context.linker, [variable]);
  }
  return variable;
}

function declareVariable(
  context: Context,
  specifiers: Syntax.Specifiers,
  syntax: Syntax.InitDeclarator,
  declared: CType,
): void {
  const { body } = context;
  const { name, declarator } = syntax;
  const attributes = [...specifiers.attributes, ...declarator.attributes];
  const hasLinkage = !body || specifiers.storage === "extern";
  requireKind(context, name, hasLinkage ? "variable" : undefined);
  if (declared.kind === "void" && specifiers.storage !== "extern")
    throw new InputError(`the variable "${name.text}" cannot be void`, name.position);
  // Another name may then stand for the same object, or a register may.
  const type = attributeNamed(attributes, "asm") ? refusedType('the attribute "asm" is not supported') : declared;
  const variable =
    body && !specifiers.storage
      ? declareLocal(context, body, syntax, type, attributes)
      : declarePermanent(context, specifiers, syntax, type);
  // Another file's declaration of the same name may lack the attribute.
  const isAliased = attributeNamed(attributes, "alias") || attributeNamed(attributes, "asm");
  if (hasLinkage && isAliased) context.linker.refused.set(variable, "a variable with two names is not supported");
  const mayBeMissing = attributeNamed(attributes, "weak") && !context.linker.linkage.definitions.has(name.text);
  if (mayBeMissing && specifiers.storage === "extern" && !syntax.initialiser)
    context.linker.refused.set(variable, "a weak variable that no file defines is not supported");
  const alignment = alignmentAskedBy(context, attributes);
  if (alignment !== undefined) context.linker.alignments.set(variable, alignment);
}

/** The type that `__auto_type` stands for. */
function inferredType(context: Context, { specifiers, declarators: [{ initialiser }] }: Syntax.Declaration): CType {
  if (!initialiser || initialiser.kind === "list") return elaborateSpecifiers(context, specifiers);
  const value = attempt(() => context.unevaluated(() => elaborateValue(context, initialiser)).result);
  return value instanceof Refusal ? refusedType(value.message) : qualified(unqualified(value.type), specifiers);
}

function notePlace({ file }: Context, symbol: FunctionSymbol, position: Position, isShared: boolean): void {
  if (symbol.position || symbol.file !== file || isBuiltIn(position)) return;
  symbol.position = position;
  symbol.sharesDeclaration = isShared;
}

/** Elaborates a declaration, and returns the declarator of the first function that it declares. */
export function elaborateDeclaration(
  context: Context,
  declaration: Syntax.Declaration,
): Syntax.InitDeclarator | undefined {
  const { specifiers, declarators, position } = declaration;
  context.position = position;
  const isInferred = specifiers.base.kind === "inferred" && declarators.length === 1;
  const base = isInferred ? inferredType(context, declaration) : elaborateSpecifiers(context, specifiers);
  let firstFunction: Syntax.InitDeclarator | undefined;
  for (const syntax of declarators) {
    const { name, declarator } = syntax;
    context.position = name.position;
    const type = elaborateDeclarator(context, base, specifiers, declarator);
    const isLocalExtern = context.body !== undefined && specifiers.storage === "extern";
    if (syntax.initialiser && (specifiers.storage === "typedef" || type.kind === "function" || isLocalExtern))
      throw new InputError(`"${name.text}" cannot have an initialiser`, name.position);
    if (specifiers.storage === "typedef")
      declareType(context, name, realigned(context, type, [...specifiers.attributes, ...declarator.attributes]));
    else if (type.kind !== "function") declareVariable(context, specifiers, syntax, type);
    else {
      const symbol = declareFunction(context, specifiers, syntax, type);
      if (!context.body) notePlace(context, symbol, position, declarators.length > 1);
      firstFunction ??= syntax;
    }
  }
  return firstFunction;
}
