import { byId, h, show, stepper } from "../dom.js";
import type { DrawnCell, Frame } from "../protocol.js";

/** The style sheet has a colour for this many segments. */
const COLOURS = 4;

function band(segment: number, isMarked: boolean): HTMLElement {
  return h("span", { class: isMarked ? `band segment${segment % COLOURS}` : "band" });
}

function cellView(cell: DrawnCell, frame: Frame, before: DrawnCell | undefined): HTMLElement {
  const isChanged = before !== undefined && before.value !== cell.value;
  return h(
    "div",
    { class: `cell${cell.isOutside ? " outside" : ""}${isChanged ? " written" : ""}` },
    h("span", { class: "note" }, cell.index),
    h("code", {}, cell.isOutside ? "·" : cell.value),
    ...frame.segments.map((_, segment) => band(segment, cell.segments.includes(segment))),
    h("span", { class: "pointers" }, cell.pointers.length > 0 && `↑ ${cell.pointers.join(", ")}`),
  );
}

function frameView(frame: Frame, previous: Frame | undefined): HTMLElement[] {
  const strips = frame.strips.map(({ name, cells }) => {
    const earlier = previous?.strips.find((strip) => strip.name === name)?.cells ?? [];
    const drawn = cells.map((cell) =>
      cellView(
        cell,
        frame,
        earlier.find(({ index }) => index === cell.index),
      ),
    );
    return h("div", { class: "strip scroll", tabindex: 0 }, h("code", { class: "name" }, name), ...drawn);
  });
  const legend = frame.segments.map((text, segment) =>
    h("p", { class: "key" }, band(segment, true), h("code", {}, text)),
  );
  return [h("p", { id: "frame" }, frame.caption), ...strips, ...legend];
}

/** Half-way through the states that have segments, where those are neither empty nor the whole array. */
function firstToShow(frames: readonly Frame[]): number {
  const marked = [...frames.keys()].filter((index) => frames[index].segments.length > 0);
  return marked[marked.length >> 1] ?? 0;
}

/** Shows a run's arrays as strips of cells, a state at a time. Without any array, the card is hidden. */
export function showStrips(frames: readonly Frame[], fails: boolean, markLine: (line: number) => void): void {
  const card = byId("arrays");
  card.hidden = frames.every(({ strips }) => strips.length === 0);
  if (card.hidden) return;
  const body = h("div", { class: "frames" });
  const start = fails ? frames.length - 1 : firstToShow(frames);
  const controls = stepper("state", frames.length, start, (index) => {
    show(body, ...frameView(frames[index], frames[index - 1]));
    if (body.isConnected && frames[index].line > 0) markLine(frames[index].line);
  });
  const note = fails ? "The failing run." : "One run, with the cells that the invariant speaks of.";
  show(card, h("div", { class: "bar" }, h("h2", {}, "Arrays"), h("span", { class: "note" }, note)), controls, body);
}
