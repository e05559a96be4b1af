import {
  abs,
  type CFile,
  hasBits,
  int,
  isComparison,
  isDivision,
  isScalar,
  neg,
  negationNormalForm,
  rewriter,
  sub,
  subterms,
  type Term,
  type Variable,
  variablesOf,
  wrapped,
} from "@dtinv/core";
import { Inexpressible } from "./errors.js";

type Interval = readonly [bigint, bigint];

/** A type that C computes in. */
interface Arithmetic {
  /** Empty for `int`, to which narrower types are promoted by themselves. */
  readonly cast: string;
  readonly suffix: string;
  readonly range: Interval;
}

function signed(cast: string, suffix: string, bits: bigint): Arithmetic {
  return { cast, suffix, range: [-(1n << (bits - 1n)), (1n << (bits - 1n)) - 1n] };
}

const WORD = 1n << 64n;
const INT = signed("", "", 32n);
const LONG_LONG = signed("(long long)", "LL", 64n);
const UNSIGNED: Arithmetic = { cast: "(unsigned long long)", suffix: "ULL", range: [0n, WORD - 1n] };
const INT128 = signed("(__int128)", "", 128n);

const [ADDITIVE, MULTIPLICATIVE, UNARY] = [0, 1, 2];

/** Whether a term is made of sums and products alone, so that C's unsigned arithmetic computes it modulo 2^64. */
function isPolynomial(term: Term): boolean {
  return subterms([term]).every((part) => !("args" in part) || part.kind === "add" || part.kind === "mul");
}

/** The modulus of a remainder that unsigned arithmetic gives exactly, whatever overflows on the way. */
function machineModulus(term: Term): bigint | undefined {
  if (term.kind !== "mod" || term.args[1].kind !== "constant") return undefined;
  const modulus = term.args[1].value;
  return modulus >= 1n << 32n && WORD % modulus === 0n && isPolynomial(term.args[0]) ? modulus : undefined;
}

function larger(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

function isNegative(term: Term): boolean {
  const first = term.kind === "mul" ? term.args[0] : term;
  return first.kind === "constant" && first.value < 0n;
}

/** Prints formulas over mathematical integers as C that gives the same answer, without undefined behaviour. */
class CPrinter {
  constructor(
    private readonly variables: readonly Variable[],
    private readonly types: readonly Arithmetic[],
  ) {}

  /** An interval that holds a term's value and every value that C computes on the way to it. */
  private reach(term: Term): Interval {
    if (term.kind === "constant") return term.value < 0n ? [term.value, -term.value] : [0n, term.value];
    if (term.kind === "variable") return this.variables[term.index].storage ?? [-WORD * WORD, WORD * WORD];
    const modulus = machineModulus(term);
    if (modulus) return [0n, modulus - 1n];
    const parts = term.args.filter(({ sort }) => sort === "Int").map((arg) => this.reach(arg));
    const sizes = parts.map(([least, greatest]) => larger(-least, greatest));
    const largest = sizes.reduce(larger);
    const isNatural = parts.every(([least]) => least >= 0n);
    // A quotient and a remainder are no larger than their operands, but Euclid's need sums of those.
    const size =
      term.kind === "mul"
        ? sizes.reduce((product, each) => product * (each || 1n))
        : term.kind === "add"
          ? sizes.reduce((total, each) => total + each)
          : term.kind === "ite" || isNatural
            ? largest
            : 2n * largest;
    return [isNatural ? 0n : -size, size];
  }

  private literal(value: bigint, type: Arithmetic): string {
    if (type !== INT128) return `${value}${type.suffix}`;
    if (value < WORD) return `${type.cast}${value}ULL`;
    return `(${this.literal(value / WORD, type)} << 64 | ${value % WORD}ULL)`;
  }

  private division(term: Term & { args: readonly Term[] }, type: Arithmetic): string {
    const [a, b] = term.args.map((arg) => this.value(arg, type, UNARY));
    const isNatural = term.args.every((arg) => this.reach(arg)[0] >= 0n);
    const isQuotient = term.kind === "div" || term.kind === "quot";
    const size = this.reach(term.args[1])[0] >= 0n ? b : `(${b} < 0 ? -${b} : ${b})`;
    const modulus = `(${a} % ${size} + ${size}) % ${size}`;
    const truncating = `${a} ${isQuotient ? "/" : "%"} ${b}`;
    const euclidean = isQuotient ? `(${a} - ${modulus}) / ${b}` : modulus;
    const text = isNatural || term.kind === "quot" || term.kind === "rem" ? truncating : euclidean;
    // The proof holds whatever a division by zero gives.
    return term.args[1].kind === "constant" && term.args[1].value !== 0n ? `(${text})` : `(${b} == 0 ? 0 : ${text})`;
  }

  private layout(term: Term, type: Arithmetic): [string, number] {
    if (term.kind === "variable") return [type.cast + this.variables[term.index].name, UNARY];
    if (term.kind === "constant")
      return term.value < 0n
        ? [`-${this.literal(-term.value, type)}`, MULTIPLICATIVE]
        : [this.literal(term.value, type), UNARY];
    const modulus = machineModulus(term);
    if (modulus) {
      const wrapping = this.modular(term.args[0]);
      const reduced = modulus === WORD ? wrapping : `(${wrapping}) % ${this.literal(modulus, UNSIGNED)}`;
      return [`${type === UNSIGNED ? "" : type.cast}(${reduced})`, UNARY];
    }
    if (isDivision(term)) return [this.division(term, type), UNARY];
    const [first, ...rest] = term.args;
    if (term.kind === "ite")
      return [
        `(${this.formula(first, "exactly")} ? ${rest.map((arm) => this.value(arm, type, ADDITIVE)).join(" : ")})`,
        UNARY,
      ];
    if (term.kind === "mul") return [term.args.map((arg) => this.value(arg, type, UNARY)).join(" * "), MULTIPLICATIVE];
    const further = rest.map((arg) =>
      isNegative(arg)
        ? ` - ${this.value(neg(arg), type, MULTIPLICATIVE)}`
        : ` + ${this.value(arg, type, MULTIPLICATIVE)}`,
    );
    return [this.value(first, type, ADDITIVE) + further.join(""), ADDITIVE];
  }

  private value(term: Term, type: Arithmetic, context: number): string {
    const [text, precedence] = this.layout(term, type);
    return precedence < context ? `(${text})` : text;
  }

  /** A polynomial modulo 2^64. */
  private modular(term: Term): string {
    const reduced = rewriter((part) =>
      part.kind === "constant" && abs(part.value) >= WORD ? int(part.value % WORD) : part,
    );
    return this.value(reduced(term), UNSIGNED, ADDITIVE);
  }

  /** A comparison in the narrowest type that holds it; nothing if none does. */
  private comparison(atom: Term & { args: readonly Term[] }, negated: boolean): string | undefined {
    const reaches = atom.args.map((arg) => this.reach(arg));
    const type = this.types.find(({ range }) =>
      reaches.every(([least, greatest]) => least >= range[0] && greatest <= range[1]),
    );
    const [left, right] = atom.args;
    const mirrored = left.kind === "constant";
    const order = negated === mirrored ? (negated ? "<" : "<=") : negated ? ">" : ">=";
    const symbol = atom.kind === "eq" ? (negated ? "!=" : "==") : order;
    return (
      type &&
      (mirrored ? [right, left] : [left, right]).map((side) => this.value(side, type, ADDITIVE)).join(` ${symbol} `)
    );
  }

  /** Whether a formula is over integer variables alone. C has no quantifiers, and a cell that is out of bounds has no value. */
  private isPlain(formula: Term): boolean {
    const isNumber = (index: number): boolean =>
      !this.variables[index].pointer && !/[(*]|->/.test(this.variables[index].name);
    return isScalar([formula]) && !hasBits([formula]) && [...variablesOf(formula)].every(isNumber);
  }

  /** With `or weaker`, a comparison that no type holds gives way to something that it implies. Otherwise it throws. */
  formula(term: Term, how: "exactly" | "or weaker"): string {
    if (term.kind === "constant") return `${term.value}`;
    if (term.kind === "variable") return this.variables[term.index].name;
    if (term.kind === "and" || term.kind === "or") {
      const parts = term.args.map((arg) => {
        const text = this.formula(arg, how);
        return arg.kind === "and" || arg.kind === "or" ? `(${text})` : text;
      });
      return parts.join(term.kind === "and" ? " && " : " || ");
    }
    if (term.kind === "ite") return `(${this.formula(negationNormalForm(term), how)})`;
    const atom = term.kind === "not" ? term.args[0] : term;
    if (!this.isPlain(atom)) {
      if (how === "exactly") throw new Inexpressible("an invariant speaks of arrays or bits in a way that C cannot");
      return "1";
    }
    if (!isComparison(atom)) {
      const parts = term.args.map((arg) => `(${this.formula(arg, "exactly")})`);
      return term.kind === "not" ? `!${parts[0]}` : parts.join(" == ");
    }
    const exact = this.comparison(atom, atom !== term);
    if (exact !== undefined) return exact;
    if (how === "exactly") throw new Inexpressible("an invariant needs integers that are wider than any of C's");
    const difference = wrapped(sub(atom.args[0], atom.args[1]), WORD);
    return term.kind === "eq" && machineModulus(difference)
      ? `${this.value(difference, UNSIGNED, ADDITIVE)} == 0`
      : "1";
  }
}

/**
 * An invariant as an expression of C that holds wherever the invariant does, and whose evaluation cannot overflow. It is
 * equivalent, but for comparisons that are too wide for the data model: an equation then holds modulo 2^64, and any other goes.
 * So does what speaks of cells, bits or pointers.
 */
export function toCExpression(formula: Term, variables: readonly Variable[], model: CFile["dataModel"]): string {
  const types = [INT, LONG_LONG, UNSIGNED, ...(model === "LP64" ? [INT128] : [])];
  return new CPrinter(variables, types).formula(negationNormalForm(formula), "or weaker");
}
