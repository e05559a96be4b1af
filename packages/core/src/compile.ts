import type { State } from "./evaluate.js";
import { abs } from "./integers.js";
import { divideValues, isDivision, type Term } from "./term.js";
import { subterms } from "./walk.js";

/** An exact integer: a double while it is small, and a bigint beyond. The two compare correctly with `<`. */
export type Value = number | bigint;

/** Doubles that enter compiled code are at most this large, so that short sums need no check. */
const INPUT_LIMIT = 2 ** 48;
/** No intermediate double exceeds this. Up to here, sums, products and floored quotients are exact. */
const EXACT_LIMIT = 2 ** 52;

/** The cheapest exact form of an integer. */
export function compact(value: bigint): Value {
  return value <= INPUT_LIMIT && value >= -INPUT_LIMIT ? Number(value) : value;
}

/** Straight-line JavaScript for some terms. It holds only numbers and indices, never a user's text. */
interface Code {
  readonly lines: string;
  /** The expression for a term's value; formulas are 0 or 1. */
  name(term: Term): string;
  /** Statements that give up unless a term's value can be fed back in. */
  guardInput(term: Term): string;
}

function divisionCode(kind: string, a: string, b: string, positive: boolean): string {
  const size = positive ? b : `Math.abs(${b})`;
  const floor = `Math.floor(${a}/${size})`;
  const [value, byZero] = {
    div: [positive ? floor : `${floor}*Math.sign(${b})`, "0"],
    mod: [`${a}-${floor}*${size}`, a],
    quot: [`Math.trunc(${a}/${b})`, "0"],
    rem: [`${a}-Math.trunc(${a}/${b})*${b}`, a],
  }[kind] as [string, string];
  return positive ? value : `${b}===0?${byZero}:${value}`;
}

/** `bail` is the statement that leaves the code when a double would lose exactness; without it, bigints are used. */
function generate(roots: readonly Term[], bail?: string): Code {
  const names = new Map<Term, string>();
  const magnitudes = new Map<Term, number>();
  const name = (term: Term): string => names.get(term) as string;
  const magnitude = (term: Term): number => magnitudes.get(term) as number;
  const [one, zero] = bail ? ["1", "0"] : ["1n", "0n"];
  const check = (text: string, limit: number): string => `if(Math.abs(${text})>${limit})${bail};`;
  let lines = "";
  for (const term of subterms(roots)) {
    if (!("args" in term)) {
      names.set(term, term.kind === "variable" ? `v${term.index}` : `(${term.value}${bail ? "" : "n"})`);
      magnitudes.set(term, term.kind === "variable" ? INPUT_LIMIT : Number(abs(term.value)));
      continue;
    }
    const target = `t${names.size}`;
    const args = term.args.map(name);
    const sizes = term.args.map(magnitude);
    let size = 1;
    names.set(term, target);
    if (term.kind === "add" || term.kind === "mul") {
      const symbol = term.kind === "add" ? "+" : "*";
      lines += `let ${target}=${args[0]};`;
      size = sizes[0];
      // A huge constant is not exact as a double, so arithmetic on it is left to bigints.
      if (bail && sizes.some((each) => each > EXACT_LIMIT)) lines += `${bail};`;
      for (let i = 1; i < args.length; i++) {
        lines += `${target}${symbol}=${args[i]};`;
        size = term.kind === "add" ? size + sizes[i] : size * sizes[i];
        if (bail && size > EXACT_LIMIT) lines += check(target, EXACT_LIMIT);
        size = Math.min(size, EXACT_LIMIT);
      }
    } else if (isDivision(term)) {
      const positive = term.args[1].kind === "constant" && term.args[1].value > 0n;
      if (bail && (sizes[0] > EXACT_LIMIT || sizes[1] > 2 ** 200)) lines += `${bail};`;
      lines += `const ${target}=${bail ? divisionCode(term.kind, args[0], args[1], positive) : `divide("${term.kind}",${args[0]},${args[1]})`};`;
      size = term.kind !== "mod" ? sizes[0] : positive ? sizes[1] : Math.max(sizes[0], sizes[1]);
      if (bail && term.kind === "mod" && sizes[1] > EXACT_LIMIT) lines += `if(${args[0]}<0)${bail};`;
      size = Math.min(size, EXACT_LIMIT);
    } else if (term.kind === "ite") {
      lines += `const ${target}=${args[0]}?${args[1]}:${args[2]};`;
      size = Math.max(sizes[1], sizes[2]);
      if (bail && size > EXACT_LIMIT) lines += check(target, EXACT_LIMIT);
      size = Math.min(size, EXACT_LIMIT);
    } else {
      const test =
        term.kind === "not"
          ? `!${args[0]}`
          : args.join({ eq: "===", le: "<=", and: "&&", or: "||" }[term.kind as "eq"]);
      lines += `const ${target}=${test}?${one}:${zero};`;
    }
    magnitudes.set(term, size);
  }
  return {
    lines,
    name,
    guardInput: (term) => (bail && magnitude(term) > INPUT_LIMIT ? check(name(term), INPUT_LIMIT) : ""),
  };
}

function usedVariables(roots: readonly Term[]): number[] {
  return [...new Set(subterms(roots).flatMap((term) => (term.kind === "variable" ? [term.index] : [])))];
}

function build<Compiled>(parameters: string, body: string): Compiled {
  return new Function("divide", `return function(${parameters}){${body}}`)(divideValues);
}

/** Compiles terms into one function from a state to their exact values. */
export function compileValues(terms: readonly Term[]): (state: State) => Value[] {
  const flavour = <Result>(bail?: string): ((state: readonly Value[]) => Result) => {
    const code = generate(terms, bail);
    const loads = usedVariables(terms).map((index) => `const v${index}=s[${index}];`);
    const checks = bail ? terms.filter((term) => term.kind === "constant").map(code.guardInput) : [];
    return build("s", `${loads.join("")}${code.lines}${checks.join("")}return [${terms.map(code.name)}];`);
  };
  const fast = flavour<number[] | undefined>("return");
  let exact: ((state: State) => bigint[]) | undefined;
  return (state) => {
    const small = state.map(compact);
    const values = small.every((value) => typeof value === "number") ? fast(small) : undefined;
    if (values) return values;
    exact ??= flavour<bigint[]>();
    return exact(state).map((value) => (abs(value) <= EXACT_LIMIT ? Number(value) : value));
  };
}

/** A guarded update. Variables below `arity` are the state, and the others are drawn. */
export interface Transition {
  readonly arity: number;
  readonly guard: Term;
  readonly updates: readonly Term[];
  /** Terms whose change ends a repetition. */
  readonly watched: readonly Term[];
}

/**
 * Takes a transition up to `limit` times with the same draws, writes the last state to `next`, and returns how
 * often it was taken. It stops early at a false guard, or at a state where a watched term that is switched on in
 * `mask` differs from its value in the first state. Only a loop may have a limit above 1.
 */
export type Stepper = (
  state: readonly Value[],
  draws: readonly Value[],
  next: Value[],
  limit: number,
  mask: Uint8Array,
) => number;

/** Repetition stops once a value outgrows this, since each step then costs more than the last. */
const HUGE = 1n << 512n;

/** Compiles a transition. It runs on doubles while they are exact, and goes on with bigints. */
export function compileTransition({ arity, guard, updates, watched }: Transition): Stepper {
  const roots = [guard, ...updates, ...watched];
  const flavour = (bail?: string): Stepper => {
    const code = generate(roots, bail);
    const loads = [...new Set([...usedVariables(roots), ...(updates.length === arity ? updates.keys() : [])])].map(
      (index) => {
        const source = index < arity ? `s[${index}]` : `d[${index - arity}]`;
        return bail
          ? `let v${index}=${source};if(typeof v${index}!=="number")return -1;`
          : `let v${index}=BigInt(${source});`;
      },
    );
    const each = (terms: readonly Term[], text: (term: Term, i: number) => string): string => terms.map(text).join("");
    const loops = updates.length === arity;
    const store = (name: (term: Term, i: number) => string): string =>
      each(
        updates,
        (term, i) =>
          `o[${i}]=${bail ? name(term, i) : `(${name(term, i)}<=${INPUT_LIMIT}&&${name(term, i)}>=-${INPUT_LIMIT}?Number(${name(term, i)}):${name(term, i)})`};`,
      );
    const body = `${loads.join("")}let n=0,lost=false;
      ${each(watched, (_, i) => `let w${i}=${bail ? "0" : "0n"};const m${i}=m[${i}]===1;`)}
      while(n<limit){${code.lines}
        if(!${code.name(guard)})break;
        if(n===0){${each(watched, (term, i) => `w${i}=${code.name(term)};`)}}
        else if(false${each(watched, (term, i) => `||m${i}&&w${i}!==${code.name(term)}`)})break;
        ${each(updates, code.guardInput)}
        ${loops ? each(updates, (term, i) => `const u${i}=${code.name(term)};`) + each(updates, (_, i) => `v${i}=u${i};`) : `${store(code.name)}return 1;`}
        n++;
        ${bail || !loops ? "" : `if(false${each(updates, (_, i) => `||v${i}>${HUGE}n||v${i}<-${HUGE}n`)})break;`}
      }
      ${loops ? `if(n>0){${store((_, i) => `v${i}`)}}` : ""}
      return lost&&n===0?-1:n;`;
    return build("s,d,o,limit,m", body);
  };
  const fast = flavour("{lost=true;break}");
  let exact: Stepper | undefined;
  return (state, draws, next, limit, mask) => {
    const taken = fast(state, draws, next, limit, mask);
    if (taken >= 0) return taken;
    exact ??= flavour();
    return exact(state, draws, next, limit, mask);
  };
}
