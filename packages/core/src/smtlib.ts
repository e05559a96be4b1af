import { openIn } from "./binders.js";
import type { Variable } from "./horn.js";
import { indices } from "./integers.js";
import {
  type Compound,
  FARTHEST_SHIFT,
  isBitOperation,
  numberOfBound,
  operands,
  type Sort,
  type Term,
} from "./term.js";
import { subterms } from "./walk.js";

/** The words and operators of SMT-LIB's core and integers. No variable can have one of these names. */
const OPERATORS = new Set(
  `! _ as let exists forall match par true false not and or xor => = distinct ite + - * / div mod rem abs <= < >= >
  divisible implies iff select store Int Bool Array`.split(/\s+/),
);

/** Words that some solver reads as its own unless they stand between bars. */
const KEYWORDS = new Set(
  `assert push pop exit reset echo include simplify is update char lambda const Real
  BINARY DECIMAL HEXADECIMAL NUMERAL STRING Constant Variable`.split(/\s+/),
);

/** The symbols of the other theories. A solver that has such a theory loaded lets nothing else have their names. */
const THEORY_SYMBOL =
  /^((arc|a)?(sin|cos|tan|sec|csc|cot)h?|pi|euler|exp|sqrt|\^|to_real|to_int|is_int|fp|RN[AE]|RT[NPZ]|round[A-Z]\w*|concat|extract|bv[a-z2]+|tuple|bag|sep|pto|wand|eqrange|(fp|str|re|seq|set|bag|rel|int|real|sep|table|tuple|dt)\..*)$/;

/** A name as an SMT-LIB symbol, between bars if it needs them. */
export function smtSymbol(name: string): string {
  const simple = /^[A-Za-z~!$%^&*_+=<>?/-][\w~!@$%^&*+=<>.?/-]*$/.test(name) && !/^-\d/.test(name);
  return simple && !OPERATORS.has(name) && !KEYWORDS.has(name) ? name : `|${name.replace(/[|\\]/g, "_")}|`;
}

/** Makes names distinct from each other and from those that `taken` refuses, by adding `_1`, `_2` and so on. */
export function uniqueNames(names: readonly string[], taken: (name: string) => boolean = () => false): string[] {
  const [wanted, used] = [new Set(names), new Set<string>()];
  const suffixes = new Map<string, number>();
  return names.map((name) => {
    let unique = name;
    while (used.has(unique) || taken(unique) || (unique !== name && wanted.has(unique))) {
      suffixes.set(name, (suffixes.get(name) ?? 0) + 1);
      unique = `${name}_${suffixes.get(name)}`;
    }
    used.add(unique);
    return unique;
  });
}

/** Names for the bound variables among some subterms that none of `taken` has: `k`, `l`, `m` and so on. */
export function boundNames(terms: readonly Term[], taken: readonly string[]): (bound: Term) => string {
  const numbers = [...new Set(terms.filter(({ kind }) => kind === "bound").map(numberOfBound))].sort((a, b) => a - b);
  const words = new Set(numbers.length > 0 ? taken.flatMap((name) => name.split(/\W/)) : []);
  const letters = [..."klmpqrstuvw"].filter((letter) => !words.has(letter));
  const wanted = numbers.map((_, rank) => letters[rank] ?? "k");
  const names = uniqueNames(wanted, (name) => words.has(name));
  return (bound) => names[numbers.indexOf(numberOfBound(bound))];
}

function symbolsFor(variables: readonly Variable[], taken: (name: string) => boolean): string[] {
  const names = variables.map(({ name }) => name.replace(/[|\\]/g, "_"));
  // A number after a theory's prefix would leave the prefix there.
  const tidy = names.map((name) => (taken(name) ? name.replaceAll(".", "_") : name));
  return uniqueNames(tidy, (name) => OPERATORS.has(name) || name === SMT_TOTAL || taken(name)).map(smtSymbol);
}

/** Symbols for variables that clash neither with an operator of any theory nor with one of `others`. */
export function smtNames(variables: readonly Variable[], others: ReadonlySet<string> = new Set()): string[] {
  return symbolsFor(variables, (name) => THEORY_SYMBOL.test(name) || KEYWORDS.has(name) || others.has(name));
}

/** Symbols for the parameters that an SMT-LIB or SyGuS file has declared. They keep their names unless a formula needs them. */
export function declaredNames(variables: readonly Variable[]): string[] {
  return symbolsFor(variables, () => false);
}

/** A variable's sort in SMT-LIB. */
export function smtSort({ sort, layout }: Pick<Variable, "sort" | "layout">): string {
  return sort === "Array" ? `(Array Int ${layout?.boolean ? "Bool" : "Int"})` : sort;
}

/** The function that `total` is printed as. A script that uses it must define it. */
export const SMT_TOTAL = "total!";

/** `((x Int) (b Bool))`. */
export function smtBinders(variables: readonly Variable[], names: readonly string[]): string {
  return `(${variables.map((each, index) => `(${names[index]} ${smtSort(each)})`).join(" ")})`;
}

/** Shared subterms below this size read better when repeated. */
const SMALLEST_BINDING = 16;

/** The first letter of a variable that has no name. */
const INITIALS: Readonly<Record<Sort, string>> = { Int: "i", Bool: "b", Array: "m" };

function application(term: Compound, show: (term: Term) => string, boundName: (term: Term) => string): string {
  const [a, b] = term.args;
  const order = (left: Term, symbol: string, mirrored: string, right: Term): string =>
    left.kind === "constant"
      ? `(${mirrored} ${show(right)} ${show(left)})`
      : `(${symbol} ${show(left)} ${show(right)})`;
  switch (term.kind) {
    case "quot":
    case "rem": {
      const [symbol, x, y] = [term.kind === "quot" ? "div" : "mod", show(a), show(b)];
      return `(ite (>= ${x} 0) (${symbol} ${x} ${y}) (- (${symbol} (- ${x}) ${y})))`;
    }
    case "le":
      return order(a, "<=", ">=", b);
    case "not":
      return `(not ${show(a)})`;
    case "mul":
      if (term.args.length === 2 && a.kind === "constant" && a.value === -1n) return `(- ${show(b)})`;
      return `(* ${term.args.map(show).join(" ")})`;
    case "add":
      if (term.args.length === 2 && b.kind === "constant" && b.value < 0n) return `(- ${show(a)} ${-b.value})`;
      return `(+ ${term.args.map(show).join(" ")})`;
    case "eq":
      return `(= ${show(a)} ${show(b)})`;
    case "div":
    case "mod":
    case "ite":
    case "and":
    case "or":
    case "select":
    case "store":
      return `(${term.kind} ${term.args.map(show).join(" ")})`;
    case "bitand":
    case "bitor":
    case "bitxor": {
      const width = term.args[2].kind === "constant" ? term.args[2].value : 0n;
      const [x, y] = [a, b].map((arg) => `((_ int2bv ${width}) ${show(arg)})`);
      // Flipping the sign bit and taking its weight off again reads the result as signed.
      const sign = 1n << (width - 1n);
      return `(- (bv2nat (bvxor (bv${term.kind.slice(3)} ${x} ${y}) (_ bv${sign} ${width}))) ${sign})`;
    }
    case "shl":
    case "shr": {
      const symbol = term.kind === "shl" ? "*" : "div";
      const arms = indices(Number(FARTHEST_SHIFT) + 1).map(
        (n) => `(ite (= n! ${n}) (${symbol} x! ${1n << BigInt(n)}) `,
      );
      return `(let ((x! ${show(a)}) (n! ${show(b)})) ${arms.join("")}0${")".repeat(arms.length)})`;
    }
    case "fill":
      return `((as const (Array Int ${a.sort})) ${show(a)})`;
    case "total":
      return `(${SMT_TOTAL} ${term.args.map(show).join(" ")})`;
    case "bound":
      return boundName(term);
    case "forall":
      return `(forall ((${show(a)} Int)) ${show(b)})`;
  }
}

/**
 * Prints several terms into one expression: `assemble` gets their texts, and the result is wrapped in the `let`s
 * that they share. Without `names`, variables are `i0`, `b1` and so on by sort and number.
 */
export function toSmtTogether(
  roots: readonly Term[],
  names: readonly string[] | undefined,
  assemble: (texts: string[]) => string,
): string {
  const order = subterms(roots);
  const uses = new Map<Term, number>();
  for (const root of roots) uses.set(root, (uses.get(root) ?? 0) + 1);
  for (const term of order) {
    for (const arg of operands(term))
      uses.set(arg, (uses.get(arg) ?? 0) + (term.kind === "quot" || term.kind === "rem" ? 2 : 1));
  }
  let prefix = "a!";
  while (names?.some((name) => name.includes(prefix))) prefix += "!";
  const printed = new Map<Term, { text: string; size: number; level: number }>();
  const show = (term: Term): string => printed.get(term)?.text as string;
  const boundName = boundNames(order, names ?? []);
  const levels: string[][] = [];
  let bindings = 0;
  for (const term of order) {
    let [text, size, level] = ["", 1, 0];
    if (term.kind === "constant")
      text = term.sort === "Bool" ? `${term.value !== 0n}` : term.value < 0n ? `(- ${-term.value})` : `${term.value}`;
    else if (term.kind === "variable") text = names?.[term.index] ?? `${INITIALS[term.sort]}${term.index}`;
    else {
      const inner = term.kind === "not" && term.args[0].kind === "le" ? show(term.args[0]) : "";
      text = /^\([<>]= /.test(inner)
        ? `(${inner[1] === "<" ? ">" : "<"}${inner.slice(3)}`
        : application(term, show, boundName);
      for (const arg of term.args) {
        size += printed.get(arg)?.size ?? 0;
        level = Math.max(level, printed.get(arg)?.level ?? 0);
      }
      if (term.kind === "quot" || term.kind === "rem") size *= 3;
      if (isBitOperation(term)) size += SMALLEST_BINDING;
      if (size >= SMALLEST_BINDING && (uses.get(term) ?? 0) > 1 && openIn(term).length === 0) {
        const name = `${prefix}${++bindings}`;
        levels[level] ??= [];
        levels[level].push(`(${name} ${text})`);
        [text, size, level] = [name, 1, level + 1];
      }
    }
    printed.set(term, { text, size, level });
  }
  return `${levels.map((group) => `(let (${group.join(" ")}) `).join("")}${assemble(roots.map(show))}${")".repeat(levels.length)}`;
}

/** A term in SMT-LIB, with `let` for large shared subterms. `names` must already be symbols. */
export function toSmt(term: Term, names?: readonly string[]): string {
  return toSmtTogether([term], names, ([text]) => text);
}
