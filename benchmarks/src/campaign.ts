import { Random } from "@dtinv/core";
import type { Task } from "./generators/draft.js";
import { drawKind, KINDS, type Kind } from "./generators/kinds.js";
import { observe } from "./oracle.js";
import type { Answer, Question } from "./verifier.js";
import { WarmWorker } from "./warm.js";

/** What to run. A program depends only on its seed and on `kinds`, so a range of seeds can be split or resumed anywhere. */
export interface Plan {
  /** The seed of the first program. Each further one has the next. */
  readonly seed: number;
  readonly programs: number;
  /** Seconds for each, times the patience of its kind. */
  readonly timeout: number;
  readonly kinds?: readonly Kind[];
  readonly jobs?: number;
  readonly crossCheck?: boolean;
  /** A folder that keeps what the oracle saw. */
  readonly cache?: string;
}

/** One program of a campaign. */
export interface Entry extends Task {
  readonly seed: number;
  readonly kind: Kind;
}

/** How one program went. */
export interface Trial extends Entry {
  readonly answer: Answer;
  readonly outcome: "proved" | "refuted" | "unknown" | "wrong" | "error";
  /** The wall time of its verdict, and its share of the oracle's. */
  readonly seconds: number;
  readonly oracleSeconds: number;
}

/** Enough programs for one call of gcc that its start and its linking hardly count. */
const BATCH = 250;

/** A search that overruns its time limit by this many seconds is stuck in the solver. */
const GRACE = 3;

/** A proof that needs the solver, so that a new worker has loaded Z3 before a short time limit starts. */
const WARM_UP: Question = {
  text: "int main(void) { int i = 0, n = unknown(); while (i < n) i++; assert(i >= 0); }",
  options: { language: "c", timeout: 30 },
};

type Verifier = WarmWorker<Question, Answer>;

async function verdictOf(verifier: Verifier, question: Question): Promise<Answer> {
  const reply = await verifier.ask(question, question.options.timeout + GRACE);
  switch (reply.kind) {
    case "hung":
      return { verdict: "unknown", reason: "the solver hung", isBroken: true };
    case "died":
      return { verdict: "error", reason: reply.reason, isBroken: true };
    case "answer":
      if (reply.answer.isBroken) await verifier.close();
      return reply.answer;
  }
}

/** The program of each seed, with the verdict that exhaustive runs give. A seed draws again until its truth is settled. */
export async function entriesOf(seeds: readonly number[], kinds: readonly Kind[], cache?: string): Promise<Entry[]> {
  const entries: Entry[] = [];
  let open = seeds.map((seed) => {
    const random = new Random(seed);
    return { seed, random, kind: drawKind(random, kinds) };
  });
  while (open.length > 0) {
    const drafts = open.map(({ seed, random, kind }) => kind.draft(random, seed));
    const programs = drafts.map(({ program }) => program);
    const observations = await observe(programs, cache);
    const tasks = drafts.map((draft, index) => draft.taskOf(observations[index]));
    for (const [index, task] of tasks.entries()) {
      if (task) entries.push({ ...task, seed: open[index].seed, kind: open[index].kind });
    }
    open = open.filter((_, index) => !tasks[index]);
  }
  return entries.sort((first, second) => first.seed - second.seed);
}

function outcomeOf({ verdict }: Answer, isSafe: boolean): Trial["outcome"] {
  if (verdict === "unknown" || verdict === "error") return verdict;
  if (isSafe !== (verdict === "safe")) return "wrong";
  return isSafe ? "proved" : "refuted";
}

/** Generates programs, finds their true verdicts by exhaustive runs, and reports how dtinv's compare. */
export async function campaign(plan: Plan, onTrial: (trial: Trial) => void): Promise<void> {
  const { timeout, kinds = KINDS, jobs = 1, crossCheck = false } = plan;
  const end = plan.seed + plan.programs;
  const batch = Math.min(BATCH, Math.ceil(plan.programs / jobs));
  let next = plan.seed;

  const runBatch = async (verifier: Verifier, seeds: readonly number[]): Promise<void> => {
    const begun = performance.now();
    const entries = await entriesOf(seeds, kinds, plan.cache);
    const oracleSeconds = (performance.now() - begun) / 1000 / seeds.length;
    for (const entry of entries) {
      const started = performance.now();
      const options = {
        language: "c",
        timeout: timeout * entry.kind.patience,
        checks: entry.checks,
        crossCheck,
      } as const;
      const answer = await verdictOf(verifier, { text: entry.text, options });
      const seconds = (performance.now() - started) / 1000;
      onTrial({ ...entry, answer, outcome: outcomeOf(answer, entry.isSafe), seconds, oracleSeconds });
    }
  };
  const work = async (): Promise<void> => {
    const verifier = new WarmWorker<Question, Answer>("verifier.js", WARM_UP);
    try {
      while (next < end) {
        // Batches end at multiples of their size, so that a resumed run meets those in the cache.
        const length = Math.min(batch - (next % batch), end - next);
        const seeds = Array.from({ length }, (_, index) => next + index);
        next += seeds.length;
        await runBatch(verifier, seeds);
      }
    } finally {
      await verifier.close();
    }
  };
  await Promise.all(Array.from({ length: jobs }, work));
}

/** A program as a file that says how it went. */
export function describeTrial({ seed, kind, checks, isSafe, answer, text }: Trial): string {
  const flags = checks ? `, --checks ${checks.join(",")}` : "";
  const reason = answer.reason ? `: ${answer.reason.replaceAll("\n", "\n// ")}` : "";
  return `${text}// seed ${seed}, ${kind.name}${flags}: ${isSafe ? "safe" : "unsafe"} called ${answer.verdict}${reason}\n`;
}
