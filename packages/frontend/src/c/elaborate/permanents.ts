// Variables that exist for the whole run: globals, static locals, and compound literals outside any function.
import { InputError, type Position } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import type { Expression } from "../typed/program.js";
import { type CType, isCharacter, sizeOf, spellType, type Variable } from "../typed/types.js";
import { placeOf } from "./build.js";
import { isStatic, knownCells, refolded } from "./constants.js";
import type { Context } from "./context.js";
import { completedType, type Entry, elaborateInitialiser, entriesOf, type Filling } from "./initialisers.js";
import { type Cell, type File, isBuiltIn, type Linker } from "./linker.js";
import { isZero, partAt } from "./locals.js";
import { attempt, Refusal, refusalOf } from "./refusal.js";
import { areCompatible, arrayOf, isComplete, requireComplete, withoutQualifiers } from "./types.js";
import { isExpression, isObject, storeValue } from "./values.js";

function cellsOf(linker: Linker, { path, value: { statements, result } }: Entry): Cell[] {
  const scalar: Expression | undefined = isExpression(result) ? refolded(linker, result) : undefined;
  const cells = scalar ? [{ path: [], value: scalar }] : isObject(result) && knownCells(linker, result);
  if (statements.length > 0 || !cells || !cells.every(({ value }) => isStatic(value)))
    throw new InputError("the initialiser of a global must be constant", result.position);
  return cells.map((cell) => ({ path: [...path, ...cell.path], value: cell.value }));
}

/** gcc makes a variable large enough for the values of its flexible member. */
function withFlexibleMember(linker: Linker, variable: Variable, { type, parts }: Filling): void {
  if (type.kind !== "record" || !type.definition.layout) return;
  const { definition } = type;
  const { layout } = type.definition;
  const last = layout.members.at(-1);
  const part = last?.type.kind === "array" && last.type.length === undefined ? parts.get(last) : undefined;
  if (!part) return;
  const size = layout.size + (sizeOf(completedType(part)) ?? 0n);
  linker.declaredTypes.set(variable, type);
  variable.type = { ...type, definition: { ...definition, layout: { ...layout, size } } };
}

/** Gives a permanent the contents of its initialiser. */
export function initialisePermanent(context: Context, variable: Variable, syntax: Syntax.Initialiser): void {
  const { linker, isConstant: wasConstant } = context;
  const count = context.named.length;
  context.isConstant = true;
  try {
    const filling = elaborateInitialiser(context, variable.type, syntax);
    const cells = entriesOf(filling).flatMap((entry) => cellsOf(linker, entry));
    variable.type = completedType(filling);
    const place = placeOf(variable, variable.position);
    const stores = context.capture(() => {
      for (const { path, value } of cells)
        if (!isZero(value)) storeValue(context, partAt(context, place, path), value, true);
    });
    withFlexibleMember(linker, variable, filling);
    linker.contents.set(variable, cells);
    linker.permanents.set(variable, stores.statements);
    linker.namedByData.set(variable, context.named.slice(count));
  } finally {
    context.isConstant = wasConstant;
  }
}

/** Defines a permanent. If its initialiser meets what nothing covers, each use of it is refused. */
export function define(context: Context, variable: Variable, initialiser: Syntax.Initialiser | undefined): void {
  const { linker } = context;
  if (!initialiser) return void linker.permanents.set(variable, linker.permanents.get(variable) ?? []);
  if (linker.contents.has(variable)) throw new InputError(`"${variable.name}" is defined twice`, initialiser.position);
  const outcome = attempt(() => initialisePermanent(context, variable, initialiser));
  if (!(outcome instanceof Refusal)) return;
  // What holds its address already would reach it without its name.
  if ([...linker.namedByData.values()].some((named) => named.includes(variable))) throw outcome;
  linker.refused.set(variable, outcome.message);
}

/** Whether two declarations can be of one variable. gcc's own headers disagree on the sign of `char`. */
function agree(left: CType, right: CType): boolean {
  return areCompatible(withoutQualifiers(left), withoutQualifiers(right)) || (isCharacter(left) && isCharacter(right));
}

/** Notes the type that a unit gives to a variable of another. Once the defining unit comes, the variable has that one's. */
function redeclare({ file, linker }: Context, variable: Variable, home: File, type: CType, position: Position): void {
  file.variables.set(variable.name, variable);
  if (linker.linkage.definitions.get(variable.name)?.unit !== file.source) {
    const earlier = file.variableTypes.get(variable);
    if (!earlier || !isComplete(earlier)) file.variableTypes.set(variable, type);
    return;
  }
  home.variableTypes.set(variable, variable.type);
  linker.homes.set(variable, file);
  Object.assign(variable, { type, position });
}

/** The variable with linkage that a declaration names, which is new if no unit has it. */
export function globalNamed(
  context: Context,
  { text: name, position }: Syntax.InitDeclarator["name"],
  type: CType,
  isStatic: boolean,
): Variable {
  const { file, linker } = context;
  const linked = isStatic ? undefined : linker.variables.get(name);
  // The library shares only a variable that the user's code has with the same type, such as `errno`.
  const isForeign = file.origin === "library" && linked && !agree(linked.type, type);
  const earlier = file.variables.get(name) ?? (isForeign ? undefined : linked);
  const home = earlier && file.origin === "file" ? linker.homes.get(earlier) : undefined;
  if (earlier && home && home !== file) {
    redeclare(context, earlier, home, type, position);
    return earlier;
  }
  const variable: Variable = earlier ?? {
    name,
    fullName: `::${linker.uniqueName(name, file)}`,
    type,
    position,
    storage: "global",
    isShared: !isStatic,
  };
  if (refusalOf(type)) variable.type = type;
  else if (!refusalOf(variable.type) && !agree(linker.declaredTypes.get(variable) ?? variable.type, type))
    throw new InputError(`"${name}" was declared as ${spellType(variable.type)} before`, position);
  if (!isComplete(variable.type) && !refusalOf(variable.type)) variable.type = type;
  file.variables.set(name, variable);
  if (earlier) return variable;
  if (!isStatic && !linked) linker.variables.set(name, variable);
  if (!isStatic && file.origin === "file") linker.homes.set(variable, file);
  if (file.origin === "file") linker.byFullName.set(variable.fullName, variable);
  linker.permanents.set(variable, undefined);
  return variable;
}

/** Notes a permanent that an annotation may name: one of the user's own, or `errno`. */
export function keep({ file, linker }: Context, variable: Variable, { name }: Syntax.InitDeclarator): void {
  if (file.origin === "file" && (!isBuiltIn(name.position) || name.text === "errno")) linker.kept.add(variable);
}

/** Completes the types of the variables that a unit defines without an initialiser. */
export function completeTentative(linker: Linker, variables: Iterable<Variable>): void {
  for (const variable of variables) {
    const { type, position } = variable;
    if (!linker.permanents.get(variable) || refusalOf(type) || linker.refused.has(variable)) continue;
    if (type.kind === "array" && type.length === undefined) variable.type = arrayOf(type.element, 1n);
    requireComplete(variable.type, position);
  }
}
