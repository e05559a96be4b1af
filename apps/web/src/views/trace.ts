import { type CounterexampleReport, RUN_TIME_ERRORS } from "@dtinv/emit";
import { h, show, stepper } from "../dom.js";
import { callsView } from "./calls.js";

const SHOWN_INPUTS = 12;

interface Moment {
  readonly line: number;
  readonly caption: string;
  readonly values: Readonly<Record<string, string>>;
  /** The values at the loop head before, if these have just been reached. */
  readonly previous?: Readonly<Record<string, string>>;
}

/** Each state at a loop head, and each test between them. */
function momentsOf({ states, branches, assertion, steps, failure }: CounterexampleReport): Moment[] {
  const tests = (list: CounterexampleReport["branches"], values: Moment["values"] = {}): Moment[] =>
    list.map(({ line, taken }) => ({ line, caption: `the test is ${taken}`, values }));
  const reached = states.flatMap((state, i): Moment[] => {
    const skipped = state.step - (states[i - 1]?.step ?? 0) - 1;
    const caption = `step ${state.step} of ${steps}${skipped > 0 ? `, after ${skipped} that are not shown` : ""}`;
    return [
      ...tests(state.branches, states[i - 1]?.values),
      { line: state.line, caption, values: state.values, previous: states[i - 1]?.values },
    ];
  });
  const last = states.at(-1)?.values ?? {};
  return [
    ...reached,
    ...tests(branches, last),
    {
      line: assertion.line,
      caption: assertion.check ? RUN_TIME_ERRORS[assertion.check] : `${assertion.text} fails`,
      values: failure?.values ?? last,
      previous: failure && last,
    },
  ];
}

/** A failing run to step through. */
export function traceView(counterexample: CounterexampleReport, markLine: (line: number) => void): HTMLElement[] {
  const moments = momentsOf(counterexample);
  const [caption, table] = [h("p", { id: "moment" }), h("table", { id: "values" })];
  const controls = stepper("step", moments.length, 0, (index) => {
    const { line, caption: text, values, previous } = moments[index];
    const entries = Object.entries(values);
    const cell = ([name, value]: [string, string]): HTMLElement => {
      const old = previous && Object.hasOwn(previous, name) && previous[name] !== value ? previous[name] : undefined;
      return h(
        "td",
        { class: old !== undefined && "changed" },
        h("code", {}, old === undefined ? value : `${old} → ${value}`),
      );
    };
    show(caption, h("strong", {}, `Line ${line}: `), text);
    show(table, h("tr", {}, ...entries.map(([name]) => h("th", {}, name))), h("tr", {}, ...entries.map(cell)));
    markLine(line);
  });
  const { inputs } = counterexample;
  const given = inputs
    .slice(0, SHOWN_INPUTS)
    .map(({ name, value, repeat }) => `${name} = ${value}${repeat ? ` (${repeat} times)` : ""}`);
  const listed =
    given.length > 0
      ? [h("code", { class: "formula" }, given.join(", ") + (inputs.length > SHOWN_INPUTS ? ", …" : ""))]
      : [];
  if (counterexample.calls) return [...listed, callsView(counterexample.calls, markLine), caption];
  return [
    ...listed,
    controls,
    caption,
    h("div", { class: "scroll" }, table),
    h(
      "p",
      { class: "note" },
      `Values are those at the last loop head${counterexample.failure ? ", or at the failure" : ""}.`,
    ),
  ];
}
