import { InputError } from "@dtinv/core";
import { Depth, LIMITS } from "../../../limits.js";
import { Cursor, type Token } from "../../../tokens.js";

/** Tells the typedefs from other names. */
export type TypeNames = (name: string) => boolean;

/** ACSL's typeset symbols, beside those that the tokens of every language have. */
const TYPESET = new Map(
  Object.entries({
    "∀": "\\forall",
    "∃": "\\exists",
    "∈": "\\in",
    "≡": "==",
    "≢": "!=",
    "⊻": "^^",
    "⟹": "==>",
    "⟺": "<==>",
    ℤ: "integer",
    ℝ: "real",
    𝔹: "boolean",
  }),
);

/** The operators that are several tokens to C, longest first. */
const COMPOUNDS = [
  ["<", "--", ">"],
  ["--", ">"],
  ["^", "^"],
];

/** A token's text, in ASCII if it is one of ACSL's typeset symbols. */
export function plainText({ text }: Token): string {
  return TYPESET.get(text) ?? text;
}

/** C's tokens as ACSL's. */
function respelled(tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  for (let at = 0; at < tokens.length; ) {
    const token = tokens[at];
    const isNext = (part: string, ahead: number): boolean =>
      tokens[at + ahead]?.text === part && (ahead === 0 || !tokens[at + ahead].spaced);
    const compound = COMPOUNDS.find((parts) => parts.every(isNext));
    const text = compound?.join("") ?? plainText(token);
    result.push(text === token.text ? token : { ...token, text, kind: /^[\\\w]/.test(text) ? "name" : "symbol" });
    at += compound?.length ?? 1;
  }
  return result;
}

/** A place in the tokens of one clause or declaration, which end with one of kind `end`. */
export class Reader extends Cursor {
  /** Set between a `?` and its `:`, where a colon does not follow the name of a formula. */
  awaitsColon = false;
  override readonly depth = new Depth(LIMITS.formulaNesting);

  constructor(
    tokens: readonly Token[],
    readonly isTypeName: TypeNames,
    whole = "formula",
  ) {
    super(respelled(tokens), whole);
  }

  /** Reads something that a colon ends, or that none does. */
  awaiting<Result>(awaitsColon: boolean, read: () => Result): Result {
    const outer = this.awaitsColon;
    this.awaitsColon = awaitsColon;
    const result = read();
    this.awaitsColon = outer;
    return result;
  }

  /** Reads one item or more, with commas between them. */
  list<Item>(read: () => Item): Item[] {
    const items = [read()];
    while (this.accept(",")) items.push(read());
    return items;
  }

  /** Reads a list between two brackets. It may be empty. */
  bracketed<Item>(opener: string, closer: string, read: () => Item): Item[] {
    this.expect(opener);
    const items = this.at(closer) ? [] : this.awaiting(false, () => this.list(read));
    this.expect(closer);
    return items;
  }

  /** Reads `{Pre, Here}`, if it is there. */
  labels(): Token[] {
    return this.at("{") ? this.bracketed("{", "}", () => this.name()) : [];
  }
}

/** Runs something, and returns the fault in the input that it meets in place of its result. */
export function orError<Result>(run: () => Result): Result | InputError {
  try {
    return run();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
