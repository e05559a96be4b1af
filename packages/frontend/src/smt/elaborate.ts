import { bool, eq, int, ite, mod, type Predicate, type Sort, type Term, type Variable, variable } from "@dtinv/core";
import { LIMITS, limitConstant } from "../limits.js";
import type { Expression, Script } from "./expression.js";
import { OPERATORS, theoryOf } from "./operators.js";

/** A formula that holds predicates or quantifiers, and so is not yet a term. */
export type Structure = { readonly sort: "Bool"; readonly offset: number } & (
  | { readonly kind: "predicate"; readonly predicate: number; readonly values: readonly Term[] }
  | { readonly kind: "every" | "any"; readonly parts: readonly Formula[] }
  | { readonly kind: "negation" | "forall" | "exists"; readonly inner: Formula }
);

/** What an expression elaborates to. */
export type Formula = Term | Structure;

/** Whether a formula is free of predicates and quantifiers. */
export function isTerm(formula: Formula): formula is Term {
  return !("offset" in formula);
}

interface Definition {
  readonly parameters: readonly Variable[];
  readonly sort: Sort;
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
  private readonly implicit = new Map<string, Sort>();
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

  declareVariable(name: string, sort: Sort): void {
    this.implicit.set(name, sort);
  }

  /** Reads a `define-fun`. Its body is checked at once, which also rules out recursion. */
  define(command: Expression): void {
    const [, name, binders, sort, body] = this.script.list(command, "a name, parameters, a sort and a body", 5, 5);
    const definition = { parameters: this.script.binders(binders), sort: this.script.sort(sort), body };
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
    return variable(this.variables.push(declaration) - 1, declaration.sort);
  }

  /** Reads a formula, in which `known` gives some names their terms. */
  formula(expression: Expression, known: readonly (readonly [string, Term])[] = []): Formula {
    return this.sorted(expression, "Bool", new Map(known.map(([name, term]) => [name, [term]])));
  }

  private sorted(expression: Expression, sort: Sort, bound: Bound): Formula {
    const result = this.read(expression, bound);
    return result.sort === sort
      ? result
      : this.script.fail(expression, `expected a term of sort ${sort}, not ${result.sort}`);
  }

  private binding(pairs: readonly (readonly [string, Formula])[], bound: Bound, body: Expression): Formula {
    for (const [name, value] of pairs) bound.get(name)?.push(value) ?? bound.set(name, [value]);
    const result = this.read(body, bound);
    for (const [name] of pairs) bound.get(name)?.pop();
    return result;
  }

  private expand({ parameters, sort, body }: Definition, args: readonly Formula[]): Formula {
    return this.sorted(body, sort, new Map(parameters.map(({ name }, i) => [name, [args[i]]])));
  }

  /** Applies a predicate or a defined function. */
  call(at: Expression, name: string, args: readonly Formula[]): Formula {
    const [predicate, definition] = [this.predicateIndex.get(name), this.definitions.get(name)];
    const parameters = definition?.parameters ?? this.predicates[predicate ?? -1]?.parameters;
    if (!parameters)
      this.script.fail(at, theoryOf(name) ? `${theoryOf(name)} are not supported` : `"${name}" is not declared`);
    if (parameters.map(({ sort }) => sort).join() !== args.map(({ sort }) => sort).join()) {
      this.script.fail(
        at,
        `"${name}" takes (${parameters.map(({ sort }) => sort).join(" ")}), not (${args.map(({ sort }) => sort).join(" ")})`,
      );
    }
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
    return args.every(isTerm)
      ? args
      : this.script.fail(at, "a predicate or a quantifier inside a term is not a Horn clause");
  }

  private atom(expression: Expression & { text: string; quoted: boolean }, bound: Bound): Formula {
    const { text, quoted } = expression;
    const value = (quoted || !/^\d/.test(text) ? bound.get(text)?.at(-1) : undefined) ?? this.free.get(text);
    if (value) return value;
    if (!quoted && /^-?\d{1,20000}$/.test(text)) return int(BigInt(text));
    if (text === "true" || text === "false") return bool(text === "true");
    const sort = this.implicit.get(text);
    if (!sort) return this.call(expression, text, []);
    this.mentioned.set(text, { name: text, sort });
    this.free.set(text, this.fresh({ name: text, sort }));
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
      const inner = this.binding(
        script.binders(binders).map((binder) => [binder.name, this.fresh(binder)]),
        bound,
        body,
      );
      return inner.sort === "Bool"
        ? { kind: head.text, sort: "Bool", offset, inner }
        : script.fail(body, "expected a formula");
    }
    if (head.items?.[1]?.text === "divisible" && /^[1-9]\d*$/.test(head.items[2]?.text ?? "") && rest.length === 1) {
      return eq(mod(this.sorted(rest[0], "Int", bound) as Term, BigInt(head.items[2].text as string)), int(0));
    }
    if (head.items || head.text === "_" || head.text === "as")
      return script.fail(head, "indexed operators, as of bit-vectors and arrays, are not supported");
    const args: Formula[] = [];
    for (const item of rest) args.push(this.read(item, bound));
    if (
      this.definitions.has(head.text) ||
      this.predicateIndex.has(head.text) ||
      !(head.text === "ite" || OPERATORS.has(head.text))
    )
      return this.call(head, head.text, args);
    return this.operator(expression, head.text, args);
  }

  private operator(at: Expression, name: string, args: readonly Formula[]): Formula {
    const signature = OPERATORS.get(name);
    const fits = signature
      ? args.length >= signature.least &&
        args.length <= (signature.most ?? args.length) &&
        args.every(({ sort }) => sort === (signature.sort === "same" ? args[0].sort : signature.sort))
      : args.length === 3 && args[0].sort === "Bool" && args[1].sort === args[2].sort;
    if (!fits)
      this.script.fail(
        at,
        `"${name}" cannot take (${args
          .map(({ sort }) => sort)
          .slice(0, 8)
          .join(" ")})`,
      );
    const structure = args.every(isTerm) ? undefined : connective(name, args, at.offset);
    if (structure) return structure;
    const terms = this.terms(at, args);
    const result = signature ? signature.build(terms) : ite(terms[0], terms[1], terms[2]);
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
