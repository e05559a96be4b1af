import { type Answer, type Query, SMT_TOTAL, SolverAbort, type Term, TRUE } from "@dtinv/core";
import { excerptOf, statusIn, valuesIn } from "./answers.js";
import { BitVectors } from "./bit-vectors.js";
import type { Dialect, Purpose } from "./dialects.js";
import { declarations, type Prepared } from "./script.js";
/** A way to talk SMT-LIB to one running solver. */
export interface Channel {
  /** Runs some commands and gives all that they print. Throws a `SolverAbort` if the solver is gone. */
  run(script: string): string;
  close(): void;
}

const LINEAR_BUDGET = 2_000_000;
/** A step of a SAT solver is this many times as cheap as one of arithmetic, but each query takes some time to set up. */
const BITS_FACTOR = 4;
const BITS_WORK = 3000;
/** The same for any other query. */
const QUERY_WORK = 700;

/** Sums are left without a meaning, which keeps a proof sound. A model that has one is not trusted. */
const TOTAL = `(declare-fun ${SMT_TOTAL} ((Array Int Int) Int Int) Int)`;

/** One context of a solver. No name of the user's reaches it. */
export class Context {
  private background: Term | undefined;
  private pending: string;
  private steps = 0;

  constructor(
    private readonly channel: Channel,
    private readonly dialect: Dialect,
    private readonly purpose: Purpose,
    private readonly prepare: (term: Term) => Prepared,
  ) {
    this.pending = `${dialect.opening(purpose)}${TOTAL}(push 1)`;
  }

  private run(script: string): string {
    const output = this.channel.run(script);
    // After an error, an assertion may be missing or a scope left open, so no later answer could be trusted.
    if (output.includes("(error")) throw new SolverAbort(`the solver failed: ${excerptOf(output)}`);
    return output;
  }

  /** Runs some commands and asks about the assertions. The scope that they open stays so until the next query. */
  private ask(script: string, assumed: readonly string[], limit: number): { status: Answer["status"]; steps: number } {
    const output = this.run(script + this.dialect.question(this.purpose, assumed, Math.ceil(limit)));
    const status = statusIn(output);
    if (!status) throw new SolverAbort(`the solver gave no answer, but printed: ${excerptOf(output)}`);
    const before = this.steps;
    this.steps = this.dialect.stepsAfter(output, before, limit);
    this.pending = "(pop 1)";
    return { status, steps: Math.abs(this.steps - before) };
  }

  /** The background has a scope of its own, under that of the query. A step counts `weight` times against the budget. */
  check({ background, formulas, tracked = [], wanted = [], budget = LINEAR_BUDGET }: Query, weight: number): Answer {
    const { prepare } = this;
    const base = prepare(background ?? TRUE);
    const [asserted, assumed, asked] = [formulas, tracked, wanted].map((terms) => terms.map((term) => prepare(term)));

    const switches = tracked.map((_, index) => `t${index}`);
    const fresh = new Set([...asserted, ...assumed, ...asked].flatMap(({ names }) => names));
    for (const name of base.names) fresh.delete(name);
    const script = [
      background === this.background ? "" : `(pop 1)(push 1)${declarations(base.names)}(assert ${base.text})`,
      `(push 1)${declarations([...fresh, ...switches])}`,
      ...asserted.map(({ text }) => `(assert ${text})`),
      ...assumed.map(({ text }, index) => `(assert (=> t${index} ${text}))`),
    ].join("");
    const { status, steps } = this.ask(this.pending + script, switches, budget / weight);
    this.background = background;
    const work = QUERY_WORK + script.length / 2 + (weight * steps) / 2;
    if (status === "unsat") return { status, core: tracked.length > 0 ? this.core() : [], work };
    const hasSums = [base, ...asserted, ...assumed].some(({ text }) => text.includes(SMT_TOTAL));
    const values = status === "sat" && !hasSums ? this.values(asked.map(({ text }) => text)) : undefined;
    return values ? { status: "sat", values, work } : { status: "unknown", work };
  }

  /** Asks a query as one over bit-vectors. A model that leans on what those cannot follow is asked for again, without. */
  checkBits({ background = TRUE, formulas, tracked = [], wanted = [], budget = LINEAR_BUDGET }: Query): Answer {
    const given = [background, ...formulas, ...tracked];
    const vectors = new BitVectors(given);
    const assertions = given.map((formula) => `(assert ${vectors.translate(formula).text})`);
    const asked = wanted.map((term) => vectors.translate(term));
    if (vectors.isTooWide) return { status: "unknown" };
    const script = `(push 1)${vectors.lines.join("")}${assertions.join("")}`;
    const first = this.ask(this.pending + script, [], budget * BITS_FACTOR);
    const exclusions = first.status === "sat" ? vectors.escapes.map((each) => `(assert (not ${each}))`) : [];
    const second =
      exclusions.length > 0 ? this.ask(exclusions.join(""), [], budget * BITS_FACTOR) : { ...first, steps: 0 };
    const work = BITS_WORK + script.length / 2 + (first.steps + second.steps) / BITS_FACTOR / 2;
    if (first.status === "unsat") return { status: "unsat", core: [...tracked.keys()], work };
    const unsigned = second.status === "sat" ? this.values(asked.map(({ text }) => text)) : undefined;
    const values = unsigned?.map((value, i) =>
      wanted[i].sort === "Bool" ? value : BigInt.asIntN(asked[i].width, value),
    );
    return values ? { status: "sat", values, work } : { status: "unknown", work };
  }

  private core(): number[] {
    return Array.from(this.run("(get-unsat-assumptions)").matchAll(/t(\d+)/g), (match) => Number(match[1]));
  }

  /** Callers ask for 0 in place of what they do not need, and the solver is spared those. */
  private values(wanted: readonly string[]): bigint[] | undefined {
    const open = wanted.filter((text) => text !== "0");
    const values = open.length > 0 ? valuesIn(this.run(`(get-value (${open.join(" ")}))`)) : [];
    if (values?.length !== open.length) return undefined;
    values.reverse();
    return wanted.map((text) => (text === "0" ? 0n : (values.pop() as bigint)));
  }

  close(): void {
    this.channel.close();
  }
}
