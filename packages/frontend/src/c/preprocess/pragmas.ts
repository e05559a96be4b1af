import { InputError } from "@dtinv/core";
import { spell, type Token, tokenize } from "../../tokens.js";

/** Pragmas that change nothing about what a program computes. */
const HARMLESS =
  /^(|(message|warning|region|endregion|mark|unroll|nounroll|ivdep|CPROVER check|(GCC|clang) (diagnostic|system_header|warning|unroll|ivdep|novector|loop|visibility))\b.*)$/;

const PACK = /^pack\((?:(\d*)|(push)(?:,([A-Za-z_]\w*))?(?:,(\d+))?|(pop)(?:,([A-Za-z_]\w*))?)\)$/;
const ALIGNMENTS = /^(0|1|2|4|8|16)?$/;

/** The pragmas that speak to the compiler, and not to the preprocessor. */
export class Pragmas {
  /** What `#pragma pack` allows, or nothing for no limit. */
  private alignment = "";
  private readonly pushed: { readonly name?: string; readonly alignment: string }[] = [];

  /** The tokens that a pragma leaves for the parser. One that may have an effect that is not known is refused. */
  read(words: readonly Token[], at: Token): Token[] {
    const text = spell(words).trim();
    if (HARMLESS.test(text)) return [];
    if (!this.pack(text.replaceAll(" ", "")))
      throw new InputError(`the pragma "${text.slice(0, 40)}" is not supported`, at.position);
    return [{ ...at, kind: "pragma", text: this.alignment }];
  }

  /** Follows a `#pragma pack`, and says whether it is one. */
  private pack(text: string): boolean {
    const match = PACK.exec(text);
    if (!match) return false;
    const [, plain, push, pushedName, pushedAlignment, pop, poppedName] = match;
    const wanted = plain ?? pushedAlignment;
    if (!ALIGNMENTS.test(wanted ?? "")) return false;
    if (push) this.pushed.push({ name: pushedName, alignment: this.alignment });
    if (wanted !== undefined) this.alignment = wanted === "0" ? "" : wanted;
    if (pop) {
      // As in gcc, a name that was never pushed pops the last entry, and so does no name.
      const index = poppedName ? this.pushed.findLastIndex(({ name }) => name === poppedName) : -1;
      this.alignment = this.pushed.splice(index)[0]?.alignment ?? this.alignment;
    }
    return true;
  }

  /** The tokens with each `_Pragma("...")` operator read. */
  withoutOperators(tokens: readonly Token[]): Token[] {
    const kept: Token[] = [];
    for (let i = 0; i < tokens.length; i++) {
      if (tokens[i].text !== "_Pragma") {
        kept.push(tokens[i]);
        continue;
      }
      const [open, operand, close] = tokens.slice(i + 1, i + 4);
      if (open?.text !== "(" || operand?.kind !== "string" || close?.text !== ")")
        throw new InputError("_Pragma needs a string in parentheses", tokens[i].position);
      kept.push(...this.read(tokenize(operand.text.slice(1, -1)), tokens[i]));
      i += 3;
    }
    return kept;
  }
}
