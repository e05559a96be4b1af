import {
  Algebra,
  abs,
  all,
  ascending,
  Bounds,
  bitsFor,
  type Compound,
  conjuncts,
  type Division,
  FARTHEST_SHIFT,
  subterms,
  type Term,
} from "@dtinv/core";

/** A variable without bounds is followed up to this size. Beyond, every comparison that it is in may go either way. */
const FOLLOWED = 1n << 40n;
/** No query is worth wider vectors than these. */
const WIDEST = 400;

/** A term as SMT-LIB text. An integer is a signed vector that is just wide enough for its interval. */
interface Vector {
  readonly text: string;
  readonly least: bigint;
  readonly greatest: bigint;
  /** A formula that holds if the text is not the term's value: it divides by zero, or has a variable that is too large. */
  readonly lost?: string;
}

function widthOf({ least, greatest }: Pick<Vector, "least" | "greatest">): number {
  return Math.max(bitsFor(least), bitsFor(greatest));
}

function resized(text: string, from: number, to: number): string {
  if (to === from) return text;
  return to > from ? `((_ sign_extend ${to - from}) ${text})` : `((_ extract ${to - 1} 0) ${text})`;
}

function at(vector: Vector, width: number): string {
  return resized(vector.text, widthOf(vector), width);
}

function literal(value: bigint, width: number): string {
  return `(_ bv${BigInt.asUintN(width, value)} ${width})`;
}

function hull(values: readonly bigint[]): Pick<Vector, "least" | "greatest"> {
  const sorted = values.toSorted(ascending);
  return { least: sorted[0], greatest: sorted[sorted.length - 1] };
}

function anyOf(formulas: readonly (string | undefined)[]): string | undefined {
  const present = [...new Set(formulas)].filter(Boolean);
  return present.length > 1 ? `(or ${present.join(" ")})` : present[0];
}

/** Writes a query over integers as one over bit-vectors, each so wide that no mathematical term wraps. */
export class BitVectors {
  /** The declarations and the definitions that the texts need. */
  readonly lines: string[] = [];
  /** The formulas under which a model is no model of the query. If it has none even so, neither has the query. */
  readonly escapes: string[] = [];
  isTooWide = false;
  private readonly vectors = new Map<Term, Vector>();
  private readonly variables = new Map<string, Vector>();
  private readonly bounds: Bounds;

  constructor(formulas: readonly Term[]) {
    this.bounds = new Bounds(conjuncts(all(formulas)), new Algebra());
  }

  /** The text of a term, and its width if it is an integer. */
  translate(root: Term): { text: string; width: number } {
    for (const term of subterms([root])) if (!this.vectors.has(term)) this.vectors.set(term, this.vectorOf(term));
    const vector = this.vectors.get(root) as Vector;
    return { text: vector.text, width: widthOf(vector) };
  }

  private declare(sort: string): string {
    const name = `n${this.lines.length}`;
    this.lines.push(`(declare-const ${name} ${sort})`);
    return name;
  }

  private define(sort: string, text: string): string {
    const name = `n${this.lines.length}`;
    this.lines.push(`(define-fun ${name} () ${sort} ${text})`);
    return name;
  }

  private formula(text: string): Vector {
    return { text: this.define("Bool", text), least: 0n, greatest: 1n };
  }

  /** `text` has `width` bits, which may be more than the interval needs. */
  private integer(text: string, width: number, interval: Pick<Vector, "least" | "greatest">, lost?: string): Vector {
    const own = widthOf(interval);
    this.isTooWide ||= width > WIDEST;
    return {
      ...interval,
      text: this.define(`(_ BitVec ${own})`, resized(text, width, own)),
      lost: lost && this.define("Bool", lost),
    };
  }

  private variable(term: Term & { kind: "variable" }): Vector {
    if (term.sort === "Bool") return { text: this.declare("Bool"), least: 0n, greatest: 1n };
    const [low, high] = this.bounds.of(term);
    const interval = hull([
      low ?? (high !== undefined && high < 0n ? high : 0n) - FOLLOWED,
      high ?? (low !== undefined && low > 0n ? low : 0n) + FOLLOWED,
    ]);
    const width = widthOf(interval);
    const text = this.declare(`(_ BitVec ${width})`);
    // The intervals of all other terms count on this one.
    this.lines.push(
      `(assert (and (bvsle ${literal(interval.least, width)} ${text}) (bvsle ${text} ${literal(interval.greatest, width)})))`,
    );
    const lost = low === undefined || high === undefined ? this.declare("Bool") : undefined;
    return { ...interval, text, lost };
  }

  private vectorOf(term: Term): Vector {
    if (term.kind === "constant") {
      const { value } = term;
      return {
        text: term.sort === "Bool" ? `${value !== 0n}` : literal(value, bitsFor(value)),
        least: value,
        greatest: value,
      };
    }
    if (term.kind !== "variable")
      return this.operation(
        term,
        term.args.map((arg) => this.vectors.get(arg) as Vector),
      );
    const key = `${term.sort}${term.index}`;
    const vector = this.variables.get(key) ?? this.variable(term);
    this.variables.set(key, vector);
    return vector;
  }

  private comparison(symbol: string, [a, b]: readonly Vector[]): Vector {
    const width = Math.max(widthOf(a), widthOf(b));
    const exact = `(${symbol} ${at(a, width)} ${at(b, width)})`;
    const lost = anyOf([a.lost, b.lost]);
    if (!lost) return this.formula(exact);
    const free = this.declare("Bool");
    this.escapes.push(`(xor ${free} ${exact})`);
    return this.formula(`(ite ${lost} ${free} ${exact})`);
  }

  private arithmetic(symbol: "bvadd" | "bvmul", a: Vector, b: Vector): Vector {
    const corners = [a.least, a.greatest].flatMap((x) =>
      [b.least, b.greatest].map((y) => (symbol === "bvadd" ? x + y : x * y)),
    );
    const width = widthOf(hull(corners));
    return this.integer(`(${symbol} ${at(a, width)} ${at(b, width)})`, width, hull(corners), anyOf([a.lost, b.lost]));
  }

  private division(kind: Division, a: Vector, b: Vector): Vector {
    const isPowerOfTwo = b.least === b.greatest && b.least > 1n && (b.least & (b.least - 1n)) === 0n && !b.lost;
    const isEuclidean = kind === "div" || kind === "mod" || a.least >= 0n;
    const isQuotient = kind === "div" || kind === "quot";
    const width = Math.max(widthOf(a), widthOf(b)) + 1;
    const [x, y] = [at(a, width), at(b, width)];
    if (isPowerOfTwo && isEuclidean) {
      const places = BigInt(bitsFor(b.least) - 2);
      if (isQuotient)
        return this.integer(
          `(bvashr ${x} ${literal(places, width)})`,
          width,
          hull([a.least >> places, a.greatest >> places]),
          a.lost,
        );
      const greatest = a.least >= 0n && a.greatest < b.least ? a.greatest : b.least - 1n;
      return this.integer(
        `((_ zero_extend 1) ((_ extract ${places - 1n} 0) ${x}))`,
        Number(places) + 1,
        { least: 0n, greatest },
        a.lost,
      );
    }
    const zero = literal(0n, width);
    const lost = anyOf([a.lost, b.lost, b.least <= 0n && b.greatest >= 0n ? `(= ${y} ${zero})` : undefined]);
    const [size, divisor] = [a, b].map(({ least, greatest }) => hull([abs(least), abs(greatest)]).greatest);
    const modulus = `(bvsmod ${x} (ite (bvslt ${y} ${zero}) (bvneg ${y}) ${y}))`;
    const truncates = kind === "quot" || kind === "rem" || a.least >= 0n;
    const remainder = truncates ? `(bvsrem ${x} ${y})` : modulus;
    const quotient = truncates ? `(bvsdiv ${x} ${y})` : `(bvsdiv (bvsub ${x} ${modulus}) ${y})`;
    // Division by zero gives 0 and leaves the dividend, as in the evaluator, so that a model can be checked.
    const text = `(ite (= ${y} ${zero}) ${isQuotient ? zero : x} ${isQuotient ? quotient : remainder})`;
    const limit = isQuotient ? size : lost ? hull([size, divisor]).greatest : divisor;
    return this.integer(
      text,
      width,
      { least: a.least >= 0n && (b.least >= 0n || !isQuotient) ? 0n : -limit, greatest: limit },
      lost,
    );
  }

  private bitwise(symbol: string, [a, b, size]: readonly Vector[]): Vector {
    const width = Math.min(Number(size.least), Math.max(widthOf(a), widthOf(b)));
    const half = 1n << BigInt(width - 1);
    const naturals = [a, b].filter(({ least, greatest }) => least >= 0n && greatest < half);
    const isMasked = symbol === "bvand" && naturals.length > 0;
    const greatest = isMasked ? hull(naturals.map((each) => each.greatest)).least : half - 1n;
    const interval = { least: isMasked || naturals.length === 2 ? 0n : -half, greatest };
    return this.integer(`(${symbol} ${at(a, width)} ${at(b, width)})`, width, interval, anyOf([a.lost, b.lost]));
  }

  private shift(isLeft: boolean, a: Vector, b: Vector): Vector {
    const farthest = hull([0n, hull([b.greatest, FARTHEST_SHIFT]).least]).greatest;
    const interval = hull([0n, ...[a.least, a.greatest].map((end) => (isLeft ? end << farthest : end))]);
    const width = Math.max(widthOf(interval), widthOf(b), bitsFor(FARTHEST_SHIFT));
    const [x, y, zero] = [at(a, width), at(b, width), literal(0n, width)];
    const text = `(ite (bvule ${y} ${literal(FARTHEST_SHIFT, width)}) (${isLeft ? "bvshl" : "bvashr"} ${x} ${y}) ${zero})`;
    return this.integer(text, width, interval, anyOf([a.lost, b.lost]));
  }

  private operation(term: Compound, args: readonly Vector[]): Vector {
    const [a, b, c] = args;
    const connective = (symbol: string): Vector =>
      this.formula(`(${symbol} ${args.map(({ text }) => text).join(" ")})`);
    switch (term.kind) {
      case "not":
      case "and":
      case "or":
        return connective(term.kind);
      case "eq":
        return term.args[0].sort === "Bool" ? connective("=") : this.comparison("=", args);
      case "le":
        return this.comparison("bvsle", args);
      case "ite": {
        if (term.sort === "Bool") return connective("ite");
        const interval = hull([b.least, b.greatest, c.least, c.greatest]);
        const width = widthOf(interval);
        const lost = (b.lost || c.lost) && `(ite ${a.text} ${b.lost ?? "false"} ${c.lost ?? "false"})`;
        return this.integer(`(ite ${a.text} ${at(b, width)} ${at(c, width)})`, width, interval, lost);
      }
      case "add":
      case "mul":
        return args.reduce((left, right) => this.arithmetic(term.kind === "add" ? "bvadd" : "bvmul", left, right));
      case "div":
      case "mod":
      case "quot":
      case "rem":
        return this.division(term.kind, a, b);
      case "bitand":
      case "bitor":
      case "bitxor":
        return this.bitwise(`bv${term.kind.slice(3)}`, args);
      case "shl":
      case "shr":
        return this.shift(term.kind === "shl", a, b);
      case "select":
      case "store":
      case "fill":
      case "total":
      case "forall":
      case "bound":
        throw new TypeError(`"${term.kind}" has no form as a bit-vector`);
    }
  }
}
