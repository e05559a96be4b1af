import { InputError } from "@dtinv/core";
import { spell, type Token } from "../../tokens.js";

/** Pragmas that change what a program means in a way that is not followed. gcc ignores those that it does not know. */
const REFUSED = /^(pack|weak|redefine_extname|scalar_storage_order|GCC (optimize|pch_preprocess))\b/;
/** Those that run a statement in threads. The parser refuses that statement. */
const THREADS = /^(omp|acc)\b/;
/** The options of `#pragma GCC optimize` that leave a program's meaning alone. */
const PLAIN_OPTIMISATION =
  /^GCC optimize([ (),"]|-?O?[0-3sg]\b|(-f)?(no-)?(unroll-(all-)?loops|inline|tree-vectorize)\b)*$/;

const PACK = /^pack\((?:(\d*)|(push)(?:,([A-Za-z_]\w*))?(?:,(\d+))?|(pop)(?:,([A-Za-z_]\w*))?)\)$/;
const ALIGNMENTS = /^(0|1|2|4|8|16)?$/;

/** The pragmas that speak to the compiler, and not to the preprocessor. */
export class Pragmas {
  /** What `#pragma pack` allows, or nothing for no limit. */
  private alignment = "";
  private readonly pushed: { readonly name?: string; readonly alignment: string }[] = [];

  /** The token that a pragma leaves for the parser, if any. */
  read(words: readonly Token[], at: Token): Token | undefined {
    const text = spell(words).trim();
    if (/^GCC error\b/.test(text)) throw new InputError(`#pragma ${text}`, at.position);
    if (this.pack(text.replaceAll(" ", ""))) return { ...at, kind: "pragma", text: this.alignment };
    if (THREADS.test(text)) return { ...at, kind: "pragma", text };
    if (REFUSED.test(text) && !PLAIN_OPTIMISATION.test(text))
      throw new InputError(`the pragma "${text.slice(0, 40)}" is not supported`, at.position);
    return undefined;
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
}
