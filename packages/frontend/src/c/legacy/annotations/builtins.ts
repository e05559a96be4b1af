import { add, all, asInt, divide, InputError, int, ite, le, lt, neg, sub, type Term } from "@dtinv/core";
import { type FormulaScope, prefixed, readMeaning, withName } from "../../../formula.js";
import { isTerm, type Meaning, termOf, typed, valueIn } from "../../../meaning.js";
import type { Cursor, Token } from "../../../tokens.js";
import { type Location, locationOf, whenSeparate } from "../contracts/locations.js";
import { whenValid } from "../contracts/validity.js";
import type { Moment } from "../lower/memory.js";
import { BOOL, rangeOf } from "../types.js";
import type { AcslContext } from "./scope.js";
import { PlaceThing } from "./things.js";

const ESCAPES = new Map([
  ["0", 0],
  ["t", 9],
  ["n", 10],
  ["r", 13],
  ["\\", 92],
  ["'", 39],
  ['"', 34],
]);

/** A meaning that no later change of label affects. A struct remembers its own state. */
function settled(meaning: Meaning, at: Token): Meaning {
  if (meaning instanceof PlaceThing && meaning.place.type.target.kind === "struct") return meaning;
  const value = valueIn(meaning, at);
  return isTerm(value) && !isTerm(meaning) ? typed(value, meaning.limits) : value;
}

/** The state at a label. */
function momentAt({ labels }: AcslContext, { text, position }: Pick<Token, "text" | "position">): Moment {
  const moment = labels(text);
  if (!moment) throw new InputError(`the label ${text} is not supported here`, position);
  return moment;
}

function argumentList(cursor: Cursor, scope: FormulaScope): Meaning[] {
  const args: Meaning[] = [];
  cursor.expect("(");
  do args.push(readMeaning(cursor, scope));
  while (cursor.accept(","));
  cursor.expect(")");
  return args;
}

/** Reads `\old(e)` or `\at(e, L)`. */
function readAt(context: AcslContext, cursor: Cursor, scope: FormulaScope): Meaning {
  const name = cursor.next();
  const start = cursor.index;
  const label = name.text === "\\old" ? { ...name, text: "Old" } : (cursor.skipGroup().at(-1) ?? name);
  cursor.index = start;
  cursor.expect("(");
  const meaning = context.lowering.memory.at(momentAt(context, label), () => settled(readMeaning(cursor, scope), name));
  if (name.text === "\\at" && cursor.expect(",")) cursor.name();
  cursor.expect(")");
  return meaning;
}

function readLet(cursor: Cursor, scope: FormulaScope): Meaning {
  cursor.next();
  const name = cursor.name();
  cursor.expect("=");
  const value = settled(readMeaning(cursor, scope), name);
  cursor.expect(";");
  return readMeaning(cursor, withName(scope, name.text, value));
}

/** Reads `(type)e`, which wraps as C does. Nothing if the bracket starts no cast. */
function readCast({ typeOf }: AcslContext, cursor: Cursor, scope: FormulaScope): Meaning | undefined {
  const words: string[] = [];
  while (cursor.peek(words.length + 1).kind === "name") words.push(cursor.peek(words.length + 1).text);
  if (cursor.peek(words.length + 1).text !== ")" || scope.lookup(words[0] ?? "")) return undefined;
  const type = typeOf(words);
  if (!type && words.join() !== "integer") return undefined;
  const start = cursor.peek();
  if (type === BOOL) throw new InputError("a cast to _Bool is not supported in a formula", start.position);
  cursor.skipGroup();
  const value = asInt(termOf(prefixed(cursor, scope), start));
  if (!type) return value;
  const [least, greatest] = rangeOf(type);
  return typed(add(divide("mod", sub(value, int(least)), int(greatest - least + 1n)), int(least)), [least, greatest]);
}

function readCharacter(cursor: Cursor): Term {
  const { text, position } = cursor.next();
  const [, plain, escaped] = /^'(?:([ -~])|\\(.))'$/.exec(text) ?? [];
  const code = plain?.charCodeAt(0) ?? ESCAPES.get(escaped);
  if (code === undefined) throw new InputError(`the character ${text} is not supported in a formula`, position);
  return int(code);
}

function readArithmetic(cursor: Cursor, scope: FormulaScope): Term {
  const name = cursor.next();
  const args = argumentList(cursor, scope).map((arg) => asInt(termOf(arg, name)));
  const [a, b] = args;
  if (args.length !== (name.text === "\\abs" ? 1 : 2))
    throw new InputError(`ACSL's ${name.text} is not supported with ${args.length} argument(s)`, name.position);
  if (name.text === "\\abs") return ite(lt(a, int(0)), neg(a), a);
  return name.text === "\\min" ? ite(le(a, b), a, b) : ite(le(a, b), b, a);
}

/** Reads `\valid`, `\valid_read` or `\separated`. In the `requires` of the entry, they declare what the memory is like. */
function readMemoryClaim({ lowering }: AcslContext, cursor: Cursor, scope: FormulaScope): Term {
  const name = cursor.next();
  if (cursor.at("{")) cursor.skipGroup();
  const locations = argumentList(cursor, scope).map((arg): Location => locationOf(valueIn(arg, name), name));
  const declarations = lowering.entry?.declarations;
  if (name.text !== "\\separated") {
    const isWritable = name.text === "\\valid";
    return all(
      locations.map(
        (each) => declarations?.valid(each, isWritable) ?? whenValid(lowering, each, isWritable, name.position),
      ),
    );
  }
  const pairs = locations.flatMap((first, i) => locations.slice(i + 1).map((second) => [first, second] as const));
  return all(
    pairs.map(([first, second]) => declarations?.separated(first, second) ?? whenSeparate(first, second, true)),
  );
}

/** Reads a use of one of the file's predicates or logic functions. */
function readApplication(context: AcslContext, cursor: Cursor, scope: FormulaScope): Meaning {
  const name = cursor.next();
  const labels = cursor.at("{") ? cursor.skipGroup().filter(({ text }) => text !== ",") : [];
  const args = cursor.at("(") ? argumentList(cursor, scope).map((arg) => settled(arg, name)) : [];
  const moments = labels.map((label) => momentAt(context, label));
  return context.lowering.logic.apply(name, { args, moments, depth: scope.depth ?? 0 });
}

/** Reads an operand that only ACSL has, if one starts at the cursor. */
export function readSpecial(context: AcslContext, cursor: Cursor, scope: FormulaScope): Meaning | undefined {
  const { kind, text } = cursor.peek();
  if (text === "(") return readCast(context, cursor, scope);
  if (kind === "character") return readCharacter(cursor);
  if (text === "\\old" || text === "\\at") return readAt(context, cursor, scope);
  if (text === "\\let") return readLet(cursor, scope);
  if (/^\\(abs|min|max)$/.test(text)) return readArithmetic(cursor, scope);
  if (/^\\(valid|valid_read|separated)$/.test(text)) return readMemoryClaim(context, cursor, scope);
  const isApplied = context.lowering.logic.defines(text) && (/^[({]$/.test(cursor.peek(1).text) || !scope.lookup(text));
  return isApplied ? readApplication(context, cursor, scope) : undefined;
}
