import {
  all,
  asBool,
  asInt,
  bool,
  bound as boundVariable,
  eq,
  fill,
  int,
  ite,
  mod,
  not,
  type Predicate,
  select,
  smtSort,
  some,
  store,
  substitute,
  type Term,
  type Variable,
  variable,
} from "@dtinv/core";
import { LIMITS, limitConstant } from "../limits.js";
import { existsValue, forAllValues } from "./eliminate.js";
import { BOOLEAN_ARRAY, type Expression, type Script, type Type } from "./expression.js";
import { OPERATORS, theoryOf } from "./operators.js";

/** A formula that holds predicates or quantifiers, and so is not yet a term. */
export type Structure = { readonly sort: "Bool"; readonly offset: number } & (
  | { readonly kind: "predicate"; readonly predicate: number; readonly values: readonly Term[] }
  | { readonly kind: "every" | "any"; readonly parts: readonly Formula[] }
  | { readonly kind: "negation"; readonly inner: Formula }
  /** `asTerm` is the same formula with its variables bound, if it has no predicate and they are all integers. */
  | { readonly kind: "forall" | "exists"; readonly inner: Formula; readonly asTerm?: Term }
);

/** What an expression elaborates to. */
export type Formula = Term | Structure;

/** Whether a formula is free of predicates and quantifiers. */
export function isTerm(formula: Formula): formula is Term {
  return !("offset" in formula);
}

/** A formula as a term, with its quantifiers inside it; nothing if it has a predicate or binds what is no integer. */
export function asTerm(formula: Formula): Term | undefined {
  if (isTerm(formula)) return formula;
  switch (formula.kind) {
    case "predicate":
      return undefined;
    case "forall":
    case "exists":
      return formula.asTerm;
    case "negation": {
      const inner = asTerm(formula.inner);
      return inner && not(inner);
    }
    case "every":
    case "any": {
      const parts = formula.parts.map(asTerm);
      return parts.every((part) => part !== undefined) ? (formula.kind === "every" ? all : some)(parts) : undefined;
    }
  }
}

interface Definition {
  readonly parameters: readonly Variable[];
  readonly type: Type;
  readonly body: Expression;
}

type Bound = Map<string, Formula[]>;

/** Turns SMT-LIB expressions into terms. `let` and `define-fun` share their terms instead of copying them. */
export class Elaborator {
  readonly predicates: Predicate[] = [];
  /** The variables of the formula being read. */
  variables: Variable[] = [];
  /** The declared variables that some formula has used without binding them. */
  readonly mentioned = new Map<string, Variable>();
  private readonly predicateIndex = new Map<string, number>();
  private readonly definitions = new Map<string, Definition>();
  /** Variables that every formula may use without binding them. */
  private readonly implicit = new Map<string, Type>();
  /** The terms that are arrays of truth values. */
  private readonly booleanArrays = new WeakSet<Formula>();
  private binders = 0;
  private free = new Map<string, Term>();
  private calls = new Map<string, Formula>();
  private ids = new Map<Formula, number>();
  private work = 0;

  constructor(private readonly script: Script) {}

  private claim(name: Expression): string {
    const text = this.script.symbol(name);
    if (this.predicateIndex.has(text) || this.definitions.has(text))
      this.script.fail(name, `"${text}" is declared twice`);
    return text;
  }

  declarePredicate(name: Expression, parameters: readonly Variable[]): void {
    const text = this.claim(name);
    this.predicateIndex.set(
      text,
      this.predicates.push({ name: text, parameters, position: this.script.locate(name.offset) }) - 1,
    );
  }

  declareVariable(name: string, type: Type): void {
    this.implicit.set(name, type);
  }

  /** Reads a `define-fun`. Its body is checked at once, which also rules out recursion. */
  define(command: Expression): void {
    const [, name, binders, sort, body] = this.script.list(command, "a name, parameters, a sort and a body", 5, 5);
    const definition = { parameters: this.script.binders(binders), type: this.script.type(sort), body };
    const text = this.claim(name);
    this.begin();
    this.expand(
      definition,
      definition.parameters.map((parameter) => this.fresh(parameter)),
    );
    this.definitions.set(text, definition);
  }

  predicateNamed(name: string): number | undefined {
    return this.predicateIndex.get(name);
  }

  /** Starts a new formula, with no variables. */
  begin(): void {
    [this.variables, this.free, this.calls, this.ids] = [[], new Map(), new Map(), new Map()];
  }

  fresh(declaration: Variable): Term {
    return this.typed(variable(this.variables.push(declaration) - 1, declaration.sort), declaration);
  }

  /** Notes a term's type, where its sort does not show it. */
  typed(term: Term, { layout }: Type): Term {
    if (layout?.boolean) this.booleanArrays.add(term);
    return term;
  }

  private typeOf(formula: Formula): Type {
    return this.booleanArrays.has(formula) ? BOOLEAN_ARRAY : { sort: formula.sort };
  }

  private sortsOf(args: readonly Formula[]): string[] {
    return args.map((arg) => smtSort(this.typeOf(arg)));
  }

  /** Reads a formula, in which `known` gives some names their terms. */
  formula(expression: Expression, known: readonly (readonly [string, Term])[] = []): Formula {
    return this.sorted(expression, { sort: "Bool" }, new Map(known.map(([name, term]) => [name, [term]])));
  }

  private sorted(expression: Expression, type: Type, bound: Bound): Formula {
    const result = this.read(expression, bound);
    const [found] = this.sortsOf([result]);
    return found === smtSort(type)
      ? result
      : this.script.fail(expression, `expected a term of sort ${smtSort(type)}, not ${found}`);
  }

  private binding(pairs: readonly (readonly [string, Formula])[], bound: Bound, body: Expression): Formula {
    for (const [name, value] of pairs) bound.get(name)?.push(value) ?? bound.set(name, [value]);
    const result = this.read(body, bound);
    for (const [name] of pairs) bound.get(name)?.pop();
    return result;
  }

  private expand({ parameters, type, body }: Definition, args: readonly Formula[]): Formula {
    return this.sorted(body, type, new Map(parameters.map(({ name }, i) => [name, [args[i]]])));
  }

  /** Applies a predicate or a defined function. */
  call(at: Expression, name: string, args: readonly Formula[]): Formula {
    const [predicate, definition] = [this.predicateIndex.get(name), this.definitions.get(name)];
    const parameters = definition?.parameters ?? this.predicates[predicate ?? -1]?.parameters;
    if (!parameters)
      this.script.fail(at, theoryOf(name) ? `${theoryOf(name)} are not supported` : `"${name}" is not declared`);
    const [wanted, given] = [parameters.map(smtSort).join(" "), this.sortsOf(args).join(" ")];
    if (wanted !== given) this.script.fail(at, `"${name}" takes (${wanted}), not (${given})`);
    if (!definition)
      return {
        kind: "predicate",
        sort: "Bool",
        offset: at.offset,
        predicate: predicate as number,
        values: this.terms(at, args),
      };
    for (const arg of args) if (!this.ids.has(arg)) this.ids.set(arg, this.ids.size);
    const key = `${args.map((arg) => this.ids.get(arg))}:${name}`;
    const result = this.calls.get(key) ?? this.expand(definition, args);
    // Each use of a quantifier needs variables of its own.
    if (isTerm(result)) this.calls.set(key, result);
    return result;
  }

  private terms(at: Expression, args: readonly Formula[]): readonly Term[] {
    const terms = args.map(asTerm);
    return terms.every((term) => term !== undefined)
      ? terms
      : this.script.fail(
          at,
          "a predicate, or a quantifier over what is no integer, inside a term is not a Horn clause",
        );
  }

  private atom(expression: Expression & { text: string; quoted: boolean }, bound: Bound): Formula {
    const { text, quoted } = expression;
    const value = (quoted || !/^\d/.test(text) ? bound.get(text)?.at(-1) : undefined) ?? this.free.get(text);
    if (value) return value;
    if (!quoted && /^-?\d{1,20000}$/.test(text)) return int(BigInt(text));
    if (text === "true" || text === "false") return bool(text === "true");
    const type = this.implicit.get(text);
    if (!type) return this.call(expression, text, []);
    this.mentioned.set(text, { name: text, ...type });
    this.free.set(text, this.fresh({ name: text, ...type }));
    return this.free.get(text) as Term;
  }

  private read(expression: Expression, bound: Bound): Formula {
    const { script } = this;
    if (++this.work > LIMITS.terms) script.fail(expression, `the file expands to more than ${LIMITS.terms} terms`);
    if (!expression.items) return this.atom(expression, bound);
    const [head, ...rest] = script.list(expression, "a term", 1);
    const { offset } = expression;
    if (head.text === "!" && rest.length > 0) return this.read(rest[0], bound);
    if (head.text === "let" || head.text === "forall" || head.text === "exists") {
      const [, binders, body] = script.list(expression, `bindings and a body after "${head.text}"`, 3, 3);
      if (head.text === "let") {
        const pairs = script
          .list(binders, "a list of bindings")
          .map((binder) => script.list(binder, "a name and a term", 2, 3));
        return this.binding(
          pairs.map((pair) => [script.symbol(pair[0]), this.read(pair[pair.length - 1], bound)]),
          bound,
          body,
        );
      }
      return { ...(this.quantifier(head.text, binders, body, bound) as Structure), offset };
    }
    if (head.items?.[1]?.text === "divisible" && /^[1-9]\d*$/.test(head.items[2]?.text ?? "") && rest.length === 1) {
      return eq(
        mod(this.sorted(rest[0], { sort: "Int" }, bound) as Term, BigInt(head.items[2].text as string)),
        int(0),
      );
    }
    if (
      head.items?.[0]?.text === "as" &&
      head.items[1]?.text === "const" &&
      head.items.length === 3 &&
      rest.length === 1
    ) {
      const type = script.type(head.items[2]);
      if (type.sort !== "Array") script.fail(head.items[2], "expected the sort of an array");
      const [value] = this.terms(expression, [this.sorted(rest[0], { sort: type.layout ? "Bool" : "Int" }, bound)]);
      return this.typed(fill(asInt(value)), type);
    }
    if (head.items || head.text === "_" || head.text === "as")
      return script.fail(head, "indexed operators, as of bit-vectors, are not supported");
    const args: Formula[] = [];
    for (const item of rest) args.push(this.read(item, bound));
    if (
      this.definitions.has(head.text) ||
      this.predicateIndex.has(head.text) ||
      !(/^(ite|select|store)$/.test(head.text) || OPERATORS.has(head.text))
    )
      return this.call(head, head.text, args);
    if (head.text === "select" || head.text === "store") return this.access(expression, head.text, args);
    return this.operator(expression, head.text, args);
  }

  private access(at: Expression, name: "select" | "store", args: readonly Formula[]): Term {
    const type = args.length > 0 ? this.typeOf(args[0]) : undefined;
    const cell = type?.layout ? "Bool" : "Int";
    const wanted = name === "select" ? ["Array", "Int"] : ["Array", "Int", cell];
    if (!type || `${args.map(({ sort }) => sort)}` !== `${wanted}`)
      this.script.fail(at, `"${name}" cannot take (${this.sortsOf(args).slice(0, 8).join(" ")})`);
    const [array, index, value] = this.terms(at, args);
    if (name === "store") return this.typed(store(array, index, asInt(value)), type);
    return cell === "Bool" ? asBool(select(array, index)) : select(array, index);
  }

  private quantifier(kind: "forall" | "exists", binders: Expression, body: Expression, bound: Bound): Formula {
    const declared = this.script.binders(binders);
    const first = this.variables.length;
    const inner = this.binding(
      declared.map((binder) => [binder.name, this.fresh(binder)]),
      bound,
      body,
    );
    if (inner.sort !== "Bool") this.script.fail(body, "expected a formula");
    const plain = declared.every(({ sort }) => sort === "Int") ? asTerm(inner) : undefined;
    const names = plain ? declared.map(() => boundVariable(this.binders++)) : [];
    const images: Term[] = [];
    for (const [i, name] of names.entries()) images[first + i] = name;
    const quantify = kind === "forall" ? forAllValues : existsValue;
    const term = plain && names.reduceRight((formula, name) => quantify(name, formula), substitute(plain, images));
    return { kind, sort: "Bool", offset: binders.offset, inner, asTerm: term };
  }

  private operator(at: Expression, name: string, args: readonly Formula[]): Formula {
    const signature = OPERATORS.get(name);
    const sorts = this.sortsOf(args);
    const fits = signature
      ? args.length >= signature.least &&
        args.length <= (signature.most ?? args.length) &&
        sorts.every((sort) => sort === (signature.sort === "same" ? sorts[0] : signature.sort))
      : args.length === 3 && args[0].sort === "Bool" && sorts[1] === sorts[2];
    if (!fits) this.script.fail(at, `"${name}" cannot take (${sorts.slice(0, 8).join(" ")})`);
    const structure = args.every(isTerm) ? undefined : connective(name, args, at.offset);
    if (structure) return structure;
    const terms = this.terms(at, args);
    const result = signature
      ? signature.build(terms)
      : this.typed(ite(terms[0], terms[1], terms[2]), this.typeOf(terms[1]));
    if (result.kind === "constant") limitConstant(result.value, this.script.locate(at.offset));
    return result;
  }
}

/** A connective over formulas that are not all terms, where it can be part of a Horn clause. */
function connective(name: string, args: readonly Formula[], offset: number): Structure | undefined {
  const join = (kind: "every" | "any", parts: readonly Formula[]): Structure => ({ kind, sort: "Bool", offset, parts });
  const negate = (inner: Formula): Structure => ({ kind: "negation", sort: "Bool", offset, inner });
  if (name === "and" || name === "or") return join(name === "and" ? "every" : "any", args);
  if (name === "not") return negate(args[0]);
  if (name === "=>" || name === "implies")
    return join("any", [...args.slice(0, -1).map(negate), args[args.length - 1]]);
  if (name === "ite" && isTerm(args[0]) && args[1].sort === "Bool")
    return join("any", [join("every", [args[0], args[1]]), join("every", [negate(args[0]), args[2]])]);
  return undefined;
}
