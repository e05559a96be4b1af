import { InputError, type Position } from "@dtinv/core";
import type { Entry, Expression } from "../syntax.js";
import { arrayOf, CHAR, type CType, INT, pathToMember } from "../types.js";
import { typeOf } from "../typing.js";
import { parseAssignment } from "./expression.js";
import type { Parser } from "./parser.js";

/** A designator may not reach further than this, since each element before it takes room. */
const LAST_INDEX = 2n ** 31n;

/** The type of a part of an aggregate; nothing past its end. Of a union, only the first member is set without a designator. */
function partOf(type: CType, index: number): CType | undefined {
  if (type.kind === "array") return type.length === undefined || index < type.length ? type.element : undefined;
  return type.kind === "struct" || type.kind === "union" ? type.members?.[index]?.type : undefined;
}

function isAggregate({ kind }: CType): boolean {
  return kind === "array" || kind === "struct" || kind === "union";
}

function isText(type: CType, value: Expression): value is Expression & { kind: "string" } {
  return (
    value.kind === "string" &&
    type.kind === "array" &&
    type.element.kind === "integer" &&
    type.element.bits === CHAR.bits
  );
}

/** Reads one initialiser as a flat list of entries. It follows C's rules for designators and for braces that are left out. */
class Initialiser {
  entries: Entry[] = [];
  /** One more than the greatest index at the outermost level. */
  length = 0;
  /** Set if some part cannot be understood: the construct to name in the refusal. */
  obstacle: string | undefined;

  constructor(
    private readonly parser: Parser,
    private readonly whole: CType,
  ) {}

  private typeAt(path: readonly number[]): CType | undefined {
    return path.reduce((type: CType | undefined, index) => type && partOf(type, index), this.whole);
  }

  /** The first part from a path on that takes a value, without leaving the braces at `depth`. */
  private settle(from: readonly number[], depth: number): number[] | undefined {
    const path = [...from];
    while (path.length > depth) {
      const parent = this.typeAt(path.slice(0, -1));
      const index = path[path.length - 1];
      const member = parent?.kind === "struct" ? parent.members?.[index] : undefined;
      const isOver = !this.typeAt(path) || (parent?.kind === "union" && index > 0);
      if (!isOver && !(member?.unit && member.name === "")) return path;
      if (isOver) path.pop();
      if (path.length > depth) path[path.length - 1]++;
    }
    return undefined;
  }

  private designation(base: readonly number[]): number[] {
    const { cursor } = this.parser;
    const path = [...base];
    while (cursor.at(".") || cursor.at("[")) {
      const type = this.typeAt(path);
      const { text, position } = cursor.next();
      if (text === ".") {
        const name = cursor.name().text;
        const steps = type?.kind === "struct" || type?.kind === "union" ? pathToMember(type, name) : undefined;
        if (!steps && type?.kind !== "unsupported") throw new InputError(`there is no member "${name}" here`, position);
        path.push(...(steps ?? []));
        continue;
      }
      const index = this.parser.constant();
      if (cursor.accept("...")) {
        this.parser.constant();
        this.obstacle = "a range in a designator";
      }
      cursor.expect("]");
      if (type?.kind !== "array" || index < 0n || index >= (type.length ?? LAST_INDEX))
        throw new InputError("this designator lies outside the array", position);
      path.push(Number(index));
    }
    cursor.expect("=");
    return path;
  }

  /** A part that is set as a whole loses what earlier entries have put in it. */
  private clear(path: readonly number[]): void {
    const isInside = (entry: Entry): boolean => path.every((index, i) => entry.path[i] === index);
    if (path.length === 0 || path[0] < this.length) this.entries = this.entries.filter((entry) => !isInside(entry));
    this.length = Math.max(this.length, (path[0] ?? -1) + 1);
  }

  /** Sets the first part at or below a path that a value fits, and returns that part's path. */
  private put(from: readonly number[], value: Expression): readonly number[] {
    const type = this.typeAt(from) as CType;
    if (isText(type, value)) {
      this.clear(from);
      for (const [index, byte] of [...value.bytes, 0n].entries()) {
        const literal: Expression = { kind: "literal", value: byte, type: INT, position: value.position };
        if (partOf(type, index)) this.entries.push({ path: [...from, index], value: literal });
      }
      if (from.length === 0) this.length = value.bytes.length + 1;
      return from;
    }
    if (value.kind === "unsupported" && isAggregate(type)) this.obstacle = value.construct;
    const inner = isAggregate(type) && typeOf(value) !== type ? this.settle([...from, 0], from.length) : undefined;
    if (inner) return this.put(inner, value);
    this.clear(from);
    this.entries.push({ path: from, value });
    return from;
  }

  /** Reads the value or the braces for a part, and returns the path of the part that it has ended with. */
  read(base: readonly number[]): readonly number[] {
    const { cursor } = this.parser;
    const { position } = cursor.peek();
    if (!cursor.accept("{")) return this.put(base, parseAssignment(this.parser));
    const type = this.typeAt(base) as CType;
    this.clear(base);
    const isText =
      cursor.peek().kind === "string" &&
      /^[,}]$/.test(cursor.peek(1).text) &&
      type.kind === "array" &&
      type.element.kind === "integer";
    let next = isAggregate(type) && !isText ? this.settle([...base, 0], base.length) : base;
    while (!cursor.at("}")) {
      if (cursor.at(".") || cursor.at("[")) next = this.designation(base);
      const path = next ?? (type.kind === "unsupported" ? base : this.tooMany(cursor.peek().position));
      const last = cursor.depth.within(position, () => this.read(path));
      next = this.settle([...last.slice(0, -1), (last.at(-1) ?? 0) + 1].slice(0, last.length), base.length);
      if (!cursor.accept(",")) break;
    }
    cursor.expect("}");
    return base;
  }

  private tooMany(position: Position): never {
    throw new InputError("this initialiser has more values than its object has parts", position);
  }
}

/** Reads what follows the `=` of a declaration, or a compound literal's type. An array without a length gets one. */
export function parseInitialiser(parser: Parser, declared: CType): { value: Expression; type: CType } {
  const { position } = parser.cursor.peek();
  if (!parser.cursor.at("{") && declared.kind !== "array") return { value: parseAssignment(parser), type: declared };
  const reader = new Initialiser(parser, declared);
  reader.read([]);
  const { entries, length, obstacle } = reader;
  if (obstacle) return { value: { kind: "unsupported", construct: obstacle, position }, type: declared };
  const isOpen = declared.kind === "array" && declared.length === undefined && !declared.size;
  const type = isOpen ? arrayOf(declared.element, BigInt(length)) : declared;
  return { value: { kind: "list", type, entries, position }, type };
}
