// The typed logic as ACSL, in the shape that its author gave it and with no more brackets than it needs.
import type { Location, LogicType, LogicVariable, Span, State, Term } from "./logic.js";
import { spellType, type Variable } from "./types.js";

/** How tightly each operator binds, loosest first. */
const LEVELS = [
  "binder",
  "?",
  "<==>",
  "==>",
  "||",
  "^^",
  "&&",
  "|",
  "^",
  "&",
  "compare",
  "<< >>",
  "+ -",
  "* / %",
  "prefix",
  "postfix",
].map((level) => level.split(" "));

function levelOf(operator: string): number {
  return LEVELS.findIndex((operators) => operators.includes(operator));
}

const BINDER = levelOf("binder");
const PREFIX = levelOf("prefix");
const POSTFIX = levelOf("postfix");

type Of<Kind extends Term["kind"]> = Term & { readonly kind: Kind };

/** Some text, with the level of its outermost operator. */
interface Printed {
  readonly text: string;
  readonly level: number;
}

/** A type as ACSL spells it around a name. */
export function printLogicType(type: LogicType, name = ""): string {
  if (type.kind === "unbounded") return `integer ${name}`.trim();
  return type.kind === "boolean" ? `boolean ${name}`.trim() : spellType(type, name);
}

/** A term without the conversions and the labels around it that its author did not write. */
function asWritten(term: Term): Term {
  if (term.kind === "address" && term.isImplicit) return asWritten(term.lvalue);
  if (term.kind === "at" && term.isImplicit) return asWritten(term.operand);
  if (term.kind !== "convert" || !term.isImplicit) return term;
  const { operand, type, position } = term;
  if (operand.type.kind !== "boolean") return asWritten(operand);
  // ACSL never makes a number of a truth value by itself.
  const [whenTrue, whenFalse] = [1n, 0n].map((value): Term => ({ kind: "constant", type, value, position }));
  return { kind: "conditional", type, condition: operand, whenTrue, whenFalse, position };
}

/** A number that stands for a truth value, as its test for zero. Beside a formula, C would read it as a number still. */
function asTest(term: Term): Term {
  if (term.kind !== "convert" || !term.isImplicit || term.type.kind !== "boolean") return term;
  const { operand, type, position } = term;
  const zero: Term = { kind: "constant", type: operand.type, value: 0n, position };
  return { kind: "compare", type, operands: [operand, zero], operators: ["!="], position };
}

function atom(text: string): Printed {
  return { text, level: POSTFIX };
}

function constant({ type, value, text }: Of<"constant">): Printed {
  if (text !== undefined) return atom(text);
  if (type.kind === "boolean") return atom(value === 0n ? "\\false" : "\\true");
  return type.kind === "pointer" ? atom("\\null") : { text: `${value}`, level: value < 0n ? PREFIX : POSTFIX };
}

function labels(states: readonly (State | undefined)[] = []): string {
  const names = states.flatMap((state) => state?.name ?? []);
  return names.length > 0 ? `{${names.join(", ")}}` : "";
}

function binders(variables: readonly LogicVariable[]): string {
  const declarations = variables.map(({ name, type }, index) => {
    const previous = variables[index - 1]?.type;
    const isRepeated = previous && printLogicType(previous, name) === printLogicType(type, name);
    return isRepeated && type.kind !== "pointer" && type.kind !== "array" ? name : printLogicType(type, name);
  });
  return declarations.join(", ");
}

/** The name under which a variable of C is printed. */
export type Naming = (variable: Variable) => string;

const ownName: Naming = ({ name, storage }) => (storage === "result" ? "\\result" : name);

class Printer {
  constructor(
    private readonly nameOf: Naming,
    private readonly spans: readonly Span[] = [],
  ) {}

  /** A term where all that binds more loosely than `least` needs brackets. A binder needs none if nothing follows it. */
  text(term: Term, least = BINDER, isLast = true): string {
    const { text, level } = this.print(asWritten(term), isLast);
    const isBare = level === BINDER ? isLast && least <= levelOf("|") : level >= least;
    return isBare ? text : `(${text})`;
  }

  private rangeOf(term: Term): string | undefined {
    const span = this.spans.find(({ variable }) => term.kind === "bound" && term.variable === variable);
    if (!span) return undefined;
    const [first, last] = [span.first, span.last].map((end) => (end ? this.text(end, levelOf("<==>"), false) : ""));
    return `${first} .. ${last}`.trim();
  }

  private subscript(array: Term, index: Term): Printed {
    return atom(`${this.text(array, POSTFIX)}[${this.rangeOf(index) ?? this.text(index)}]`);
  }

  private call(name: string, args: readonly Term[]): Printed {
    return atom(`${name}(${args.map((arg) => this.text(arg)).join(", ")})`);
  }

  private prefix(operator: string, operand: Term): Printed {
    const text = this.text(operand, PREFIX);
    // `--` and `&&` are tokens of their own.
    return {
      text: text.startsWith(operator) && /[-&]/.test(operator) ? `${operator}(${text})` : operator + text,
      level: PREFIX,
    };
  }

  private infix(left: Term, operator: string, right: Term, isLast: boolean): Printed {
    const level = levelOf(operator);
    const [leftLevel, rightLevel] = operator === "==>" ? [level + 1, level] : [level, level + 1];
    const endsHere = isLast && level < levelOf("|");
    return {
      text: `${this.text(left, leftLevel, false)} ${operator} ${this.text(right, rightLevel, endsHere)}`,
      level,
    };
  }

  private target(pointer: Term): Printed {
    const isSubscript = pointer.kind === "move" && pointer.operator === "+";
    return isSubscript ? this.subscript(pointer.pointer, pointer.count) : this.prefix("*", pointer);
  }

  private member({ record, member }: Of<"member">): Printed {
    let owner = asWritten(record);
    while (owner.kind === "member" && owner.member.name === "") owner = asWritten(owner.record);
    const isArrow = owner.kind === "target" && !(owner.pointer.kind === "move" && owner.pointer.operator === "+");
    if (owner.kind === "target" && isArrow) return atom(`${this.text(owner.pointer, POSTFIX)}->${member.name}`);
    return atom(`${this.text(owner, POSTFIX)}.${member.name}`);
  }

  private compare({ operands, operators }: Of<"compare">): Printed {
    const level = levelOf("compare");
    const hasTruthConstant = operands.some(({ kind, type }) => kind === "constant" && type.kind === "boolean");
    const shown = hasTruthConstant ? operands : operands.map(asTest);
    const [first, ...others] = shown.map((operand) => this.text(operand, level + 1));
    return { text: first + others.map((operand, index) => ` ${operators[index]} ${operand}`).join(""), level };
  }

  private conditional({ condition, whenTrue, whenFalse }: Of<"conditional">, isLast: boolean): Printed {
    const level = levelOf("?");
    const [test, first] = [this.text(condition, level + 1, false), this.text(asTest(whenTrue), level, false)];
    return { text: `${test} ? ${first} : ${this.text(asTest(whenFalse), level, isLast)}`, level };
  }

  /** The pointers to the objects of a location. */
  private pointers({ lvalue, spans }: Location): string {
    const printer = new Printer(this.nameOf, spans);
    return lvalue.kind === "target" ? printer.text(lvalue.pointer) : printer.prefix("&", lvalue).text;
  }

  private set(locations: readonly Location[]): string {
    const each = locations.map((location) => this.pointers(location));
    if (each.length === 0) return "\\empty";
    return each.length === 1 ? each[0] : `\\union(${each.join(", ")})`;
  }

  private print(term: Term, isLast: boolean): Printed {
    switch (term.kind) {
      case "constant":
        return constant(term);
      case "bound": {
        const range = this.rangeOf(term);
        return atom(range ? `(${range})` : term.variable.name);
      }
      case "variable":
        return atom(this.nameOf(term.variable));
      case "target":
        return this.target(term.pointer);
      case "member":
        return this.member(term);
      case "element":
        return this.subscript(term.array, term.index);
      case "address":
        return this.prefix("&", term.lvalue);
      case "move":
        return this.infix(term.pointer, term.operator, term.count, isLast);
      case "distance":
        return this.infix(term.left, "-", term.right, isLast);
      case "unary":
        return term.operator === "\\abs"
          ? this.call("\\abs", [term.operand])
          : this.prefix(term.operator, term.operand);
      case "arithmetic":
        if (term.operator.startsWith("\\")) return this.call(term.operator, [term.left, term.right]);
        return this.infix(term.left, term.operator, term.right, isLast);
      case "compare":
        return this.compare(term);
      case "connective":
        return this.infix(term.left, term.operator, term.right, isLast);
      case "conditional":
        return this.conditional(term, isLast);
      case "convert":
        return this.prefix(`(${printLogicType(term.type)})`, term.operand);
      case "quantifier":
        return { text: `${term.quantifier} ${binders(term.variables)}; ${this.text(term.body)}`, level: BINDER };
      case "fold": {
        const ends = [term.first, term.last].map((end) => this.text(end)).join(", ");
        return atom(`${term.operator}(${ends}, \\lambda ${binders([term.variable])}; ${this.text(term.body)})`);
      }
      case "let": {
        const value = this.text(term.value, levelOf("?"), false);
        return { text: `\\let ${term.variable.name} = ${value}; ${this.text(term.body)}`, level: BINDER };
      }
      case "at":
        return atom(`\\at(${this.text(term.operand)}, ${term.state.name})`);
      case "apply": {
        const name = term.definition.name + labels(term.states);
        return term.args.length > 0 ? this.call(name, term.args) : atom(name);
      }
      case "valid":
        return atom(
          `${term.isWritable ? "\\valid" : "\\valid_read"}${labels([term.state])}(${this.set(term.locations)})`,
        );
      case "separated":
        return atom(`\\separated(${term.sets.map((set) => this.set(set)).join(", ")})`);
      case "block":
        return this.call(term.operator + labels([term.state]), [term.pointer]);
      case "unreadable":
        // It is no ACSL, so that nothing takes it for a formula.
        return atom("<unreadable>");
    }
  }
}

/** A term as ACSL. `\old` is printed as `\at`, which may stand anywhere. */
export function printTerm(term: Term, nameOf = ownName): string {
  return new Printer(nameOf).text(term);
}

/** A location as an `assigns` clause lists it. */
export function printLocation({ lvalue, spans }: Location, nameOf = ownName): string {
  return new Printer(nameOf, spans).text(lvalue);
}
