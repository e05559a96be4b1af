// Reads a formula at a loop's head, once the program is complete.
import { InputError, type Predicate, type Program, type Term, uniqueNames, variablesOf } from "@dtinv/core";
import { atHead } from "../../program/clauses.js";
import type { Code, Station } from "../lower/code/code.js";
import { candidateOf } from "../lower/logic/clauses.js";
import { type Meaning, type View, viewIn } from "../lower/logic/view.js";
import { BOOLEAN, INTEGER, type LogicVariable } from "../typed/logic.js";
import type { Scope } from "../typed/program.js";
import type { IntegerType } from "../typed/types.js";

/** Stands for the type of an array's cells where the source has none. It holds any value that one of C's can. */
const ANY_CELL: IntegerType = { kind: "integer", name: "integer", bits: 256, signed: true, size: 1n, alignment: 1n };

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/** The text in the brackets that open at an index, and the index after them. */
function bracketed(text: string, open: number): { inside: string; end: number } | undefined {
  let depth = 0;
  for (let at = open; text[open] === "[" && at < text.length; at++) {
    depth += Number(text[at] === "[") - Number(text[at] === "]");
    if (depth === 0) return { inside: text.slice(open + 1, at), end: at + 1 };
  }
  return undefined;
}

/** A variable without a name in the source, as a printer writes it: some pieces of text, with a subscript between each two. */
interface Hidden {
  readonly pieces: readonly string[];
  readonly strides: readonly bigint[];
  readonly identifier: string;
}

/** The use of a hidden variable that starts at an index, with its identifier for its name. */
function useAt(
  text: string,
  start: number,
  { pieces, strides, identifier }: Hidden,
  all: readonly Hidden[],
): { use: string; end: number } | undefined {
  const summands: string[] = [];
  let at = start;
  for (const [i, piece] of pieces.entries()) {
    if (!text.startsWith(piece, at)) return undefined;
    at += piece.length;
    if (i === strides.length) break;
    const subscript = bracketed(text, at);
    if (!subscript) return undefined;
    summands.push(`${strides[i]} * (${withIdentifiers(subscript.inside, all)})`);
    at = subscript.end;
  }
  if (/^[\w$@]/.test(text.slice(at, at + 1)) && text[at - 1] !== "]") return undefined;
  // The padding keeps the positions of errors.
  return {
    use: (strides.length > 0 ? `${identifier}[${summands.join(" + ")}]` : identifier).padEnd(at - start),
    end: at,
  };
}

function withIdentifiers(text: string, hidden: readonly Hidden[]): string {
  let result = "";
  for (let at = 0; at < text.length; ) {
    const mayStart = !/[\w$@.]/.test(text[at - 1] ?? "");
    const found = mayStart ? hidden.flatMap((each) => useAt(text, at, each, hidden) ?? []) : [];
    const longest = found.toSorted((first, second) => second.end - first.end)[0];
    result += longest?.use ?? text[at];
    at = longest?.end ?? at + 1;
  }
  return result;
}

/** What names mean at one predicate. A hidden variable answers to its full name, and also to its own, numbered. */
export class Vocabulary {
  readonly scope: Scope;
  readonly view: View;
  private readonly hidden: Hidden[] = [];
  private readonly others = new Map<string, LogicVariable>();

  constructor(
    code: Code,
    readonly station: Station,
    private readonly program: Program,
    { parameters }: Predicate,
    private readonly predicate: number,
  ) {
    const { variables } = program.heads[predicate];
    const { entry } = code.facts.task;
    const ownNames = uniqueNames(variables.map((index) => program.variables[index].name));
    const bindings = new Map<LogicVariable, Meaning>();
    for (const [i, { name, sort, hidden, layout }] of parameters.entries()) {
      const array = { kind: "array", element: ANY_CELL, alignment: 1n } as const;
      const variable: LogicVariable = { name, type: sort === "Array" ? array : sort === "Bool" ? BOOLEAN : INTEGER };
      const term = code.output.term(variables[i]);
      const identifier = `$${i}`;
      bindings.set(variable, sort === "Array" ? { kind: "cells", array: term } : term);
      for (const each of [ownNames[i], name, identifier]) if (!this.others.has(each)) this.others.set(each, variable);
      if (!hidden || IDENTIFIER.test(name)) continue;
      const strides = sort === "Array" ? (layout?.strides ?? [1n]) : [];
      const pieces = name.split("[]");
      this.hidden.push({ pieces: [...pieces, ...strides.slice(pieces.length - 1).map(() => "")], strides, identifier });
    }
    this.scope = station.scope ?? (entry.scopes?.entry as Scope);
    const view = viewIn(station.activation, code.theory);
    const states = [...station.snapshots].map(([state, { moment }]) => [state, moment] as const);
    const later = [...station.activation.snapshots.keys()].filter((state) => !station.snapshots.has(state));
    this.view = {
      ...view,
      bindings,
      states: new Map([...view.states, ...states, ...later.map((state) => [state, view.moment] as const)]),
    };
  }

  /** Throws an `InputError` if a formula is malformed, or speaks of what the predicate lacks. */
  read(text: string): Term {
    const { program, predicate } = this;
    const term = this.scope.read(this.hidden.length > 0 ? withIdentifiers(text, this.hidden) : text, (name) =>
      this.others.get(name),
    );
    const formula = candidateOf(this.view, term);
    const missing = [...variablesOf(formula)].find((index) => !program.heads[predicate].variables.includes(index));
    if (missing !== undefined) {
      const { name } = this.view.activation.memory.output.builder.variables[missing];
      throw new InputError(`"${name}" has no value at this loop`, { line: 1, column: 1, offset: 0 });
    }
    return atHead(program, predicate, formula);
  }
}
