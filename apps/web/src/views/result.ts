import type { Condition } from "@dtinv/core";
import {
  type AssertionReport,
  type ConditionReport,
  describeCertificate,
  describeCrossCheck,
  describePredicate,
  describeTrivial,
  type FunctionReport,
  type InvariantReport,
  type Report,
  type StateReport,
} from "@dtinv/emit";
import { button, byId, h, show } from "../dom.js";
import type { Pin } from "../session.js";
import { traceView } from "./trace.js";

/** What each condition asks of an invariant. */
export const CONDITIONS: Record<Condition, string> = {
  initiation: "holds on entry",
  consecution: "is kept by each step",
  safety: "implies the assertions",
};

const MARKS = { holds: "✓", fails: "✕", undecided: "?" };
const SHOWN_FORMULAS = 40;

function capitalised(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

function formulas({ language, verdict }: Report, list: readonly InvariantReport[]): HTMLElement[] {
  const isProgram = language === "c" || language === "spl";
  return list.slice(0, SHOWN_FORMULAS).map((each) => {
    const words = isProgram && verdict === "safe" ? describeTrivial(each) : undefined;
    return h(
      "div",
      {},
      h("span", { class: "note" }, isProgram ? capitalised(describePredicate(each)) : each.predicate),
      words ? h("p", {}, `${capitalised(words)}.`) : h("code", { class: "formula" }, each.text),
    );
  });
}

function conditionList({ verdict, conditions }: Report): HTMLElement {
  const proved = (Object.keys(CONDITIONS) as Condition[]).map(
    (condition): ConditionReport => ({
      condition,
      status: verdict === "unknown" && condition === "safety" ? "undecided" : "holds",
    }),
  );
  const state = (word: string, report?: StateReport): HTMLElement | undefined =>
    report &&
    h(
      "code",
      {},
      `${word} ${Object.entries(report.values)
        .map((pair) => pair.join(" = "))
        .join(", ")}`,
    );
  const items = (conditions ?? proved).map(({ condition, status, before, after }) =>
    h(
      "li",
      {},
      h("strong", { class: status }, `${MARKS[status]} ${condition} ${status === "undecided" ? "is open" : status}`),
      h("span", { class: "note" }, `The invariant ${CONDITIONS[condition]}`),
      state("from", before),
      state("to", after),
    ),
  );
  return h("ul", { class: "conditions" }, ...items);
}

/** Which run-time checks are open, and which are proved. */
function checkList(open: readonly AssertionReport[], proved: readonly AssertionReport[]): HTMLElement {
  const item = (status: "holds" | "undecided", { line, text }: AssertionReport): HTMLElement =>
    h("li", {}, h("strong", { class: status }, `${MARKS[status]} line ${line} `), text);
  return h("ul", {}, ...open.map((each) => item("undecided", each)), ...proved.map((each) => item("holds", each)));
}

/** The verdict on each function of a file with contracts. */
function functionList(functions: readonly FunctionReport[]): HTMLElement {
  const statuses = { safe: "holds", unsafe: "fails", unknown: "undecided", error: "fails" } as const;
  const items = functions.map(({ name, verdict, reason }) =>
    h("li", {}, h("strong", { class: statuses[verdict] }, `${name}: ${verdict} `), reason),
  );
  return h("ul", { id: "functions" }, ...items);
}

function times({ stats }: Report): HTMLElement[] {
  const stages = Object.entries(stats.seconds ?? {})
    .map(([stage, seconds]) => ({ stage, milliseconds: Math.round(1000 * seconds) }))
    .filter(({ milliseconds }) => milliseconds > 0);
  if (stages.length === 0) return [];
  const bars = stages.map(({ stage, milliseconds }) => h("span", { style: `flex: ${milliseconds}`, title: stage }));
  return [
    h("div", { class: "times", "aria-hidden": "true" }, ...bars),
    h("p", { class: "note" }, stages.map(({ stage, milliseconds }) => `${stage} ${milliseconds} ms`).join(" · ")),
  ];
}

/** Shows the verdict and what supports it. */
export function showResult(
  report: Report,
  markLine: (line: number) => void,
  pin: () => void,
  insert?: () => void,
): void {
  const {
    verdict,
    reason,
    stats,
    invariants,
    facts = [],
    open = [],
    proved,
    counterexample,
    conditions,
    assumptions = [],
    warnings,
  } = report;
  const effort = [
    `${stats.totalSeconds.toFixed(2)} s`,
    ...(stats.rounds ? [`${stats.rounds} ${stats.rounds === 1 ? "round" : "rounds"}`, `${stats.queries} queries`] : []),
  ].join(" · ");
  show(
    byId("result"),
    h(
      "div",
      { class: "bar" },
      h("h2", { id: "verdict", class: `verdict ${verdict}` }, verdict),
      h("span", { class: "note" }, effort),
      verdict !== "error" && button("Pin to compare", pin, { class: "push" }),
      insert && button("Insert annotations", insert),
    ),
    report.functions && functionList(report.functions),
    reason !== undefined && h("p", {}, `${capitalised(reason)}.`),
    proved !== undefined && checkList(open, proved),
    facts.length > 0 && h("p", { class: "note" }, "These facts are proved:"),
    ...formulas(report, invariants ?? facts),
    (verdict === "safe" || conditions !== undefined || facts.length > 0) && conditionList(report),
    ...(counterexample ? traceView(counterexample, markLine) : []),
    report.certificate !== undefined && h("p", { class: "note" }, describeCertificate(report.certificate)),
    ...[...assumptions, ...describeCrossCheck(report), ...warnings].map((sentence) =>
      h("p", { class: "note" }, sentence),
    ),
    ...times(report),
  );
}

const COMPARED: Record<string, (run: Pin) => string | number | undefined> = {
  Settings: ({ settings }) => settings,
  Verdict: ({ report }) => report.verdict,
  Invariant: ({ report }) =>
    report.invariants
      ?.map(({ text }) => text)
      .join("; ")
      .slice(0, 600),
  Atoms: ({ report }) => report.stats.atoms,
  Rounds: ({ report }) => report.stats.rounds,
  Queries: ({ report }) => report.stats.queries,
  "Good, bad states": ({ report: { stats } }) => stats.samples && `${stats.samples.good}, ${stats.samples.bad}`,
  Seconds: ({ report }) => report.stats.totalSeconds.toFixed(2),
};

/** Shows a pinned run beside the latest. */
export function showComparison(pinned: Pin | undefined, latest: Pin | undefined, unpin: () => void): void {
  const card = byId("comparison");
  card.hidden = !pinned;
  if (!pinned) return;
  const rows = Object.entries(COMPARED).map(([name, read]) =>
    h(
      "tr",
      {},
      h("th", {}, name),
      ...[pinned, latest].map((run) => h("td", {}, h("code", {}, `${(run && read(run)) ?? "–"}`))),
    ),
  );
  const table = h("table", {}, h("tr", {}, h("td"), h("th", {}, "Pinned"), h("th", {}, "Latest")), ...rows);
  show(
    card,
    h("div", { class: "bar" }, h("h2", {}, "Comparison"), button("Unpin", unpin, { class: "push" })),
    h("div", { class: "scroll" }, table),
  );
}
