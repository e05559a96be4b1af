import { InputError, type Position, type Variable } from "@dtinv/core";
import { LIMITS } from "../limits.js";
import { locator } from "../text.js";

/** An S-expression. A symbol between bars has lost them. */
export type Expression =
  | { readonly offset: number; readonly text: string; readonly quoted: boolean; readonly items?: undefined }
  | { readonly offset: number; readonly text?: undefined; readonly items: readonly Expression[] };

/** A sort of SMT-LIB. */
export type Type = Pick<Variable, "sort" | "layout">;

/** `(Array Int Bool)`. Its cells are kept as 0 and 1. */
export const BOOLEAN_ARRAY: Type = { sort: "Array", layout: { strides: [1n], boolean: true } };

const TOKEN = /\s+|;[^\r\n]*|(\()|(\))|\|([^|]*)\||("[^"]*(?:""[^"]*)*"|[^\s()|";]+)/y;

/** A text of S-expressions, with the means to take them apart and to report their faults. */
export class Script {
  readonly commands: readonly Expression[];
  readonly locate: (offset: number) => Position;

  constructor(readonly text: string) {
    this.locate = locator(text);
    const open: { offset: number; items: Expression[] }[] = [{ offset: 0, items: [] }];
    for (let offset = 0; offset < text.length; offset = TOKEN.lastIndex) {
      TOKEN.lastIndex = offset;
      const match =
        TOKEN.exec(text) ??
        this.fail({ offset }, `the file ends inside this ${text[offset] === "|" ? "quoted symbol" : "string"}`);
      const { items } = open[open.length - 1];
      if (match[1]) {
        const list = { offset, items: [] };
        items.push(list);
        if (open.push(list) > LIMITS.parentheses)
          this.fail(list, `the input nests more than ${LIMITS.parentheses} levels deep`);
      } else if (match[2]) {
        if (open.length === 1) this.fail({ offset }, 'this ")" closes nothing');
        open.pop();
      } else if (match[3] !== undefined || match[4])
        items.push({ offset, text: match[3] ?? match[4], quoted: match[3] !== undefined });
    }
    if (open.length > 1) this.fail(open[1], 'the file ends too early: this "(" is never closed');
    this.commands = open[0].items;
  }

  fail(at: { offset: number }, message: string): never {
    throw new InputError(message, this.locate(at.offset));
  }

  /** The items of a list that has from `least` to `most` of them. */
  list(expression: Expression, what: string, least = 0, most = Number.POSITIVE_INFINITY): readonly Expression[] {
    const { items } = expression;
    return items && items.length >= least && items.length <= most ? items : this.fail(expression, `expected ${what}`);
  }

  symbol(expression: Expression): string {
    return expression.text ?? this.fail(expression, "expected a name");
  }

  /** Reads a sort, with the layout that marks an array of truth values. */
  type(expression: Expression): Type {
    if (expression.text === "Int" || expression.text === "Bool") return { sort: expression.text };
    if (expression.items?.[0]?.text === "Array") {
      const [, index, cell] = this.list(expression, "the sorts of an array's indices and cells", 3, 3);
      if (index.text !== "Int" || (cell.text !== "Int" && cell.text !== "Bool"))
        this.fail(expression, "this array is not supported; only (Array Int Int) and (Array Int Bool) are");
      return cell.text === "Bool" ? BOOLEAN_ARRAY : { sort: "Array" };
    }
    const name = expression.text ?? expression.items.find((item) => item.text !== "_")?.text;
    const known = new Map([
      ["Real", "reals"],
      ["BitVec", "bit-vectors"],
      ["String", "strings"],
    ]).get(name ?? "");
    return this.fail(
      expression,
      `${known ? `${known} are` : `the sort "${name}" is`} not supported; only Int, Bool and arrays of those are`,
    );
  }

  /** Reads `((x Int) (b Bool))`. */
  binders(expression: Expression): Variable[] {
    return this.list(expression, "a list of variables with their sorts").map((binder) => {
      const [name, sort] = this.list(binder, "a variable and its sort", 2, 2);
      return { name: this.symbol(name), ...this.type(sort) };
    });
  }
}

/** An expression as text, cut short. */
export function excerpt(expression: Expression, room = 160): string {
  if (!expression.items) return expression.quoted ? `|${expression.text}|` : expression.text;
  const parts: string[] = [];
  let left = room;
  for (const item of expression.items) {
    parts.push(left > 0 ? excerpt(item, left - 1) : "...");
    if (left <= 0) break;
    left -= parts[parts.length - 1].length + 1;
  }
  return `(${parts.join(" ")})`;
}
