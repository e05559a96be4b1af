import { InputError, type Position } from "@dtinv/core";
import { Depth } from "./limits.js";
import { locator } from "./text.js";

/** A token of C or of the paper's language. */
export interface Token {
  /**
   * `invalid` is an error only if a parser meets it, since text that `#if` skips may hold anything. A `pragma` is what
   * the preprocessor leaves of `#pragma pack`: its text is the greatest alignment from there on, or empty for no limit.
   * Any other text is that of a pragma for threads.
   */
  readonly kind: "name" | "number" | "character" | "string" | "symbol" | "annotation" | "pragma" | "invalid" | "end";
  readonly text: string;
  readonly position: Position;
  /** The offset just after it. */
  readonly end: number;
  readonly startsLine: boolean;
  readonly spaced: boolean;
  /** The tokens of an ACSL comment. */
  readonly inner?: readonly Token[];
  /** Set on what a macro produced: the macros that must not expand it again. */
  readonly hidden?: ReadonlySet<string>;
}

const LEXEMES = [
  /\s+/,
  /\/\/[^\r\n]*|\/\*/,
  /(?:u8|[LuU])?"(?:[^"\\\r\n]|\\.)*"/,
  /[LuU]?'(?:[^'\\\r\n]|\\.)+'/,
  /\\?[\p{L}_$][\p{L}\p{N}_$]*/u,
  /\.?\d(?:[eEpP][+-]|\w|\.(?!\.))*/,
  /%:%:|<[:%]|[:%]>|%:|<==>|==>|\.\.\.?|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||##|[-+*/%&|^<>=!:]=|[-+*/%&|^<>=!:;,.?~#(){}[\]≠≤≥∧∨¬⇒⇔−≔]/,
];
const LEXEME = new RegExp(`${LEXEMES.map((pattern) => `(${pattern.source})`).join("|")}|.`, "suy");
const KINDS = ["string", "character", "name", "number", "symbol"] as const;
/** Other spellings of symbols: C's digraphs, and typeset mathematics. */
const SPELLINGS = new Map(
  Object.entries({
    "<:": "[",
    ":>": "]",
    "<%": "{",
    "%>": "}",
    "%:": "#",
    "%:%:": "##",
    "≠": "!=",
    "≤": "<=",
    "≥": ">=",
    "∧": "&&",
    "∨": "||",
    "¬": "!",
    "⇒": "==>",
    "⇔": "<==>",
    "−": "-",
    "≔": ":=",
  }),
);

function scan(
  text: string,
  from: number,
  to: number,
  locate: (offset: number) => Position,
  inAnnotation: boolean,
): Token[] {
  const tokens: Token[] = [];
  const source = to < text.length ? text.slice(0, to) : text;
  let [startsLine, spaced] = [true, false];
  for (let at = from; at < to; ) {
    LEXEME.lastIndex = at;
    const match = LEXEME.exec(source) as RegExpExecArray;
    let end = at + match[0].length;
    const push = (kind: Token["kind"], word: string, inner?: Token[]): void => {
      tokens.push({
        kind,
        text: word,
        position: locate(at),
        end: locate(end - 1).offset + 1,
        startsLine,
        spaced,
        inner,
      });
      startsLine &&= kind === "annotation";
      spaced = false;
    };
    if (match[1] || (inAnnotation && match[0] === "@")) {
      startsLine ||= /[\r\n]/.test(match[0]);
      spaced = true;
    } else if (match[2]) {
      const block = match[2] === "/*";
      if (block) end = source.indexOf("*/", at + 2) + 2;
      if (block && end === 1) throw new InputError("the file ends inside this comment", locate(at));
      if (text[at + 2] === "@" && !inAnnotation)
        push("annotation", "", scan(text, at + 3, block ? end - 2 : end, locate, true));
      spaced = true;
    } else push(KINDS[match.slice(3).findIndex(Boolean)] ?? "invalid", SPELLINGS.get(match[0]) ?? match[0]);
    at = end;
  }
  tokens.push({
    kind: "end",
    text: "",
    position: tokens.length ? locate(Math.min(to, source.trimEnd().length)) : locate(from),
    end: to,
    startsLine: true,
    spaced,
  });
  return tokens;
}

/** Splits a text into tokens, the last of kind `end`. A backslash at the end of a line joins it to the next. */
export function tokenize(text: string, file?: string): Token[] {
  const locate = locator(text, file);
  const splices: { at: number; removed: number }[] = [];
  let removed = 0;
  const joined = text.replace(/\\[ \t]*(?:\r\n?|\n)/g, (match, offset: number) => {
    splices.push({ at: offset - removed, removed: removed + match.length });
    removed += match.length;
    return "";
  });
  // Offsets are asked for almost in order, so a moving index finds the splice.
  let passed = 0;
  const original = (offset: number): Position => {
    while (passed > 0 && splices[passed - 1].at > offset) passed--;
    while (passed < splices.length && splices[passed].at <= offset) passed++;
    return locate(offset + (splices[passed - 1]?.removed ?? 0));
  };
  return scan(joined, 0, joined.length, original, false);
}

/** Tokens as they were spaced, on one line. */
export function spell(tokens: readonly Token[]): string {
  return tokens.map((token, i) => (i > 0 && token.spaced ? ` ${token.text}` : token.text)).join("");
}

/** A parser's place in a list of tokens. */
export class Cursor {
  index = 0;
  readonly depth = new Depth();

  /** `whole` names the text in the message for an early end. */
  constructor(
    readonly tokens: readonly Token[],
    private readonly whole = "file",
  ) {}

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind === "end") this.fail("more");
    this.index++;
    return token;
  }

  at(text: string): boolean {
    return this.peek().text === text;
  }

  get done(): boolean {
    return this.peek().kind === "end";
  }

  accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.index++;
    return true;
  }

  expect(text: string): Token {
    return this.at(text) ? this.next() : this.fail(`"${text}"`);
  }

  name(): Token {
    return this.peek().kind === "name" ? this.next() : this.fail("a name");
  }

  /** Skips a bracketed group, the cursor being at its opening bracket, and returns what it held. */
  skipGroup(): readonly Token[] {
    const start = this.index;
    let open = 0;
    do {
      if (this.done) this.fail("a closing bracket");
      const { text } = this.next();
      open += /^[([{]$/.test(text) ? 1 : /^[)\]}]$/.test(text) ? -1 : 0;
    } while (open > 0);
    return this.tokens.slice(start + 1, this.index - 1);
  }

  fail(expected: string): never {
    const { kind, text, position } = this.peek();
    if (kind === "end") throw new InputError(`the ${this.whole} ends too early: expected ${expected}`, position);
    if (kind === "invalid" && /["']/.test(text)) throw new InputError("this quote is never closed", position);
    throw new InputError(
      `expected ${expected}, but found ${kind === "annotation" ? "an annotation" : JSON.stringify(text.slice(0, 40))}`,
      position,
    );
  }
}
