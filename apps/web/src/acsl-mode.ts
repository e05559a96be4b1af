import type { StreamParser, StringStream } from "@codemirror/language";
import { c } from "@codemirror/legacy-modes/mode/clike";

/** As much of the C mode's state as is read here. It has a `tokenize` while it is inside a comment or a string. */
interface CState {
  readonly tokenize?: unknown;
}

interface State {
  readonly code: CState;
  /** The kind of ACSL comment that is open. */
  comment?: "block" | "line";
}

const KEYWORDS = new Set(
  `admit allocates assert assigns assumes axiom axiomatic behavior behaviors case check complete decreases disjoint ensures exits
  for frees ghost inductive invariant lemma logic loop predicate reads requires sizeof terminates variant`.split(/\s+/),
);
const TYPES = new Set("boolean char const int integer long real short signed struct union unsigned void".split(" "));

/** Reads one token inside an ACSL comment, and gives its style. */
function acslToken(stream: StringStream, state: State): string | null {
  if (stream.eatSpace()) return null;
  if (state.comment === "block" && stream.match("*/")) {
    state.comment = undefined;
    return "meta";
  }
  // The end of a block also ends a comment inside it.
  if (stream.match(state.comment === "block" ? /^\/\/.*?(?=\*\/|$)/ : /^\/\/.*/)) return "comment";
  if (stream.match("@")) return "meta";
  if (stream.match(/^\\\w+/)) return "keyword";
  if (stream.match(/^\d\w*/)) return "number";
  if (stream.match(/^'(\\.|[^'\\])+'/)) return "string";
  if (stream.match(/^\w+/)) {
    const word = stream.current();
    if (KEYWORDS.has(word)) return "keyword";
    return TYPES.has(word) ? "typeName" : "variableName";
  }
  stream.next();
  return null;
}

/** The editor's mode for C, in which ACSL comments are highlighted as code. */
export const C_WITH_ACSL: StreamParser<State> = {
  name: c.name,
  languageData: c.languageData,
  startState: (indentUnit) => ({ code: c.startState?.(indentUnit) as CState }),
  // The editor copies a state one level deep, which would leave that of the C mode shared.
  copyState: ({ code, comment }) => ({ code: { ...code }, comment }),
  indent: ({ code, comment }, textAfter, context) =>
    comment === "block" ? null : (c.indent?.(code, textAfter, context) ?? null),
  token: (stream, state) => {
    if (stream.sol() && state.comment === "line") state.comment = undefined;
    if (state.comment) return acslToken(stream, state);
    if (state.code.tokenize || !stream.match(/^\/[*/]@/)) return c.token(stream, state.code);
    state.comment = stream.current() === "/*@" ? "block" : "line";
    return "meta";
  },
};
