import type { Boundary } from "./projection.js";

/** What the plot shows. */
export interface Scene {
  readonly titles: readonly [string, string];
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  readonly labels: Uint8Array;
  /** 1 for the points to draw at full strength. Without it, all are. */
  readonly emphasis?: Uint8Array;
  readonly inside?: (x: number, y: number) => boolean;
  readonly boundaries: readonly Boundary[];
  /** A counterexample: one state, or a step. */
  readonly marks: readonly (readonly [number, number])[];
}

/** The part of the plane in view: its centre, and its width and height. */
export interface Viewport {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

const [LEFT, BOTTOM] = [52, 34];
/** The region is sampled no finer than this many pixels. */
const CELL = 5;

/** Maps between the plane and a canvas's CSS pixels. */
export function scalesOf(
  { clientWidth, clientHeight }: HTMLCanvasElement,
  view: Viewport,
): {
  toX: (x: number) => number;
  toY: (y: number) => number;
  fromX: (x: number) => number;
  fromY: (y: number) => number;
} {
  const [width, height] = [clientWidth - LEFT, clientHeight - BOTTOM];
  return {
    toX: (x) => LEFT + ((x - view.x) / view.width + 0.5) * width,
    toY: (y) => (0.5 - (y - view.y) / view.height) * height,
    fromX: (x) => view.x + ((x - LEFT) / width - 0.5) * view.width,
    fromY: (y) => view.y + (0.5 - y / height) * view.height,
  };
}

/** The multiples of a step around a centre. There are never many, even where doubles cannot tell them apart. */
function multiples(centre: number, span: number, step: number): number[] {
  const first = Math.floor((centre - span / 2) / step);
  return Array.from({ length: Math.ceil(span / step) + 2 }, (_, i) => (first + i) * step);
}

function ticks(centre: number, span: number, most: number): number[] {
  const power = 10 ** Math.floor(Math.log10(span / most));
  return multiples(
    centre,
    span,
    Math.max(1, power * ([1, 2, 5].find((factor) => span / (factor * power) <= most) ?? 10)),
  );
}

function paletteOf(canvas: HTMLCanvasElement): string[] {
  return ["--good", "--bad", "--muted", "--line", "--text"].map((name) => {
    canvas.style.color = `var(${name})`;
    return getComputedStyle(canvas).color;
  });
}

/** Draws a scene. Good states are discs and bad ones crosses, so that colour is not needed to tell them apart. */
export function draw(canvas: HTMLCanvasElement, scene: Scene, view: Viewport): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  const pen = canvas.getContext("2d");
  if (!pen || width <= LEFT) return;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  const [good, bad, muted, line, text] = paletteOf(canvas);
  const { toX, toY } = scalesOf(canvas, view);
  const floor = height - BOTTOM;
  const label = (value: number): string =>
    Math.abs(value) >= 1e6 ? value.toExponential(1).replace("e+", "e") : `${value}`;

  Object.assign(pen, {
    font: "11px system-ui, sans-serif",
    fillStyle: muted,
    strokeStyle: line,
    textAlign: "center",
    textBaseline: "middle",
  });
  for (const x of ticks(view.x, view.width, width / 70).filter((each) => toX(each) >= LEFT && toX(each) < width - 8)) {
    pen.strokeRect(toX(x), -1, 0, floor + 1);
    pen.fillText(label(x), toX(x), floor + 10);
  }
  for (const y of ticks(view.y, view.height, height / 45).filter((each) => toY(each) <= floor && toY(each) > 6)) {
    pen.strokeRect(LEFT, toY(y), width, 0);
    pen.fillText(label(y), LEFT - 17, toY(y), 32);
  }
  Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: text });
  pen.fillText(scene.titles[0], (LEFT + width) / 2, height - 9);
  pen.rotate(-Math.PI / 2);
  pen.fillText(scene.titles[1], -floor / 2, 10);
  pen.rotate(Math.PI / 2);
  pen.rect(LEFT, 0, width, floor);
  pen.clip();

  const [dx, dy] = [(view.width * CELL) / width, (view.height * CELL) / height].map((step) =>
    Math.max(1, Math.round(step)),
  );
  const [cellWidth, cellHeight] = [toX(view.x + dx) - toX(view.x), toY(view.y) - toY(view.y + dy)];
  const across = multiples(view.x, view.width, dx);
  pen.beginPath();
  for (const y of scene.inside ? multiples(view.y, view.height, dy) : []) {
    let run = 0;
    for (const [i, x] of [...across, 0].entries()) {
      if (i < across.length && scene.inside?.(x, y)) run++;
      else if (run > 0) {
        pen.rect(toX(across[i - run]) - cellWidth / 2, toY(y) - cellHeight / 2, run * cellWidth, cellHeight);
        run = 0;
      }
    }
  }
  Object.assign(pen, { fillStyle: good, globalAlpha: 0.16 }).fill();

  pen.beginPath();
  for (const { x, y, offset } of scene.boundaries) {
    const steep = Math.abs(x) * view.width > Math.abs(y) * view.height;
    const ends = [-1, 1].map((side) => (steep ? view.y + side * view.height : view.x + side * view.width));
    const [from, to] = ends.map((end): [number, number] =>
      steep ? [toX((offset - y * end) / x), toY(end)] : [toX(end), toY((offset - x * end) / y)],
    );
    pen.moveTo(...from);
    pen.lineTo(...to);
  }
  Object.assign(pen, { strokeStyle: text, globalAlpha: 0.6 }).setLineDash([6, 4]);
  pen.stroke();
  pen.setLineDash([]);

  // Points that share a few pixels are drawn once, which bounds the work by the canvas and not by the sample.
  const crowded = scene.labels.length > 3000;
  const [radius, grain] = crowded ? [1.6, 3] : [3.2, 1];
  const columns = Math.ceil(width / grain) + 1;
  for (const strong of scene.emphasis ? [0, 1] : [1]) {
    for (const kind of [1, 0]) {
      const taken = new Uint8Array(columns * (Math.ceil(height / grain) + 1));
      Object.assign(pen, {
        globalAlpha: strong ? 0.9 : 0.15,
        fillStyle: good,
        strokeStyle: bad,
        lineWidth: crowded ? 1 : 1.8,
      });
      for (let i = 0; i < scene.labels.length; i++) {
        if (scene.labels[i] !== kind || (scene.emphasis?.[i] ?? 1) !== strong) continue;
        const [x, y] = [toX(scene.xs[i]), toY(scene.ys[i])];
        if (!(x >= 0 && x <= width && y >= 0 && y <= height)) continue;
        const spot = Math.floor(y / grain) * columns + Math.floor(x / grain);
        if (taken[spot]) continue;
        taken[spot] = 1;
        pen.beginPath();
        if (kind && crowded) pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
        else if (kind) {
          pen.arc(x, y, radius, 0, 2 * Math.PI);
          pen.fill();
        } else {
          for (const side of [-1, 1]) {
            pen.moveTo(x - radius, y - side * radius);
            pen.lineTo(x + radius, y + side * radius);
          }
          pen.stroke();
        }
      }
    }
  }

  Object.assign(pen, { globalAlpha: 1, strokeStyle: text, lineWidth: 2 }).beginPath();
  for (const [x, y] of scene.marks) pen.lineTo(toX(x), toY(y));
  scene.marks.forEach(([x, y], i) => {
    const size = i === scene.marks.length - 1 ? 10 : 6;
    pen.moveTo(toX(x) + size, toY(y));
    for (const [a, b] of [
      [0, 1],
      [-1, 0],
      [0, -1],
      [1, 0],
    ])
      pen.lineTo(toX(x) + a * size, toY(y) + b * size);
  });
  pen.stroke();
}
