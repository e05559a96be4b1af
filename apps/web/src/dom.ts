type Child = Node | string | false | undefined;
type Attributes = Readonly<Record<string, string | number | boolean | undefined | ((event: Event) => void)>>;

function fill<Made extends Element>(element: Made, attributes: Attributes, children: readonly Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : `${value}`);
  }
  show(element, ...children);
  return element;
}

/** Replaces an element's children. Strings become text nodes, so nothing from a program is ever markup. */
export function show(element: Element, ...children: readonly Child[]): void {
  element.replaceChildren(
    ...children.filter((child): child is Node | string => child !== undefined && child !== false),
  );
}

/** An HTML element. An attribute whose value is a function is an event listener. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

/** An SVG element. */
export function svg(tag: string, attributes: Attributes, ...children: readonly Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** An element of the page. */
export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** A button. */
export function button(text: string, click: () => void, attributes: Attributes = {}): HTMLButtonElement {
  return h("button", { type: "button", click, ...attributes }, text);
}

/** A slider between a back and a next button, which calls `go` with each position, the first one included. */
export function stepper(noun: string, count: number, start: number, go: (index: number) => void): HTMLElement {
  const slider = h("input", {
    type: "range",
    min: 0,
    max: count - 1,
    value: start,
    "aria-label": noun,
    input: () => move(0),
  });
  const [back, next] = [
    button("◀", () => move(-1), { "aria-label": `Previous ${noun}` }),
    button("▶", () => move(1), { "aria-label": `Next ${noun}` }),
  ];
  const move = (by: number): void => {
    slider.valueAsNumber += by;
    go(slider.valueAsNumber);
  };
  go(start);
  return h("div", { class: "bar" }, back, slider, next);
}

let noticeTimer = 0;

/** Shows a passing message. */
export function notify(text: string): void {
  const notice = byId("notice");
  [notice.textContent, notice.hidden] = [text, false];
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => notice.toggleAttribute("hidden", true), 6000);
}

/** Saves text as a file. */
export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text]));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}
