import { parseAssignment, parseConditional } from "./expression.js";
import type { Parser } from "./parser.js";
import type { Designator, Initialiser, InitialiserList } from "./syntax.js";

/** Reads any run of `.name`, `[index]` and `[first ... last]`. */
export function parseDesignators(parser: Parser): Designator[] {
  const { cursor } = parser;
  const designators: Designator[] = [];
  for (;;) {
    if (cursor.accept(".")) designators.push({ kind: "member", name: cursor.name() });
    else if (cursor.accept("[")) {
      const first = parseConditional(parser);
      designators.push({ kind: "index", first, last: cursor.accept("...") ? parseConditional(parser) : undefined });
      cursor.expect("]");
    } else return designators;
  }
}

/** Reads what stands before a value in a list. gcc also takes `name:`, and an index without `=`. */
function designation(parser: Parser): Designator[] {
  const { cursor } = parser;
  if (cursor.peek().kind === "name" && cursor.peek(1).text === ":") {
    const name = cursor.next();
    cursor.next();
    return [{ kind: "member", name }];
  }
  const designators = parseDesignators(parser);
  if (designators.length > 0) cursor.accept("=");
  return designators;
}

/** Reads `{ ... }`. */
export function parseInitialiserList(parser: Parser): InitialiserList {
  const { cursor } = parser;
  const { position } = cursor.expect("{");
  const items: InitialiserList["items"][number][] = [];
  while (!cursor.at("}")) {
    items.push({ designators: designation(parser), value: parseInitialiser(parser) });
    if (!cursor.accept(",")) break;
  }
  cursor.expect("}");
  return { kind: "list", items, position };
}

/** Reads what follows the `=` of a declaration. */
export function parseInitialiser(parser: Parser): Initialiser {
  const { cursor } = parser;
  if (!cursor.at("{")) return parseAssignment(parser);
  return cursor.depth.within(cursor.peek().position, () => parseInitialiserList(parser));
}
