import {
  compileValues,
  evaluate,
  featureColumns,
  indices,
  int,
  isComparison,
  namesOf,
  type State,
  subterms,
  type Term,
  TRUE,
  toInfix,
  variablesOf,
} from "@dtinv/core";
import { button, byId, h, show } from "../dom.js";
import type { Loop } from "../protocol.js";
import type { Scene } from "./canvas.js";
import { axesOf, boundariesOf, onAxes } from "./projection.js";
import { Viewer } from "./viewer.js";

/** A state as text: by default, the values of the variables that the search kept. */
export function valuesAt(loop: Loop | undefined, state: State, only = loop?.known ?? []): string {
  return only.map((index) => `${loop?.variables[index].name} = ${state[index]}`).join(", ");
}

/** The states of one loop over two axes, with a formula's region. */
export class Plot {
  readonly viewer = new Viewer(
    (index) => this.describe(index),
    (index) => this.fixAt(index),
  );
  private readonly selects = ["Across", "Up"].map((name) =>
    h("select", { "aria-label": `${name} axis`, change: () => this.setAxes() }),
  );
  private readonly others = h(
    "select",
    { "aria-label": "Other variables", change: () => this.update() },
    h("option", { value: "projected" }, "others projected"),
    h("option", { value: "fixed" }, "others fixed"),
  );
  private readonly explanation = h("p", { class: "note" });
  private readonly counts = [h("span", { class: "good" }), h("span", { class: "bad" })];
  private loop: Loop | undefined;
  private states: State[] = [];
  private options: Term[] = [];
  private axes: Term[] = [];
  private columns: Float64Array[] = [];
  private formula: Term | undefined;
  private marks: readonly State[] = [];
  private anchor: State | undefined;
  private scene: Scene | undefined;

  constructor(loops: HTMLElement, sampleMore: () => void) {
    const { viewer } = this;
    const zoom = [
      button("+", () => viewer.zoom(1 / 1.6), { "aria-label": "Zoom in", class: "push" }),
      button("−", () => viewer.zoom(1.6), { "aria-label": "Zoom out" }),
      button("Fit all", () => viewer.fit(true)),
    ];
    const legend = [
      ...this.counts,
      h("span", {}, h("span", { class: "swatch" }), "formula holds"),
      h("span", {}, "╌ boundary"),
      h("span", {}, "◇ counterexample"),
    ];
    show(
      byId("plot"),
      h(
        "div",
        { class: "bar" },
        h("h2", {}, "States"),
        loops,
        this.selects[1],
        "against",
        this.selects[0],
        this.others,
        ...zoom,
      ),
      viewer.element,
      h("div", { class: "legend" }, ...legend, button("Sample more", sampleMore, { class: "push" })),
      this.explanation,
    );
  }

  private text(term: Term): string {
    return toInfix(term, namesOf(this.loop?.variables ?? []));
  }

  private describe(index: number): string {
    return `${this.loop?.labels[index] ? "good" : "bad"}: ${valuesAt(this.loop, this.states[index])}`;
  }

  private fixAt(index: number): void {
    if (this.others.hidden) return;
    [this.anchor, this.others.value] = [this.states[index], "fixed"];
    this.update();
  }

  /** Shows a loop. The first axes are the variables that `about` speaks of. */
  setLoop(loop: Loop | undefined, about: Term = TRUE): void {
    this.loop = loop;
    byId("plot").hidden = !loop;
    if (!loop) return;
    const arity = loop.variables.length;
    this.states = indices(loop.labels.length).map((row) =>
      Array.from(loop.values.subarray(row * arity, (row + 1) * arity), (value) =>
        BigInt(Number.isFinite(value) ? value : 0),
      ),
    );
    [this.options, this.anchor] = [axesOf(loop, about), this.states[0]];
    if (this.options.length < 2) this.options.push(int(0));
    const mentioned = variablesOf(about);
    // A comparison of two variables has a boundary that shows when those are the axes.
    const pair = subterms([about]).find((atom) => isComparison(atom) && variablesOf(atom).size === 2);
    const paired = variablesOf(pair ?? TRUE);
    const varies = (index: number): boolean => this.states.some((state) => state[index] !== this.states[0][index]);
    const interest = (term: Term): number =>
      term.kind === "variable"
        ? 1 + Number(mentioned.has(term.index)) + Number(paired.has(term.index)) + 3 * Number(varies(term.index))
        : 0;
    const preferred = indices(this.options.length).sort(
      (a, b) => interest(this.options[b]) - interest(this.options[a]),
    );
    this.selects.forEach((select, axis) => {
      show(select, ...this.options.map((term) => h("option", {}, this.text(term).slice(0, 30))));
      select.selectedIndex = preferred[axis] ?? 0;
    });
    const good = loop.labels.reduce((count, label) => count + label, 0);
    [this.counts[0].textContent, this.counts[1].textContent] = [`● ${good} good`, `✕ ${loop.labels.length - good} bad`];
    [this.formula, this.marks] = [undefined, []];
    this.setAxes();
  }

  /** Shows a formula's region, and the states that refute it. */
  setFormula(formula: Term | undefined, marks: readonly State[]): void {
    [this.formula, this.marks] = [formula, marks];
    this.update();
  }

  /** Fades the states at which a formula does not hold; without one, none. */
  highlight(formula?: Term): void {
    if (this.scene)
      this.viewer.show(
        formula
          ? { ...this.scene, emphasis: Uint8Array.from(featureColumns([formula], this.states)[0].values) }
          : this.scene,
      );
  }

  private setAxes(): void {
    this.axes = this.selects.map(({ selectedIndex }) => this.options[selectedIndex]);
    this.columns = featureColumns(this.axes, this.states).map(({ values }) => values);
    this.update();
    this.viewer.fit();
  }

  private update(): void {
    const { loop, axes, formula, states } = this;
    if (!loop) return;
    const onAxis = variablesOf(...axes);
    const rest = loop.known.filter((index) => !onAxis.has(index));
    const fixed = this.others.value === "fixed" && rest.length > 0 ? this.anchor : undefined;
    const projected = formula && onAxes(formula, axes, loop, fixed);
    const holdsAt = projected && compileValues([projected]);
    const dropped = loop.variables.filter((_, index) => !loop.known.includes(index));
    this.others.hidden = rest.length === 0;
    this.explanation.textContent = [
      loop.remark ?? "",
      fixed
        ? `The region is the slice where ${valuesAt(loop, fixed, rest)}; states off it are faded. Click a state to slice through it.`
        : "",
      !fixed && rest.length > 0
        ? `${namesOf(rest.map((index) => loop.variables[index])).join(", ")}: projected away, so the region is all that the formula may allow. Click a state to fix them at its values.`
        : "",
      dropped.length > 0 ? `The search left out ${namesOf(dropped).join(", ")}.` : "",
      "Drag to pan; click and then scroll to zoom.",
    ].join(" ");
    this.scene = {
      titles: [this.text(axes[0]), this.text(axes[1])],
      xs: this.columns[0],
      ys: this.columns[1],
      labels: loop.labels,
      emphasis:
        fixed && Uint8Array.from(states, (state) => Number(rest.every((index) => state[index] === fixed[index]))),
      inside: holdsAt && ((x, y) => holdsAt([BigInt(x), BigInt(y)])[0] !== 0),
      boundaries: projected ? boundariesOf(projected) : [],
      marks: this.marks.map((state) => [Number(evaluate(axes[0], state)), Number(evaluate(axes[1], state))]),
    };
    this.viewer.show(this.scene);
  }
}
