import { InputError } from "@dtinv/core";
import { Depth, LIMITS } from "../../limits.js";
import type { Token } from "../../tokens.js";
import type { Definition } from "./definition.js";
import { substituted } from "./substitution.js";

/** A macro such as `__LINE__` or `__has_include`. It may read operands, and gives a number or a string literal. */
export type Computed = (name: Token, rest: Expansion) => number | string;
export type Macro = Definition | Computed;

/** Tokens to expand, the last of kind `end`. */
export interface TokenSource {
  next(): Token;
  /** Whether `(` comes next, with no directive before it. */
  isAtBracket(): boolean;
}

/** The macros defined so far. */
export class Macros {
  readonly table: Map<string, Macro>;
  readonly depth = new Depth();
  /** The names that an `#undef` has settled. */
  private readonly removed = new Set<string>();
  private readonly pushed = new Map<string, (Macro | undefined)[]>();
  private allowance: number = LIMITS.expansion;

  constructor(initial: Iterable<readonly [string, Macro]> = []) {
    this.table = new Map(initial);
  }

  has(name: string): boolean {
    return this.table.has(name);
  }

  undefine(name: string): void {
    this.table.delete(name);
    this.removed.add(name);
  }

  wasUndefined(name: string): boolean {
    return this.removed.has(name);
  }

  /** `#pragma push_macro`. */
  push(name: string): void {
    const stack = this.pushed.get(name) ?? [];
    stack.push(this.table.get(name));
    this.pushed.set(name, stack);
  }

  /** `#pragma pop_macro`. Without a push before it, it does nothing. */
  pop(name: string): void {
    const stack = this.pushed.get(name) ?? [];
    if (stack.length === 0) return;
    const macro = stack.pop();
    if (macro) this.table.set(name, macro);
    else this.table.delete(name);
  }

  /** Raises the limit for a file of so many tokens, so that a project may be large, but not grow by itself. */
  allowFor(tokens: number): void {
    this.allowance += LIMITS.expansionPerToken * tokens;
  }

  /** Counts tokens against the limit. */
  charge(count: number, at: Token): void {
    this.allowance -= count;
    if (this.allowance < 0)
      throw new InputError(`macros and includes expand to more than ${LIMITS.expansion} tokens`, at.position);
  }

  /** Expands every macro in a list of tokens. `active` are the macros whose own expansion holds the list. */
  expand(tokens: readonly Token[], active = new Set<string>()): Token[] {
    if (!tokens.some(({ text, inner }) => inner || this.table.has(text))) return [...tokens];
    const expansion = new Expansion(this, sourceOf(tokens), active);
    const output: Token[] = [];
    for (let token = expansion.next(); token.kind !== "end"; token = expansion.next()) output.push(token);
    const last = tokens[tokens.length - 1];
    return last.kind === "end" ? [...output, last] : output;
  }
}

/** A list that is not empty, as a source. */
export function sourceOf(tokens: readonly Token[]): TokenSource {
  let index = 0;
  return {
    next: () => tokens[index++] ?? { ...tokens[tokens.length - 1], kind: "end", text: "", inner: undefined },
    isAtBracket: () => tokens[index]?.text === "(",
  };
}

/** The tokens of a source, with macros expanded as gcc does it: a macro is inactive while its own replacement is read. */
export class Expansion {
  private readonly replacements: { readonly macro: string; readonly tokens: readonly Token[]; index: number }[] = [];
  /** Whether a space stood before a macro whose first token is still to come. */
  private isSpaced = false;

  constructor(
    private readonly macros: Macros,
    private readonly source: TokenSource,
    private readonly active = new Set<string>(),
  ) {}

  /** The innermost replacement that has tokens left. */
  private current(): Expansion["replacements"][number] | undefined {
    for (let top = this.replacements.at(-1); top; top = this.replacements.at(-1)) {
      if (top.index < top.tokens.length) return top;
      this.active.delete(top.macro);
      this.replacements.pop();
    }
    return undefined;
  }

  private isAtBracket(): boolean {
    const top = this.current();
    return top ? top.tokens[top.index].text === "(" : this.source.isAtBracket();
  }

  /** The next token, not expanded. A macro's name that is met within its own replacement is never expanded. */
  nextRaw(): Token {
    const top = this.current();
    const read = top ? top.tokens[top.index++] : this.source.next();
    const token = this.isSpaced && !read.spaced ? { ...read, spaced: true } : read;
    this.isSpaced = false;
    return this.active.has(token.text) ? { ...token, hidden: new Set([token.text]) } : token;
  }

  next(): Token {
    for (;;) {
      const token = this.nextRaw();
      if (token.inner) return { ...token, inner: this.macros.expand(token.inner, this.active) };
      const macro = token.kind === "name" ? this.macros.table.get(token.text) : undefined;
      if (!macro || token.hidden?.has(token.text)) return token;
      if (typeof macro === "function") {
        const value = this.macros.depth.within(token.position, () => macro(token, this));
        return { ...token, kind: typeof value === "number" ? "number" : "string", text: `${value}` };
      }
      if (macro.parameters && !this.isAtBracket()) return token;
      this.replace(token, macro);
    }
  }

  private replace(name: Token, definition: Definition): void {
    const { macros } = this;
    const args = definition.parameters ? this.readArguments(name, definition) : [];
    const done: Token[][] = [];
    const expanded = (index: number): Token[] => {
      done[index] ??= macros.depth.within(name.position, () => macros.expand(args[index] ?? [], this.active));
      return done[index];
    };
    const charge = (count: number): void => macros.charge(count, name);
    charge(1);
    const tokens = substituted({ name, definition, args, expanded, charge });
    if (tokens[0]?.spaced) tokens[0] = { ...tokens[0], spaced: false };
    this.isSpaced = name.spaced;
    this.active.add(name.text);
    this.replacements.push({ macro: name.text, tokens, index: 0 });
  }

  private readArguments(name: Token, { parameters = [], isVariadic }: Definition): Token[][] {
    const args: Token[][] = [[]];
    this.nextRaw();
    for (let [token, depth] = [this.nextRaw(), 0]; token.text !== ")" || depth > 0; token = this.nextRaw()) {
      if (token.kind === "end")
        throw new InputError(`the call of the macro "${name.text}" is never closed`, name.position);
      if (token.text === "(") depth++;
      if (token.text === ")") depth--;
      this.macros.charge(1, name);
      if (token.text === "," && depth === 0 && !(isVariadic && args.length === parameters.length)) args.push([]);
      else args[args.length - 1].push(token);
    }
    const required = parameters.length - Number(isVariadic);
    if (required === 0 && args.length === 1 && args[0].length === 0) return [];
    if (args.length === parameters.length || args.length === required) return args;
    throw new InputError(
      `the macro "${name.text}" takes ${parameters.length} argument(s), not ${args.length}`,
      name.position,
    );
  }
}
