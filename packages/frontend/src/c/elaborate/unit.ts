// The first pass over a unit: all that stands at file scope, but for the bodies of functions.
import { InputError } from "@dtinv/core";
import { hasLinkedBody } from "../link/linkage.js";
import type { SourceUnit } from "../link/units.js";
import type { Annotation } from "../parse/acsl/index.js";
import type * as Syntax from "../parse/syntax.js";
import type { FunctionType } from "../typed/types.js";
import { Context } from "./context.js";
import { declareFunction, elaborateDeclaration, parameterNamesOf } from "./declarations.js";
import { elaborateDeclarator, elaborateSpecifiers } from "./declarators.js";
import { File, type Linker } from "./linker.js";
import { completeTentative } from "./permanents.js";
import { elaborateStaticAssertion } from "./records.js";

/** The parameters of a definition. The parser has made sure that they are its last derivation. */
export function parameterListOf({ declarator }: Syntax.FunctionDefinition): Syntax.FunctionDerivation {
  return declarator.derivations.at(-1) as Syntax.FunctionDerivation;
}

function defineFunction(context: Context, syntax: Syntax.FunctionDefinition): void {
  const { specifiers, declarator, position } = syntax;
  const list = parameterListOf(syntax);
  // A call gives an old-style definition its arguments as if it had a prototype.
  const derivations = declarator.derivations.with(-1, { ...list, hasPrototype: true });
  const base = elaborateSpecifiers(context, specifiers);
  const type = elaborateDeclarator(context, base, specifiers, { ...declarator, derivations }) as FunctionType;
  const { file, linker } = context;
  const name = syntax.name.text;
  const known = file.functionNamed(name, position, specifiers.storage === "static");
  // A weak or an inline definition gives way to another file's.
  if (linker.functions.get(name) === known && file.yields(name)) {
    const isSameText = file.source !== undefined && hasLinkedBody(linker.linkage, file.source, name);
    // C leaves open which of the two a call runs.
    if (specifiers.isInline && !isSameText) known.refused ??= "an inline definition beside another is not supported";
    return void declareFunction(context, specifiers, syntax, type);
  }
  if (known.definition) throw new InputError(`the function "${name}" is defined twice`, position);
  known.file = file;
  const symbol = declareFunction(context, specifiers, syntax, type);
  if (file.source?.file !== undefined) symbol.own.linked = file.source.isOptional ? "found" : "given";
  Object.assign(symbol, {
    isDefined: true,
    hasPrototype: list.hasPrototype,
    position,
    sharesDeclaration: false,
  });
  symbol.definition = { syntax, names: context.names, rank: context.rank };
  if (context.file.origin === "library") return;
  // A table may have named it already. The functions are listed in the order of their definitions.
  context.linker.needed.delete(symbol.own);
  context.linker.needed.set(symbol.own, symbol);
}

/** Elaborates an item, and returns the declarator of the function that the comments before it are about. */
function declareItem(
  context: Context,
  item: Exclude<Syntax.Unit["items"][number], Syntax.Comments>,
): Pick<Syntax.InitDeclarator, "name" | "declarator"> | undefined {
  switch (item.kind) {
    case "declaration":
      return elaborateDeclaration(context, item);
    case "definition":
      defineFunction(context, item);
      return item;
    case "staticAssertion":
      return void elaborateStaticAssertion(context, item);
  }
}

/** Adds the declarations of a unit to a program. One of the library has no `source`. */
export function declareUnit(linker: Linker, unit: Syntax.Unit, source?: SourceUnit): File {
  const defined = unit.items.flatMap((item) => (item.kind === "definition" ? item.name.text : []));
  const file = new File(linker, new Set(defined), source);
  const { annotations } = file;
  if (source) linker.files.push(file);
  let comments: readonly Annotation[] = [];
  for (const [rank, item] of unit.items.entries()) {
    if (item.kind === "comments") {
      comments = [...comments, ...item.annotations];
      continue;
    }
    const context = new Context(file, file.names, item.position, rank);
    const subject = declareItem(context, item);
    file.names = context.names;
    if (comments.length === 0) continue;
    if (!subject) annotations.setAside(comments);
    else {
      const parameterNames = parameterNamesOf(context, subject.declarator);
      const isDefinition = item.kind === "definition";
      const { contract } = file.functionNamed(subject.name.text, item.position);
      annotations.attach(
        comments,
        contract,
        { names: file.names, parameterNames, isDefinition },
        file.defined.has(subject.name.text),
      );
    }
    comments = [];
  }
  annotations.setAside([...comments, ...unit.misplaced]);
  completeTentative(linker, file.variables.values());
  return file;
}
