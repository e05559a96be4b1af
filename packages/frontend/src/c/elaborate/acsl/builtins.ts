// ACSL's own functions and predicates.
import type { Of } from "../../parse/acsl/index.js";
import { BOOLEAN, INTEGER, type State, type Term } from "../../typed/logic.js";
import { CHAR } from "../../typed/machine.js";
import { binding, type Context, fail, stateOf } from "./context.js";
import { elaborateTargets } from "./locations.js";
import { elaborateFormula, elaborateInteger, elaborateValue } from "./term.js";
import { elaborateBinders } from "./types.js";
import { decayed, isPointer } from "./values.js";

type Call = Of<"call">;

function requireShape({ name, labels, args, position }: Call, count: number, mostLabels = 0): void {
  if (args.length !== count) fail(`ACSL's ${name} is not supported with ${args.length} argument(s)`, position);
  if (labels.length > mostLabels) fail(`ACSL's ${name} is not supported with ${labels.length} label(s)`, position);
}

function integerArguments(context: Context, call: Call, count: number): Term[] {
  requireShape(call, count);
  return call.args.map((arg) => elaborateInteger(context, arg));
}

function labelOf(context: Context, { labels: [label] }: Call): State | undefined {
  return label && stateOf(context, label);
}

function fold(context: Context, call: Call, operator: "\\sum" | "\\product" | "\\numof"): Term {
  requireShape(call, 3);
  const { args, position } = call;
  const [first, last] = args.slice(0, 2).map((end) => elaborateInteger(context, end));
  const lambda = args[2];
  const expected = `ACSL's ${operator} needs "\\lambda integer k; ..." here`;
  if (lambda.kind !== "binder" || lambda.binder !== "\\lambda") fail(expected, lambda.position);
  const [declared, ...others] = elaborateBinders(context, lambda.variables);
  if (others.length > 0 || (declared.type.kind !== "unbounded" && declared.type.kind !== "integer"))
    fail(expected, lambda.position);
  // It takes each value between the ends, which no type of C's is sure to hold.
  const variable = { name: declared.name, type: INTEGER };
  const body = (operator === "\\numof" ? elaborateFormula : elaborateInteger)(
    binding(context, [variable]),
    lambda.body,
  );
  return { kind: "fold", type: INTEGER, operator, first, last, variable, body, position };
}

function block(context: Context, call: Call, operator: "\\base_addr" | "\\offset" | "\\block_length"): Term {
  requireShape(call, 1, 1);
  const { machine } = context;
  const { args, position } = call;
  const pointer = decayed(machine, elaborateValue(context, args[0]));
  if (!isPointer(pointer)) fail(`ACSL's ${operator} needs a pointer`, position);
  const type = operator === "\\base_addr" ? machine.pointerTo(CHAR) : INTEGER;
  return { kind: "block", type, operator, pointer, state: labelOf(context, call), position };
}

export function elaborateBuiltIn(context: Context, call: Call): Term {
  const { name, args, position } = call;
  switch (name) {
    case "\\abs":
      return { kind: "unary", type: INTEGER, operator: name, operand: integerArguments(context, call, 1)[0], position };
    case "\\min":
    case "\\max": {
      const [left, right] = integerArguments(context, call, 2);
      return { kind: "arithmetic", type: INTEGER, operator: name, left, right, position };
    }
    case "\\sum":
    case "\\product":
    case "\\numof":
      return fold(context, call, name);
    case "\\valid":
    case "\\valid_read": {
      requireShape(call, Math.max(args.length, 1), 1);
      const locations = args.flatMap((arg) => elaborateTargets(context, arg, call));
      const state = labelOf(context, call);
      return { kind: "valid", type: BOOLEAN, locations, isWritable: name === "\\valid", state, position };
    }
    case "\\separated":
      // Whether two objects overlap is the same in all states, so a label changes nothing.
      requireShape(call, Math.max(args.length, 1), 1);
      return {
        kind: "separated",
        type: BOOLEAN,
        sets: args.map((arg) => elaborateTargets(context, arg, call)),
        position,
      };
    case "\\base_addr":
    case "\\offset":
    case "\\block_length":
      return block(context, call, name);
    default:
      return fail(`ACSL's ${name} is not supported`, position);
  }
}
