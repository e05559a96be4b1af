import type { Position } from "@dtinv/core";
import { spell, type Token } from "../../../tokens.js";
import { parseFormula, parseRest } from "./formula.js";
import { Reader, type TypeNames } from "./reader.js";
import type { ClauseSyntax, Formula } from "./syntax.js";

/** The keywords of the clauses, each of which claims or requires something. */
export const CLAUSE =
  /^(assert|requires|assumes|ensures|assigns|terminates|decreases|exits|allocates|frees|complete|disjoint|invariant|breaks|continues|returns|loop \w+|(global|type) invariant)$/;

/** Reads the locations of an `assigns`, and passes over what they depend on. */
function parseAssigned(reader: Reader): Formula {
  const { position } = reader.peek();
  const members = reader.list(() => parseFormula(reader));
  if (reader.accept("\\from")) while (!reader.done) reader.next();
  return reader.done ? { kind: "set", members, position } : reader.fail('","');
}

/** Reads `behaviors a, b`. */
function parseCases(reader: Reader): Formula {
  const { position } = reader.peek();
  if (!reader.accept("behaviours")) reader.expect("behaviors");
  const names = reader.done ? [] : reader.list(() => reader.name());
  return {
    kind: "set",
    members: names.map(({ text, position }) => ({ kind: "name", name: text, position })),
    position,
  };
}

function grammarOf(keyword: string): (reader: Reader) => Formula {
  if (keyword === "assigns" || keyword === "loop assigns") return parseAssigned;
  return keyword === "complete" || keyword === "disjoint" ? parseCases : parseFormula;
}

/** What stands before the names of a clause. */
export interface Opening {
  readonly keyword: string;
  readonly behaviours: readonly string[];
  readonly position: Position;
  /** Set by the modifier `check`. */
  readonly isCheck?: boolean;
}

/** Parses what follows the keyword of a clause. */
export function parseClause(opening: Opening, tokens: readonly Token[], isTypeName: TypeNames): ClauseSyntax {
  const names: string[] = [];
  let at = 0;
  for (; (tokens[at].kind === "name" || tokens[at].kind === "string") && tokens[at + 1].text === ":"; at += 2)
    names.push(tokens[at].text);
  const rest = tokens.slice(at);
  const text = spell(rest).trim();
  return {
    ...opening,
    name: names[0],
    text,
    quote: [opening.keyword, ...names.map((name) => `${name}:`), text].join(" ").trim(),
    start: rest[0].position,
    formula: parseRest(new Reader(rest, isTypeName), grammarOf(opening.keyword)),
    hasDependencies: rest.some((token) => token.text === "\\from"),
  };
}
