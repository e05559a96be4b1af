import { InputError, type Position } from "@dtinv/core";
import type { Token } from "../../../tokens.js";

/** One clause of an ACSL comment. */
export interface AcslClause {
  /** Its one or two words, such as `requires` or `loop invariant`. */
  readonly keyword: string;
  /** What follows the keyword and the clause's names, ended by a token of kind `end`. */
  readonly formula: readonly Token[];
  /** Its names, as in `ensures sorted: ...`. */
  readonly names: readonly string[];
  /** The behaviours that it is limited to, by `behavior b:` before it or by `for b:`. */
  readonly behaviours: readonly string[];
  readonly position: Position;
}

/** Keywords that define something and claim nothing about the program. */
const DEFINITIONS = /^(predicate|logic|lemma|axiom|axiomatic|inductive|type)$/;
const CLAUSES =
  /^(assert|requires|assumes|ensures|assigns|terminates|decreases|exits|allocates|frees|complete|disjoint|invariant|breaks|continues|returns|loop \w+|(global|type) invariant)$/;
/** Words that would change what the program does or what is taken for granted. */
const REFUSED = /^(admit|ghost|assume)$/;

/** Splits tokens at each `;` that ends a clause, which that of a quantifier or one between braces does not. */
export function split(tokens: readonly Token[]): Token[][] {
  const clauses: Token[][] = [];
  let current: Token[] = [];
  let binders = 0;
  let braces = 0;
  for (const [index, token] of tokens.entries()) {
    const { kind, text } = token;
    if (text === "{") braces++;
    if (text === "}") braces--;
    if (braces === 0 && /^\\(forall|exists|let|lambda)$/.test(text)) binders++;
    const endsBlock = text === "}" && braces === 0 && tokens[index - 1].text === ";";
    const endsClause = text === ";" && braces === 0 && binders-- <= 0;
    if (kind !== "end" && !endsBlock && !endsClause) {
      current.push(token);
      continue;
    }
    if (current.length > 0) clauses.push([...current, { ...token, kind: "end", text: "" }]);
    current = [];
    binders = 0;
  }
  return clauses;
}

function withNames(tokens: readonly Token[], names: readonly string[] = []): Pick<AcslClause, "formula" | "names"> {
  const named = (tokens[0].kind === "name" || tokens[0].kind === "string") && tokens[1].text === ":";
  return named ? withNames(tokens.slice(2), [...names, tokens[0].text]) : { formula: tokens, names };
}

/**
 * The clauses of an ACSL comment, without its definitions. A comment in another notation, such as Doxygen's, has none.
 * One that has the shape of ACSL but not its words is refused, since it may be a misspelt assertion.
 */
export function readAnnotation({ inner = [] }: Token): AcslClause[] {
  const hasShapeOfAcsl = inner[0]?.kind === "name" && inner.at(-2)?.text === ";";
  const clauses: AcslClause[] = [];
  let enclosing: string[] = [];
  for (const whole of split(inner)) {
    let tokens = whole;
    let behaviours = enclosing;
    while (/^(behaviou?r|for)$/.test(tokens[0].text) && tokens.some(({ text }) => text === ":")) {
      const colon = tokens.findIndex(({ text }) => text === ":");
      behaviours = tokens.slice(1, colon).flatMap(({ kind, text }) => (kind === "name" ? [text] : []));
      if (tokens[0].text !== "for") enclosing = behaviours;
      tokens = tokens.slice(colon + 1);
    }
    if (tokens[0].kind === "end") continue;
    const { position } = tokens[0];
    // `check` is `assert` by itself, and a modifier before another keyword.
    const modifies = tokens[0].text === "check" && /^(loop|requires|ensures|lemma|invariant)$/.test(tokens[1].text);
    const [first, second] = tokens.slice(Number(modifies));
    const words = CLAUSES.test(`${first.text} ${second.text}`) ? [first.text, second.text] : [first.text];
    const keyword = words.join(" ").replace(/^check$/, "assert");
    if (CLAUSES.test(keyword))
      clauses.push({ keyword, ...withNames(tokens.slice(Number(modifies) + words.length)), behaviours, position });
    else if (REFUSED.test(keyword) || (!DEFINITIONS.test(keyword) && (hasShapeOfAcsl || clauses.length > 0)))
      throw new InputError(`ACSL's "${keyword}" is not supported`, position);
  }
  return clauses;
}
