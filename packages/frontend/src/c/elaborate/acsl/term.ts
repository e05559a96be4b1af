// Gives a formula its types, and resolves its names and labels.

import { InputError, type Position } from "@dtinv/core";
import { type Formula, type Of, orError } from "../../parse/acsl/index.js";
import { wrap } from "../../typed/arithmetic.js";
import { BOOLEAN, type LogicType, type Term } from "../../typed/logic.js";
import { printLogicType } from "../../typed/print-logic.js";
import { sizeOf } from "../../typed/types.js";
import { elaborateMember, elaborateSubscript, type Spans } from "./access.js";
import { elaborateBuiltIn } from "./builtins.js";
import { elaborateChain, elaborateMembership } from "./comparisons.js";
import { binding, type Context, fail, stateOf } from "./context.js";
import { elaborateApplication, elaborateName } from "./identifiers.js";
import { elaborateBinary, elaborateCast, elaborateConditional, elaborateUnary } from "./operators.js";
import { elaborateBinders, elaborateType, hasValues } from "./types.js";
import { asBoolean, asInteger, integer, joined } from "./values.js";

function elaborateAt(context: Context, { operand, label, position }: Of<"at">): Term {
  const state = stateOf(context, label);
  const term = elaborateValue({ ...context, state }, operand);
  return { kind: "at", type: term.type, operand: term, state, position };
}

function elaborateQuantifier(context: Context, { binder, variables: declared, body, position }: Of<"binder">): Term {
  if (binder === "\\lambda") fail("ACSL's \\lambda is supported only in \\sum, \\product and \\numof", position);
  const variables = elaborateBinders(context, declared);
  const formula = elaborateFormula(binding(context, variables), body);
  return { kind: "quantifier", type: BOOLEAN, quantifier: binder, variables, body: formula, position };
}

function elaborateConnective(context: Context, formula: Of<"connective">): Term {
  const { operator, position } = formula;
  if (operator !== "&&" && operator !== "||") {
    const left = elaborateFormula(context, formula.left);
    return {
      kind: "connective",
      type: BOOLEAN,
      operator,
      left,
      right: elaborateFormula(context, formula.right),
      position,
    };
  }
  // A generated invariant may have thousands of these in a row.
  const later: Formula[] = [];
  let first: Formula = formula;
  for (; first.kind === "connective" && first.operator === operator; first = first.left) later.push(first.right);
  const operands = [first, ...later.reverse()].map((operand) => elaborateFormula(context, operand));
  return joined(operator, operands, position);
}

function elaborateLet(context: Context, syntax: Of<"let">): Term {
  const value = elaborateValue(context, syntax.value);
  const variable = { name: syntax.name, type: value.type };
  const body = elaborateValue(binding(context, [variable]), syntax.body);
  return { kind: "let", type: body.type, variable, value, body, position: syntax.position };
}

function sizeTerm(type: LogicType, position: Position): Term {
  const size = type.kind === "unbounded" || type.kind === "boolean" ? undefined : sizeOf(type);
  const name = printLogicType(type);
  if (size === undefined) fail(`"${name}" has no constant size`, position);
  // A struct may have no name under which a formula can find it.
  return integer(size, position, type.kind === "integer" ? `sizeof(${name})` : undefined);
}

function elaborateNode(context: Context, formula: Formula, spans: Spans): Term {
  const { position } = formula;
  switch (formula.kind) {
    case "integer": {
      // Only a character has a text, and whether it can be negative depends on the file.
      const value = formula.text ? wrap(formula.value, context.machine.char) : formula.value;
      return integer(value, position, formula.text);
    }
    case "name":
      return elaborateName(context, formula);
    case "call":
      return formula.name.startsWith("\\")
        ? elaborateBuiltIn(context, formula)
        : elaborateApplication(context, formula);
    case "at":
      return elaborateAt(context, formula);
    case "unary":
      return elaborateUnary(context, formula, spans);
    case "binary":
      return elaborateBinary(context, formula, spans);
    case "connective":
      return elaborateConnective(context, formula);
    case "chain":
      return elaborateChain(context, formula);
    case "in":
      return elaborateMembership(context, formula);
    case "conditional":
      return elaborateConditional(context, formula);
    case "subscript":
      return elaborateSubscript(context, formula, spans);
    case "member":
      return elaborateMember(context, formula, spans);
    case "cast":
      return elaborateCast(context, formula, spans);
    case "sizeOfType":
      return sizeTerm(elaborateType(context, formula.type), position);
    case "sizeOfTerm":
      return sizeTerm(elaborateTerm(context, formula.operand).type, position);
    case "binder":
      return elaborateQuantifier(context, formula);
    case "let":
      return elaborateLet(context, formula);
    case "range":
    case "set":
      return fail(`a ${formula.kind} is not supported here`, position);
    case "malformed":
      throw formula.error;
  }
}

/** A term of any type. It may be an object whose value no formula can use. */
export function elaborateTerm(context: Context, formula: Formula, spans?: Spans): Term {
  return context.depth.within(formula.position, () => elaborateNode(context, formula, spans));
}

/** A term whose value is used. */
export function elaborateValue(context: Context, formula: Formula, spans?: Spans): Term {
  const term = elaborateTerm(context, formula, spans);
  return hasValues(term.type) ? term : fail("a formula cannot use a value of this type", term.position);
}

export function elaborateInteger(context: Context, formula: Formula): Term {
  return asInteger(elaborateValue(context, formula));
}

export function elaborateFormula(context: Context, formula: Formula): Term {
  return asBoolean(elaborateValue(context, formula));
}

/** The term of a whole clause or body, which is `unreadable` if the input is at fault. */
export function orUnreadable(type: LogicType, position: Position, elaborate: () => Term): Term {
  const outcome = orError(elaborate);
  return outcome instanceof InputError ? { kind: "unreadable", type, error: outcome, position } : outcome;
}
