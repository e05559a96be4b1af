import { InputError } from "@dtinv/core";
import { Depth, LIMITS } from "../../limits.js";
import { spell, type Token, tokenize } from "../../tokens.js";

interface Macro {
  /** Absent for a macro without arguments. */
  readonly parameters?: readonly string[];
  readonly variadic: boolean;
  readonly body: readonly Token[];
}

/** The macros defined so far, and their expansion by the standard's rules. */
export class Macros {
  /** What `#line` adds to the lines of the file being read. */
  lineShift = 0;
  private readonly table = new Map<string, Macro>();
  /** The names that an `#undef` has settled. */
  private readonly removed = new Set<string>();
  private readonly pushed = new Map<string, (Macro | undefined)[]>();
  private readonly depth = new Depth();
  private produced = 0;
  private counter = 0;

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
    this.pushed.set(name, [...(this.pushed.get(name) ?? []), this.table.get(name)]);
  }

  /** `#pragma pop_macro`. Without a push before it, it does nothing. */
  pop(name: string): void {
    const stack = this.pushed.get(name) ?? [];
    if (stack.length === 0) return;
    const macro = stack.pop();
    if (macro) this.table.set(name, macro);
    else this.table.delete(name);
  }

  /** Reads what follows `#define`. */
  define(name: Token, rest: readonly Token[]): void {
    const optional = rest.find(({ text }) => text === "__VA_OPT__");
    if (optional) throw new InputError("__VA_OPT__ is not supported", optional.position);
    if (rest[0]?.text !== "(" || rest[0].spaced) {
      this.table.set(name.text, { variadic: false, body: rest });
      return;
    }
    const close = rest.findIndex((token) => token.text === ")");
    const list = rest
      .slice(1, close)
      .map((token) => token.text)
      .join(" ");
    if (close < 0 || !/^([\w$]+ , )*([\w$]+|([\w$]+ )?\.\.\.)$|^$/.test(list))
      throw new InputError(`the parameters of the macro "${name.text}" are malformed`, name.position);
    const parameters = list
      ? list.split(" , ").map((part) => (part === "..." ? "__VA_ARGS__" : part.replace(" ...", "")))
      : [];
    this.table.set(name.text, { parameters, variadic: list.endsWith("..."), body: rest.slice(close + 1) });
  }

  /** Counts tokens against the limit. */
  charge(count: number, at: Token): void {
    this.produced += count;
    if (this.produced > LIMITS.expansion)
      throw new InputError(`macros and includes expand to more than ${LIMITS.expansion} tokens`, at.position);
  }

  /** Expands every macro in a list of tokens. */
  expand(tokens: readonly Token[]): Token[] {
    const pending = tokens.toReversed();
    const output: Token[] = [];
    for (let token = pending.pop(); token; token = pending.pop()) {
      const macro = token.kind === "name" && !token.hidden?.has(token.text) ? this.table.get(token.text) : undefined;
      if (token.inner) output.push({ ...token, inner: this.expand(token.inner) });
      else if (token.text === "__LINE__")
        output.push({ ...token, kind: "number", text: `${token.position.line + this.lineShift}` });
      else if (token.text === "__COUNTER__") output.push({ ...token, kind: "number", text: `${this.counter++}` });
      else if (!macro || (macro.parameters && pending.at(-1)?.text !== "(")) output.push(token);
      else {
        const call = macro.parameters && this.collect(token, macro, pending);
        const inherited = [...(token.hidden ?? [])].filter((name) => !call || call.close.hidden?.has(name));
        const replacement = this.replace(token, macro, call?.args ?? [], new Set([...inherited, token.text]));
        this.charge(replacement.length + inherited.length / 2 + 1, token);
        for (let i = replacement.length - 1; i >= 0; i--) pending.push(replacement[i]);
      }
    }
    return output;
  }

  private collect(
    name: Token,
    { parameters = [], variadic }: Macro,
    pending: Token[],
  ): { args: Token[][]; close: Token } {
    const args: Token[][] = [[]];
    pending.pop();
    for (let open = 0; ; ) {
      const token = pending.pop();
      if (!token || token.kind === "end")
        throw new InputError(`the call of the macro "${name.text}" is never closed`, name.position);
      if (token.text === ")" && open === 0) {
        if (variadic && args.length === parameters.length - 1) args.push([]);
        if (args.length === Math.max(parameters.length, 1) && (parameters.length > 0 || args[0].length === 0))
          return { args, close: token };
        throw new InputError(
          `the macro "${name.text}" takes ${parameters.length} argument(s), not ${args.length}`,
          name.position,
        );
      }
      open += token.text === "(" ? 1 : token.text === ")" ? -1 : 0;
      this.charge(0.25, name);
      if (token.text === "," && open === 0 && !(variadic && args.length === parameters.length)) args.push([]);
      else args[args.length - 1].push(token);
    }
  }

  private replace(
    use: Token,
    { parameters = [], body, variadic }: Macro,
    args: readonly Token[][],
    hidden: ReadonlySet<string>,
  ): Token[] {
    const output: Token[] = [];
    const expanded = new Map<number, Token[]>();
    const slot = (token: Token | undefined): number => (token?.kind === "name" ? parameters.indexOf(token.text) : -1);
    /** Whether the operand before a `##` was empty, so that there is nothing to paste to. */
    let vacant = true;
    for (let i = 0; i < body.length; i++) {
      const pastes = body[i].text === "##" && i + 1 < body.length;
      if (pastes) i++;
      const index = slot(body[i]);
      let piece: readonly Token[] = [{ ...body[i], position: use.position, end: use.end }];
      if (body[i].text === "#" && slot(body[i + 1]) >= 0)
        piece = [{ ...piece[0], kind: "string", text: JSON.stringify(spell(args[slot(body[++i])])) }];
      else if (index >= 0 && (pastes || body[i + 1]?.text === "##")) piece = args[index];
      else if (index >= 0) {
        if (!expanded.has(index))
          expanded.set(
            index,
            this.depth.within(use.position, () => this.expand(args[index])),
          );
        piece = expanded.get(index) as Token[];
      }
      const empty = piece.length === 0;
      if (pastes && variadic && index === parameters.length - 1 && output.at(-1)?.text === ",") {
        if (empty) output.pop();
      } else if (pastes && !vacant && !empty) {
        const left = output.pop() as Token;
        this.charge(left.text.length, use);
        const joined = tokenize(left.text + piece[0].text);
        if (joined.length !== 2)
          throw new InputError(`pasting "${left.text}" and "${piece[0].text}" gives no single token`, use.position);
        piece = [{ ...left, kind: joined[0].kind, text: joined[0].text, hidden: undefined }, ...piece.slice(1)];
      }
      vacant = empty && (!pastes || vacant);
      this.charge(piece.length / 2, use);
      for (const token of piece) output.push(token);
    }
    return output.map((token, i) => ({
      ...token,
      spaced: i === 0 ? use.spaced : token.spaced,
      hidden: token.hidden ? new Set([...token.hidden, ...hidden]) : hidden,
    }));
  }
}
