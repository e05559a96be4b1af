import { h } from "../dom.js";
import { draw, type Scene, scalesOf, type Viewport } from "./canvas.js";

const HOVER_PIXELS = 12;
const SMALLEST_SPAN = 4;
const ARROWS = new Map([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, 1]],
  ["ArrowDown", [0, -1]],
]);

/** The view that holds the states; or, where a few far ones would squeeze the rest into a dot, the bulk of them. */
function framing({ xs, ys, marks }: Scene, everything: boolean): Viewport {
  const sorted = [xs, ys].map((values) => values.filter(Number.isFinite).sort());
  const centres = sorted.map((values) => values[values.length >> 1] ?? 0);
  const distances = xs.map((x, i) => Math.max(Math.abs(x - centres[0]), Math.abs(ys[i] - centres[1]))).sort();
  const typical = (distances[distances.length >> 1] ?? 0) + 1;
  const reach = everything || (distances.at(-1) ?? 0) <= 4 * typical ? Number.POSITIVE_INFINITY : 1.5 * typical;
  const [[x, width], [y, height]] = sorted.map((values, axis) => {
    const ends = [
      Math.max(values[0] ?? 0, centres[axis] - reach),
      Math.min(values.at(-1) ?? 0, centres[axis] + reach),
      ...marks.map((mark) => mark[axis]),
    ];
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    return [(low + high) / 2, Math.max(SMALLEST_SPAN, (high - low) * 1.12 + 2)];
  });
  return { x, y, width, height };
}

/** The plot's canvas: it pans, zooms, and tells which state is under the pointer. */
export class Viewer {
  private readonly canvas = h("canvas", {
    tabindex: 0,
    role: "img",
    "aria-label": "Plot of good and bad states. Arrow keys pan, plus and minus zoom.",
  });
  private readonly tip = h("div", { class: "tip", hidden: true });
  readonly element = h("div", { class: "frame" }, this.canvas, this.tip);
  private scene: Scene | undefined;
  private view: Viewport = { x: 0, y: 0, width: 10, height: 10 };
  private frame = 0;

  constructor(describe: (index: number) => string, choose: (index: number) => void) {
    const { canvas, tip } = this;
    let dragged = 0;
    canvas.addEventListener("wheel", (event) => {
      if (document.activeElement !== canvas && !event.ctrlKey) return;
      event.preventDefault();
      this.zoom(Math.exp(Math.max(-1, Math.min(1, event.deltaY / 300))), event);
    });
    canvas.addEventListener("pointerdown", ({ pointerId }) => {
      dragged = 0;
      canvas.setPointerCapture(pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      const index = event.buttons ? -1 : this.nearest(event);
      tip.hidden = index < 0;
      if (event.buttons) {
        dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
        this.pan(-event.movementX / canvas.clientWidth, event.movementY / canvas.clientHeight);
      } else if (index >= 0) {
        tip.textContent = describe(index);
        Object.assign(tip.style, {
          left: `${Math.min(event.offsetX + 12, canvas.clientWidth - tip.offsetWidth)}px`,
          top: `${event.offsetY + 14}px`,
        });
      }
    });
    canvas.addEventListener("pointerleave", () => tip.toggleAttribute("hidden", true));
    canvas.addEventListener("click", (event) => {
      const index = dragged < 4 ? this.nearest(event) : -1;
      if (index >= 0) choose(index);
    });
    canvas.addEventListener("keydown", (event) => {
      const arrow = ARROWS.get(event.key);
      if (arrow) this.pan(arrow[0] / 8, arrow[1] / 8);
      else if (/^[-+=]$/.test(event.key) && !event.ctrlKey && !event.metaKey)
        this.zoom(event.key === "-" ? 1.5 : 1 / 1.5);
      else return;
      event.preventDefault();
    });
    new ResizeObserver(() => this.redraw()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw());
  }

  show(scene: Scene): void {
    this.scene = scene;
    const { x, y, width, height } = this.view;
    if (scene.marks.some(([a, b]) => Math.abs(a - x) > width / 2 || Math.abs(b - y) > height / 2)) this.fit();
    this.redraw();
  }

  /** Brings most states into view, or all. */
  fit(everything = false): void {
    if (this.scene) this.view = framing(this.scene, everything);
    this.redraw();
  }

  zoom(factor: number, about?: MouseEvent): void {
    const { view } = this;
    const { fromX, fromY } = scalesOf(this.canvas, view);
    const [x, y] = about ? [fromX(about.offsetX), fromY(about.offsetY)] : [view.x, view.y];
    const [width, height] = [view.width, view.height].map((span) =>
      Math.min(Math.max(span * factor, SMALLEST_SPAN), 1e200),
    );
    this.view = {
      x: x + ((view.x - x) * width) / view.width,
      y: y + ((view.y - y) * height) / view.height,
      width,
      height,
    };
    this.redraw();
  }

  private pan(across: number, up: number): void {
    this.view = { ...this.view, x: this.view.x + across * this.view.width, y: this.view.y + up * this.view.height };
    this.redraw();
  }

  redraw(): void {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.scene && draw(this.canvas, this.scene, this.view));
  }

  private nearest({ offsetX, offsetY }: MouseEvent): number {
    const { toX, toY } = scalesOf(this.canvas, this.view);
    const { xs = [], ys = [] } = this.scene ?? {};
    let [best, least] = [-1, HOVER_PIXELS ** 2];
    for (let i = 0; i < xs.length; i++) {
      const distance = (toX(xs[i]) - offsetX) ** 2 + (toY(ys[i]) - offsetY) ** 2;
      if (distance < least) [best, least] = [i, distance];
    }
    return best;
  }
}
