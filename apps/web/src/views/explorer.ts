import { type Candidate, countAtoms, namesOf, type Term, toInfix } from "@dtinv/core";
import { byId, h, show, stepper } from "../dom.js";
import type { Loop, Marked, Round, Run } from "../protocol.js";
import { Plot, valuesAt } from "./plot.js";
import { CONDITIONS } from "./result.js";
import { showTree } from "./tree.js";

function canPlot({ labels, known }: Loop): boolean {
  return labels.length > 0 && known.length > 0;
}

function lastCandidate({ rounds, final }: Run): Candidate {
  return (final ?? rounds.at(-1))?.candidate ?? [];
}

/** The loop to open on: of those that have states, the one of which the search says most in the end. */
function tellingLoop(run: Run): number | undefined {
  const { loops } = run;
  const candidate = lastCandidate(run);
  const size = (index: number): number => (candidate[index] ? countAtoms(candidate[index]) : 0);
  return [...loops.keys()].filter((index) => canPlot(loops[index])).sort((a, b) => size(b) - size(a))[0];
}

/** Keeps the plot, the timeline and the tree on one loop and one round. */
export class Explorer {
  readonly plot: Plot;
  private readonly chooser = h("select", { "aria-label": "Loop", change: () => this.chooseLoop() });
  private readonly caption = h("div", { id: "round", class: "column", style: "display: grid; gap: 4px" });
  private run: Run | undefined;
  /** An index into the rounds; one past the last is the result. */
  private position = 0;

  constructor(sampleMore: () => void) {
    this.plot = new Plot(this.chooser, sampleMore);
  }

  private get predicate(): number {
    return Number(this.chooser.value || -1);
  }

  show(run: Run): void {
    const { loops, rounds, final } = run;
    const chosen = this.run?.report === run.report ? this.predicate : tellingLoop(run);
    this.run = run;
    show(
      this.chooser,
      ...loops.flatMap((loop, value) =>
        canPlot(loop) ? [h("option", { value, selected: chosen === value }, loop.title)] : [],
      ),
    );
    this.chooser.hidden = this.chooser.length < 2;
    const count = rounds.length + Number(final !== undefined);
    this.position = count - 1;
    this.chooseLoop();
    byId("rounds").hidden = rounds.length === 0;
    const timeline = stepper("round", count, count - 1, (position) => {
      this.position = position;
      this.refresh();
    });
    show(
      byId("rounds"),
      h(
        "div",
        { class: "bar" },
        h("h2", {}, "Rounds"),
        h("span", { class: "note" }, "Each candidate, and what refuted it."),
      ),
      timeline,
      this.caption,
    );
  }

  private chooseLoop(): void {
    const { run, predicate } = this;
    this.plot.setLoop(run?.loops[predicate], run && lastCandidate(run)[predicate]);
    this.refresh();
  }

  private fate({ status, condition = "safety", before, after }: Round): string {
    const state = ({ predicate, state }: Marked): string => `(${valuesAt(this.run?.loops[predicate], state)})`;
    if (status !== "refuted")
      return status === "valid"
        ? "✓ Z3 proves all three conditions."
        : `? Z3 cannot decide whether it ${CONDITIONS[condition]}.`;
    if (before && after)
      return `✕ Consecution fails: a step leads from ${state(before)}, inside it, to ${state(after)}, outside.`;
    return before
      ? `✕ Safety fails: it allows ${state(before)}, from which an assertion fails.`
      : after
        ? `✕ Initiation fails: it leaves out the start ${state(after)}.`
        : "✕ An assertion fails before any loop.";
  }

  private refresh(): void {
    const { run, predicate, plot } = this;
    const round = run?.rounds[this.position];
    const shown = round ?? run?.final;
    const formula = shown?.candidate[predicate];
    const text = (term: Term): string => toInfix(term, namesOf(run?.loops[predicate]?.variables ?? []));
    plot.setFormula(
      formula,
      [shown?.before, shown?.after].flatMap((mark) => (mark?.predicate === predicate ? [mark.state] : [])),
    );
    showTree(shown?.trees[predicate], text, (reaching) => plot.highlight(reaching));
    const heading = round
      ? `Round ${round.number} of ${run?.rounds.at(-1)?.number}, by ${round.learner}`
      : run?.report.verdict === "safe"
        ? "The result, minimised and proved again"
        : "The facts that were proved";
    show(
      this.caption,
      h("span", { class: "note" }, heading),
      formula && h("code", { class: "formula" }, text(formula)),
      round && h("p", { class: round.status === "valid" ? "holds" : "fails" }, this.fate(round)),
    );
  }
}
