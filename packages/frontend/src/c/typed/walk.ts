// The parts of the typed program's nodes, for the passes that look at all of one kind.
import type { Expression, Place, Statement } from "./program.js";

/** Tells a place from an expression. */
export function isPlace(node: Expression | Place): node is Place {
  return node.kind === "variable" || node.kind === "target" || node.kind === "member" || node.kind === "element";
}

/** The lists of statements that stand directly in a statement. */
export function blocksOf(statement: Statement): readonly (readonly Statement[])[] {
  if (statement.kind === "if") return [statement.whenTrue, statement.whenFalse];
  if (statement.kind === "loop") return [statement.body];
  return statement.kind === "unordered" ? statement.parts : [];
}

/** Each statement of a list, followed by all that are nested in it. The bodies of callees are not entered. */
export function allStatements(statements: readonly Statement[]): Statement[] {
  const found: Statement[] = [];
  const visit = (statement: Statement): void => {
    found.push(statement);
    for (const block of blocksOf(statement)) block.forEach(visit);
  };
  statements.forEach(visit);
  return found;
}

/** The expressions and the places that stand directly in a statement. A `result` is a variable, and so is neither. */
export function partsOf(statement: Statement): readonly (Expression | Place)[] {
  switch (statement.kind) {
    case "assign":
      return [statement.place, statement.value];
    case "copy":
      return [statement.to, statement.from, statement.size];
    case "fill":
      return [statement.to, statement.byte, statement.size];
    case "scramble":
      return [statement.to, statement.size];
    case "allocate":
      return [statement.size];
    case "free":
    case "measure":
      return [statement.pointer];
    case "approximate":
      return statement.usual ? [statement.usual] : [];
    case "outside":
      return statement.pointers;
    case "call":
      return [statement.callee, ...statement.args];
    case "assume":
    case "assert":
    case "check":
    case "if":
      return [statement.condition];
    case "declare":
    case "release":
    case "choose":
    case "unordered":
    case "claim":
    case "doubt":
    case "note":
    case "exit":
    case "loop":
    case "label":
    case "goto":
    case "mark":
    case "refuse":
      return [];
  }
}

/** The expressions that stand directly in a statement: not those inside its places or its nested statements. */
export function expressionsOf(statement: Statement): Expression[] {
  return partsOf(statement).filter((part): part is Expression => !isPlace(part));
}

/** The places that stand directly in a statement: those that it writes, the source of a copy, and records that it passes. */
export function placesOf(statement: Statement): Place[] {
  return partsOf(statement).filter(isPlace);
}

/** The expressions and the places that stand directly in one, from left to right. */
export function operandsOf(node: Expression | Place): readonly (Expression | Place)[] {
  switch (node.kind) {
    case "constant":
    case "function":
    case "variable":
      return [];
    case "load":
    case "address":
      return [node.place];
    case "unary":
    case "convert":
      return [node.operand];
    case "arithmetic":
    case "compare":
    case "logical":
    case "distance":
      return [node.left, node.right];
    case "conditional":
      return [node.condition, node.whenTrue, node.whenFalse];
    case "move":
      return [node.pointer, node.count];
    case "target":
      return [node.pointer];
    case "member":
      return [node.record];
    case "element":
      return [node.array, node.index];
  }
}
