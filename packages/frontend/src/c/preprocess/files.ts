// A file's tokens as lines, directives and groups.
import { InputError } from "@dtinv/core";
import { type Token, tokenize } from "../../tokens.js";

/** A file, ready to be read any number of times. */
export interface Lexed {
  readonly tokens: readonly Token[];
  /** From the `#` of each branch of a conditional to that of the next, so that a guarded header costs nothing twice. */
  readonly branchEnds: ReadonlyMap<number, number>;
}

export function startsDirective({ text, startsLine }: Token): boolean {
  return startsLine && text === "#";
}

export function lex(text: string, file: string | undefined): Lexed {
  const tokens = tokenize(text, file);
  const branchEnds = new Map<number, number>();
  const open: number[] = [];
  for (let at = 0; at < tokens.length; at++) {
    if (!startsDirective(tokens[at]) || tokens[at + 1].startsLine) continue;
    const word = tokens[at + 1].text;
    const previous = /^(elif(n?def)?|else|endif)$/.test(word) ? open.pop() : undefined;
    if (previous !== undefined) branchEnds.set(previous, at);
    if (/^((el)?if(n?def)?|else)$/.test(word)) open.push(at);
  }
  return { tokens, branchEnds };
}

/** Whether a comment that starts with `@` may be ACSL, and not another notation such as Doxygen's. */
function mayClaim({ inner = [] }: Token): boolean {
  const startsClause = /^(assert|check|admit|assume|ghost|loop|requires|ensures|assigns|invariant|for)$/;
  return inner[0]?.kind === "name" && (startsClause.test(inner[0].text) || inner.at(-2)?.text === ";");
}

interface Conditional {
  readonly start: Token;
  isTaken: boolean;
  hasElse: boolean;
}

/** One reading of a file. */
export class Reading {
  /** What `#line` adds to its lines, and the name that `#line` gives it. */
  lineShift = 0;
  presumedName?: string;
  private index = 0;
  private lastDirective = 0;
  private readonly conditionals: Conditional[] = [];

  constructor(private readonly lexed: Lexed) {}

  peek(): Token {
    return this.lexed.tokens[this.index];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.index++;
    else if (this.conditionals.length > 0) {
      const [{ start }] = this.conditionals;
      throw new InputError(`the file ends before the #endif of this #${start.text}`, start.position);
    }
    return token;
  }

  /** The rest of a directive, whose `#` has just been read. */
  restOfLine(): Token[] {
    this.lastDirective = this.index - 1;
    const line: Token[] = [];
    while (!this.peek().startsLine) {
      const token = this.next();
      if (token.kind !== "annotation") line.push(token);
      else if (mayClaim(token))
        throw new InputError("an ACSL comment inside a directive is not supported", token.position);
    }
    return line;
  }

  /** Follows `#if`, `#else` or one of their kin, whose line has just been read. `test` evaluates its condition. */
  branch(word: Token, test: () => boolean): void {
    if (word.text.startsWith("if")) this.conditionals.push({ start: word, isTaken: false, hasElse: false });
    const conditional = this.conditionals.at(-1);
    if (!conditional || (conditional.hasElse && word.text !== "endif"))
      throw new InputError(`this #${word.text} has no matching #if`, word.position);
    if (word.text === "endif") {
      this.conditionals.pop();
      return;
    }
    conditional.hasElse = word.text === "else";
    if (!conditional.isTaken && (conditional.hasElse || test())) conditional.isTaken = true;
    else this.index = this.lexed.branchEnds.get(this.lastDirective) ?? this.lexed.tokens.length - 1;
  }
}
