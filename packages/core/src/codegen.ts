import { Cells } from "./cells.js";
import { abs } from "./integers.js";
import { type Bitwise, bitValue, type Compound, type Division, divideValues, type Shift, type Term } from "./term.js";
import { compact, INPUT_LIMIT } from "./value.js";
import { subterms } from "./walk.js";

/** No intermediate double exceeds this. Up to here, sums, products and floored quotients are exact. */
export const EXACT_LIMIT = 2 ** 52;

/** Straight-line JavaScript for some terms, over `v0`, `v1` and so on. It holds only numbers and indices, never a user's text. */
export interface Code {
  readonly lines: string;
  /** The expression for a term: a JavaScript Boolean for a formula. */
  name(term: Term): string;
  /** The same, with a formula as 0 or 1. */
  value(term: Term): string;
  /** A statement that gives up unless a term's value can be fed back in. */
  guardInput(term: Term): string;
}

const SYMBOLS = { eq: "===", le: "<=", and: "&&", or: "||", add: "+", mul: "*" };

/** A term in generated code: the expression for it, and a bound on the size of its value. */
interface Named {
  readonly name: string;
  readonly size: number;
}

function divisionCode(kind: Division, a: string, b: string, positive: boolean): string {
  const size = positive ? b : `Math.abs(${b})`;
  const floor = `Math.floor(${a}/${size})`;
  const [value, byZero] = {
    div: [positive ? floor : `${floor}*Math.sign(${b})`, "0"],
    mod: [`${a}-${floor}*${size}`, a],
    quot: [`Math.trunc(${a}/${b})`, "0"],
    rem: [`${a}-Math.trunc(${a}/${b})*${b}`, a],
  }[kind];
  return positive ? value : `${b}===0?${byZero}:${value}`;
}

/** Whether a term is an array of constants, given which of its operands are. */
function isTable(term: Term, tables: ReadonlySet<Term>): boolean {
  return (
    (term.kind === "store" || term.kind === "fill") &&
    term.args.every((arg) => arg.kind === "constant" || tables.has(arg))
  );
}

let lastTable = 0;

/** The expression for an array of constants, which is made only once however often the code runs. */
function tableCode(table: Term): string {
  const literal = (term: Term): string => {
    const value = compact((term as Term & { kind: "constant" }).value);
    return typeof value === "bigint" ? `${value}n` : `${value}`;
  };
  const cells: string[] = [];
  let rest = table;
  for (; rest.kind === "store"; rest = rest.args[0]) cells.push(`[${literal(rest.args[1])},${literal(rest.args[2])}]`);
  const ground = `Cells.repeating([${literal((rest as Compound).args[0])}])`;
  return `(tables.t${++lastTable}??=[${cells}].reduceRight((a,[i,v])=>a.with(i,v),${ground}))`;
}

/**
 * Generates code on doubles, where `bail` is the statement that leaves it before a value could lose exactness.
 * Without `bail`, the code is on bigints. A bound on each value's size decides where a check is needed.
 */
export function generate(roots: readonly Term[], bail?: string): Code {
  const compiled = new Map<Term, Named>();
  const tables = new Set<Term>();
  const at = (term: Term): Named => {
    if (tables.has(term) && !compiled.has(term)) compiled.set(term, bind(tableCode(term), 1));
    return compiled.get(term) as Named;
  };
  const suffix = bail ? "" : "n";
  const check = (text: string, limit: number): string =>
    `if((${text}|0)!==${text}&&Math.abs(${text})>${limit})${bail};`;
  const names = new Map<string, string>();
  let lines = "";
  /** Names an expression, once however often it occurs. */
  const bind = (expression: string, size: number): Named => {
    if (!names.has(expression)) {
      const name = `t${names.size}`;
      names.set(expression, name);
      lines += `const ${name}=${expression};${bail && size > EXACT_LIMIT ? check(name, EXACT_LIMIT) : ""}`;
    }
    return { name: names.get(expression) as string, size: Math.min(size, EXACT_LIMIT) };
  };
  const division = (kind: Division, divisor: Term, [a, b]: readonly Named[]): Named => {
    if (!bail) return bind(`divide("${kind}",${a.name},${b.name})`, 1);
    if (a.size > EXACT_LIMIT || b.size > 2 ** 200) lines += `${bail};`;
    const positive = divisor.kind === "constant" && divisor.value > 0n;
    if (kind === "mod" && b.size > EXACT_LIMIT) lines += `if(${a.name}<0)${bail};`;
    const size = kind !== "mod" ? a.size : Math.min(positive ? b.size : Math.max(a.size, b.size), EXACT_LIMIT);
    return bind(divisionCode(kind, a.name, b.name, positive), size);
  };
  /** An index or a cell, in the one form that arrays keep it in. */
  const compacted = ({ name, size }: Named): string => {
    if (!bail) return `(${name}<=${INPUT_LIMIT}&&${name}>=-${INPUT_LIMIT}?Number(${name}):${name})`;
    if (size > INPUT_LIMIT) lines += check(name, INPUT_LIMIT);
    return name;
  };
  /** JavaScript's own operators work on 32 bits. */
  const bits = (kind: Bitwise | Shift, operands: readonly Term[], args: readonly Named[]): Named => {
    const [a, b] = args;
    const width = operands[2]?.kind === "constant" ? Number(operands[2].value) : undefined;
    if (bail && args.some(({ size }) => size > EXACT_LIMIT)) lines += `${bail};`;
    if (bail && width !== undefined && width <= 32) {
      const symbol = kind === "bitand" ? "&" : kind === "bitor" ? "|" : "^";
      return bind(`(${a.name}${symbol}${b.name})<<${32 - width}>>${32 - width}`, 2 ** width);
    }
    const exact = `bitValue("${kind}",[${args.map(({ name }) => `BigInt(${name})`)}])`;
    return bail ? bind(`Number(${exact})`, Number.POSITIVE_INFINITY) : bind(exact, 1);
  };
  const operation = ({ kind, args: operands }: Compound): Named => {
    const args = operands.map(at);
    const [a, b, c] = args;
    switch (kind) {
      case "add":
      case "mul":
        // A huge constant is not exact as a double, so arithmetic on it is left to bigints.
        if (bail && args.some(({ size }) => size > EXACT_LIMIT)) lines += `${bail};`;
        return args.reduce((left, right) =>
          bind(
            left.name + SYMBOLS[kind] + right.name,
            kind === "add" ? left.size + right.size : left.size * right.size,
          ),
        );
      case "ite":
        return bind(`${a.name}?${b.name}:${c.name}`, Math.max(b.size, c.size));
      case "not":
        return bind(`!${a.name}`, 1);
      case "eq":
      case "le":
      case "and":
      case "or":
        return bind(args.map(({ name }) => name).join(SYMBOLS[kind]), 1);
      case "div":
      case "mod":
      case "quot":
      case "rem":
        return division(kind, operands[1], args);
      case "bitand":
      case "bitor":
      case "bitxor":
      case "shl":
      case "shr":
        return bits(kind, operands, args);
      case "select": {
        if (!bail) return bind(`BigInt(${a.name}.at(${compacted(b)}))`, 1);
        const cell = bind(`${a.name}.at(${compacted(b)})`, INPUT_LIMIT);
        lines += `if(typeof ${cell.name}!=="number")${bail};`;
        return cell;
      }
      case "store":
        return bind(`${a.name}.with(${compacted(b)},${compacted(c)})`, 1);
      case "fill":
        return bind(`Cells.repeating([${compacted(a)}])`, 1);
      case "total":
      case "forall":
      case "bound":
        throw new TypeError(`"${kind}" cannot be compiled`);
    }
  };
  for (const term of subterms(roots)) {
    if (term.kind === "constant")
      compiled.set(term, {
        name: term.sort === "Bool" ? `${term.value !== 0n}` : `(${term.value}${suffix})`,
        size: Number(abs(term.value)),
      });
    else if (isTable(term, tables)) tables.add(term);
    else if (term.kind !== "variable") compiled.set(term, operation(term));
    else
      compiled.set(
        term,
        term.sort === "Bool" ? bind(`v${term.index}!==0${suffix}`, 1) : { name: `v${term.index}`, size: INPUT_LIMIT },
      );
  }
  roots.forEach(at);
  return {
    lines,
    name: (term) => at(term).name,
    value: (term) => (term.sort === "Bool" ? `(${at(term).name}?1${suffix}:0${suffix})` : at(term).name),
    guardInput: (term) => (bail && at(term).size > INPUT_LIMIT ? check(at(term).name, INPUT_LIMIT) : ""),
  };
}

/** Whether `generate` takes some terms. Quantifiers, sums and comparisons of whole arrays are left to the evaluator. */
export function isCompilable(roots: readonly Term[]): boolean {
  return !subterms(roots).some(
    (term) => term.kind === "forall" || term.kind === "total" || (term.kind === "eq" && term.args[0].sort === "Array"),
  );
}

/** Makes a function of generated code. */
export function build<Compiled>(parameters: string, body: string): Compiled {
  return new Function("divide", "bitValue", "Cells", `const tables={};return function(${parameters}){${body}}`)(
    divideValues,
    bitValue,
    Cells,
  );
}
