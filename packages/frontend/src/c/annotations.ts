import { InputError } from "@dtinv/core";
import type { Token } from "../tokens.js";
import type { Annotation } from "./syntax.js";

/** What one ACSL comment says. */
export interface AnnotationClauses {
  readonly assertions: Annotation[];
  readonly invariants: Annotation[];
  /** Whether it belongs to the loop that follows. */
  readonly aboutLoop: boolean;
  /** The keyword of a clause whose meaning is lost. */
  readonly ignored?: string;
}

/** Splits an ACSL comment into its clauses. A comment in some other notation has none. */
export function readAnnotation({ inner = [] }: Token): AnnotationClauses {
  const clauses: Token[][] = [[]];
  let binders = 0;
  for (const token of inner) {
    if (/^\\(forall|exists|let)$/.test(token.text)) binders++;
    const ends = token.kind === "end" || (token.text === ";" && binders-- <= 0);
    clauses[clauses.length - 1].push(ends ? { ...token, kind: "end", text: "" } : token);
    if (ends) {
      clauses.push([]);
      binders = 0;
    }
  }
  const formula = (tokens: Token[]): Annotation =>
    tokens[0].kind === "name" && tokens[1].text === ":" ? tokens.slice(2) : tokens;
  const starting = (...words: string[]): Annotation[] =>
    clauses
      .filter((clause) => words.every((word, i) => clause[i]?.text === word))
      .map((clause) => formula(clause.slice(words.length)));
  const refused = clauses.find((clause) => /^(admit|ghost)$/.test(clause[0]?.text ?? ""));
  if (refused) throw new InputError(`ACSL's "${refused[0].text}" is not supported`, refused[0].position);
  return {
    assertions: [...starting("assert"), ...starting("check").filter((tokens) => tokens[0].text !== "loop")],
    invariants: starting("loop", "invariant"),
    aboutLoop: starting("loop").length > 0,
    ignored: ["requires", "ensures"].find((word) => starting(word).length > 0),
  };
}
