import { type CallReport, describeCall } from "@dtinv/emit";
import { h } from "../dom.js";

/** The calls down to this depth start unfolded. */
const OPEN_DEPTH = 2;

/** A tree of calls, in which each call folds away those that it makes. */
export function callsView(calls: readonly CallReport[], markLine: (line: number) => void): HTMLElement {
  const root = h("div", { id: "calls", class: "scroll" });
  const open: { depth: number; element: HTMLElement }[] = [];
  for (const [index, call] of calls.entries()) {
    const { depth, line, omitted } = call;
    if (omitted) {
      open.length = 0;
      root.append(h("p", { class: "note" }, `${omitted} calls are not shown.`));
    }
    while ((open.at(-1)?.depth ?? -1) >= depth) open.pop();
    const text = h("code", { click: () => markLine(line) }, describeCall(call));
    const hasCalls = calls[index + 1]?.depth > depth && !calls[index + 1].omitted;
    const element = hasCalls
      ? h("details", { open: open.length < OPEN_DEPTH }, h("summary", {}, text))
      : h("div", {}, text);
    (open.at(-1)?.element ?? root).append(element);
    if (hasCalls) open.push({ depth, element });
  }
  return root;
}
