// A macro's body with its arguments put in: `#`, `##` and `__VA_OPT__`.
import { InputError } from "@dtinv/core";
import { spell, type Token, tokenize } from "../../tokens.js";
import { closingBracket, type Definition } from "./definition.js";

/** One use of a macro. */
export interface Use {
  readonly name: Token;
  readonly definition: Definition;
  /** The last is absent if a variadic macro gets no further arguments, not even an empty one. */
  readonly args: readonly (readonly Token[])[];
  /** An argument with its own macros expanded. */
  readonly expanded: (index: number) => readonly Token[];
  /** Counts tokens against the limit. */
  readonly charge: (count: number) => void;
}

/** The mark of a token that a macro has produced, and that may still be expanded. */
const PRODUCED: ReadonlySet<string> = new Set();

/** The standard's token for an operand that is empty. */
function isPlacemarker({ kind }: Token): boolean {
  return kind === "end";
}

/** A text as a string literal. */
export function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

function stringOf(use: Use, hash: Token, tokens: readonly Token[]): Token {
  const escaped = withoutPlacemarkers(tokens)
    .filter(({ kind }) => kind !== "annotation")
    .map((each) => (/^(string|character)$/.test(each.kind) ? { ...each, text: quoted(each.text).slice(1, -1) } : each));
  const text = `"${spell(escaped)}"`;
  use.charge(text.length);
  return { ...hash, kind: "string", text, position: use.name.position, end: use.name.end, hidden: PRODUCED };
}

function pasted(use: Use, left: Token, right: Token): Token {
  if (isPlacemarker(right)) return left;
  if (isPlacemarker(left)) return { ...right, spaced: left.spaced };
  use.charge(left.text.length + right.text.length);
  const joined = /^\/[/*]/.test(left.text + right.text) ? [] : tokenize(left.text + right.text);
  if (joined.length !== 2)
    throw new InputError(`pasting "${left.text}" and "${right.text}" gives no single token`, use.name.position);
  return { ...left, kind: joined[0].kind, text: joined[0].text, hidden: PRODUCED };
}

/** What one parameter, operator or other token of a body stands for, and the index of the token after it. */
function operandAt(use: Use, body: readonly Token[], at: number, isRaw: boolean): [readonly Token[], number] {
  const { parameters, isVariadic } = use.definition;
  const token = body[at];
  if (token.text === "#" && parameters) {
    const [tokens, next] = operandAt(use, body, at + 1, true);
    return [[stringOf(use, token, tokens)], next];
  }
  if (token.text === "__VA_OPT__" && parameters && isVariadic) {
    const close = closingBracket(body, at + 1);
    const isPresent = use.expanded(parameters.length - 1).length > 0;
    return [isPresent ? withPlacemarkers(use, body.slice(at + 2, close)) : [], close + 1];
  }
  const index = token.kind === "name" ? (parameters?.indexOf(token.text) ?? -1) : -1;
  if (index < 0) return [[{ ...token, position: use.name.position, end: use.name.end, hidden: PRODUCED }], at + 1];
  const argument = isRaw || body[at + 1]?.text === "##" ? (use.args[index] ?? []) : use.expanded(index);
  return [argument.map((each) => (each.hidden ? each : { ...each, hidden: PRODUCED })), at + 1];
}

/** Some of a macro's body, with the arguments in place of the parameters. An empty operand leaves a placemarker. */
function withPlacemarkers(use: Use, body: readonly Token[]): Token[] {
  const { parameters = [], isVariadic } = use.definition;
  const output: Token[] = [];
  for (let at = 0; at < body.length; ) {
    const pastes = body[at].text === "##" && output.length > 0 && at + 1 < body.length;
    if (pastes) at++;
    const { text, spaced } = body[at];
    const [tokens, next] = operandAt(use, body, at, pastes);
    use.charge(tokens.length);
    const first = tokens[0] ?? { ...body[at], kind: "end", text: "" };
    if (!pastes) output.push(first.spaced === spaced ? first : { ...first, spaced });
    else if (isVariadic && text === parameters.at(-1) && output[output.length - 1].text === ",") {
      // gcc's `, ## __VA_ARGS__` pastes nothing. It drops the comma if there are no further arguments.
      if (use.args.length < parameters.length) output.pop();
      output.push(first);
    } else output.push(pasted(use, output.pop() as Token, first));
    for (let i = 1; i < tokens.length; i++) output.push(tokens[i]);
    at = next;
  }
  return output;
}

function withoutPlacemarkers(tokens: readonly Token[]): Token[] {
  const kept: Token[] = [];
  let spaced = false;
  for (const token of tokens) {
    spaced ||= token.spaced;
    if (isPlacemarker(token)) continue;
    kept.push(token.spaced === spaced ? token : { ...token, spaced });
    spaced = false;
  }
  return kept;
}

/** What a use of a macro is replaced by. */
export function substituted(use: Use): Token[] {
  return withoutPlacemarkers(withPlacemarkers(use, use.definition.body));
}
