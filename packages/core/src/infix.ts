import type { Layout } from "./horn.js";
import { abs } from "./integers.js";
import { boundNames, uniqueNames } from "./smtlib.js";
import { orderOf, splitIndex, subscripted, takeApart } from "./subscripts.js";
import { add, divide, eq, int, ite, lt, mul, ne, neg, not, sub, type Term } from "./term.js";
import { conjuncts, rewriter, subterms, variablesOf } from "./walk.js";

/** Names for the index of a sum, apart from those that quantifiers take. */
const SUM_INDICES = ["s", "t", "u"];

/** How an infix language differs from C. */
export interface InfixStyle {
  /** The constants false and true. */
  readonly booleans: readonly [string, string];
  /** The operator between equivalent formulas. */
  readonly equivalence?: string;
  /** Prints `ite` from its printed operands. */
  readonly conditional?: (condition: string, whenTrue: string, whenFalse: string) => string;
  /** Prints a division from its printed operands. Without it, Euclidean division is rewritten with C's. */
  readonly division?: (kind: string, dividend: string, divisor: string) => string;
  /** Prints a bit operation from its printed operands. */
  readonly bits?: (operation: Term, left: string, right: string) => string;
  /** Prints a quantifier from its variables and its body. By default it is ACSL's. */
  readonly quantifier?: (kind: "forall" | "exists", variables: readonly string[], body: string) => string;
  /** Prints a sum of cells from its array and its ends. By default it is ACSL's `\sum`. */
  readonly total?: (array: string, from: string, to: string) => string;
  /** Bound variables that take their names even if the term lacks them. */
  readonly binders?: readonly Term[];
  /** Set if `a <= b < c` means `a <= b && b < c`. It does by default. */
  readonly chains?: boolean;
  /** By variable, how the source indexes each array. Without it, an array has one index. */
  readonly layouts?: readonly (Layout | undefined)[];
  /** Prints an array with one cell changed, and an array of one value. By default they are ACSL's. */
  readonly store?: (array: string, index: string, value: string) => string;
  readonly fill?: (value: string) => string;
}

const BIT_SYMBOLS = { bitand: "&", bitor: "|", bitxor: "^", shl: "<<", shr: ">>" };

const [CONDITIONAL, OR, AND, COMPARISON, SUM, PRODUCT, UNARY] = [0, 1, 2, 3, 4, 5, 6];

/** Rewrites `div` and `mod` with the truncating operators. */
function truncating(root: Term): Term {
  const congruences = rewriter((term) => {
    if (term.kind !== "eq" || term.args[0].kind !== "mod" || term.args[1].kind !== "constant") return term;
    const [[value, modulus], residue] = [term.args[0].args, term.args[1]];
    if (modulus.kind !== "constant" || residue.value < 0n || residue.value >= modulus.value) return term;
    if (modulus.value === 2n && residue.value === 1n) return ne(divide("rem", value, modulus), int(0));
    return eq(divide("rem", sub(value, residue), modulus), int(0));
  });
  const remaining = rewriter((term) => {
    if (term.kind !== "div" && term.kind !== "mod") return term;
    const [dividend, divisor] = term.args;
    const size = ite(lt(divisor, int(0)), neg(divisor), divisor);
    const modulus = divide("rem", add(divide("rem", dividend, size), size), size);
    return term.kind === "mod" ? modulus : divide("quot", sub(dividend, modulus), divisor);
  });
  return remaining(congruences(root));
}

/** A term in C-like syntax, over mathematical integers. `&&` inside `||` always gets parentheses. */
export function toInfix(
  root: Term,
  names: readonly string[],
  style: InfixStyle = { booleans: ["false", "true"] },
): string {
  const show = (term: Term, context: number): string => {
    const [text, precedence] = layout(term);
    return precedence < context ? `(${text})` : text;
  };
  const compare = (left: Term, symbol: string, mirrored: string, right: Term): [string, number] => [
    left.kind === "constant"
      ? `${show(right, SUM)} ${mirrored} ${show(left, SUM)}`
      : `${show(left, SUM)} ${symbol} ${show(right, SUM)}`,
    COMPARISON,
  ];
  const isNegative = (term: Term): boolean =>
    term.kind === "constant"
      ? term.value < 0n
      : term.kind === "mul" && term.args[0].kind === "constant" && term.args[0].value < 0n;
  const boundName = boundNames(subterms([root, ...(style.binders ?? [])]), names);
  const cell = (array: Term, index: Term): string => {
    const strides = array.kind === "variable" ? style.layouts?.[array.index]?.strides : undefined;
    const name = show(array, UNARY);
    // The index of an earlier array is still one of the present state.
    const isEarlier = name.startsWith("\\at(") && name.includes("[]");
    const showIndex = (part: Term): string =>
      isEarlier && variablesOf(part).size > 0 ? `\\at(${show(part, CONDITIONAL)}, Here)` : show(part, CONDITIONAL);
    return subscripted(name, splitIndex(index, strides ?? [1n]).map(showIndex));
  };
  /** Joins `lo <= k` and `k < hi` as `lo <= k < hi`. */
  const conjunction = (parts: readonly Term[]): string => {
    const texts: string[] = [];
    let last: Term | undefined;
    for (const part of parts) {
      const link = style.chains === false ? undefined : orderOf(part);
      const continues = link && last && link.left.kind === "bound" && show(last, SUM) === show(link.left, SUM);
      if (link && continues) texts[texts.length - 1] += ` ${link.symbol} ${show(link.right, SUM)}`;
      else if (link?.right.kind === "bound")
        texts.push(`${show(link.left, SUM)} ${link.symbol} ${show(link.right, SUM)}`);
      else texts.push(show(part, COMPARISON));
      last = link && (continues || link.right.kind === "bound") ? link.right : undefined;
    }
    return texts.join(" && ");
  };
  const quantified = (kind: "forall" | "exists", quantifier: Term): [string, number] => {
    const { binders, premises, conclusion } = takeApart(quantifier);
    const implication = premises.length > 0 ? `${conjunction(premises)} ==> ` : "";
    const body =
      kind === "forall"
        ? implication + show(conclusion, OR)
        : conjunction([...premises, ...conjuncts(not(conclusion))]);
    const variables = binders.map(boundName);
    return [
      style.quantifier?.(kind, variables, body) ?? `\\${kind} integer ${variables.join(", ")}; ${body}`,
      CONDITIONAL,
    ];
  };
  const acslSum = (array: Term, from: Term, to: Term): string => {
    const [index] = uniqueNames([SUM_INDICES.find((name) => !names.includes(name)) ?? "s"], (name) =>
      names.includes(name),
    );
    const ends = [from, sub(to, int(1))].map((end) => show(end, SUM)).join(", ");
    return `\\sum(${ends}, \\lambda integer ${index}; ${subscripted(show(array, UNARY), [index])})`;
  };
  const layout = (term: Term): [string, number] => {
    if (term.kind === "variable") return [names[term.index], UNARY];
    if (term.kind === "constant")
      return [
        term.sort === "Bool" ? style.booleans[Number(term.value)] : `${term.value}`,
        term.value < 0n ? PRODUCT : UNARY,
      ];
    const [a, b, c] = term.args;
    switch (term.kind) {
      case "div":
      case "mod":
      case "quot":
      case "rem":
        if (style.division) return [style.division(term.kind, show(a, UNARY), show(b, UNARY)), UNARY];
        return [`${show(a, PRODUCT)} ${term.kind === "quot" ? "/" : "%"} ${show(b, UNARY)}`, PRODUCT];
      case "add": {
        // People write `n - i`, and not `-i + n`.
        const lead = Math.max(
          0,
          term.args.findIndex((arg) => !isNegative(arg)),
        );
        const rest = term.args
          .toSpliced(lead, 1)
          .map((arg) => (isNegative(arg) ? ` - ${show(neg(arg), PRODUCT)}` : ` + ${show(arg, SUM)}`));
        return [show(term.args[lead], SUM) + rest.join(""), SUM];
      }
      case "mul": {
        if (a.kind !== "constant" || a.value > 0n)
          return [term.args.map((arg) => show(arg, arg.kind === "mul" ? PRODUCT : UNARY)).join(" * "), PRODUCT];
        const size = mul(int(abs(a.value)), ...term.args.slice(1));
        return [`-${show(size, size.kind === "mul" ? PRODUCT : UNARY)}`, PRODUCT];
      }
      case "ite": {
        const [condition, whenTrue, whenFalse] = [show(a, COMPARISON), show(b, SUM), show(c, SUM)];
        return [
          style.conditional?.(condition, whenTrue, whenFalse) ?? `${condition} ? ${whenTrue} : ${whenFalse}`,
          CONDITIONAL,
        ];
      }
      case "eq":
        return a.sort === "Bool" && style.equivalence
          ? [`${show(a, UNARY)} ${style.equivalence} ${show(b, UNARY)}`, CONDITIONAL]
          : compare(a, "==", "==", b);
      case "le":
        return compare(a, "<=", ">=", b);
      case "bitand":
      case "bitor":
      case "bitxor":
      case "shl":
      case "shr": {
        const [left, right] = [show(a, UNARY), show(b, UNARY)];
        return [style.bits?.(term, left, right) ?? `(${left} ${BIT_SYMBOLS[term.kind]} ${right})`, UNARY];
      }
      case "select":
        return [cell(a, b), UNARY];
      case "store": {
        const [array, index, value] = term.args.map((arg) => show(arg, arg === a ? UNARY : OR));
        return [style.store?.(array, index, value) ?? `{${array} \\with [${index}] = ${value}}`, UNARY];
      }
      case "fill":
        return [style.fill?.(show(a, OR)) ?? `{[..] = ${show(a, OR)}}`, UNARY];
      case "total":
        return [style.total?.(show(a, UNARY), show(b, OR), show(c, OR)) ?? acslSum(a, b, c), UNARY];
      case "bound":
        return [boundName(term), UNARY];
      case "forall":
        return quantified("forall", term);
      case "not":
        if (a.kind === "forall") return quantified("exists", a);
        if (a.kind === "le") return compare(a.args[1], "<", ">", a.args[0]);
        if (a.kind === "eq" && a.args[0].sort === "Int") return compare(a.args[0], "!=", "!=", a.args[1]);
        return [`!${show(a, UNARY)}`, UNARY];
      case "and":
      case "or":
        return [
          term.args.map((arg) => show(arg, COMPARISON)).join(term.kind === "and" ? " && " : " || "),
          term.kind === "and" ? AND : OR,
        ];
    }
  };
  return show(style.division ? root : truncating(root), CONDITIONAL);
}
