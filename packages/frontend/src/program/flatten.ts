import {
  FALSE,
  type Head,
  not,
  type Position,
  type Procedure,
  type Statement,
  type Term,
  TRUE,
  variablesOf,
} from "@dtinv/core";
import { termsReadBy } from "./builder.js";

/** A statement without nesting. Every jump that goes backwards lands on a `head`. */
export type Instruction =
  | Exclude<Statement, { kind: "if" | "loop" | "label" | "goto" }>
  | { readonly kind: "jump"; readonly when: Term; target: number; readonly position?: Position }
  /** `variables` are set for the entry or the exit of a procedure, whose predicate has just those. */
  | { readonly kind: "head"; readonly head: Head; readonly variables?: readonly number[] }
  | { readonly kind: "skip" };

/** Turns nested statements into a list with jumps. The procedures follow the body, and no run goes on from one to the next. */
export function flatten(body: readonly Statement[], procedures: readonly Procedure[] = []): Instruction[] {
  const code: Instruction[] = [];
  const labels = new Map<number, { at: number; head?: Head }>();
  const gotos: { jump: { target: number }; at: number; label: number }[] = [];
  const jump = (when: Term, position?: Position): { target: number } => {
    const instruction = { kind: "jump" as const, when, target: -1, position };
    code.push(instruction);
    return instruction;
  };
  const emit = (statement: Statement): void => {
    if (statement.kind === "if") {
      const toElse = jump(not(statement.condition), statement.position);
      statement.whenTrue.forEach(emit);
      const toEnd = jump(TRUE);
      toElse.target = code.length;
      statement.whenFalse.forEach(emit);
      toEnd.target = code.length;
    } else if (statement.kind === "loop") {
      const start = code.push({ kind: "head", head: statement.head }) - 1;
      statement.body.forEach(emit);
      jump(TRUE).target = start;
    } else if (statement.kind === "label")
      labels.set(statement.label, { at: code.push({ kind: "skip" }) - 1, head: statement.head });
    else if (statement.kind === "goto") gotos.push({ at: code.length, jump: jump(TRUE), label: statement.label });
    else code.push(statement);
  };
  body.forEach(emit);
  const ends = procedures.map(({ entry, exit, inputs, originals, outputs, body: own }) => {
    const end = jump(TRUE);
    code.push({ kind: "head", head: entry, variables: inputs });
    own.forEach(emit);
    code.push({ kind: "head", head: exit, variables: [...originals, ...outputs] });
    return end;
  });
  for (const end of ends) end.target = code.length;
  code.push({ kind: "skip" });
  for (const { jump: pending, at, label } of gotos) {
    const target = labels.get(label) as { at: number; head?: Head };
    pending.target = target.at;
    if (target.at < at && target.head) code[target.at] = { kind: "head", head: target.head };
  }
  return code;
}

/** A set of variables, one bit each. */
export type VariableSet = bigint;

/** Whether a set holds a variable. */
export function has(set: VariableSet, index: number): boolean {
  return ((set >> BigInt(index)) & 1n) === 1n;
}

function bits(members: Iterable<number>): VariableSet {
  let set = 0n;
  for (const index of members) set |= 1n << BigInt(index);
  return set;
}

function reads(instruction: Instruction, scopes: boolean): Iterable<number> {
  if (instruction.kind === "head") {
    const { scope, keeps = [] } = instruction.head;
    return instruction.variables ?? (scopes ? [...scope.values(), ...keeps] : []);
  }
  if (instruction.kind === "skip") return [];
  return variablesOf(...(instruction.kind === "jump" ? [instruction.when] : termsReadBy(instruction)));
}

/** The variables that are live before each instruction. With `scopes`, a loop head reads all that it can name. */
export function liveness(code: readonly Instruction[], scopes: boolean): VariableSet[] {
  const uses = code.map((instruction) => [...reads(instruction, scopes)]);
  const live = [...code.map(() => 0n), 0n];
  for (let changed = true; changed; ) {
    changed = false;
    for (let at = code.length - 1; at >= 0; at--) {
      const instruction = code[at];
      let set = live[at + 1];
      if (instruction.kind === "jump")
        set = instruction.when === TRUE ? live[instruction.target] : set | live[instruction.target];
      else if (instruction.kind === "assume" && instruction.condition === FALSE) set = 0n;
      else if (instruction.kind === "call") set &= ~bits(instruction.results);
      else if ("target" in instruction) set &= ~bits([instruction.target]);
      if (uses[at].length > 0) set |= bits(uses[at]);
      changed ||= instruction.kind === "head" && set !== live[at];
      live[at] = set;
    }
  }
  return live;
}
