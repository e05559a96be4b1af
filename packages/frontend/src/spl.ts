import {
  add,
  all,
  asBool,
  asInt,
  fill,
  type Head,
  InputError,
  int,
  mul,
  type Position,
  type Problem,
  type Sort,
  select,
  store,
  sub,
  type Term,
} from "@dtinv/core";
import { DIVIDES_BY_ZERO, divisionsDefined } from "./division.js";
import { readFormula, readTerm } from "./formula.js";
import { type Meaning, meaningOfVariable } from "./meaning.js";
import { Builder, NO_ASSERTION } from "./program/builder.js";
import { atHead, parameterNamed, programToHorn } from "./program/clauses.js";
import { Cursor, spell, type Token, tokenize } from "./tokens.js";

const KEYWORDS = new Set("var assume assert havoc if else while invariant break continue true false".split(" "));
const UPDATES = new Map<string, (left: Term, right: Term) => Term>([
  ["+=", add],
  ["-=", sub],
  ["*=", mul],
  ["++", add],
  ["--", sub],
]);

/** Reads the paper's language straight into statements. */
class SplReader {
  readonly builder = new Builder();
  readonly hints = new Map<Head, Term>();
  private scope = new Map<string, number>();
  private loop: { exit: number; next: number } | undefined;

  constructor(private readonly cursor: Cursor) {}

  private lookup = (name: string): Meaning | undefined => {
    const index = this.scope.get(name);
    return index === undefined ? undefined : meaningOfVariable(index, this.builder.variables[index]);
  };

  private choose(target: number, name: string, position: Position): void {
    const { layout } = this.builder.variables[target];
    this.builder.emit({
      kind: "choose",
      target,
      range: undefined,
      site: { kind: "free", name, position, ...(layout && { layout }) },
    });
  }

  private expression(sort: Sort): Term {
    const { position } = this.cursor.peek();
    const choose = (token: Token): Term => {
      const target = this.builder.declare("choice");
      this.choose(target, "*", token.position);
      return this.builder.term(target);
    };
    const term = readTerm(this.cursor, { lookup: this.lookup, choose });
    this.builder.caveat(divisionsDefined([term]), DIVIDES_BY_ZERO, position);
    return sort === "Int" ? asInt(term) : asBool(term);
  }

  private names(): Token[] {
    const names = [this.cursor.name()];
    while (this.cursor.accept(",")) names.push(this.cursor.name());
    return names;
  }

  private target({ text, position }: Token): number {
    const index = this.scope.get(text);
    if (index === undefined) throw new InputError(`"${text}" is not declared`, position);
    return index;
  }

  private declaration(): void {
    const { cursor, builder } = this;
    do {
      const names = this.names();
      cursor.expect(":");
      if (!/^(int|bool)$/i.test(cursor.peek().text)) cursor.fail("the type Int or Bool");
      const cell = /^int$/i.test(cursor.next().text) ? "Int" : "Bool";
      const isArray = cursor.accept("[") && cursor.expect("]") !== undefined;
      const sort = isArray ? "Array" : cell;
      const layout = isArray ? { layout: { strides: [1n], boolean: cell === "Bool" } } : {};
      const given = names.length === 1 && cursor.accept(":=") ? this.expression(cell) : undefined;
      const value = given && isArray ? fill(asInt(given)) : given;
      for (const { text, position } of names) {
        if (this.scope.has(text) || KEYWORDS.has(text))
          throw new InputError(`"${text}" is ${KEYWORDS.has(text) ? "a keyword" : "already declared"}`, position);
        const target = builder.declare(text, sort, layout);
        this.scope.set(text, target);
        if (value) builder.emit({ kind: "assign", target, value });
        else this.choose(target, text, position);
      }
    } while (cursor.accept(","));
  }

  private assignment(): void {
    const { cursor, builder } = this;
    if (cursor.peek().kind !== "name") cursor.fail("a statement");
    const target = this.target(cursor.next());
    const { sort: own, layout } = builder.variables[target];
    const index = own === "Array" ? this.subscript() : undefined;
    const sort = own === "Array" ? (layout?.boolean ? "Bool" : "Int") : own;
    const update = sort === "Int" ? UPDATES.get(cursor.peek().text) : undefined;
    const operator = update ? cursor.next() : cursor.expect(":=");
    const operand = operator.text.endsWith("=") ? this.expression(sort) : int(1);
    const before = builder.term(target);
    const value = update ? update(index ? select(before, index) : before, operand) : operand;
    builder.emit({ kind: "assign", target, value: index ? store(before, index, asInt(value)) : value });
  }

  private subscript(): Term {
    this.cursor.expect("[");
    const index = this.expression("Int");
    this.cursor.expect("]");
    return index;
  }

  private condition(): Term {
    this.cursor.expect("(");
    const condition = this.expression("Bool");
    this.cursor.expect(")");
    return condition;
  }

  private scoped(read: () => void): void {
    const outer = this.scope;
    this.scope = new Map(outer);
    this.cursor.depth.within(this.cursor.peek().position, read);
    this.scope = outer;
  }

  private whileLoop(position: Position): void {
    const { cursor, builder } = this;
    const head: Head = { site: { position, form: "statement" }, scope: new Map(this.scope) };
    const outer = this.loop;
    const loop = { exit: builder.newLabel(), next: builder.newLabel() };
    this.loop = loop;
    const body = builder.statementsOf(() => {
      builder.emit({
        kind: "if",
        condition: this.condition(),
        whenTrue: [],
        whenFalse: [{ kind: "goto", label: loop.exit }],
        position,
      });
      const hints: Term[] = [];
      while (cursor.accept("invariant")) {
        hints.push(asBool(readTerm(cursor, { lookup: this.lookup })));
        cursor.accept(";");
      }
      if (hints.length > 0) this.hints.set(head, all(hints));
      this.scoped(() => this.statement());
      builder.emit({ kind: "label", label: loop.next });
    });
    this.loop = outer;
    builder.emit({ kind: "loop", head, body });
    builder.emit({ kind: "label", label: loop.exit });
  }

  statement(): void {
    const { cursor, builder } = this;
    const { position, text, kind } = cursor.peek();
    const start = cursor.index;
    builder.position = position;
    if (kind === "annotation") {
      if (cursor.next().inner?.some((token) => token.text === ";" || token.text === "assert"))
        throw new InputError("an ACSL comment is not supported in this language; write the statement itself", position);
    } else if (cursor.accept("{")) {
      this.scoped(() => {
        while (!cursor.accept("}")) cursor.done ? cursor.fail('"}"') : this.statement();
      });
    } else if (cursor.accept("if")) {
      const condition = this.condition();
      const arm = (): ReturnType<Builder["statementsOf"]> =>
        builder.statementsOf(() => this.scoped(() => this.statement()));
      builder.emit({ kind: "if", condition, whenTrue: arm(), whenFalse: cursor.accept("else") ? arm() : [], position });
    } else if (cursor.accept("while")) this.whileLoop(position);
    else {
      if (cursor.accept("var")) this.declaration();
      else if (cursor.accept("assume")) builder.emit({ kind: "assume", condition: this.expression("Bool") });
      else if (cursor.accept("assert")) {
        const condition = this.expression("Bool");
        builder.emit({
          kind: "assert",
          condition,
          assertion: { position, text: spell(cursor.tokens.slice(start, cursor.index)) },
        });
      } else if (cursor.accept("havoc"))
        for (const name of this.names()) this.choose(this.target(name), name.text, name.position);
      else if (cursor.accept("break") || cursor.accept("continue")) {
        if (!this.loop) throw new InputError(`"${text}" is outside any loop`, position);
        builder.emit({ kind: "goto", label: text === "break" ? this.loop.exit : this.loop.next });
      } else if (!cursor.at(";")) this.assignment();
      cursor.expect(";");
    }
  }
}

/** Reads a program in the language of the paper's Figure 1. */
export function parseSpl(text: string): Problem {
  const cursor = new Cursor(tokenize(text));
  if (cursor.done) throw new InputError("the file holds no statement", cursor.peek().position);
  const reader = new SplReader(cursor);
  const body = reader.builder.statementsOf(() => {
    while (!cursor.done) reader.statement();
  });
  const { system, program } = programToHorn(reader.builder.variables, body);
  return {
    language: "spl",
    text,
    system,
    program,
    warnings: system.clauses.some((clause) => !clause.head) ? [] : [NO_ASSERTION],
    assumptions: [],
    hints:
      reader.hints.size > 0
        ? program.heads.map(({ head }, index) => atHead(program, index, reader.hints.get(head) ?? all([])))
        : undefined,
    parseFormula: (formula, predicate) =>
      readFormula(formula, { lookup: (name) => parameterNamed(system.predicates[predicate], name) }),
  };
}
